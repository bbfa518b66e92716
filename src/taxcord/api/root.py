"""`taxcord.root` and its result."""

import heapq
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, Literal, Unpack, get_args

from taxcord.api.inputs import Given, read_inputs
from taxcord.api.results import MOST_ROWS, Result, make_frame, show_table
from taxcord.model.errors import UsageError
from taxcord.model.messages import note, warn
from taxcord.model.paths import StrPath
from taxcord.read.load import check_standard_input
from taxcord.read.options import InputOptions, TaxonomyInput, TreeInput
from taxcord.read.trees import TreeSource
from taxcord.rooting.find import Method, Rooting, find_rooting, refuse_single_leaf
from taxcord.rooting.guided.outgroup import guide_by_outgroup
from taxcord.rooting.guided.reference import guide_by_reference
from taxcord.rooting.guided.split import Guide
from taxcord.write.destinations import uncompressed_name
from taxcord.write.files import write_file
from taxcord.write.json_text import format_json
from taxcord.write.results.rooting import describe_rooting, doubts_of
from taxcord.write.trees.newick import format_newick

_NEWICK_SUFFIXES = (".nwk", ".newick", ".nw", ".nh", ".nhx", ".tre", ".tree", ".treefile", ".txt")


@dataclass(frozen=True, kw_only=True)
class RootEdge:
    """An edge that may hold the root."""

    probability: float
    """That the root is on this edge."""
    sides: tuple[tuple[str, ...], ...]
    """Its two sides, the smaller first. Each has up to ten names: the highest taxa that lie on it,
    from the largest down, and then leaves that none of these covers."""
    leaves: tuple[int, ...]
    """The number of leaves on each of those sides."""
    clade: tuple[str, ...]
    """Where it is in the rooted tree: above this leaf, or the common ancestor of these two."""


@dataclass(frozen=True, kw_only=True, repr=False)
class RootResult(Result):
    """A rooted tree, and what placed its root."""

    newick: str = field(repr=False)
    """The rooted tree with all its leaves, as one line."""
    rank: str | None
    """The highest rank with more than one taxon; None if there is none."""
    set_aside: tuple[str, ...]
    """The leaves whose labels conflict with the tree at that rank and had no say, sorted. With an
    outgroup or a reference tree, the leaves on the wrong side of the root."""
    sides: tuple[tuple[str, ...], ...]
    """For each child of the root, the taxa at that rank of the leaves not set aside; sorted."""
    candidate_edges: int
    """How many edges are in question: those that hold 90% of the probability, that qualify by the
    paper's rule, or that fit an outgroup or reference tree best. For the last two, 0 means that the
    root is a polytomy."""
    method: Literal["auto", "paper", "outgroup", "like"] = "paper"
    """What placed the root."""
    probability: float | None = None
    """That the root is on the chosen edge, or on any edge at the chosen node. Only for `auto`."""
    fit: float | None = None
    """Of the leaves that an outgroup or reference tree gives a side, the share that are on it."""
    _rooting: Rooting = field(repr=False, compare=False)
    _given: Given = field(repr=False, compare=False)

    @cached_property
    def edge(self) -> RootEdge | None:
        """The likeliest edge: the root is on it, or at one of its ends. Only for `auto`."""
        choice = self._rooting.choice
        return self._describe(choice.edge, choice.odds.best) if choice.odds else None

    @cached_property
    def runners_up(self) -> tuple[RootEdge, ...]:
        """The next likeliest edges: enough to reach 90% with the root's, and any with 1% or more.

        There are at most 100, and at least 3 if the tree has that many. Only for `auto`.
        """
        odds = self._rooting.choice.odds
        return tuple(map(self._describe, odds.runners_up, odds.probabilities)) if odds else ()

    @cached_property
    def roots(self) -> tuple[tuple[str, ...], ...]:
        """The paper's taxonomic roots, whatever the method: the multi-arrow nodes, or the two ends
        of the bi-arrow edge.

        A leaf is given by its name. An inner node is given by three leaves whose paths meet in it,
        under any rooting; in `newick` it is the common ancestor of the first two.
        """
        return self._rooting.name_by_leaves(self._rooting.evidence.places.roots)

    @cached_property
    def delicate_roots(self) -> tuple[tuple[str, ...], ...]:
        """The inner nodes of least subrank, given like `roots`."""
        return self._rooting.name_by_leaves(self._rooting.evidence.places.delicate_roots)

    def to_json(self) -> str:
        """The attributes, as `taxcord root --json` prints them."""
        keys = ("rank", "set_aside", "sides", "candidate_edges", "roots", "delicate_roots")
        fields = {key: getattr(self, key) for key in keys}
        if self.method != "paper":
            fields |= {
                "method": self.method,
                "probability": self.probability,
                "edge": self.edge and asdict(self.edge),
                "runners_up": list(map(asdict, self.runners_up)),
                "fit": self.fit,
            }
        return format_json(fields | {"newick": self.newick})

    def to_frame(self) -> Any:
        """A pandas frame with a row for each leaf: `leaf`, its `taxon` at `rank`, `set_aside`."""
        return make_frame(*self._table())

    def _table(self) -> tuple[tuple[str, ...], Iterable[tuple[str, str | None, bool]]]:
        rooting, rank = self._rooting, self._rooting.rank
        names = rooting.source.leaf_names
        taxa = ((rank and rank.taxon_of(leaf)) or None for leaf in range(len(names)))
        rows = zip(names, taxa, rooting.choice.set_aside.tolist(), strict=True)
        return ("leaf", "taxon", "set_aside"), rows

    def _repr_html_(self) -> str:
        lines = doubts_of(self._rooting) + describe_rooting(self._rooting)
        header, rows = self._table()
        first = heapq.nlargest(MOST_ROWS, rows, key=lambda row: row[2])  # those set aside
        return show_table("\n".join(lines), (header, first), len(self._rooting.source.leaves))

    def _as_given(self) -> Given:
        return self._given.with_tree(TreeSource(self._rooting.tree, self._given.loaded.source.file))

    def write(self, path: StrPath) -> None:
        """Write the tree as Newick or, for a reference package, a new package with this tree.

        For a package, a name that ends like a tree file's (`.nwk`, `.tre`) gets the tree alone, and
        one that ends in `.zip` a zipped package.
        """
        dataset, suffix = self._rooting.evidence.dataset, uncompressed_name(path).suffix.lower()
        if dataset.package is not None:
            from taxcord.write.package import refuse_inside, write_package

            refuse_inside(dataset.package, path)
            is_file = Path(path).exists() and not Path(path).is_dir() and suffix != ".zip"
            if not is_file and suffix not in _NEWICK_SUFFIXES:
                entry = f"Rerooted {self._basis()} with taxcord"
                files = {"tree": self.newick.encode()}
                write_package(dataset.package, path, files, entry, dataset.input_paths)
                return
        elif suffix in (".refpkg", ".zip"):
            raise UsageError(f"{path}: only a reference package can be rooted into a package")
        write_file(path, self.newick, dataset.input_paths)

    def _basis(self) -> str:
        method = self._rooting.method
        return f"by {method.title if isinstance(method, Guide) else self.rank or 'branch lengths'}"

    def _describe(self, edge: int, probability: float) -> RootEdge:
        sides = self._rooting.sides_of(edge)
        return RootEdge(
            probability=_rounded(probability),
            sides=tuple(side.names for side in sides),
            leaves=tuple(side.leaves for side in sides),
            clade=self._rooting.leaves_beyond(edge),
        )


