"""The report of a check, with the further analyses that it shows."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain
from pathlib import Path
from typing import Any

from taxcord.api.proposals import columns_of, with_notes
from taxcord.api.revise import Revision, doubts_tree, revisions_of, table_rows, weighed_plan
from taxcord.coloring.standing import Standings, find_standings
from taxcord.concordance.replicates import Replicate, Shares
from taxcord.cut.outlook import find_outlooks
from taxcord.cut.per_rank import Discord
from taxcord.model.arrays import Ints, numbering
from taxcord.model.dataset import Dataset
from taxcord.model.messages import progress, warn
from taxcord.model.ordering import in_standard_order
from taxcord.model.paths import StrPath
from taxcord.repair.taxa.propose import Plan, propose_revisions
from taxcord.review.ledger import Carried
from taxcord.review.saving import Review, format_unmatched, tell_of_unmatched
from taxcord.rooting.doubt import root_looks_arbitrary
from taxcord.write.delivery import together
from taxcord.write.report import fits_notebook, format_notebook, format_report
from taxcord.write.report.findings import Findings, Mark, ProposalTable, RecordFindings
from taxcord.write.results.check_folder import write_check
from taxcord.write.results.check_tables import Table
from taxcord.write.scene import scene_of
from taxcord.write.tsv import format_tsv

# Each cut leaf may add a proposal, and so a kilobyte, to the page. More are left to `revise`.
_MOST_CUT = 50_000  # at one rank
_MOST_WORK = 5e7  # for each search, and some passes: no published tree tried needs as much
_WORK_PER_LEAF = 300
_PROPOSALS = "proposals.tsv"


@dataclass(frozen=True, eq=False)
class Report:
    discord: Discord
    decisions: Sequence[Any]  # tables of earlier ones
    encoding: str | None
    plan: Plan | None = None  # if it is made already, for a dataset in standard order
    records: RecordFindings | None = None
    replicates: Iterable[Replicate] | None = None
    shares: Shares = field(default_factory=dict)  # of those that show each conflict

    @together()
    def write(
        self, folder: StrPath, made: Mapping[str, str], standings: Sequence[Standings]
    ) -> None:
        """The folder of a check, with the files `made`. A plan that was given has its own table."""
        made, review = dict(made), self.review
        earlier = review.carry_into(Path(folder, _PROPOSALS)) if self.plan else None
        carried = earlier or review.carried
        findings = self.findings(standings, carried)
        progress("writing report.html")
        made["report.html"] = format_report(self.discord, findings)
        if self.plan:
            table = findings.review or self._table(self.plan, carried)
            made[_PROPOSALS] = format_tsv(table.columns, chain.from_iterable(table.rows))
        unmatched = [] if earlier else list(format_unmatched(review.carried))
        made.update((f"unmatched-{command}.tsv", text) for command, text, _ in unmatched)
        write_check(self.discord, self.shares, made, folder, [_PROPOSALS] if earlier else [])
        for command, _, count in unmatched:
            tell_of_unmatched(count, Path(folder, f"unmatched-{command}.tsv"))

    def notebook(self) -> str:
        if not fits_notebook(self.discord):
            return format_notebook(self.discord, Findings(find_outlooks(self.discord)))
        standings = [find_standings(found.tree, found.rank) for found in self.discord.ranks]
        if self.plan or self.decisions:  # the proposals are made already
            return format_notebook(self.discord, self.findings(standings, self.review.carried))
        return format_notebook(self.discord, self._without_review(standings))

    @cached_property
    def review(self) -> Review:
        is_idle = bool(self._unreviewed and not self.plan)
        if is_idle and self.decisions:
            warn(f"no decisions are carried over, because {self._unreviewed}; use taxcord revise")
        changes = [one.change for one in plan.proposals] if (plan := self._plan) else []
        tables = () if is_idle else self.decisions
        catalog = plan.catalog if plan else None
        return Review(self._standard[0], changes, self.encoding, tables, catalog)

    @cached_property
    def _standard(self) -> tuple[Dataset, Ints]:
        return in_standard_order(self.discord.dataset)

    @cached_property
    def _unreviewed(self) -> str:
        """Why the page proposes nothing, whatever the discord."""
        if max(layer.cut_count for layer in scene_of(self.discord).layers) > _MOST_CUT:
            return f"more than {_MOST_CUT:,} leaves are cut at one rank"
        return ""

    @cached_property
    def _plan(self) -> Plan | None:
        """What `revise` proposes. It has neither --method nor --no-ties."""
        if self.plan:
            return self.plan
        discord = self.discord
        if self._unreviewed or not any(layer.disagrees for layer in scene_of(discord).layers):
            return None
        settings = replace(discord.settings, method="auto", ties=True)
        if settings.time_limit is None:
            work = _MOST_WORK + _WORK_PER_LEAF * len(discord.dataset.tree.leaves)
            settings = replace(settings, most_work=work)
        dataset, leaves = self._standard
        plan = propose_revisions(dataset, settings)
        if self.replicates is None:
            return plan
        places = numbering(leaves, len(leaves))
        replicates = (replace(one, leaves=places[one.leaves]) for one in self.replicates)
        return weighed_plan(plan, replicates, settings.reading.strong)

    def findings(self, standings: Sequence[Standings], carried: Carried) -> Findings:
        plan = None if self._unreviewed else self._plan
        table = self._table(plan, carried) if plan and (plan.proposals or not self.plan) else None
        return replace(self._without_review(standings), review=table, unreviewed=self._unreviewed)

    def _without_review(self, standings: Sequence[Standings]) -> Findings:
        dataset, outlooks = self.discord.dataset, find_outlooks(self.discord)
        doubt = root_looks_arbitrary(dataset.tree, marked_unrooted=dataset.marked_unrooted)
        return Findings(outlooks, standings, doubt, records=self.records, shares=self.shares)

    def proposal_table(self) -> Table:
        assert self.plan
        table = self._table(self.plan, self.review.carried)
        return table.columns, chain.from_iterable(table.rows)

    def _table(self, plan: Plan, carried: Carried) -> ProposalTable:
        review = self.review
        own = columns_of(Revision, self.replicates is not None)
        revisions = revisions_of(review.dataset, plan.proposals, carried)
        groups = [table_rows(one, own) for one in revisions]
        columns, table = with_notes(own, groups, carried)
        lines, proposals = iter(table), []
        for one, entry in zip(plan.proposals, carried.entries, strict=True):
            leaves = one.leaves
            if entry.edited.members != one.change.members:
                leaves = review.catalog.leaf_of[review.catalog.leaves_of(entry.edited)]
            proposals.append(replace(one, change=entry.proposed, leaves=self._standard[1][leaves]))
        rows = [[next(lines) for _ in group] for group in groups]
        doubts = doubts_tree(plan, self.discord)
        marks = [Mark(entry.decision, entry.edited, entry.notes) for entry in carried.entries]
        return ProposalTable(
            review.catalog, proposals, marks, columns, rows, plan.limit_reached, doubts
        )
