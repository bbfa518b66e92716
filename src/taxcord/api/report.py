"""The report of a check, with the further analyses that it shows."""

from collections.abc import Sequence
from dataclasses import replace

from taxcord.api.revise import COLUMNS, doubts_tree, revision_of, table_rows
from taxcord.coloring.standing import Standings, find_standings
from taxcord.cut.outlook import find_outlooks
from taxcord.cut.per_rank import Discord
from taxcord.model.messages import progress
from taxcord.repair.taxa.propose import propose_revisions
from taxcord.rooting.doubt import root_looks_arbitrary
from taxcord.write.report import fits_notebook, format_notebook, format_report
from taxcord.write.report.findings import Findings, Review
from taxcord.write.scene import scene_of

# Proposals cost many times the check itself. Past these limits they are left to `revise`.
_MOST_CUT = 20_000  # leaves at one rank
_MOST_WORK = 5e7  # for each search, and some passes: no published tree tried needs as much
_WORK_PER_LEAF = 300


def report_of(discord: Discord, standings: Sequence[Standings] | None = None) -> str:
    """`standings` are those of the ranks, if they are at hand."""
    findings = _findings(discord, standings)
    progress("writing report.html")
    return format_report(discord, findings)


def notebook_of(discord: Discord) -> str:
    if fits_notebook(discord):
        return format_notebook(discord, _findings(discord, None))
    return format_notebook(discord, Findings(find_outlooks(discord)))


def _findings(discord: Discord, standings: Sequence[Standings] | None) -> Findings:
    dataset, scene = discord.dataset, scene_of(discord)
    findings = Findings(
        find_outlooks(discord),
        standings or [find_standings(found.tree, found.rank) for found in discord.ranks],
        root_looks_arbitrary(dataset.tree, marked_unrooted=dataset.marked_unrooted),
    )
    if scene.caveat:
        return replace(findings, unreviewed="the tree is too large")
    if max(layer.cut_count for layer in scene.layers) > _MOST_CUT:
        return replace(findings, unreviewed=f"more than {_MOST_CUT:,} leaves are cut at one rank")
    if any(layer.disagrees for layer in scene.layers):
        return replace(findings, review=_review(discord))
    return findings


def _review(discord: Discord) -> Review:
    """What `revise` proposes. It has neither --method nor --no-ties."""
    dataset, settings = discord.dataset, replace(discord.settings, method="auto", ties=True)
    if settings.time_limit is None:
        work = _MOST_WORK + _WORK_PER_LEAF * len(dataset.tree.leaves)
        settings = replace(settings, most_work=work)
    plan = propose_revisions(dataset, settings)
    rows = [list(table_rows(revision_of(one, dataset))) for one in plan.proposals]
    return Review(plan, COLUMNS, rows, doubts_tree(plan, dataset))
