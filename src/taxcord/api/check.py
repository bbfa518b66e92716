"""`taxcord.check` and its results."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, Unpack

from taxcord.api.inputs import Given, read_inputs, tables_of
from taxcord.api.replicates import ReplicateFiles, ReplicatesInput
from taxcord.api.results import Brief, Result, make_frame
from taxcord.api.settings import Polytomies, make_settings, require_choice
from taxcord.api.taxa import TaxonResult, standings_of, warn_of_root
from taxcord.concordance.replicates import Replicate, Shares, weigh_conflicts
from taxcord.cut.answers import Method
from taxcord.cut.outlook import find_outlooks
from taxcord.cut.per_rank import Discord, find_discord
from taxcord.model.errors import UsageError
from taxcord.model.memory_file import MemoryFile
from taxcord.model.paths import StrPath
from taxcord.model.taxonomy import without_leaves
from taxcord.model.threads import map_on_threads
from taxcord.project.manifest import PROJECT, Project
from taxcord.read.load import check_standard_input, require_files
from taxcord.read.options import InputOptions, TaxonomyInput, TreeInput
from taxcord.write.json_text import given_fields
from taxcord.write.results.check_summary import format_summary, summarize_rank, summarize_settings
from taxcord.write.results.check_tables import (
    TAXON_COLUMNS,
    cut_leaf_table,
    format_taxa,
    taxon_rows,
)
from taxcord.write.results.check_text import format_check, format_comparison

if TYPE_CHECKING:
    from taxcord.api.report import Report


@dataclass(frozen=True, kw_only=True, repr=False)
class RankResult(Brief):
    """One rank of a check. Leaves are named as in the tree, and listed in its order."""

    rank: str
    labeled: int
    """The leaves that have a taxon at this rank."""
    taxa: int
    beta: int
    """The most taxa that have leaves on both sides of one branch."""
    tau: int
    """The taxa that share such a branch with another."""
    kept: float
    """The labeled leaves that are not cut or, with weights, their weight."""
    upper_bound: float
    """No valid cut keeps more."""
    optimal: bool
    """Whether `kept` meets `upper_bound`, which proves the cut minimal."""
    seconds: float = field(compare=False)
    cut: tuple[str, ...]
    forced: tuple[str, ...] | None = None
    """Cut in every optimum. This and the next three are None with `ties=False`."""
    tied: tuple[str, ...] | None = None
    """Cut in some optimum and kept in another."""
    undecided: tuple[str, ...] | None = None
    """May be forced, tied or neither: the time or the work allowed ran out."""
    conflicts: Mapping[str, tuple[str, ...]] | None = field(default=None, hash=False, repr=False)
    """For each cut or tied leaf, up to three taxa that it conflicts with."""
    questions: int | None = None
    """The questions that the paper's recursion answered; None for the other methods."""
    cost: float | None = None
    """With `split_cost`: the weight cut and the cost of the splits. `optimal` then speaks of it."""
    splits: Mapping[str, tuple[tuple[str, ...], ...]] | None = field(
        default=None, hash=False, repr=False
    )
    """With `split_cost`: for each taxon that is split, the leaves of each part but its heaviest."""
    new: tuple[str, ...] | None = None
    """With `baseline`: the leaves that must be cut or split off now, but did not have to then."""
    resolved: tuple[str, ...] | None = None
    """With `baseline`: those that were cut or split off then, and are gone or agree now."""
    replicates: Mapping[str, float | None] | None = field(default=None, hash=False, repr=False)
    """With `replicates`: for each cut or tied leaf, the share of them in which it is so too. None
    for a leaf that no replicate has together with another of its taxon."""


