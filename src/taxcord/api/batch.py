"""`taxcord.batch` and its results."""

from collections.abc import Iterable, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass, field
from html import escape
from typing import Any, Literal, Unpack

from taxcord.api.check import RankResult
from taxcord.api.frames import make_frame
from taxcord.api.settings import Polytomies, make_settings, require_choice
from taxcord.cut.answers import Settings
from taxcord.model.errors import UsageError
from taxcord.model.paths import StrPath
from taxcord.project.batches.run import Run
from taxcord.project.batches.tally import merge_orders
from taxcord.project.batches.tasks import Inputs, Place
from taxcord.project.batches.work import Job, Outcome
from taxcord.read.load import check_standard_input, prepare
from taxcord.read.options import InputOptions, TaxonomyInput, TreeInput
from taxcord.write.files import staged_folder
from taxcord.write.json_text import format_json, given_fields
from taxcord.write.results import batch_tables
from taxcord.write.results.check_summary import summarize_settings
from taxcord.write.tsv import format_tsv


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


@dataclass(frozen=True, kw_only=True)
class LeafCount:
    """In how many trees a leaf is cut at one rank."""

    leaf: str
    rank: str
    trees: int
    """The trees in which it has a taxon at this rank."""
    cut: int
    forced: int | None
    """The trees whose every optimum cuts it. This and `tied` are None with `ties=False`."""
    tied: int | None
    """The trees in which only some optima cut it."""


def _tree_result(place: Place, outcome: Outcome) -> TreeResult:
    return TreeResult(
        file=_as_unicode(place.file),
        number=place.number,
        title=place.title,
        leaves=outcome.get("leaves"),
        ranks=tuple(map(_rank_result, outcome.get("ranks", ()))),
        warnings=tuple(map(_as_unicode, outcome.get("warnings", ()))),
        error=_as_unicode(outcome["error"]) if "error" in outcome else None,
    )


def _as_unicode(text: str) -> str:
    """A file's name can hold bytes that are no text in this locale, and could not be written."""
    return text.encode(errors="surrogateescape").decode(errors="backslashreplace")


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


@dataclass(frozen=True, kw_only=True)
class BatchResult:
    """The checks of many trees. `str(result)` is a summary."""

    trees: tuple[TreeResult, ...]
    """In the order given, with those that failed."""
    leaves: tuple[LeafCount, ...]
    """Those cut or tied in some tree: by rank, and then the most often cut first."""
    _ranks: tuple[str, ...] = field(repr=False, compare=False)
    _settings: Settings = field(repr=False, compare=False)
    _weighted: bool = field(repr=False, compare=False)
    _input_paths: tuple[str, ...] = field(repr=False, compare=False)

    def __str__(self) -> str:
        return batch_tables.format_overview(self._ranks, self._tree_records(), self._leaf_records())

    def _repr_html_(self) -> str:
        return f"<pre>{escape(str(self))}</pre>"

    def to_json(self) -> str:
        """What `taxcord batch --json` prints."""
        return format_json(
            {
                **summarize_settings(self._settings),
                "weighted": self._weighted,
                "trees": self._tree_records(),
                "leaves": self._leaf_records(),
            }
        )

    def to_frame(self, table: Literal["trees", "leaves"] = "trees") -> Any:
        """A pandas frame with the columns of `trees.tsv` or of `leaves.tsv`."""
        require_choice("table", table, ("trees", "leaves"))
        return make_frame(*self._table(table))

    def write(self, folder: StrPath) -> None:
        """Save `trees.tsv`, `leaves.tsv` and `summary.json`."""
        with staged_folder(folder, self._input_paths) as scratch:
            for table in ("trees", "leaves"):
                (scratch / f"{table}.tsv").write_bytes(format_tsv(*self._table(table)).encode())
            (scratch / "summary.json").write_bytes(self.to_json().encode())

    def _table(self, table: str) -> batch_tables.Table:
        if table == "trees":
            return batch_tables.tree_table(self._tree_records())
        return batch_tables.leaf_table(self._leaf_records())

    def _tree_records(self) -> list[dict[str, Any]]:
        return [vars(tree) | {"ranks": list(map(given_fields, tree.ranks))} for tree in self.trees]

    def _leaf_records(self) -> list[dict[str, Any]]:
        return list(map(given_fields, self.leaves))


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
    **inputs: Unpack[InputOptions],
) -> BatchResult:
    """Check many trees against a taxonomy that is read once.

    A tree that cannot be checked raises nothing: it is listed with its `error`. The arguments
    that are not described here are those of `check`.

    Args:
        trees: Anything that `check` takes as a tree, several of those, or a mapping of them by
            name. Every tree of a file is checked, unless `tree_number` picks one.
        taxonomy: A file, a pandas frame or a mapping. Without it each tree must bring its own.
        jobs: The number of processes to check trees in.
        executor: Any `concurrent.futures` executor to use instead. It is left running.
        checkpoint: A file in which to save each tree's result at once. A later call takes from it
            the results for which the tree, the taxonomy and the options are the same.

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
    given = Inputs(trees)
    check_standard_input(
        *given.trees, taxonomy, inputs.get("weights"), inputs.get("taxdump"), inputs.get("protect")
    )
    prepared = prepare(taxonomy, **inputs)
    run = Run(given, Job.of(prepared, settings), _tree_result)
    results = run.finish(jobs, executor, checkpoint)
    ranks = merge_orders(tuple(rank.rank for rank in tree.ranks) for tree in results)
    return BatchResult(
        trees=results,
        leaves=tuple(LeafCount(**row) for row in run.tally.rows(ranks, settings.ties)),
        _ranks=tuple(ranks),
        _settings=settings,
        _weighted=prepared.weights is not None,
        _input_paths=(*given.paths, *prepared.input_paths),
    )
