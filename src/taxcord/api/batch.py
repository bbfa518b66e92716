"""`taxcord.batch` and its results."""

from collections.abc import Iterable, Iterator, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path, PurePath
from typing import Any, Literal, Unpack

from taxcord.api.check import RankResult
from taxcord.api.inputs import given_by, held_taxonomy, taxonomy_by, tree_of, usable
from taxcord.api.results import Result, make_frame, show_table
from taxcord.api.settings import Polytomies, make_settings, require_choice
from taxcord.concordance.counts import Concordance, LeafCount, TaxonCount
from taxcord.concordance.verdict import GOOD_SUPPORT
from taxcord.cut.answers import Settings
from taxcord.model.errors import UsageError
from taxcord.model.messages import counted, note, progress
from taxcord.model.paths import StrPath
from taxcord.project.batches.outcomes import Outcomes, as_unicode, sizes_of
from taxcord.project.batches.run import Run
from taxcord.project.batches.tasks import Inputs, Place
from taxcord.project.batches.work import Job, Outcome
from taxcord.read.load import check_standard_input, prepare
from taxcord.read.options import InputOptions, TaxonomyInput, TreeInput
from taxcord.read.trees.stream import name_inputs
from taxcord.write.files import staged_folder
from taxcord.write.json_text import given_fields, json_parts
from taxcord.write.results import batch_tables
from taxcord.write.results.batch_text import format_overview
from taxcord.write.results.check_summary import summarize_settings
from taxcord.write.results.check_tables import Table
from taxcord.write.tsv import write_tsv

__all__ = ["BatchResult", "LeafCount", "TaxonCount", "TreeResult", "batch"]

_TABLES = ("trees", "leaves", "taxa")
_SHOWN = ("rank", "taxon", "trees", "monophyletic", "paraphyletic", "polyphyletic", "convex")
_FAILURES_REPORTED = 10


@dataclass(frozen=True, kw_only=True)
class TreeResult:
    """One tree of a batch, or a file that could not be read."""

    file: str
    number: int | None
    """Its place in the file, from 1. None if the file could not be read."""
    title: str
    """The name that the file gives it, if any."""
    leaves: int | None
    ranks: tuple[RankResult, ...]
    """As `check` gives them; empty if the tree failed."""
    warnings: tuple[str, ...]
    error: str | None
    """Why it could not be checked."""
    rooted: bool | None = None
    """Whether its taxa were judged with its root. This and the next two are None if it failed."""
    discord: float | None = None
    """The share of its labeled leaves that are cut at some rank."""
    outlier: bool | None = None
    """Whether that is far more than in the other trees."""


@dataclass(frozen=True)
class _ShelvedTrees:
    outcomes: Outcomes
    outliers: frozenset[int]

    def __len__(self) -> int:
        return len(self.outcomes)

    def __iter__(self) -> Iterator[TreeResult]:
        return (self._result(*both) for both in self.outcomes)

    def _result(self, place: Place, outcome: Outcome) -> TreeResult:
        judged: dict[str, Any] = {}
        if verdict := outcome.get("verdict"):
            labeled, cut = sizes_of(outcome)
            judged = {"rooted": verdict["rooted"], "outlier": place.order in self.outliers}
            judged["discord"] = round(cut / labeled, 4)
        return TreeResult(
            file=place.file,
            number=place.number,
            title=place.title,
            leaves=outcome.get("leaves"),
            ranks=tuple(map(_rank_result, outcome.get("ranks", ()))),
            warnings=tuple(map(as_unicode, outcome.get("warnings", ()))),
            error=as_unicode(outcome["error"]) if "error" in outcome else None,
            **judged,
        )


class _ReadOnFirstUse:
    """A field that is a tuple when it is read, and takes no memory until then."""

    def __get__(self, result: Any, owner: type) -> tuple[TreeResult, ...]:
        if result is None:
            raise AttributeError("trees")  # which tells a dataclass that there is no default
        trees = vars(result)["trees"] = tuple(vars(result)["trees"])
        return trees

    def __set__(self, result: Any, trees: Iterable[TreeResult]) -> None:
        vars(result)["trees"] = trees


