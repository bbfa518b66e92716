"""What the report shows besides the check itself."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from taxcord.coloring.standing import Standings
from taxcord.concordance.replicates import Shares
from taxcord.cut.outlook import Outlook
from taxcord.repair.catalog import Catalog
from taxcord.repair.change import Change, Proposal
from taxcord.repair.shared import Sharer


@dataclass(frozen=True, eq=False)
class Mark:
    """What `--decisions` carried over to a proposal."""

    decision: str
    edited: Change
    notes: Mapping[str, str]  # by heading


@dataclass(frozen=True, eq=False)
class ProposalTable:
    """The proposals of `revise`, and its table."""

    catalog: Catalog
    proposals: Sequence[Proposal]
    marks: Sequence[Mark]  # by proposal
    columns: Sequence[str]
    rows: Sequence[Sequence[Sequence[object]]]  # by proposal: its row, and those that continue it
    limit_reached: bool
    doubts_tree: bool  # there are so many changes that the tree is the likelier culprit


@dataclass(frozen=True, eq=False)
class RecordFacts:
    name: str  # as the tree or a proposal has it
    sequence: bytes
    is_on_tree: bool
    flags: Sequence[str]  # what the screen found, in words
    call: Proposal | None  # if its own label may be wrong


@dataclass(frozen=True, eq=False)
class RecordFindings:
    """What `curate` knows from the sequences."""

    screen: str  # a sentence on `flagged`
    sharing: str  # and one on `shared`
    flagged: Sequence[tuple[str, int, str]]  # name, length and what the screen found
    shared: Sequence[Sequence[object]]  # the rows of shared.tsv
    facts: Sequence[RecordFacts]  # by record
    sharers: Sequence[Sequence[Sharer]]  # by shared sequence
    is_protein: bool


@dataclass(frozen=True, eq=False)
class Findings:
    outlooks: Mapping[str, Outlook]
    standings: Sequence[Standings] = ()  # by rank; only the tree's page needs them
    root_doubt: str | None = None  # why the tree seems to have no root
    review: ProposalTable | None = None
    unreviewed: str = ""  # why there is no review, although there is discord
    records: RecordFindings | None = None
    shares: Shares = field(default_factory=dict)
