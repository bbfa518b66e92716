"""What the figure and the page of a batch share: their colors, words and first rank."""

from collections.abc import Sequence

import numpy as np

from taxcord.concordance.counts import Concordance, LeafCount, Placing, RankCounts
from taxcord.model.arrays import Bytes, Ints
from taxcord.model.messages import counted
from taxcord.write.scene.palette import ORANGE

# Good support stands at both ends of a bar, so that the pale middle is what the trees cannot tell.
BAR_KEY = (
    ("monophyletic, good support", "#1a5f96"),
    ("monophyletic, weak support", "#b5d3ec"),
    ("paraphyletic, weak support", "#fdebb4"),
    ("polyphyletic, weak support", "#eba6a3"),
    ("paraphyletic, good support", ORANGE),
    ("polyphyletic, good support", "#a31316"),
)
CELL_KEY = (
    ("absent", "#ffffff"),
    ("kept", "#e6e8eb"),
    ("cut, elsewhere, weak or no support", "#6cc596"),
    ("cut, elsewhere, good support", "#0b7828"),
    ("cut, with its usual host, weak or no support", "#a07ad0"),
    ("cut, with its usual host, good support", "#45146e"),
)
SUPPORTED_WITH_USUAL_HOST = 5

# Where no tree has support values, no word may suggest any. An empty meaning cannot occur.
_BARE_BARS = ("monophyletic", "cannot tell", "", "", "paraphyletic", "polyphyletic")
_BARE_CELLS = ("absent", "kept", "cut, elsewhere", "", "cut, with its usual host", "")

Key = Sequence[tuple[str, str]]  # meanings and their colors


def keys_of(concordance: Concordance) -> tuple[Key, Key]:
    """Of the bars and of the cells."""
    if concordance.without_supports < concordance.trees:
        return BAR_KEY, CELL_KEY
    bars, cells = (
        [(meaning, color) for meaning, (_, color) in zip(meanings, key, strict=True)]
        for meanings, key in ((_BARE_BARS, BAR_KEY), (_BARE_CELLS, CELL_KEY))
    )
    return bars, cells


def opening_rank(concordance: Concordance) -> RankCounts | None:
    """The rank at which the most taxa fail in an average tree, or else the fullest."""

    def interest(rank: RankCounts) -> tuple[float, int, int]:
        failing = sum(1 - taxon.monophyletic / max(taxon.trees, 1) for taxon in rank.taxa)
        return failing, len(rank.leaves), len(rank.taxa)

    return max(concordance.ranks, key=interest, default=None)


def bars_of(rank: RankCounts) -> Ints:
    """By taxon, the trees in each class of `BAR_KEY`."""
    return rank.bars.reshape(-1, len(BAR_KEY))[:, [0, 1, 2, 4, 3, 5]]


def usual_host(leaf: LeafCount) -> tuple[str, int]:
    """The host that a leaf's pattern is about, and in how many trees."""
    if leaf.pattern == "contaminated":
        return leaf.supported_with, leaf.supported_trees
    return leaf.lies_with, leaf.lies_with_trees


def cells_of(rank: RankCounts) -> Bytes:
    """The map as places in `CELL_KEY`."""
    cells = rank.map.placings.copy()
    names = np.array([*rank.map.host_names, None], object)
    for row, hosts, leaf in zip(cells, rank.map.hosts, rank.leaves, strict=False):
        row[(row >= Placing.CUT) & (names[hosts] == usual_host(leaf)[0])] += 2
    return cells


def describe_trees(concordance: Concordance) -> str:
    """How the trees were judged."""
    trees, unrooted, bare = concordance.trees, concordance.unrooted, concordance.without_supports
    roots = f"{counted(trees - unrooted, 'tree')} judged as rooted, {unrooted:,} without a root"
    if unrooted:
        roots += " (there each taxon has the best standing that any root would give)"
    if bare == trees:
        return f"{roots}. The trees have no support values, so every branch counts."
    least = concordance.good_support
    support = f"{least * 100:g}%" if least < 1 else f"{least:g}{'%' * (1 < least <= 100)}"
    if not bare:
        return f"{roots}. Good support is {support} or more; every tree has support values."
    return (
        f"{roots}. Good support is {support} or more; in the {counted(bare, 'tree')} without"
        " support values, every branch counts as good for a taxon, and none for a sample's host."
    )


def describe_columns(concordance: Concordance) -> str:
    """Which trees the map has."""
    drawn = len(concordance.drawn)
    if drawn == concordance.trees:
        return "A column for each tree, in the order given."
    return f"A column for each of {drawn:,} evenly spaced trees out of {concordance.trees:,}."