def _rank_result(summary: dict[str, Any]) -> RankResult:
    """JSON has turned its tuples into lists."""
    fields: dict[str, Any] = {
        key: tuple(own) if isinstance(own, list) else own for key, own in summary.items()
    }
    if conflicts := fields.get("conflicts"):
        fields["conflicts"] = dict(zip(conflicts, map(tuple, conflicts.values()), strict=True))
    if splits := fields.get("splits"):
        fields["splits"] = {taxon: tuple(map(tuple, parts)) for taxon, parts in splits.items()}
    return RankResult(**fields)


@dataclass(frozen=True, kw_only=True, repr=False)
class BatchResult(Result):
    """The checks of many trees. `str(result)` is a summary."""

    trees: _ReadOnFirstUse = _ReadOnFirstUse()
    """A tuple of `TreeResult` in the order given, with those that failed."""
    leaves: tuple[LeafCount, ...]
    """Those cut or tied in some tree: by rank, and then the most often cut first."""
    taxa: tuple[TaxonCount, ...] = ()
    """Those with two leaves in some tree: by rank, the most often not monophyletic first."""
    _outcomes: Outcomes = field(repr=False, compare=False)
    _counts: Concordance = field(repr=False, compare=False)
    _settings: Settings = field(repr=False, compare=False)
    _weighted: bool = field(repr=False, compare=False)
    _title: str = field(repr=False, compare=False)
    _input_paths: tuple[str, ...] = field(repr=False, compare=False)

    def __str__(self) -> str:
        return format_overview(self._counts, self._outcomes.cut_sizes, self._outcomes.failed)

    def _repr_html_(self) -> str:
        worst = sorted(self.taxa, key=lambda one: one.monophyletic / one.trees)
        table = batch_tables.taxon_table(worst)
        return show_table(str(self), table, len(worst), _SHOWN, 'to_frame("taxa")')

    def to_json(self) -> str:
        """What `taxcord batch --json` prints."""
        return "".join(self._json_parts())

    def to_frame(self, table: Literal["trees", "leaves", "taxa"] = "trees") -> Any:
        """A pandas frame with the columns of `trees.tsv`, `leaves.tsv` or `taxa.tsv`."""
        require_choice("table", table, _TABLES)
        return make_frame(*self._table(table))

    def write(self, folder: StrPath) -> None:
        """Save the three tables, `summary.json`, `report.html` and, with matplotlib, a figure."""
        with staged_folder(folder, self._input_paths, ("figure.svg", "figure.pdf")) as scratch:
            for table in _TABLES:
                with (scratch / f"{table}.tsv").open("w", encoding="utf-8", newline="") as stream:
                    write_tsv(stream, *self._table(table))
            with (scratch / "summary.json").open("w", encoding="utf-8", newline="") as stream:
                stream.writelines(self._json_parts())
            self._write_pictures(scratch)

    def _write_pictures(self, folder: Path) -> None:
        from taxcord.write import figure
        from taxcord.write.report.batch import format_batch_report

        progress("writing report.html")
        errors, strong = self._outcomes.errors(), self._settings.reading.strong
        page = format_batch_report(
            self._concordance,
            self._title,
            "taxa must be clades (--strong)" if strong else "taxa must be convex",
            [(str(one.first), one.text) for one in errors[:_FAILURES_REPORTED]],
            self._outcomes.failed,
        )
        (folder / "report.html").write_bytes(page.encode())
        try:
            figure.require_matplotlib()
        except UsageError as error:
            note(f"no figure is drawn, because {error}")
            return
        progress("drawing the figure")
        for name, content in figure.concordance_files(self._concordance):
            (folder / name).write_bytes(content)

    @cached_property
    def _concordance(self) -> Concordance:
        return self._outcomes.with_maps(self._counts)

    def _json_parts(self) -> Iterator[str]:
        return json_parts(
            {
                **summarize_settings(self._settings),
                "weighted": self._weighted,
                "trees": self._tree_records(),
                "leaves": map(given_fields, self.leaves),
                "good_support": self._counts.good_support,
                "taxa": map(given_fields, self.taxa),
            }
        )

    def _table(self, table: str) -> Table:
        if table == "trees":
            return batch_tables.tree_table(self._tree_records(), self._settings)
        if table == "leaves":
            return batch_tables.leaf_table(self.leaves)
        return batch_tables.taxon_table(self.taxa)

    def _tree_records(self) -> Iterator[dict[str, Any]]:
        for tree in vars(self)["trees"]:
            yield vars(tree) | {"ranks": list(map(given_fields, tree.ranks))}


