"""`taxcord.revise` and its results."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NoReturn, Unpack, cast

import numpy as np

from taxcord.api.inputs import read_inputs, tables_of
from taxcord.api.proposals import columns_of, corrected, own_fields, proposes_only, with_notes
from taxcord.api.replicates import ReplicateFiles, ReplicatesInput
from taxcord.api.results import Brief, Result, make_frame, show_table
from taxcord.api.settings import Polytomies, make_settings
from taxcord.api.taxa import warn_of_root
from taxcord.coloring.reading import Reading
from taxcord.coloring.skeletons import build_skeletons
from taxcord.coloring.spans import tangled_colors
from taxcord.concordance.proposals import weigh_proposals
from taxcord.concordance.replicates import Replicate
from taxcord.cut.per_rank import Discord, RankDiscord, find_discord
from taxcord.model.dataset import Dataset
from taxcord.model.memory_file import MemoryFile
from taxcord.model.messages import warn
from taxcord.model.ordering import in_standard_order
from taxcord.model.paths import StrPath
from taxcord.model.written import as_written
from taxcord.read.load import check_standard_input, require_files
from taxcord.read.options import InputOptions, TaxonomyInput, TreeInput
from taxcord.read.type_list import read_types
from taxcord.repair.change import Proposal, spell_lineage
from taxcord.repair.taxa.propose import SPLIT_COST, Plan, Types, propose_revisions
from taxcord.review.ledger import Carried
from taxcord.review.saving import Review
from taxcord.review.tables import MEMBER_SEPARATOR, member_cells
from taxcord.rooting.doubt import root_looks_arbitrary
from taxcord.write.files import write_file
from taxcord.write.json_text import format_json
from taxcord.write.lineages import format_lineages
from taxcord.write.results.revision import describe, format_outcome
from taxcord.write.tsv import format_tsv

# With this many changes and this share of the leaves, the tree is the likelier culprit.
_MANY, _MANY_SHARE = 20, 0.2
_MANY_PARAPHYLETIC = 3
_SHOWN = ("action", "rank", "taxon", "proposed", "leaves", "confidence", "explanation")


@dataclass(frozen=True, kw_only=True, repr=False)
class Revision(Brief):
    """One change to the taxonomy, with its evidence: a row of `taxcord revise`."""

    action: Literal["split", "merge", "move", "relabel", "drop"]
    rank: str
    taxon: str
    """As the input names it."""
    proposed: str
    """The name of the part, the name that stays, the new parent, or the leaf's new taxon."""
    leaves: int
    """How many get another lineage if this change is made."""
    saves: float
    """An estimate of the leaves, or their weight, that would be cut in place of this change."""
    confidence: float
    """A rough chance that an expert would make the change; for a leaf, as `relabel` has it."""
    current_lineage: tuple[str, ...]
    """Down to `rank`, or for relabel and drop all ranks; empty where there is no name."""
    proposed_lineage: tuple[str, ...]
    whole_taxon: bool
    members: tuple[str, ...]
    """The leaves of the part; none if the change is to the whole taxon."""
    reason: str
    """`inside`, `beside`, `apart`, `mixed`, `spelling`, `homonym`, `misidentified`, `displaced`."""
    neighbor: str
    """The taxon that the leaves lie inside, beside or among; the leaf's twin if misidentified."""
    branches: int | None
    """Those that hold the leaves together with others, and apart from the rest of their taxon."""
    support: float | None
    """The highest support of those branches, from 0 to 1."""
    tied: bool
    """Whether another repair would cost the same."""
    explanation: str
    decision: str = ""
    """What was carried over from `decisions`."""
    id: str = ""
    """The same in every run that makes this proposal, whatever its parts are called."""
    replicates: float | None = None
    """The share of the replicates that show it, among those with its leaves. None without any, or
    if the evidence is not in the branching."""


@dataclass(frozen=True, kw_only=True)
class RevisedRank:
    """The smallest cut at one rank, in leaves or their weight, without and with the changes."""

    rank: str
    cut_before: float
    cut_after: float
    optimal: bool
    """Whether both are proven minimal."""


