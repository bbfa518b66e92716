"""`taxcord.relabel` and its results."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NoReturn, Unpack, cast

from taxcord.api.inputs import read_inputs, tables_of
from taxcord.api.proposals import columns_of, corrected, own_fields, proposes_only, with_notes
from taxcord.api.replicates import ReplicateFiles, ReplicatesInput
from taxcord.api.results import Result, make_frame, show_table
from taxcord.api.settings import make_settings
from taxcord.concordance.proposals import weigh_proposals
from taxcord.cut.per_rank import Discord, find_discord
from taxcord.model.arrays import where
from taxcord.model.dataset import Dataset
from taxcord.model.errors import UsageError
from taxcord.model.memory_file import MemoryFile
from taxcord.model.messages import counted, note, warn
from taxcord.model.ordering import in_standard_order
from taxcord.model.paths import StrPath
from taxcord.model.written import as_written
from taxcord.read.load import check_standard_input, require_files
from taxcord.read.options import InputOptions, TaxonomyInput, TreeInput
from taxcord.repair.catalog import Catalog
from taxcord.repair.change import Proposal, spell_lineage
from taxcord.repair.records.nesting import nest_proposals
from taxcord.repair.records.propose import LIKELY, propose
from taxcord.review.ledger import Carried, Entry
from taxcord.review.saving import Review
from taxcord.write.files import write_file
from taxcord.write.json_text import format_json
from taxcord.write.lineages import format_lineages
from taxcord.write.tsv import format_tsv

# With this many suspects and this share of the leaves, the tree is the likelier culprit.
_MANY, _MANY_SHARE = 20, 0.2
_SHOWN = ("leaf", "rank", "current", "proposed", "confidence", "cause", "decision", "replicates")


@dataclass(frozen=True, kw_only=True)
class Suspect:
    """One leaf, the lineage proposed for it and the evidence: a row of `taxcord relabel`."""

    leaf: str
    rank: str
    """The highest rank at which the label is wrong or, for an unlabeled leaf, missing."""
    current: str
    proposed: str
    """Empty if the tree supports no taxon at that rank."""
    confidence: float
    """The probability that the label is wrong or, for an unlabeled leaf, the proposal right."""
    kind: Literal["stray", "clade", "unlabeled"]
    """A stray is alone. The leaves of a displaced clade share their place and their taxon."""
    group_size: int
    """The suspects in that clade; 1 for the other kinds."""
    status: Literal["forced", "tied", "kept", "cut"]
    """In the smallest cuts at that rank. `cut` is forced or tied, where that was not settled."""
    convex: bool
    """Whether the proposal, made alone, is convex with the leaves that are kept and not suspect."""
    current_distance: float | None
    """To the nearest leaf of the current taxon whose label is probably right, if there is one."""
    proposed_distance: float | None
    current_size: int
    """The leaves that have the current taxon as their label, this one included."""
    proposed_size: int
    proposal_support: float | None
    """The probability of the proposed lineage if the label is wrong; None if it adds no taxon."""
    current_lineage: tuple[str, ...]
    """One name for each of `RelabelResult.ranks`, empty where there is none."""
    proposed_lineage: tuple[str, ...]
    cause: Literal["misidentified", "misfiled", "displaced", ""] = ""
    """`misidentified`: all but identical to a leaf of another taxon. `misfiled`: a lower taxon
    holds together, keeps its name and moves. `displaced`: the leaf merely branches elsewhere.
    Empty for an unlabeled leaf."""
    identical_to: str = ""
    """That other leaf, if the cause is `misidentified`."""
    decision: str = ""
    """What was carried over from `decisions`."""
    id: str = ""
    """The same in every run that makes this proposal."""
    replicates: float | None = None
    """The share of the replicates that show it, among those with its leaves. None without any, or
    if the evidence is not in the branching."""


@dataclass(frozen=True, kw_only=True, repr=False)
class RelabelResult(Result):
    """The suspect labels of a tree."""

    leaves: int
    ranks: tuple[str, ...]
    """The ranks of the lineages, from general to specific."""
    suspects: tuple[Suspect, ...]
    """The most confident first, and unlabeled leaves last."""
    limit_reached: bool
    """Whether the time limit stopped the search for a smallest cut at some rank."""
    _review: Review = field(repr=False, compare=False)
    _proposals: Sequence[Proposal] = field(repr=False, compare=False)
    _replicated: bool = field(default=False, repr=False, compare=False)

    def to_tsv(self) -> str:
        """What `taxcord relabel` prints. The names of a lineage are joined by semicolons."""
        return self._format(self._review.carried)

    def to_json(self) -> str:
        """What `taxcord relabel --json` prints."""
        head = {key: getattr(self, key) for key in ("leaves", "ranks", "limit_reached")}
        suspects = [own_fields(one, self._replicated) for one in self.suspects]
        return format_json({**head, "suspects": suspects})

    def to_frame(self) -> Any:
        """A pandas frame with the columns of `to_tsv`."""
        return make_frame(*self._table(self._review.carried))

    def write(self, path: StrPath) -> None:
        """Save `to_tsv` in a file. The decisions in a table that is there now are carried over."""
        self._review.save(path, self._format)

    def write_corrected(self, path: StrPath) -> None:
        """Save the whole taxonomy as a table with a column per rank.

        Every proposal is made, but those that `decisions` has as `keep` or `drop`.
        """
        curated = corrected(self._review)
        rows = where((curated.source_rows >= 0) | curated.changed)
        taxonomy = curated.taxonomy.take(rows, curated.taxonomy.row_names.take(rows))
        taxonomy = as_written(taxonomy, self._review.dataset, curated.source_rows[rows])
        write_file(path, format_lineages(taxonomy), self._review.input_paths)

    def _repr_html_(self) -> str:
        rows = (row for (row,) in self._rows(self._review.carried))
        count, leaves = len(self.suspects), counted(self.leaves, "leaf", "leaves")
        table = columns_of(Suspect, self._replicated), rows
        return show_table(f"{counted(count, 'suspect')} among {leaves}", table, count, _SHOWN)

    def _as_table(self) -> MemoryFile:
        return MemoryFile("the result of relabel", self.to_tsv())

    def _as_given(self) -> NoReturn:
        raise proposes_only(self)

    def _format(self, carried: Carried) -> str:
        return format_tsv(*self._table(carried))

    def _table(self, carried: Carried) -> tuple[list[str], list[list[object]]]:
        return with_notes(columns_of(Suspect, self._replicated), self._rows(carried), carried)

    def _rows(self, carried: Carried) -> Iterator[list[list[object]]]:
        suspects = self.suspects
        if carried is not self._review.carried:
            suspects = _suspects(self._review.dataset, self._proposals, carried)
        for one in suspects:
            cells = own_fields(one, self._replicated).values()
            yield [[spell_lineage(cell) if isinstance(cell, tuple) else cell for cell in cells]]


def relabel(
    tree: TreeInput,
    taxonomy: TaxonomyInput | None = None,
    *,
    min_confidence: float = 0.5,
    unlabeled: bool = False,
    time_limit: float | None = None,
    ties: bool = True,
    decisions: StrPath | Any | Iterable[StrPath | Any] = (),
    replicates: ReplicatesInput = None,
    burn_in: float = 0,
    **inputs: Unpack[InputOptions],
) -> RelabelResult:
    """Find the labels that the tree speaks against, and propose a lineage for each.

    Topology and branch lengths both count, on scales that are estimated from the input.

    Args:
        tree: A tree, or a reference package.
        taxonomy: The lineages of the leaves, unless the tree brings its own.
        min_confidence: List the leaves with at least this confidence. At 0 every cut leaf is.
        unlabeled: Also propose lineages where a label is missing or ends early.
        time_limit: Seconds per rank for finding the smallest cuts, from which the search starts.
            It also lifts the budget of work for ties.
        ties: Tell forced from tied leaves. Without that, the status of either is `cut`.
        decisions: Reviewed tables of earlier runs, as files or frames. Their decisions, edited
            names and notes are filled in where the same is proposed again.
        replicates: Other estimates of the tree, such as bootstraps: what `batch` takes as trees.
            Each suspect gets the share that show it. It loses confidence if that is under a half,
            but stays listed.
        burn_in: How many trees to pass over at the start of each of those files, or what fraction.
        inputs: How to read the inputs, as for `taxcord.check`.

    Raises:
        InputError: An input cannot be used.
        UsageError: An option has an impossible value.
    """
    if not 0 <= min_confidence <= 1:
        raise UsageError(f"the least confidence must be from 0 to 1, not {min_confidence!r}")
    settings = make_settings(time_limit=time_limit, ties=ties)
    require_files(*(tables := tables_of(decisions)))
    files = ReplicateFiles.of(replicates, burn_in)
    check_standard_input(
        tree, taxonomy, *tables, *files.trees, inputs.get("weights"), inputs.get("protect")
    )
    given = read_inputs(tree, taxonomy, inputs)
    dataset, inputs = in_standard_order(given.dataset)[0].also_from(*files.paths), given.options
    del given  # the tree in its first order takes much memory
    others = files.read(dataset, inputs, rooted=False)
    discord = find_discord(dataset, settings)
    verdicts = propose(discord, min_confidence, unlabeled=unlabeled)
    by_leaf = nest_proposals(dataset.taxonomy, verdicts.proposals)
    _report(discord, by_leaf)
    proposals, catalog = list(by_leaf.values()), None
    if others is not None:
        catalog = Catalog(dataset)
        proposals = weigh_proposals(catalog, proposals, others, rooted=False, least_made=LIKELY)
    proposals.sort(
        key=lambda one: (one.evidence.kind == "unlabeled", -one.confidence, one.change.members)
    )
    changes = [one.change for one in proposals]
    review = Review(dataset, changes, inputs.get("encoding"), tables, catalog)
    return RelabelResult(
        leaves=len(dataset.tree.leaves),
        ranks=tuple(rank.name for rank in dataset.taxonomy.ranks),
        suspects=_suspects(dataset, proposals, review.carried),
        limit_reached=not all(solved.subcoloring.optimal for solved in discord.ranks),
        _review=review,
        _proposals=proposals,
        _replicated=others is not None,
    )


def _suspects(
    dataset: Dataset, proposals: Sequence[Proposal], carried: Carried
) -> tuple[Suspect, ...]:
    return tuple(_suspect(dataset, *both) for both in zip(proposals, carried.entries, strict=True))


def _suspect(dataset: Dataset, proposal: Proposal, entry: Entry) -> Suspect:
    change, evidence = entry.edited, proposal.evidence
    return Suspect(
        leaf=change.members[0],
        rank=dataset.taxonomy.ranks[change.depth].name,
        current=change.current[change.depth],
        proposed=change.name,
        confidence=proposal.confidence,
        kind=evidence.kind,
        group_size=evidence.group_size,
        status=evidence.status,
        convex=evidence.convex,
        current_distance=evidence.current_distance,
        proposed_distance=evidence.proposed_distance,
        current_size=evidence.taxon_size,
        proposed_size=evidence.proposed_size,
        proposal_support=evidence.proposal_support,
        current_lineage=change.current,
        proposed_lineage=change.proposed,
        cause=cast(Any, evidence.reason),
        identical_to=evidence.neighbor,
        decision=entry.decision,
        id=change.id,
        replicates=evidence.replicates,
    )


def _report(discord: Discord, proposals: Mapping[int, Proposal]) -> None:
    tree = discord.dataset.tree
    if not tree.has_lengths:
        warn("the tree has no branch lengths, so distances are counted in branches")
    kinds = Counter(proposal.evidence.kind for proposal in proposals.values())
    listed = kinds["stray"] + kinds["clade"]
    likely = sum(
        one.evidence.kind != "unlabeled" and one.confidence >= LIKELY for one in proposals.values()
    )
    line = f"{counted(listed, 'suspect')} among {counted(len(tree.leaves), 'leaf', 'leaves')}"
    if kinds["clade"]:
        line += f", {kinds['clade']:,} of them in displaced clades"
    if likely < listed:
        line += (
            f"; {counted(listed - likely, 'label is', 'labels are')} more likely right than wrong"
        )
    note(line)
    causes = Counter(proposal.evidence.reason for proposal in proposals.values())
    if count := causes["misidentified"]:
        note(
            f"{counted(count, 'suspect is', 'suspects are')} all but identical to a leaf of"
            " another taxon, and likely misidentified"
        )
    if count := causes["misfiled"]:
        note(
            f"{counted(count, 'suspect keeps its', 'suspects keep their')} lower names, since"
            " only the parent of a taxon seems wrong"
        )
    if likely >= max(_MANY, _MANY_SHARE * len(tree.leaves)):
        warn(
            f"{likely / len(tree.leaves):.0%} of the labels disagree with the tree; it may show"
            " gene transfer or paralogs, and the labels may be right for the organisms"
        )
    if kinds["unlabeled"]:
        note(
            f"proposed taxa for {counted(kinds['unlabeled'], 'unlabeled leaf', 'unlabeled leaves')}"
        )
    cut = {
        leaf for solved in discord.ranks for leaf in solved.subcoloring.cut.nonzero()[0].tolist()
    }
    if others := len(cut - proposals.keys()):
        note(
            f"{counted(others, 'other leaf is', 'other leaves are')} cut at some rank, without"
            " enough evidence of a wrong label (--min-confidence 0 lists every cut leaf)"
        )
