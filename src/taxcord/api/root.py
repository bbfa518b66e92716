"""`taxcord.root` and its result."""

from dataclasses import dataclass, field
from functools import cached_property
from html import escape
from pathlib import Path
from typing import Any, Unpack

from taxcord.api.frames import make_frame
from taxcord.api.inputs import InputOptions, TaxonomyInput, TreeInput, load
from taxcord.model.errors import UsageError
from taxcord.model.messages import note, warn
from taxcord.model.paths import StrPath
from taxcord.rooting.find import Rooting, find_rooting
from taxcord.write.files import uncompressed_name, write_file
from taxcord.write.json_text import format_json
from taxcord.write.results.rooting import describe_fallback, describe_rooting
from taxcord.write.trees.newick import format_newick

_NEWICK_SUFFIXES = (".nwk", ".newick", ".nw", ".nh", ".nhx", ".tre", ".tree", ".treefile", ".txt")


@dataclass(frozen=True, kw_only=True)
class RootResult:
    """A rooted tree, and what placed its root."""

    newick: str = field(repr=False)
    """The rooted tree with all its leaves, as one line."""
    rank: str | None
    """The rank used; None if no rank has two taxa, and distances alone placed the root."""
    set_aside: tuple[str, ...]
    """The leaves that conflict with the tree at that rank and had no say, sorted."""
    sides: tuple[tuple[str, ...], ...]
    """For each child of the root, the taxa at that rank of the leaves that had a say; sorted."""
    candidate_edges: int
    """How many edges the taxonomy left to choose from."""
    _rooting: Rooting = field(repr=False, compare=False)

    @cached_property
    def roots(self) -> tuple[tuple[str, ...], ...]:
        """All taxonomic roots: the multi-arrow nodes, or the two ends of the bi-arrow edge.

        A leaf is given by its name. An inner node is given by three leaves whose paths meet in it,
        under any rooting; in `newick` it is the common ancestor of the first two.
        """
        return self._rooting.name_by_leaves(self._rooting.places.roots)

    @cached_property
    def delicate_roots(self) -> tuple[tuple[str, ...], ...]:
        """The inner nodes of least subrank, given like `roots`."""
        return self._rooting.name_by_leaves(self._rooting.places.delicate_roots)

    def to_json(self) -> str:
        """All of the attributes, as `taxcord root --json` prints them."""
        keys = (
            "rank",
            "set_aside",
            "sides",
            "candidate_edges",
            "roots",
            "delicate_roots",
            "newick",
        )
        return format_json({key: getattr(self, key) for key in keys})

    def to_frame(self) -> Any:
        """A pandas frame with a row for each leaf: `leaf`, its `taxon` at `rank`, `set_aside`."""
        rooting, names = self._rooting, self._rooting.dataset.tree.leaf_names
        taxa = ((rooting.rank and rooting.rank.taxon_of(n)) or None for n in range(len(names)))
        rows = zip(names, taxa, rooting.cut.tolist(), strict=True)
        return make_frame(("leaf", "taxon", "set_aside"), rows)

    def _repr_html_(self) -> str:
        rooting = self._rooting
        lines = describe_rooting(rooting, self.sides) if self.rank else [describe_fallback(rooting)]
        return "<pre>" + escape("\n".join(lines)) + "</pre>"

    def write(self, path: StrPath) -> None:
        """Write the tree as Newick or, for a reference package, a new package with this tree.

        For a package, a name that ends like a tree file's (`.nwk`, `.tre`) gets the tree alone, and
        one that ends in `.zip` a zipped package.
        """
        dataset, suffix = self._rooting.dataset, uncompressed_name(path).suffix.lower()
        if dataset.package is not None:
            from taxcord.write.package import refuse_inside, write_package

            refuse_inside(dataset.package, path)
            is_file = Path(path).exists() and not Path(path).is_dir() and suffix != ".zip"
            if not is_file and suffix not in _NEWICK_SUFFIXES:
                entry = f"Rerooted by {self.rank or 'branch lengths'} with taxcord"
                files = {"tree": self.newick.encode()}
                write_package(dataset.package, path, files, entry, dataset.input_paths)
                return
        elif suffix in (".refpkg", ".zip"):
            raise UsageError(f"{path}: only a reference package can be rooted into a package")
        write_file(path, self.newick, dataset.input_paths)


def root(
    tree: TreeInput,
    taxonomy: TaxonomyInput | None = None,
    *,
    convexify: bool = True,
    at_node: bool = False,
    node_labels: bool = False,
    **inputs: Unpack[InputOptions],
) -> RootResult:
    """Root a tree by its taxonomy, keeping every distance and every support on its own split.

    The highest rank with more than one taxon decides. The result does not depend on how the input
    was rooted or ordered, and rooting it again changes nothing.

    Args:
        tree: A tree, or a reference package.
        taxonomy: The lineages of the leaves, unless the tree brings its own.
        convexify: First set aside the fewest leaves that conflict with the tree at that rank.
        at_node: Root at an existing node, as pplacer wants, rather than on a branch.
        node_labels: Inner labels name nodes. By default they are supports, and move with branches.
        inputs: How to read the inputs, as for `taxcord.check`.

    Raises:
        InputError: An input cannot be used, or the tree has one leaf.
        UsageError: An option has an impossible value.
    """
    dataset = load(tree, taxonomy, **inputs)
    rooting = find_rooting(dataset, convexify=convexify, at_node=at_node, node_labels=node_labels)
    sides = rooting.taxa_by_side()
    if rooting.rank is None:
        warn(describe_fallback(rooting))
    else:
        for line in describe_rooting(rooting, sides):
            note(line)
    if at_node and not rooting.at_node:
        warn("a tree with two leaves has no inner node, so the root is on its branch")
    return RootResult(
        newick=format_newick(rooting.tree).decode(),
        rank=rooting.rank.name if rooting.rank else None,
        set_aside=tuple(sorted(dataset.tree.leaf_names.take(rooting.cut).tolist())),
        sides=sides,
        candidate_edges=rooting.places.edge_count,
        _rooting=rooting,
    )