@dataclass(frozen=True, kw_only=True, repr=False)
class ReviseResult(Result):
    """The changes that explain the discord. `str(result)` says what they leave of it."""

    leaves: int
    split_cost: float
    ranks: tuple[RevisedRank, ...]
    """From general to specific."""
    revisions: tuple[Revision, ...]
    """The largest saving first."""
    limit_reached: bool
    """Whether the time limit stopped a search."""
    _review: Review = field(repr=False, compare=False)
    _proposals: Sequence[Proposal] = field(repr=False, compare=False)
    _paraphyletic: int = field(default=0, repr=False, compare=False)  # if worth a hint
    _replicated: bool = field(default=False, repr=False, compare=False)

    def __str__(self) -> str:
        actions = [one.action for one in self.revisions]
        weighted = self._review.dataset.weights is not None
        return format_outcome(actions, self.ranks, weighted, self._paraphyletic)

    def to_tsv(self) -> str:
        """What `taxcord revise` prints. A long list of members continues on further rows."""
        return self._format(self._review.carried)

    def to_json(self) -> str:
        """What `taxcord revise --json` prints."""
        head = {key: getattr(self, key) for key in ("leaves", "split_cost", "limit_reached")}
        revisions = [own_fields(one, self._replicated) for one in self.revisions]
        return format_json(head | {"ranks": list(map(vars, self.ranks)), "revisions": revisions})

    def to_frame(self) -> Any:
        """A pandas frame with the columns of `to_tsv`, and one row for each change."""
        columns = columns_of(Revision, self._replicated)
        rows = (table_rows(one, columns, for_spreadsheets=False) for one in self.revisions)
        return make_frame(*with_notes(columns, rows, self._review.carried))

    def write(self, path: StrPath) -> None:
        """Save `to_tsv` in a file. The decisions in a table that is there now are carried over."""
        self._review.save(path, self._format)

    def write_corrected(self, path: StrPath) -> None:
        """Save the whole taxonomy as a table with a column per rank.

        Every change is made, but those that `decisions` has as `keep` or `drop`. A leaf that
        `revise` proposes to drop stays in the table, with no lineage.
        """
        curated = corrected(self._review)
        sources = np.where(curated.dropped, -1, curated.source_rows)
        taxonomy = as_written(curated.without_dropped_labels(), self._review.dataset, sources)
        write_file(path, format_lineages(taxonomy), self._review.input_paths)

    def _repr_html_(self) -> str:
        columns = columns_of(Revision, self._replicated)
        rows = (table_rows(one, columns)[0] for one in self.revisions)
        return show_table(str(self), (columns, rows), len(self.revisions), _SHOWN)

    def _as_table(self) -> MemoryFile:
        return MemoryFile("the result of revise", self.to_tsv())

    def _as_given(self) -> NoReturn:
        raise proposes_only(self)

    def _format(self, carried: Carried) -> str:
        revisions = self.revisions
        if carried is not self._review.carried:
            revisions = revisions_of(self._review.dataset, self._proposals, carried)
        columns = columns_of(Revision, self._replicated)
        rows = (table_rows(one, columns) for one in revisions)
        return format_tsv(*with_notes(columns, rows, carried))


def table_rows(
    one: Revision, columns: Sequence[str], *, for_spreadsheets: bool = True
) -> list[list[object]]:
    """A change's row, and those that continue its list of members."""
    first, *more = (
        member_cells(one.members) if for_spreadsheets else [MEMBER_SEPARATOR.join(one.members)]
    )
    cells = vars(one) | {"members": first}
    rows = [[spell_lineage(v) if isinstance(v, tuple) else v for v in map(cells.get, columns)]]
    for members in more:
        continued = {name: cells[name] for name in (*columns[:4], "id")} | {"members": members}
        rows.append([continued.get(name) for name in columns])
    return rows


def revise(
    tree: TreeInput,
    taxonomy: TaxonomyInput | None = None,
    *,
    strong: bool = False,
    polytomies: Polytomies = "soft",
    split_cost: float = SPLIT_COST,
    types: StrPath | Iterable[str] | Mapping[str, str] | None = None,
    time_limit: float | None = None,
    decisions: StrPath | Any | Iterable[StrPath | Any] = (),
    replicates: ReplicatesInput = None,
    burn_in: float = 0,
    **inputs: Unpack[InputOptions],
) -> ReviseResult:
    """Find the taxa to split, merge or move, and the records to relabel or drop.

    The cuts before and after are proven minimal. The changes are those of a fitted model.

    Args:
        tree: A tree, or a reference package.
        taxonomy: The lineages of the leaves, unless the tree brings its own.
        strong: Require every taxon to be a clade of the tree as it is rooted. This is the one
            for revising a classification.
        polytomies: "soft" lets taxa meet at a polytomy, "hard" does not.
        split_cost: What a further part of a taxon costs, in leaves. More gives fewer splits.
        types: The leaves or lower taxa whose part keeps the name: a file, their names, or a
            mapping from each taxon to its type.
        time_limit: Seconds for each search for a smallest cut.
        decisions: Reviewed tables of earlier runs, as files or frames. Their decisions, edited
            names and notes are filled in where the same is proposed again.
        replicates: Other estimates of the tree, such as bootstraps: what `batch` takes as trees.
            Each change gets the share that show it, and loses confidence if that is under a half.
        burn_in: How many trees to pass over at the start of each of those files, or what fraction.
        inputs: How to read the inputs, as for `taxcord.check`.

    Raises:
        InputError: An input cannot be used.
        UsageError: An option has an impossible value.
    """
    settings = make_settings(
        strong=strong, polytomies=polytomies, time_limit=time_limit, split_cost=split_cost
    )
    require_files(*(tables := tables_of(decisions)))
    files = ReplicateFiles.of(replicates, burn_in)
    check_standard_input(
        tree, taxonomy, types, *tables, *files.trees, inputs.get("weights"), inputs.get("protect")
    )
    given = read_inputs(tree, taxonomy, inputs)
    dataset, inputs = in_standard_order(given.dataset)[0].also_from(*files.paths), given.options
    del given  # the tree in its first order takes much memory
    others, typed = files.read(dataset, inputs, rooted=strong), None
    if types is not None:
        typed = Types(*read_types(types, dataset, inputs.get("encoding")))
        if isinstance(types, str | os.PathLike):
            dataset = dataset.also_from(os.fspath(types))
    if strong:
        warn_of_root(dataset, "what --strong proposes")
    # By default these cuts are also where the model of labels starts, which needs their ties.
    ties = settings.reading == Reading() and dataset.protected is None
    plain = replace(settings, split_cost=None, ties=ties)
    before = find_discord(replace(dataset, protected=None), plain)
    plan = propose_revisions(dataset, settings, typed, before if ties else None)
    if others is not None:
        plan = weighed_plan(plan, others, strong)
    changes = [one.change for one in plan.proposals]
    review = Review(dataset, changes, inputs.get("encoding"), tables, plan.catalog)
    pairs = zip(before.ranks, plan.left.ranks, strict=True)
    ranks = tuple(_compare(dataset, *both) for both in pairs)
    if doubts_tree(plan, before):
        warn(
            "this takes a change for every few leaves; the tree may show gene transfer or"
            " paralogs, and the taxonomy may be right for the organisms"
        )
    return ReviseResult(
        leaves=len(dataset.tree.leaves),
        split_cost=settings.split_cost or SPLIT_COST,
        ranks=ranks,
        revisions=revisions_of(dataset, plan.proposals, review.carried),
        limit_reached=plan.limit_reached or not all(rank.optimal for rank in ranks),
        _review=review,
        _paraphyletic=0 if strong else _count_paraphyletic(plan.left),
        _proposals=plan.proposals,
        _replicated=others is not None,
    )