@dataclass(frozen=True, kw_only=True, repr=False)
class CheckResult(Result):
    """The smallest cut at each rank. `result["genus"]` is one rank, `str(result)` a summary."""

    leaves: int
    ranks: tuple[RankResult, ...]
    """From general to specific."""
    _discord: Discord = field(repr=False, compare=False)
    _given: Given = field(repr=False, compare=False)
    _project: Project = field(repr=False, compare=False)
    _decisions: Sequence[Any] = field(repr=False, compare=False)
    _replicates: Iterable[Replicate] | None = field(default=None, repr=False, compare=False)

    # Indexing is by name, so Python must not try to iterate with numbers.
    __iter__ = None

    def __getitem__(self, rank: str) -> RankResult:
        for found in self.ranks:
            if found.rank == rank:
                return found
        raise KeyError(rank)

    def __str__(self) -> str:
        text = format_check(self._discord, find_outlooks(self._discord), self._shares)
        compared = [
            (one.rank, one.new, one.resolved or ()) for one in self.ranks if one.new is not None
        ]
        return f"{text}\n{format_comparison(compared)}" if compared else text

    def to_json(self) -> str:
        """What `taxcord check --json` prints."""
        return format_summary(self._discord, list(map(given_fields, self.ranks)))

    def to_frame(self) -> Any:
        """A pandas frame of the cut leaves at each rank, with the columns of `leaves.tsv`."""
        return make_frame(*cut_leaf_table(self._discord, self._shares))

    def taxa(self, rank: str) -> tuple[TaxonResult, ...]:
        """Each taxon of a rank, with whether it is monophyletic: the rows of `taxa.tsv`."""
        found = self._discord.ranks[self._place_of(rank)]
        rows = taxon_rows(self._discord, found, *standings_of(self._discord, [found]))
        return tuple(TaxonResult(**dict(zip(TAXON_COLUMNS, row, strict=True))) for row in rows)

    def write(self, folder: StrPath) -> None:
        """Save the summary, the tables, the report and the files for tree viewers."""
        standings = standings_of(self._discord, self._discord.ranks)
        made = {
            "summary.json": self.to_json(),
            "taxa.tsv": format_taxa(self._discord, standings),
            PROJECT: self._project.format(folder),
        }
        self._report.write(folder, made, standings)

    def recoloring(self, rank: str) -> tuple[tuple[str, str], ...]:
        """A convex recoloring that changes only the cut leaves: (label, taxon) for every node.

        Nodes come in preorder. With `min_support` they are those of the collapsed tree.
        """
        from taxcord.cut.paper.recoloring import recolor

        found = self._discord.ranks[self._place_of(rank)]
        kept = without_leaves(found.part_colors, found.subcoloring.cut)
        taxa = found.rank.taxon_names.take(found.taxa_of(recolor(found.tree, kept)))
        return tuple(zip(found.tree.labels, taxa, strict=True))

    def plot(
        self,
        path: StrPath | None = None,
        *,
        rank: str | None = None,
        layout: Literal["rectangular", "circular"] = "rectangular",
    ) -> Any:
        """Draw one rank and return the matplotlib figure. `path` saves it as SVG, PDF or PNG."""
        from taxcord.write import figure

        require_choice("layout", layout, ("rectangular", "circular"))
        name = None if rank is None else self.ranks[self._place_of(rank)].rank
        drawn = figure.draw(self._discord, name, layout)
        if path is not None:
            figure.save(drawn, path, self._discord.dataset.input_paths)
        return drawn

    def _place_of(self, rank: str) -> int:
        names = [found.rank for found in self.ranks]
        if rank not in names:
            raise UsageError(f"this result has no rank {rank!r}, only {', '.join(names)}")
        return names.index(rank)

    def _repr_html_(self) -> str:
        return self._report.notebook()

    def _as_given(self) -> Given:
        return self._given.with_all_ranks()

    def _as_summary(self) -> MemoryFile:
        return MemoryFile("the earlier check", self.to_json())

    @property
    def _shares(self) -> Shares:
        return {one.rank: one.replicates for one in self.ranks if one.replicates is not None}

    @cached_property
    def _report(self) -> "Report":
        from taxcord.api.report import Report

        given = self._discord, self._decisions, self._project.flags.get("encoding")
        return Report(*given, replicates=self._replicates, shares=self._shares)