def batch(
    trees: TreeInput | Iterable[TreeInput] | Mapping[str, TreeInput],
    taxonomy: TaxonomyInput | None = None,
    *,
    strong: bool = False,
    polytomies: Polytomies = "soft",
    time_limit: float | None = None,
    ties: bool = True,
    split_cost: float | None = None,
    jobs: int = 1,
    executor: Executor | None = None,
    checkpoint: StrPath | None = None,
    burn_in: float = 0,
    unrooted: bool = False,
    **inputs: Unpack[InputOptions],
) -> BatchResult:
    """Check many trees against one taxonomy, and count how each taxon and leaf fares in them.

    A tree that cannot be checked raises nothing: it is listed with its `error`. The arguments
    that are not described here are those of `check`.

    Args:
        trees: Anything that `check` takes as a tree, several of those, or a mapping of them by
            name. Every tree of a file is checked, unless `tree_number` picks one.
        taxonomy: A file, a pandas frame, a mapping or a result. Without it each tree brings one.
        jobs: The number of processes to check trees in.
        executor: Any `concurrent.futures` executor to use instead. It is left running.
        checkpoint: A file in which to save each tree's result at once. A later call takes from it
            the results for which the tree, the taxonomy and the options are the same.
        burn_in: How many trees to pass over at the start of each file, or below 1 what fraction.
        unrooted: Judge taxa without the root in every tree, not only in those that seem to lack it.

    Raises:
        InputError: The taxonomy or the checkpoint cannot be used.
        UsageError: An option has an impossible value.
    """
    settings = make_settings(
        strong=strong,
        polytomies=polytomies,
        time_limit=time_limit,
        ties=ties,
        split_cost=split_cost,
    )
    if not isinstance(jobs, int) or jobs < 1:
        raise UsageError(f"jobs must be a whole number of at least 1, not {jobs!r}")
    if executor is not None and jobs != 1:
        raise UsageError("give either jobs or an executor, not both")
    if unrooted and strong:
        raise UsageError("--strong needs a root, so it cannot go with --unrooted")
    named, inputs = dict(name_inputs(trees)), usable(inputs)
    given = Inputs({name: tree_of(tree) for name, tree in named.items()}, burn_in)
    check_standard_input(
        *given.trees, taxonomy, inputs.get("weights"), inputs.get("taxdump"), inputs.get("protect")
    )
    if held := taxonomy_by(taxonomy):
        taxonomy, inputs = held_taxonomy(held, inputs)
    prepared = prepare(taxonomy, **inputs)
    for name, tree in named.items() if taxonomy is None else ():
        if held := given_by(tree):
            own, options = held_taxonomy(held, inputs)
            given.taxonomies[name] = prepare(own, **options)
    outcomes = Run(given, Job.of(prepared, settings, unrooted)).finish(jobs, executor, checkpoint)
    least = prepared.options.min_support
    counts, outliers = outcomes.conclude(settings.ties, GOOD_SUPPORT if least is None else least)
    all_prepared = [prepared, *given.taxonomies.values()]
    return BatchResult(
        trees=_ShelvedTrees(outcomes, outliers),
        leaves=tuple(leaf for rank in counts.ranks for leaf in rank.leaves),
        taxa=tuple(taxon for rank in counts.ranks for taxon in rank.taxa),
        _outcomes=outcomes,
        _counts=counts,
        _settings=settings,
        _weighted=any(one.weights is not None for one in all_prepared),
        _title=_title(given),
        _input_paths=(*given.paths, *(path for one in all_prepared for path in one.input_paths)),
    )


def _title(given: Inputs) -> str:
    if not given.paths:
        return "trees"
    first, more = as_unicode(PurePath(given.paths[0]).name), len(given.trees) - 1
    return f"{first} and {counted(more, 'more file')}" if more else first
