"""Find the heaviest set of items that is convex at all ranks, by ever dearer means."""

import math
from dataclasses import dataclass

import numpy as np

from taxcord.coloring.reading import Reading
from taxcord.coloring.skeletons import Layout
from taxcord.cut.all_ranks.branching import close_gaps
from taxcord.cut.all_ranks.budget import Budget
from taxcord.cut.all_ranks.greedy_loops import Packing
from taxcord.cut.all_ranks.joint import Bundles, Joint, join
from taxcord.cut.all_ranks.neighborhoods import explore, lean_towards
from taxcord.cut.all_ranks.search import Search
from taxcord.cut.deadline import Deadline
from taxcord.cut.exact.highs import maximize
from taxcord.cut.exact.integer_program import GroupProgram
from taxcord.cut.reduce.simplify import KEPT
from taxcord.model.arrays import Flags, Floats, Ints, look_up
from taxcord.model.messages import progress

# About five seconds: several times what the hardest published species tree needs. A very large
# problem gets some passes on top, since each of them is dear.
WORK, EXTRA_PASSES = 2e8, 100
_PACES = (1.0, 0.02)  # smaller steps than these hardly move the bound
_PATIENCE, _LONG_PATIENCE = 10, 200  # fruitless neighborhoods: by default, and with a time limit


@dataclass(frozen=True, eq=False)
class Items:
    """What may be kept or not (leaves, for the most part), and the skeletons in which it lies."""

    layouts: tuple[Layout, ...]  # by rank
    reading: Reading
    nodes: Ints  # by item and rank: its skeleton node, or -1
    weight: Floats  # whole numbers
    required: Flags  # these must agree with each other
    priority: Floats  # positive. The first answer takes the items in this order, the highest first.

    def join(self) -> tuple[Joint, Ints]:
        """Also returns each item's bundle, or KEPT."""
        nothing, no_shares = np.zeros(len(self.weight), np.bool_), np.zeros((len(self.weight), 0))
        bundles = Bundles(self.nodes, self.weight, self.required, nothing, no_shares)
        return join(self.layouts, bundles, self.reading)


@dataclass(frozen=True)
class Effort:
    deadline: Deadline | None = None  # with one, the search goes on past its budget until then
    ties: bool = True  # let the first answer stand wherever no better one was found
    is_brief: bool = False  # use a quarter of the budget, and never go on


@dataclass(frozen=True, eq=False)
class Selection:
    # By item: the first rank at which it does not fit, or -1 if it is kept. So no other could be.
    obstacle: Ints
    upper_bound: float

    @property
    def kept(self) -> Flags:
        return self.obstacle < 0


def solve_all_ranks(items: Items, effort: Effort, at_most: float = math.inf) -> Selection:
    """`at_most` is an upper bound that the caller knows."""
    progress("tying the ranks together")
    joint, fate = items.join()
    bundles, packing = joint.bundles, Packing(joint)
    priority = np.zeros(len(bundles))
    np.maximum.at(priority, fate[fate >= 0], items.priority[fate >= 0])
    order = bundles.best_first(priority)
    bundles.kept[:] = first = packing.pack(order)

    uncontested = float(items.weight[fate == KEPT].sum())
    best, upper_bound = _search(joint, effort, at_most - uncontested)
    if effort.ties and (best != first).any():
        best = lean_towards(joint, best, first)
    # This also adds any bundle that fits, but that narrowing had dropped from an unproven answer.
    packing.pack(order[np.argsort(~best[order], kind="stable")])
    obstacle = look_up(np.asarray(packing.obstacle), np.maximum(fate, -1))
    return Selection(obstacle, upper_bound + uncontested)


def _search(joint: Joint, effort: Effort, at_most: float) -> tuple[Flags, float]:
    work = WORK / (4 if effort.is_brief else 1) + EXTRA_PASSES * joint.size
    budget = Budget(work, effort.deadline or Deadline())
    unmoved = np.arange(len(joint.bundles), dtype=np.int32)
    search = Search(joint, unmoved, joint.bundles.weight, budget)
    search.upper_bound = min(search.upper_bound, at_most)
    search.tighten(*_PACES)
    with budget.limited_to(0.5):
        explore(search, _PATIENCE)
    close_gaps(search)
    if effort.deadline and not effort.is_brief and search.value < search.upper_bound:
        _go_on(search, effort.deadline)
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


def solve_by_highs(
    joint: Joint, cluster: int, at_least: float, deadline: Deadline
) -> tuple[Flags | None, float]:
    """The bundles of the cluster to keep, if an answer was found, and an upper bound.

    The integer programs of its ranks stand side by side, with a column per bundle.
    """
    contest, own, bundles = joint.contest, joint.bundles_of(cluster), joint.bundles
    ranks = GroupProgram(contest, cluster, contest.weight[contest.nodes_of(cluster)])
    program, nodes = ranks.program, bundles.nodes[own]
    stays = program.add_columns(np.ones(len(nodes), np.bool_))

    bundle, rank = np.nonzero(nodes >= 0)
    node_is_kept = program.add_rows(len(bundle), at_most=0)
    program.put(node_is_kept, stays[bundle], 1)
    for keeper in ranks.keepers:
        program.put(node_is_kept, keeper[nodes[bundle, rank] - contest.group_nodes[cluster]], -1)
    required = stays[bundles.required[own]]
    program.put(program.add_rows(len(required), at_least=1, at_most=1), required, 1)

    objective = np.zeros(program.column_count)
    objective[stays] = bundles.weight[own]
    found = maximize(program, objective, at_least, deadline)
    return None if found.chosen is None else found.chosen[stays], found.ceiling
