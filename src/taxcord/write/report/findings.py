"""What the report shows besides the check itself."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from taxcord.coloring.standing import Standings
from taxcord.cut.outlook import Outlook
from taxcord.repair.taxa.propose import Plan


@dataclass(frozen=True, eq=False)
class Review:
    """The proposals of `revise` and its table, whose last column is for the decision."""

    plan: Plan
    columns: Sequence[str]
    rows: Sequence[Sequence[Sequence[object]]]  # by proposal: its row, and those that continue it
    doubts_tree: bool  # there are so many changes that the tree is the likelier culprit


@dataclass(frozen=True, eq=False)
class Findings:
    outlooks: Mapping[str, Outlook]
    standings: Sequence[Standings] = ()  # by rank; only the tree's page needs them
    root_doubt: str | None = None  # why the tree seems to have no root
    review: Review | None = None
    unreviewed: str = ""  # why there is no review, although there is discord
