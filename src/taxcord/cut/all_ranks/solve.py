"""Find the heaviest set of items that is convex at all ranks, by ever dearer means."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from taxcord.coloring.reading import Reading
from taxcord.coloring.skeletons import Layout
from taxcord.cut.all_ranks.branching import close_gaps
from taxcord.cut.all_ranks.budget import Budget
from taxcord.cut.all_ranks.greedy_loops import Packing
from taxcord.cut.all_ranks.integer_program import solve_by_highs
from taxcord.cut.all_ranks.joint import Bundles, Joint, join
from taxcord.cut.all_ranks.neighborhoods import explore, lean_towards
from taxcord.cut.all_ranks.search import Search
from taxcord.cut.deadline import Deadline
from taxcord.cut.reduce.simplify import KEPT, flags_of
from taxcord.model.arrays import Flags, Floats, Ints, look_up
from taxcord.model.messages import progress

# About five seconds: several times what the hardest published species tree needs. A very large
# problem gets some passes on top, since each of them is dear.
WORK, EXTRA_PASSES = 2e8, 100
_PACES = (1.0, 0.02)  # smaller steps than these hardly move the bound
_PATIENCE, _LONG_PATIENCE = 10, 200  # fruitless neighborhoods: by default, and with a time limit


@dataclass(frozen=True, eq=False)
class Items:
    """What may be kept or not: leaves, for the most part."""

    nodes: Ints  # and by rank: its skeleton node, or -1
    weight: Floats  # whole numbers
    required: Flags  # these must agree with each other
    priority: Floats  # the first answer takes the items in this order, the highest first


@dataclass(frozen=True, eq=False)
class Selection:
    kept: Flags  # by item. No other could be added.
    obstacle: Ints  # by item: the first rank at which it does not fit, or -1 if it is kept
    upper_bound: float


def solve_all_ranks(
    layouts: Sequence[Layout],
    items: Items,
    reading: Reading,
    *,
    at_most: float = math.inf,
    deadline: Deadline | None = None,
    ties: bool = True,
) -> Selection:
    """Without a deadline the search ends with its budget. With one it goes on until then.

    `at_most` is an upper bound that the caller knows. With `ties`, the first answer stands
    wherever no better one was found.
    """
    progress("tying the ranks together")
    nothing, no_shares = np.zeros(len(items.weight), np.bool_), np.zeros((len(items.weight), 0))
    given = Bundles(items.nodes, items.weight, items.required, nothing, no_shares)
    joint, fate = join(layouts, given, reading)
    bundles, packing = joint.bundles, Packing(joint)
    priority = np.zeros(len(bundles))
    np.maximum.at(priority, fate[fate >= 0], items.priority[fate >= 0])
    bundles.kept[:] = first = packing.pack(bundles.best_first(priority))

    uncontested = float(items.weight[fate == KEPT].sum())
    best, upper_bound = _search(joint, at_most - uncontested, deadline)
    if ties and (best != first).any():
        best = lean_towards(joint, best, first)
    # This also adds any bundle that fits, but that narrowing had dropped from an unproven answer.
    order = bundles.best_first(priority)
    kept = packing.pack(order[np.argsort(~best[order], kind="stable")])
    return Selection(
        flags_of(kept, fate, kept=True),
        look_up(np.asarray(packing.obstacle), np.maximum(fate, -1)),
        upper_bound + uncontested,
    )


def _search(joint: Joint, at_most: float, deadline: Deadline | None) -> tuple[Flags, float]:
    budget = Budget(WORK + EXTRA_PASSES * joint.size, deadline or Deadline())
    search = Search(
        joint, np.arange(len(joint.bundles), dtype=np.int32), joint.bundles.weight, budget
    )
    search.upper_bound = min(search.upper_bound, at_most)
    search.tighten(*_PACES)
    with budget.limited_to(0.5):
        explore(search, _PATIENCE)
    close_gaps(search)
    if deadline is not None and search.value < search.upper_bound:
        _go_on(search, deadline)
    return search.kept(), search.upper_bound


def _go_on(search: Search, deadline: Deadline) -> None:
    """HiGHS is slow to start, but its cutting planes close gaps that are too wide for branching."""
    seconds = deadline.seconds_left()
    search.budget.lift(Deadline(seconds / 4 if math.isfinite(seconds) else None))
    progress("looking for a smaller removal")
    search.tighten(*_PACES)
    explore(search, _LONG_PATIENCE, seed=1)
    clusters = search.open_clusters().tolist()
    for number, cluster in enumerate(clusters, 1):
        if deadline.passed() or search.value == search.upper_bound:
            return
        progress(f"closing the gap with HiGHS (part {number} of {len(clusters)})")
        needed = search.values[cluster] + 1
        search.learn(cluster, *solve_by_highs(search.joint, cluster, needed, deadline))
