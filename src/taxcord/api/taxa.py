"""`TaxonResult`: each taxon's standing in a check."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from taxcord.coloring.standing import Standings, branch_supports, find_standings
from taxcord.cut.per_rank import Discord, RankDiscord
from taxcord.model.dataset import Dataset
from taxcord.model.messages import progress, warn
from taxcord.rooting.doubt import root_looks_arbitrary


@dataclass(frozen=True, kw_only=True)
class TaxonResult:
    """One taxon at one rank: a row of `taxa.tsv`."""

    rank: str
    taxon: str
    size: int
    """Its leaves."""
    kept: int
    cut: int
    convex: bool
    """Whether it agrees with the tree before any cut, under the chosen reading."""
    forced: int | None
    tied: int | None
    parent: str
    """The nearest taxon above it, which tells homonyms apart."""
    standing: Literal["monophyletic", "paraphyletic", "polyphyletic", "alone"]
    """On the tree as it is rooted, before any cut. A taxon of one leaf is alone."""
    parts: int
    """The places where it arises: more than one if it is polyphyletic."""
    encloses: tuple[str, ...]
    """Up to ten taxa that lie inside a paraphyletic one."""
    conflict_support: float | None
    """The highest support of a branch that speaks against its monophyly."""


def standings_of(discord: Discord, ranks: Sequence[RankDiscord]) -> list[Standings]:
    progress("finding the standing of each taxon")
    tree = discord.dataset.supported_tree
    supports = branch_supports(tree)
    standings = [find_standings(tree, found.rank, supports) for found in ranks]
    # Under a strong reading the check itself has warned.
    if not discord.settings.reading.strong and any(
        (s.gains + s.losses > 1).any() for s in standings
    ):
        warn_of_root(discord.dataset, "which taxa are monophyletic")
    return standings


def warn_of_root(dataset: Dataset, what: str) -> None:
    if reason := root_looks_arbitrary(dataset.tree, marked_unrooted=dataset.marked_unrooted):
        warn(
            f"{what} depends on the root, and the tree seems to have none: "
            f"{reason}. Unless you chose this root, see taxcord root"
        )
