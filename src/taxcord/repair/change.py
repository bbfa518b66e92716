"""A change to a taxonomy, and a proposal of one."""

import hashlib
import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Literal

from taxcord.model.arrays import Ints

Action = Literal["split", "merge", "move", "relabel", "drop"]
Status = Literal["forced", "tied", "kept", "cut"]
Lineage = tuple[str, ...]  # names from the top rank down, empty for a gap
Colors = tuple[int, ...]  # the same as numbers, UNCOLORED for a gap


@dataclass(frozen=True)
class Part:
    """A name in a proposed lineage that another change creates, and only if that one is made."""

    depth: int
    split: str  # the id of that change
    origin: Lineage  # the taxon that the part is in until then


@dataclass(frozen=True)
class Change:
    action: Action
    depth: int  # of the taxon; for a leaf, the highest rank that is wrong
    current: Lineage  # down to `depth`; for a leaf, all ranks
    proposed: Lineage  # likewise
    members: tuple[str, ...] = ()
    parts: tuple[Part, ...] = ()
    # Names do not tell apart the homonyms that differ only by their tax ids, so these do.
    taxon: int = -1
    colors: Colors = ()
    # Of a table without ids: a split leaves its part's parent to the moves, and a move of members
    # is about the parts that they are split into.
    loose: bool = False
    source: str = field(default="", compare=False)  # such as "suspects.tsv, line 7"
    id: str = field(default="", compare=False)  # of the change as it was first made

    def __post_init__(self) -> None:
        if not self.id:
            object.__setattr__(
                self, "id", identify(self.action, self.current, self.unnamed, self.members)
            )

    @property
    def is_of_leaf(self) -> bool:
        return self.action in ("relabel", "drop")

    @property
    def unnamed(self) -> Lineage:
        """The proposed lineage with `*` for each part, whose name is not of the substance."""
        depths = {part.depth for part in self.parts}
        depths.update([self.depth] if self.action == "split" else [])
        return tuple("*" if depth in depths else name for depth, name in enumerate(self.proposed))

    @property
    def name(self) -> str:
        """The name of the part, the name that stays, the new parent, or the leaf's new taxon."""
        if self.action == "move":
            return lowest_name(self.proposed[: self.depth])
        return self.proposed[self.depth]


@dataclass(frozen=True)
class Contradiction:
    one: Change
    other: Change
    subject: str  # the leaf or taxon

    def __str__(self) -> str:
        sources = f"{self.one.source} and {self.other.source}"
        return f"{sources} contradict each other about {self.subject!r}"


@dataclass(frozen=True, kw_only=True)
class Evidence:
    """`taxcord.Revision` and `taxcord.Suspect` describe the figures that they show."""

    reason: str
    finding: str = ""  # of the screen, for a record that it keeps off the tree
    neighbor: str = ""
    tied: bool = False
    taxon_size: int = 0  # its leaves in the input
    observed: int = 1  # the leaves that lie elsewhere; the others of the change go with them
    apart_from: str = ""  # the taxon that `branches` lead to
    saves: float = 0
    branches: int | None = None
    support: float | None = None
    kind: Literal["stray", "clade", "unlabeled"] = "stray"
    group_size: int = 1
    status: Status = "cut"
    convex: bool = True
    current_distance: float | None = None
    proposed_distance: float | None = None
    proposed_size: int = 0
    proposal_support: float | None = None
    replicates: float | None = None  # the share of them that show it
    features: Mapping[str, float] = field(default_factory=dict)  # that the confidence rests on


@dataclass(frozen=True, eq=False)
class Proposal:
    change: Change
    leaves: Ints  # exactly those that the change gives another lineage
    evidence: Evidence
    confidence: float


def identify(action: str, current: Lineage, unnamed: Lineage, members: Iterable[str]) -> str:
    """Stored tables hold these ids, so the recipe is fixed. The word keeps spreadsheets off."""
    content = json.dumps([spell_lineage(current), spell_lineage(unnamed), sorted(members)])
    return f"{action}-{hashlib.sha256(content.encode()).hexdigest()[:12]}"


def spell_lineage(lineage: Iterable[str]) -> str:
    return ";".join(lineage).rstrip(";")


def lowest_name(lineage: Lineage) -> str:
    return next(filter(None, lineage[::-1]), "")