def check(
    tree: TreeInput,
    taxonomy: TaxonomyInput | None = None,
    *,
    strong: bool = False,
    polytomies: Polytomies = "soft",
    method: Method = "auto",
    time_limit: float | None = None,
    ties: bool = True,
    split_cost: float | None = None,
    decisions: StrPath | Any | Iterable[StrPath | Any] = (),
    baseline: StrPath | Any | None = None,
    replicates: ReplicatesInput = None,
    burn_in: float = 0,
    **inputs: Unpack[InputOptions],
) -> CheckResult:
    """Find, at every rank, the smallest set of leaves to cut so that tree and taxonomy agree.

    Args:
        tree: A tree file, a reference package, another library's tree, or a result with a tree.
        taxonomy: A file, a pandas frame, a mapping or a result. Without it the tree must bring one.
        strong: Require every taxon to be a clade of the tree as it is rooted.
        polytomies: "soft" lets taxa meet at a polytomy, "hard" does not.
        method: "auto", or for comparison "ilp" and the paper's "recursion" and "branch-and-bound".
        time_limit: Seconds per rank. A rank that runs out has a valid cut that is not `optimal`.
            Without it the cut is always proven, but ties get only a fixed amount of work.
        ties: Tell forced from tied leaves, and choose the most plausible of the smallest cuts.
        split_cost: Let a taxon keep further parts, each at the cost of so many leaves.
        decisions: Reviewed tables of earlier runs, as files or frames, to mark the report with.
        baseline: An earlier check or its `summary.json`, to tell new and resolved conflicts by.
        replicates: Other estimates of the tree, such as bootstraps: what `batch` takes as trees.
            Each conflict, and each proposal of the report, gets the share that show it.
        burn_in: How many trees to pass over at the start of each of those files, or what fraction.
        inputs: How to read the input, named like the flags: `ranks`, `weights`, `literal`, ...

    Raises:
        InputError: An input cannot be used.
        UsageError: An option has an impossible value.
    """
    choices: dict[str, Any] = {
        "strong": strong,
        "polytomies": polytomies,
        "method": method,
        "time_limit": time_limit,
        "ties": ties,
        "split_cost": split_cost,
    }
    settings, tables = make_settings(**choices), tables_of(decisions)
    baseline = baseline._as_summary() if isinstance(baseline, Result) else baseline
    paths = require_files(*tables, baseline)
    others = ReplicateFiles.of(replicates, burn_in)
    check_standard_input(
        tree,
        taxonomy,
        *tables,
        *others.trees,
        baseline,
        inputs.get("weights"),
        inputs.get("protect"),
    )
    files = {"decisions": tables, "baseline": baseline}
    sampled = {"replicates": others.trees, "burn_in": burn_in or None}
    project = Project.of("check", **files, **choices, **sampled)
    given, earlier = read_inputs(tree, taxonomy, inputs), None
    if baseline is not None:
        from taxcord.review.baseline import compare, read_baseline

        reading = summarize_settings(settings) | {"weighted": given.dataset.weights is not None}
        earlier = read_baseline(baseline, reading)
    dataset = given.dataset.also_from(*paths, *others.paths)
    shelved = others.read(dataset, given.options, rooted=strong)
    if strong:
        warn_of_root(dataset, "what --strong cuts")
    discord = find_discord(dataset, settings)
    result = result_of(discord, given, project.after(given.project), tables)
    if earlier is not None:
        pairs = zip(result.ranks, compare(discord, earlier), strict=True)
        result = replace(result, ranks=tuple(replace(one, **vars(new)) for one, new in pairs))
    if shelved is not None:
        shares = weigh_conflicts(discord, shelved)
        ranks = tuple(replace(one, replicates=shares[one.rank]) for one in result.ranks)
        result = replace(result, ranks=ranks, _replicates=shelved)
    if tables:  # now, so that a bad table is an error of the check
        _ = result._report.review.carried
    return result


def result_of(
    discord: Discord, given: Given, project: Project, decisions: Sequence[Any]
) -> CheckResult:
    summaries = map_on_threads(summarize_rank, discord.ranks[::-1], discord.dataset.threads)[::-1]
    return CheckResult(
        leaves=len(discord.dataset.tree.leaves),
        ranks=tuple(RankResult(**summary) for summary in summaries),
        _discord=discord,
        _given=given,
        _project=project,
        _decisions=decisions,
    )
