"""Counts of a batch, written out, for the tests of its pictures."""

import numpy as np

from taxcord.concordance.counts import (
    Concordance,
    LeafCount,
    RankCounts,
    SampleMap,
    TaxonCount,
    TreeScore,
)

HOSTILE = ["</script><img src=x onerror=alert(1)>", "$x$ </style><!--", "a\x01b"]
SHOWN = [*HOSTILE[:2], "a\\x01b"]


def rank_of(name, bars, leaves=(), placings=(), hosts=(), host_names=()):
    taxa = [
        TaxonCount(
            rank=name,
            taxon=taxon,
            trees=sum(bar),
            monophyletic=bar[0] + bar[1],
            paraphyletic=bar[2] + bar[3],
            polyphyletic=bar[4] + bar[5],
            convex=bar[0] + bar[1],
            supported=bar[0],
            contradicted=bar[3] + bar[5],
            undecided=bar[1] + bar[2] + bar[4],
            unrooted=0,
            clan=0,
            unresolved=0,
            broken_by={host_names[0]: 7} if host_names and any(bar[2:]) else {},
            parent="",
        )
        for taxon, bar in bars.items()
    ]
    cells = np.array(placings, np.uint8).reshape(-1, 4), np.array(hosts, np.int32).reshape(-1, 4)
    table = np.array(list(bars.values()), np.int32).reshape(-1, 6)
    return RankCounts(name, taxa, table, leaves, SampleMap(*cells, host_names))


def concordance_of(*ranks, gene="g3"):
    """Forty trees, of which four are drawn."""
    drawn = [TreeScore(name, 50, 2, True, False) for name in ("g1", "g2", gene)]
    drawn.append(TreeScore("g4", 50, 20, False, True))
    return Concordance(ranks, 40, 10, 3, 0.95, 0.04, 1, drawn[::-1], drawn)


def example(taxon="Abelia", leaf="stray", gene="g3"):
    """A family that holds, and three genera with a misidentified and a contaminated leaf."""
    shared = {"rank": "genus", "trees": 40, "forced": None, "tied": None, "taxon": "Lonicera"}
    leaves = [
        LeafCount(
            leaf=leaf,
            cut=33,
            lies_with=taxon,
            lies_with_trees=31,
            pattern="misidentified",
            **shared,
        ),
        LeafCount(
            leaf="tainted",
            cut=9,
            lies_with=taxon,
            lies_with_trees=5,
            pattern="contaminated",
            supported_with="Zabelia",
            supported_trees=2,
            supported_in=(gene, "g9"),
            **shared,
        ),
    ]
    genus = rank_of(
        "genus",
        {"Lonicera": [1, 2, 3, 10, 4, 20], taxon: [0, 8, 12, 0, 9, 1], "Zabelia": [9] + [0] * 5},
        leaves,
        [[3, 0, 2, 2], [2, 1, 3, 1]],
        [[0, -1, 0, -1], [0, -1, 1, -1]],
        [taxon, "Zabelia"],
    )
    family = rank_of("family", {"Caprifoliaceae": [40, 0, 0, 0, 0, 0]})
    return concordance_of(family, genus, rank_of("species", {}), gene=gene)


def crowd(count):
    return rank_of("genus", {f"G{n}": [n, 0, 0, 0, 0, count - n] for n in range(count)})
