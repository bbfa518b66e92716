"""Where splitting a few taxa would explain most of a rank's cut."""

from dataclasses import dataclass, replace
from weakref import WeakKeyDictionary

import numpy as np

from taxcord.coloring.skeletons import build_skeletons
from taxcord.cut.per_rank import Discord, RankDiscord
from taxcord.cut.solve import solve
from taxcord.model.arrays import Ints

USUAL_SPLIT_COST = 2.5  # so that a part needs three leaves
_LEAST_CUT = 6  # leaves; a smaller cut is as quickly read leaf by leaf
_MOST_WORK = 5e6  # and some passes; any valid repair backs the claim, so it needs no proof
_WORK_PER_LEAF = 30


@dataclass(frozen=True)
class Outlook:
    """A valid repair with splits, which need not be the cheapest."""

    splits: int
    cut: int  # the leaves that it still cuts


_found: WeakKeyDictionary[Discord, dict[str, Outlook]] = WeakKeyDictionary()


def find_outlooks(discord: Discord) -> dict[str, Outlook]:
    """By the name of each rank at which splits would spare more than half of the cut leaves."""
    if discord.settings.split_cost is not None:
        return {}
    if discord not in _found:  # both the report and the printed summary ask
        outlooks = {found.rank.name: _outlook(discord, found) for found in discord.ranks}
        _found[discord] = {name: outlook for name, outlook in outlooks.items() if outlook}
    return _found[discord]


def _outlook(discord: Discord, found: RankDiscord) -> Outlook | None:
    cut, colors = found.subcoloring.cut, found.rank.colors
    count = int(cut.sum())
    # Scattered strays are the rule on large trees, and need no second solve.
    if count < _LEAST_CUT or _beside_their_like(np.where(cut, colors, -2)[colors >= 0]) < count / 4:
        return None
    settings = replace(
        discord.settings,
        method="auto",
        ties=False,
        time_limit=None,
        split_cost=USUAL_SPLIT_COST,
        most_work=_MOST_WORK + _WORK_PER_LEAF * len(colors),
    )
    repair = solve(
        build_skeletons(found.tree, colors), settings, protected=discord.dataset.protected
    )
    assert repair.parts is not None
    left = int(repair.cut.sum())
    return (
        Outlook(repair.parts.further, left) if repair.parts.further and 2 * left < count else None
    )


def _beside_their_like(colors: Ints) -> int:
    return int(np.count_nonzero((colors[1:] == colors[:-1]) & (colors[1:] >= 0)))
