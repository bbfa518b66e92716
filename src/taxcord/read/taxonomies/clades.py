"""Taxa that stand on the nodes of a tree, and hold for the leaves below them."""

import re
from collections.abc import Iterable
from operator import itemgetter

import numpy as np

from taxcord.model.arrays import Ints
from taxcord.model.rank_names import (
    UNRANKED,
    firm_place_of,
    order_ranks,
    plain,
    rank_of_prefix,
)
from taxcord.model.taxonomy import UNCOLORED, Rank
from taxcord.model.texts import Texts
from taxcord.model.tree import Tree
from taxcord.read.lineages.ranks import keep_taxa

# A name runs up to the next prefix, so it may hold colons and semicolons.
_PREFIX = re.compile(
    r"(?:^|[:;|,])[\s_]*(?!(?:node|inode|inner|internal|edge|branch)__)(\d*[^\W\d_A-Z]\w*?)__"
)
_TRAILER = re.compile(r"(?:\|(?:[\d.eE+-]*|\w+=.*)|[\s;])+$")  # such as PhyloRank's |RED=0.5


def decorated_ranks(tree: Tree) -> list[Rank]:
    """From inner labels such as `100.0:f__Bacillaceae; g__Bacillus`."""
    return inherit(tree, decorations(tree), UNRANKED - {"clade"})


def decorations(tree: Tree) -> list[tuple[int, str, str]]:
    """The node, rank and name of each taxon in such labels."""
    nodes = np.flatnonzero(~tree.is_leaf & tree.labels.filled)
    marks = []
    for node, label in zip(nodes.tolist(), tree.labels.take(nodes), strict=True):
        parts = _PREFIX.split(label)[1:] if "__" in label else []
        for prefix, name in zip(parts[::2], parts[1::2], strict=True):
            marks.append((node, rank_of_prefix(prefix), _TRAILER.sub("", name).strip()))
    return marks


def inherit(
    tree: Tree, marks: Iterable[tuple[int, str, str]], unranked: frozenset[str] = UNRANKED
) -> list[Rank]:
    """Marks are node, rank and taxon. At each rank a leaf takes the nearest mark above it."""
    colors: dict[str, Ints] = {}
    taxa: dict[str, dict[str, int]] = {}
    pairs = set()
    enclosing: list[tuple[int, str]] = []
    for node, rank, name in sorted(marks, key=itemgetter(0)):
        if not name or plain(rank) in unranked:
            continue
        if rank not in colors:
            colors[rank], taxa[rank] = np.full(len(tree.leaves), UNCOLORED, np.int32), {}
        end = int(tree.end[node])
        color = taxa[rank].setdefault(name, len(taxa[rank]))
        colors[rank][tree.leaves_before[node] : tree.leaves_before[end]] = color
        while enclosing and enclosing[-1][0] <= node:
            enclosing.pop()
        if enclosing:
            pairs.add((enclosing[-1][1], rank))
        enclosing.append((end, rank))
    # A tree may nest well-known ranks wrongly, so it is asked only about the others.
    order = order_ranks(list(colors), (pair for pair in pairs if None in map(firm_place_of, pair)))
    ranks = (Rank(rank, colors[rank], Texts.of(taxa[rank])) for rank in order)
    return [keep_taxa(rank, rank.sizes() > 0) for rank in ranks]
