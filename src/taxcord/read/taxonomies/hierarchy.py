"""Ranks from taxa that know their parents, as in a taxdump."""

from collections.abc import Sequence

import numpy as np

from taxcord.model.arrays import Ints, where
from taxcord.model.errors import InputError
from taxcord.model.messages import examples, warn
from taxcord.read.limits import MAX_RANKS
from taxcord.read.lineages.rank_names import order_ranks

_DEEPEST = 500


def climb(
    starts: Ints, parents: Ints, kinds: Ints, rank_names: Sequence[str], file: str
) -> dict[str, Ints]:
    """By rank, from general to specific: the ancestor of each start at that rank, or -1.

    `parents` and `kinds` (places in `rank_names`) go by taxon, with -1 for none. Of a rank that
    comes twice in one lineage, the higher taxon counts.
    """
    ancestors: dict[int, Ints] = {}
    pairs: set[tuple[str, str]] = set()
    repeated: set[str] = set()
    places = where(starts >= 0)
    taxa, below = starts[places], np.full(len(places), -1, np.int32)
    for _ in range(_DEEPEST):
        if not len(taxa):
            break
        here = kinds[taxa]
        for kind in where(np.bincount(here + 1)[1:] > 0).tolist():
            if kind not in ancestors:
                if len(ancestors) == MAX_RANKS:
                    raise InputError(f"has more than {MAX_RANKS} ranks", file)
                ancestors[kind] = np.full(len(starts), -1, np.int32)
            found = where(here == kind)
            if (ancestors[kind][places[found]] >= 0).any():
                repeated.add(rank_names[kind])
            ancestors[kind][places[found]] = taxa[found]
            lower = where(np.bincount(below[found] + 1)[1:] > 0)
            pairs.update((rank_names[kind], rank_names[other]) for other in lower)
            below[found] = kind
        taxa = parents[taxa]
        places, below, taxa = places[taxa >= 0], below[taxa >= 0], taxa[taxa >= 0]
    else:
        raise InputError(f"a lineage runs in a circle, or is over {_DEEPEST} taxa deep", file)
    if repeated:
        warn(
            f"{file}: some lineages have two taxa of rank "
            f"{examples(sorted(repeated), len(repeated))}; taking the higher one"
        )
    by_name = {rank_names[kind]: ancestors[kind] for kind in sorted(ancestors)}
    return {name: by_name[name] for name in order_ranks(list(by_name), pairs)}
