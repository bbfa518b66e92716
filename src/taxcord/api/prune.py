"""`taxcord.prune` and its result."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, partial
from pathlib import Path
from typing import Any, Unpack

from taxcord.api.inputs import Given, read_inputs, sequences_of
from taxcord.api.proposals import with_notes
from taxcord.api.results import Result, make_frame, show_table
from taxcord.api.settings import Polytomies, make_settings
from taxcord.coloring.reading import Reading
from taxcord.model.dataset import Dataset
from taxcord.model.errors import UsageError
from taxcord.model.memory_file import MemoryFile
from taxcord.model.messages import quietly, warn
from taxcord.model.paths import StrPath
from taxcord.model.rank_names import plain
from taxcord.model.subtree import keep_leaves
from taxcord.model.taxonomy import Rank
from taxcord.project.temporary import Temporary
from taxcord.pruning.removal import Pruning, find_pruning
from taxcord.read.fasta.filtering import records_without
from taxcord.read.load import check_standard_input, require_files
from taxcord.read.options import InputOptions, TaxonomyInput, TreeInput, check_options
from taxcord.repair.change import Change
from taxcord.review.saving import Review
from taxcord.write.delivery import together
from taxcord.write.destinations import check_folder
from taxcord.write.json_text import format_json
from taxcord.write.results import pruning as writers
from taxcord.write.trees.newick import format_newick
from taxcord.write.tsv import format_tsv


@dataclass(frozen=True, kw_only=True, repr=False)
class PruneResult(Result):
    """The leaves whose removal makes all chosen ranks agree. `str(result)` is a summary."""

    leaves: int
    """How many the tree had."""
    ranks: tuple[str, ...]
    """The ranks that now agree."""
    removed: tuple[str, ...]
    """In the order of the tree. None of them could be put back alone."""
    cost: float
    """The number of removed leaves or, with weights, their weight."""
    lower_bound: float
    """No pruning costs less; with `keep_taxa`, none that keeps as many taxa."""
    optimal: bool
    """Whether `cost` meets `lower_bound`, which proves the pruning minimal."""
    limit_reached: bool
    """Whether `time_limit` stopped the search. The default budget does not count as a limit."""
    lost_taxa: dict[str, tuple[str, ...]] = field(default_factory=dict, hash=False)
    """By rank, the taxa that have no leaf left. Ranks that lose none are left out."""
    _pruning: Pruning = field(repr=False, compare=False)
    _sequences: Callable[[], writers.Records] | None = field(
        default=None, repr=False, compare=False
    )
    _given: Given = field(repr=False, compare=False)

    @cached_property
    def newick(self) -> str:
        """The pruned tree as one line, with the distances between its leaves unchanged."""
        pruning = self._pruning
        # pplacer wants a three-way root, but a hard clade would not survive being dissolved in it.
        is_rooted = pruning.settings.reading == Reading(strong=True, hard=True)
        stay_unrooted = pruning.dataset.package is not None and not is_rooted
        tree = keep_leaves(pruning.dataset.tree, ~pruning.removed, stay_unrooted=stay_unrooted)
        return format_newick(tree).decode()

    def __str__(self) -> str:
        return writers.describe_pruning(self._pruning)

    def to_json(self) -> str:
        """What `taxcord prune --json` prints."""
        keys = ("leaves", "ranks", "cost", "lower_bound", "optimal", "limit_reached", "removed")
        return format_json({key: getattr(self, key) for key in (*keys, "lost_taxa")})

    def to_frame(self) -> Any:
        """A pandas frame of the removed leaves, with the columns of `removed.tsv`."""
        return make_frame(writers.REMOVED_COLUMNS, writers.removed_rows(self._pruning))

    def write(self, path: StrPath) -> None:
        """Write a folder with `tree.nwk`, `lineages.tsv` and `removed.tsv`.

        The decisions in a `removed.tsv` that is there now are carried over.
        If `sequences` were given, they are read now, and those that stay go to `sequences.fasta`.
        From a reference package write a new package instead, zipped if `path` ends in `.zip`.
        """
        if package := self._pruning.dataset.package:
            writers.write_pruned_package(self._pruning, package, self.newick, path)
        elif Path(path).suffix.lower() in (".refpkg", ".zip"):
            raise UsageError(f"{path}: only a reference package can be pruned into a package")
        else:
            self._write_folder(path)

    def _repr_html_(self) -> str:
        table = writers.REMOVED_COLUMNS, writers.removed_rows(self._pruning)
        summary = writers.describe_pruning(self._pruning, with_leaves=False)
        return show_table(summary, table, len(self.removed), writers.REMOVED_COLUMNS[:-1])

    def _as_table(self) -> MemoryFile:
        table = format_tsv(writers.REMOVED_COLUMNS, writers.removed_rows(self._pruning))
        return MemoryFile("the result of prune", table)

    def _as_given(self) -> Given:
        is_package = self._pruning.dataset.package is not None
        with quietly():
            self.write(path := Temporary.named("pruned.zip" if is_package else "pruned"))
        if is_package:
            return self._given.read_back(path, None)
        return self._given.read_folder(path, "pruned", "lineages.tsv", "sequences.fasta")

    @together()
    def _write_folder(self, folder: StrPath) -> None:
        pruning = self._pruning
        check_folder(folder, pruning.dataset.input_paths, [writers.REMOVED])
        drops = [Change("drop", 0, (), (), (leaf,), id=leaf) for leaf in self.removed]
        review = Review(pruning.dataset, drops, self._given.options.get("encoding"))
        earlier = review.carry_into(Path(folder, writers.REMOVED))
        carried = earlier or review.carried
        pairs = zip(writers.removed_rows(pruning), carried.entries, strict=True)
        rows = ([[*row[:-1], entry.decision]] for row, entry in pairs)
        table = format_tsv(*with_notes(writers.REMOVED_COLUMNS, rows, carried))
        records = self._sequences() if self._sequences else None
        writers.write_pruned_files(
            pruning, self.newick, table, records, folder, is_carried=bool(earlier)
        )


def prune(
    tree: TreeInput,
    taxonomy: TaxonomyInput | None = None,
    *,
    strong: bool = False,
    polytomies: Polytomies = "soft",
    time_limit: float | None = None,
    ties: bool = True,
    keep_taxa: str | None = None,
    sequences: StrPath | Any | None = None,
    **inputs: Unpack[InputOptions],
) -> PruneResult:
    """Remove the fewest leaves so that tree and taxonomy agree at all chosen ranks at once.

    The search ends with a proof, or after a fixed amount of work, so that a run repeats exactly.

    Args:
        tree: A tree, or a reference package.
        taxonomy: The lineages of the leaves, unless the tree brings its own.
        strong: Require every taxon to be a clade of the tree as it is rooted.
        polytomies: "soft" lets taxa meet at a polytomy, "hard" does not.
        time_limit: Search for up to this many seconds, rather than for the fixed amount of work.
        ties: Among equally small removals, prefer the leaves that `taxcord.check` cuts.
        keep_taxa: A rank. As many of its taxa as possible keep a leaf, even if more leaves must go.
        sequences: A FASTA file for `PruneResult.write` to filter.
        inputs: How to read the inputs, as for `taxcord.check`. Leaves in `protect` always stay.

    Raises:
        InputError: An input cannot be used, or protected leaves conflict with each other.
        UsageError: An option has an impossible value.
    """
    settings = make_settings(strong=strong, polytomies=polytomies, time_limit=time_limit, ties=ties)
    check_standard_input(tree, taxonomy, sequences, inputs.get("weights"), inputs.get("protect"))
    require_files(sequences := sequences_of(sequences))
    given = read_inputs(tree, taxonomy, inputs)
    sequences = given.sequences if sequences is None else sequences
    dataset, options = (
        given.dataset.also_from(*require_files(sequences)),
        check_options(given.options),
    )
    if dataset.package and sequences is not None:
        raise UsageError("a package needs no --sequences: its own alignments are filtered")
    if dataset.package and taxonomy is not None:
        warn("a package pruned by another taxonomy keeps its own labels, which may still disagree")
    spared = None if keep_taxa is None else _rank_called(keep_taxa, dataset)
    pruning, names = find_pruning(dataset, settings, spared), dataset.tree.leaf_names
    return PruneResult(
        leaves=len(names),
        ranks=tuple(rank.name for rank in dataset.chosen_ranks),
        removed=tuple(names.take(pruning.removed).tolist()),
        cost=pruning.cost,
        lower_bound=pruning.lower_bound,
        optimal=pruning.optimal,
        limit_reached=time_limit is not None and not pruning.is_finished,
        lost_taxa={rank.name: tuple(rank.taxon_names.take(lost)) for rank, lost in pruning.lost},
        _pruning=pruning,
        _given=given,
        _sequences=None
        if sequences is None
        else partial(records_without, sequences, dataset, pruning.removed, options),
    )


def _rank_called(name: str, dataset: Dataset) -> Rank:
    ranks = dataset.taxonomy.ranks
    for spelling in (str, plain):
        for rank in ranks:
            if spelling(rank.name) == spelling(str(name)):
                return rank
    known = ", ".join(rank.name for rank in ranks)
    raise UsageError(f"--keep-taxa: there is no rank {name!r}; the ranks are {known}")