def weighed_plan(plan: Plan, replicates: Iterable[Replicate], strong: bool) -> Plan:
    proposals = weigh_proposals(plan.catalog, plan.proposals, replicates, rooted=strong)
    return replace(plan, proposals=tuple(proposals))


def doubts_tree(plan: Plan, before: Discord) -> bool:
    """A few merges can settle any discord, so the cut counts too."""
    leaves = len(before.dataset.tree.leaves)
    most_cut = max((int(one.subcoloring.cut.sum()) for one in before.ranks), default=0)
    is_long = len(plan.proposals) >= max(_MANY, _MANY_SHARE * leaves)
    return is_long or most_cut >= max(_MANY, leaves / 2)


def _count_paraphyletic(left: Discord) -> int:
    """The taxa that are still no clades, or 0 if those are few."""
    reading = replace(left.settings.reading, strong=True)
    layouts = (build_skeletons(one.tree, one.rank.colors).layout for one in left.ranks)
    count = sum(len(np.unique(tangled_colors(layout, reading))) for layout in layouts)
    dataset = left.dataset
    # A root in the wrong place accounts for one at each rank.
    excused = bool(root_looks_arbitrary(dataset.tree, marked_unrooted=dataset.marked_unrooted))
    return count if count - excused * len(left.ranks) >= _MANY_PARAPHYLETIC else 0


def _compare(dataset: Dataset, *both: RankDiscord) -> RevisedRank:
    weights, cuts = dataset.weights, (one.subcoloring.cut for one in both)
    before, after = (cut.sum() if weights is None else weights[cut].sum() for cut in cuts)
    return RevisedRank(
        rank=both[0].rank.name,
        cut_before=_amount(before, dataset),
        cut_after=_amount(after, dataset),
        optimal=all(one.subcoloring.optimal for one in both),
    )


def revisions_of(
    dataset: Dataset, proposals: Sequence[Proposal], carried: Carried
) -> tuple[Revision, ...]:
    """The explanation is of what taxcord proposes, even where a person has edited that."""
    pairs = list(zip(proposals, carried.entries, strict=True))
    names = {
        one.change.name: entry.proposed.name for one, entry in pairs if one.change.action == "split"
    }
    revisions = []
    for one, entry in pairs:
        change, neighbor = entry.edited, names.get(one.evidence.neighbor, one.evidence.neighbor)
        evidence = replace(one.evidence, neighbor=neighbor)
        revision = Revision(
            action=cast(Any, change.action),
            rank=dataset.taxonomy.ranks[change.depth].name,
            taxon=change.current[change.depth],
            proposed=change.name,
            leaves=len(change.members or one.leaves),
            saves=_amount(evidence.saves, dataset),
            confidence=one.confidence,
            current_lineage=change.current,
            proposed_lineage=change.proposed,
            whole_taxon=not change.members,
            members=change.members,
            reason=evidence.reason,
            neighbor=evidence.neighbor,
            branches=evidence.branches,
            support=evidence.support,
            tied=evidence.tied,
            explanation=describe(replace(one, change=entry.proposed, evidence=evidence), dataset),
            decision=entry.decision,
            id=change.id,
            replicates=evidence.replicates,
        )
        revisions.append(revision)
    return tuple(revisions)


def _amount(weight: float, dataset: Dataset) -> float:
    """An int if it counts leaves."""
    return round(weight) if dataset.weights is None else float(f"{weight:.12g}")