def root(
    tree: TreeInput,
    taxonomy: TaxonomyInput | None = None,
    *,
    method: Method = "auto",
    outgroup: str | Iterable[str] | None = None,
    like: TreeInput | None = None,
    convexify: bool = True,
    at_node: bool = False,
    node_labels: bool = False,
    **inputs: Unpack[InputOptions],
) -> RootResult:
    """Root a tree, keeping every distance and every support on its own split.

    The result does not depend on how the input was rooted or ordered, and rooting it again changes
    nothing.

    Args:
        tree: A tree, or a reference package.
        taxonomy: The lineages of the leaves, unless the tree brings its own. Only the paper's
            method cannot do without.
        method: "auto" takes the likeliest edge, given the taxonomy and the branch lengths. "paper"
            follows the rule of Matsen and Gallagher.
        outgroup: Root on these leaves or taxa, setting aside the fewest leaves that are in the way.
        like: Root as this rooted tree is, which must share leaves or taxa with `tree`.
        convexify: First set aside the fewest leaves that conflict with the tree at the highest rank
            that has more than one taxon.
        at_node: Root at an existing node, as pplacer wants, rather than on a branch.
        node_labels: Inner labels name nodes. By default they are supports, and move with branches.
        inputs: How to read the inputs, as for `taxcord.check`.

    Raises:
        InputError: An input cannot be used, or the tree has one leaf.
        UsageError: An option has an impossible value, or the outgroup an unknown name.
    """
    names = _outgroup_names(outgroup)
    if method not in get_args(Method):
        raise UsageError(f"--method must be auto or paper, not {method!r}")
    if (method == "paper") + bool(names) + (like is not None) > 1:
        raise UsageError("give only one of --outgroup, --like and --method paper")
    check_standard_input(tree, taxonomy, like)
    given = read_inputs(tree, taxonomy, inputs, method == "paper" or taxonomy is not None)
    refuse_single_leaf(dataset := given.dataset)
    guide = guide_by_outgroup(dataset, names) if names else None
    if like is not None:
        reference = read_inputs(like, None, {"encoding": inputs.get("encoding")}, False).dataset
        dataset = dataset.also_from(*reference.input_paths)
        guide = guide_by_reference(dataset, reference)
    rooting = find_rooting(
        dataset, guide or method, convexify=convexify, at_node=at_node, node_labels=node_labels
    )
    for doubt in doubts_of(rooting):
        warn(doubt)
    for line in describe_rooting(rooting):
        note(line)
    if at_node and not rooting.at_node:
        warn("a tree with two leaves has no inner node, so the root is on its branch")
    choice = rooting.choice
    return RootResult(
        newick=format_newick(rooting.tree).decode(),
        rank=rooting.rank.name if rooting.rank else None,
        set_aside=tuple(sorted(dataset.tree.leaf_names.take(choice.set_aside).tolist())),
        sides=rooting.taxa_by_side,
        candidate_edges=choice.candidate_edges,
        method=guide.method if guide else method,
        probability=_rounded(choice.odds.probability) if choice.odds else None,
        fit=guide.fit(choice.set_aside) if guide else None,
        _rooting=rooting,
        _given=given,
    )


def _outgroup_names(outgroup: str | Iterable[str] | None) -> list[str]:
    if outgroup is None:
        return []
    names = [str(outgroup)] if isinstance(outgroup, str | int) else list(map(str, outgroup))
    if not names:
        raise UsageError("outgroup names no leaf or taxon")
    return list(dict.fromkeys(names))


def _rounded(probability: float) -> float:
    """To four digits, since the last ones vary with the order of the input; and never to 1."""
    return min(float(f"{probability:.4g}"), 0.9999)
