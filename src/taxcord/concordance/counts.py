"""The counts over all trees of a batch."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Any, Literal

import numpy as np

from taxcord.model.arrays import Bytes, Ints


@dataclass(frozen=True, kw_only=True)
class TaxonCount:
    """In how many trees a taxon holds together: a row of `taxa.tsv`."""

    rank: str
    taxon: str
    trees: int
    """The trees with two or more of its leaves. The other numbers count some of these."""
    monophyletic: int
    """As `check` has it, so a polytomy counts for the taxon. In a tree without a root, this and
    the next two are the best that any root would give."""
    paraphyletic: int
    polyphyletic: int
    convex: int
    """The trees that it agrees with before any cut, under the chosen reading."""
    supported: int
    """The trees in which a branch with good support holds just its leaves."""
    contradicted: int
    """The trees in which a branch with good support rules that out."""
    undecided: int
    """The trees with neither, which cannot tell."""
    unresolved: int
    """The trees in which it is monophyletic only by grace of a polytomy."""
    unrooted: int
    """The trees that were judged without a root."""
    clan: int
    """The trees in which some root would make it monophyletic."""
    broken_by: Mapping[str, int] = field(hash=False)
    """The five taxa that most often lie inside it or with a stray piece of it, and how often."""
    parent: str
    """The nearest taxon above it, which tells homonyms apart."""

    @property
    def no_clade(self) -> int:
        """The trees in which it is paraphyletic, polyphyletic or unresolved."""
        return self.trees - self.monophyletic + self.unresolved


@dataclass(frozen=True, kw_only=True)
class LeafCount:
    """In how many trees a leaf is cut at one rank, and where it lies then."""

    leaf: str
    rank: str
    trees: int
    """The trees in which it has a taxon at this rank."""
    cut: int
    forced: int | None
    """The trees whose every optimum cuts it. This and `tied` are None with `ties=False`."""
    tied: int | None
    """The trees in which only some optima cut it."""
    lies_with: str = ""
    """The taxon that most often holds the leaf when it is cut; empty if none ever does."""
    lies_with_trees: int = 0
    """How often that is."""
    taxon: str = ""
    """Its own."""
    at_home: int = 0
    """The trees that keep it, unless it strays from that taxon by itself."""
    pattern: Literal["misidentified", "contaminated", "rogue", ""] = ""
    """`misidentified`: it lies with one other taxon in most trees that cut it or keep it at
    home. `contaminated`: it does so in a few, with good support, as also after introgression.
    `rogue`: it wanders."""
    supported_with: str = ""
    """The taxon that most often holds it with good support, in trees that are no outliers."""
    supported_trees: int = 0
    """How often that is."""
    supported_in: tuple[str, ...] = ()
    """The first hundred of those trees."""


@dataclass
class CutSizes:
    """Of one rank, over the trees."""

    sizes: Counter[int] = field(default_factory=Counter)  # the trees that cut so many leaves
    agree: int = 0
    proven: int = 0

    def add(self, summary: Mapping[str, Any]) -> None:
        self.sizes[len(summary["cut"])] += 1
        self.agree += not summary["cut"] and not summary.get("splits")
        self.proven += summary["optimal"]


class Placing(IntEnum):
    ABSENT = 0
    KEPT = 1
    CUT = 2
    CUT_WITH_SUPPORT = 3  # it lies with its host with good support


@dataclass(frozen=True, eq=False)
class SampleMap:
    """Where the first of a rank's leaves lie in each of the trees drawn."""

    placings: Bytes  # by leaf of `RankCounts.leaves` and tree of `Concordance.drawn`
    hosts: Ints  # likewise: a place in `host_names`, or -1
    host_names: Sequence[str]

    @classmethod
    def empty(cls) -> "SampleMap":
        return cls(np.zeros((0, 0), np.uint8), np.zeros((0, 0), np.int32), ())


@dataclass(frozen=True, eq=False)
class RankCounts:
    name: str
    taxa: Sequence[TaxonCount]  # those most often not monophyletic first
    # By taxon, the trees in which it is: monophyletic with good support, and without; paraphyletic
    # without good support, and with; polyphyletic without, and with.
    bars: Ints
    leaves: Sequence[LeafCount]  # the most often cut first
    map: SampleMap


@dataclass(frozen=True)
class TreeScore:
    name: str  # short, and unique in the batch
    labeled: int  # the leaves that have a taxon at some rank
    cut: int  # the leaves that are cut at some rank
    rooted: bool
    outlier: bool  # it disagrees far more than the rest
    order: int = 0  # its place in the batch, from 0

    @property
    def discord(self) -> float:
        return self.cut / self.labeled


@dataclass(frozen=True, eq=False)
class Concordance:
    ranks: Sequence[RankCounts]  # from general to specific
    trees: int  # those that were checked
    unrooted: int  # those judged without a root
    without_supports: int  # those without support values, in which every branch counts
    good_support: float  # the least that counts as good, as `--min-support` takes it
    usual_discord: float  # the median share of a tree's leaves that are cut
    outliers: int
    worst: Sequence[TreeScore]  # up to 200 trees: the outliers, then the others, the worst first
    drawn: Sequence[TreeScore]  # in the order given: all trees, or 1,000 that are evenly spaced
