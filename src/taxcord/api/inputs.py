"""The arguments of the public functions, where a result may stand in for its file."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Protocol, cast

from taxcord.api.results import Result
from taxcord.model.dataset import Dataset
from taxcord.model.errors import UsageError
from taxcord.model.memory_file import MemoryFile
from taxcord.model.messages import quietly
from taxcord.model.paths import StrPath
from taxcord.model.texts import Texts
from taxcord.project.manifest import Input, Project, with_options
from taxcord.project.temporary import Temporary
from taxcord.read.load import Loaded, Prepared, as_tables, read
from taxcord.read.options import InputOptions, TaxonomyInput, TreeInput, check_options, reusable
from taxcord.read.trees import TreeSource
from taxcord.write.trees.newick import format_newick

if TYPE_CHECKING:
    from taxcord.project.curated_folder import Aligned

# The other options decide how files are read, so they cannot change once that is done.
_AFTER_READING = ("ranks", "min_support", "weights", "protect", "threads", "encoding")


class Screened(Protocol):
    """What `curate` knows of the sequences."""

    def _turns(self) -> dict[str, str]: ...

    def _aligned(self, leaves: Sequence[str]) -> "Aligned": ...


@dataclass(frozen=True, eq=False)
class Given:
    """A tree and its taxonomy as they were read, and where they came from."""

    loaded: Loaded
    project: Project  # with only the inputs and options of reading
    sequences: StrPath | None = None
    screened: Screened | None = None

    @property
    def dataset(self) -> Dataset:
        return self.loaded.dataset

    @property
    def options(self) -> InputOptions:
        return cast(InputOptions, dict(self.project.flags))

    def with_all_ranks(self) -> "Given":
        """The ranks that one function worked on are not those that the next is to have."""
        dataset = replace(self.dataset, chosen_ranks=self.dataset.taxonomy.ranks)
        flags = {key: own for key, own in self.project.flags.items() if key != "ranks"}
        loaded = replace(self.loaded, dataset=dataset)
        return replace(self, loaded=loaded, project=replace(self.project, flags=flags))

    def with_tree(self, source: TreeSource) -> "Given":
        """Another tree of the same leaves, which is in no file."""
        given = self.with_all_ranks()
        options = check_options(given.options | {"tree_number": None})
        with quietly():
            loaded = read(replace(self.loaded, source=source), self.loaded.prepared, options, False)
        inputs = (Input("tree", None) if one.role == "tree" else one for one in self.project.inputs)
        return replace(given, loaded=loaded, project=replace(given.project, inputs=tuple(inputs)))

    def read_back(self, tree: Any, taxonomy: Any, lasting: Sequence[str] = ()) -> "Given":
        """The files that a function made of this, read with the options that still fit them."""
        kept = ("placeholders", "real_names", "literal", "min_support", *lasting)
        options: Any = {key: own for key, own in self.options.items() if key in kept}
        with quietly():  # it was all said of the input
            loaded = read(tree, taxonomy, check_options(options), needs_taxa=False)
            if marks := self._marks_on(loaded.dataset.tree.leaf_names):
                loaded = read(loaded, loaded.prepared, check_options(options | marks), False)
        dataset = replace(loaded.dataset, input_paths=self.dataset.input_paths)
        return Given(replace(loaded, dataset=dataset), Project.of("load", tree=tree, **options))

    def _marks_on(self, leaves: Texts) -> InputOptions:
        """The weights and the protection of those leaves that this tree has too."""
        dataset, marks = self.dataset, InputOptions()
        places = dataset.tree.leaf_names.find(leaves)
        leaves, places = leaves.take(places >= 0), places[places >= 0]
        if dataset.weights is not None and len(places):
            marks["weights"] = dict(zip(leaves, dataset.weights[places].tolist(), strict=True))
        if dataset.protected is not None and dataset.protected[places].any():
            marks["protect"] = leaves.take(dataset.protected[places]).tolist()
        return marks

    def read_folder(
        self, folder: Temporary, kind: str, table: str, fasta: str, lasting: Sequence[str] = ()
    ) -> "Given":
        tree = MemoryFile(f"the {kind} tree", (folder.path / "tree.nwk").read_bytes())
        taxonomy = MemoryFile(f"the {kind} taxonomy", (folder.path / table).read_bytes())
        sequences = folder / fasta if (folder.path / fasta).exists() else None
        return replace(self.read_back(tree, taxonomy, lasting), sequences=sequences)


def read_inputs(
    tree: TreeInput, taxonomy: TaxonomyInput | None, inputs: InputOptions, needs_taxa: bool = True
) -> Given:
    """A result that is given as the tree brings its taxonomy, unless there is another."""
    of_tree, inputs = given_by(tree), usable(inputs)
    of_taxonomy = of_tree if taxonomy is None else taxonomy_by(taxonomy)
    own = Project.of("load", tree=tree, taxonomy=taxonomy, **inputs)
    if of_tree and inputs.get("tree_number") not in (None, of_tree.options.get("tree_number", 1)):
        raise UsageError(f"a {type(tree).__name__} has only one tree, so give tree_number to load")
    is_unchanged = len(own.inputs) == 1 and all(flag is False for flag in own.flags.values())
    if of_tree and is_unchanged and of_tree.dataset.taxonomy.ranks and not inputs.get("threads"):
        return of_tree
    if of_taxonomy:
        taxonomy, inputs = held_taxonomy(of_taxonomy, inputs)
    options = check_options(inputs)
    loaded = read(of_tree.loaded if of_tree else tree, taxonomy, options, needs_taxa)
    project = with_earlier_files(own, of_tree, of_taxonomy)
    if of_tree and of_tree is of_taxonomy:
        return replace(of_tree, loaded=loaded, project=project)
    return Given(loaded, project)


def given_by(argument: object) -> Given | None:
    return argument._passed_on if isinstance(argument, Result) else None


def taxonomy_by(argument: object) -> Given | None:
    if (given := given_by(argument)) and not given.dataset.taxonomy.ranks:
        raise UsageError(f"this {type(argument).__name__} has a tree, but no taxonomy")
    return given


def held_taxonomy(given: Given, inputs: InputOptions) -> tuple[Prepared, InputOptions]:
    """With the options that it was read with, and those of `inputs` that can still apply."""
    asked, earlier = Project.of("load", **inputs), given.options | {"tree_number": None}
    others = [key for key, own in asked.flags.items() if own and own != earlier.get(key)]
    for key in (*others, *(one.role for one in asked.inputs)):
        if key not in (*_AFTER_READING, "tree_number"):
            raise UsageError(f"the taxonomy is read already, so give {key} where its file is given")
    return given.loaded.prepared, with_options(earlier, inputs)


def with_earlier_files(own: Project, of_tree: Given | None, of_taxonomy: Given | None) -> Project:
    """A folder of results names the files that a result was read from, to find them again."""
    inputs = {one.role: one for one in own.inputs}
    flags = {key: value for key, value in own.flags.items() if value is not False}
    for earlier, is_tree in ((of_tree, True), (of_taxonomy, False)):
        for one in earlier.project.inputs if earlier else ():
            is_replaced = one.role in _AFTER_READING and one.role in inputs
            if (one.role == "tree") == is_tree and not is_replaced:
                inputs[one.role] = one
        for key, value in earlier.project.flags.items() if earlier else ():
            if (key == "tree_number") == is_tree:
                flags.setdefault(key, value)
    return replace(own, inputs=tuple(inputs.values()), flags={**own.flags, **flags})


def usable(inputs: InputOptions) -> InputOptions:
    """Checked, and fit to be used more than once."""
    inputs = reusable(inputs)
    if isinstance(protect := inputs.get("protect"), Result):
        inputs["protect"] = protect._as_table()
    check_options(inputs)
    return inputs


def tables_of(argument: Any) -> list[Any]:
    """One table or several, as files, frames or results."""
    return [one._as_table() if isinstance(one, Result) else one for one in as_tables(argument)]


def sequences_of(argument: Any) -> Any:
    given = given_by(argument)
    if given and given.sequences is None:
        raise UsageError(f"this {type(argument).__name__} has no sequences, so give their file")
    return given.sequences if given else argument


def tree_of(argument: Any) -> Any:
    """For what reads trees one after another, and no taxonomy with them."""
    if (given := given_by(argument)) is None:
        return argument
    source = given.loaded.source
    return MemoryFile(source.file, b"[&U]" * source.marked_unrooted + format_newick(source.tree))
