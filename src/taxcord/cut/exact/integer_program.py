"""One group of a contest as an integer program, all of whose variables are 0 or 1.

Per node: `top`, the piece starts here, and `up`, it takes the edge above. Per site: `busy`, a piece
takes the branch above (strong: holds the whole clade). Counting through `busy` keeps the program
linear in size, however many skeletons pass a site. Under a strong reading, `inside` counts the tops
below a node.

Where colors may split, every start of a piece costs a split, and `present` refunds one per color.
"""

import math
from dataclasses import dataclass

import numpy as np

from taxcord.cut.deadline import Deadline
from taxcord.cut.exact.highs import Program, Solution, maximize, relax
from taxcord.cut.reduce.contest import Contest
from taxcord.model import tree_loops
from taxcord.model.arrays import Floats, Ints, where


@dataclass(frozen=True, eq=False)
class GroupSolution:
    kept: Ints | None  # by node of the group, the label of its piece; None if none is good enough
    ceiling: float  # no solution weighs more
    prices: Floats | None  # by color of the group: the best prices of the linear relaxation
    rents: Floats | None  # likewise by node, under a strong reading


class GroupProgram:
    def __init__(
        self, contest: Contest, group: int, weight: Floats, split_cost: float = math.inf
    ) -> None:
        """`weight` is by node of the group."""
        layout = contest.layout_of(group)
        self.site_parent, self.site, self.color = layout.site_parent, layout.site, layout.color
        self.is_hub = contest.is_hub[contest.sites_of(group)]
        self.edges = where(layout.parent >= 0)
        self.upper = layout.parent[self.edges]
        self.branch = (
            contest.branch[contest.nodes_of(group)][self.edges] - contest.group_sites[group]
        )
        self.lower_sites = where(self.site_parent >= 0)
        self.has_weight, self.parent, self.split_cost = weight > 0, layout.parent, split_cost
        self.may_split = math.isfinite(split_cost)
        self.program = program = Program()
        self.top = program.add_columns(np.ones(len(self.site), np.bool_))
        self.up = program.add_columns(layout.parent >= 0)
        self.busy = program.add_columns(np.ones(len(self.is_hub), np.bool_), integer=False)
        self.keepers = [self.top, self.up]  # the columns that keep a node
        self.starts = [self.top]  # those that start a piece
        self.color_rows = program.add_rows(
            int(self.color.max()) + 1, at_most=0 if self.may_split else 1
        )
        self.fork_rows: Ints | None = None
        if contest.reading.strong:
            self._forbid_nesting()
        else:
            self._forbid_crossing()
        for columns in self.starts:
            program.put(self.color_rows[self.color], columns, -1 if self.may_split else 1)
        present = self._allow_splits() if self.may_split else None
        self.objective = np.zeros(program.column_count)
        for columns in self.keepers:
            self.objective[columns] = weight
        if present is not None:
            self.objective[present] = split_cost
            self.objective[np.concatenate(self.starts)] -= split_cost

    def _allow_splits(self) -> Ints:
        program = self.program
        present = program.add_columns(np.ones(len(self.color_rows), np.bool_))
        program.put(self.color_rows, present, 1)
        once = program.add_rows(len(self.site), at_most=1)
        for columns in self.keepers:
            program.put(once, columns, 1)
        return present

    def relax(self, deadline: Deadline) -> GroupSolution:
        """Solve the linear relaxation, whose solution is usually a real one."""
        return self._read(relax(self.program, self.objective, deadline))

    def maximize(self, at_least: float, deadline: Deadline) -> GroupSolution:
        """Find a best solution, unless none weighs `at_least`."""
        return self._read(maximize(self.program, self.objective, at_least, deadline))

    def _read(self, solution: Solution) -> GroupSolution:
        kept, chosen = None, solution.chosen
        if chosen is not None:
            starts = np.any([chosen[columns] for columns in self.starts], axis=0)
            top = np.where(starts, np.arange(len(starts), dtype=np.int32), np.int32(-1))
            tree_loops.inherit(np.where(chosen[self.up], self.parent, np.int32(-1)), top)
            kept = np.where(self.has_weight, top + np.int32(1), np.int32(0))
        prices = rents = None
        if solution.duals is not None:
            prices = np.abs(solution.duals[self.color_rows])
            if self.may_split:
                prices = (self.split_cost - prices).clip(0)
            if self.fork_rows is not None:
                is_fork = np.bincount(self.upper, minlength=len(self.site)) > 0
                rents = np.abs(solution.duals[self.fork_rows]) * is_fork
        return GroupSolution(kept, solution.ceiling, prices, rents)

    def _forbid_crossing(self) -> None:
        program = self.program
        alone = program.add_columns(self.has_weight)  # a piece of one node, which needs no room
        self.keepers.append(alone)
        self.starts.append(alone)
        self._hang_edges_on(self.top[self.upper])

        flow = program.add_rows(len(self.busy), at_least=0, at_most=0)
        program.put(flow, self.busy, 1)
        program.put(flow[self.site_parent[self.lower_sites]], self.busy[self.lower_sites], -1)
        program.put(flow[self.site[self.edges]], self.up[self.edges], -1)
        program.put(flow[self.site[self.upper]], self.up[self.edges], 1)

        # A row per site is much tighter than one per branch, so only hubs go without.
        room = program.add_rows(len(self.busy), at_most=1)
        exclusive = ~self.is_hub[self.site]
        program.put(room, self.busy, 1)
        program.put(room[self.site[exclusive]], self.top[exclusive], 1)

    def _forbid_nesting(self) -> None:
        program = self.program
        at_hub = self.is_hub[self.site[self.upper]]
        starts = self.top[self.upper]
        starts[at_hub] = takes_branch = program.add_columns(at_hub[at_hub])
        self._hang_edges_on(starts)
        opened = program.add_rows(len(takes_branch), at_most=0)
        program.put(opened, takes_branch, 1)
        program.put(opened, self.top[self.upper[at_hub]], -1)

        cover = program.add_rows(len(self.busy), at_least=0, at_most=0)
        exclusive = ~self.is_hub[self.site]
        program.put(cover, self.busy, 1)
        program.put(cover[self.lower_sites], self.busy[self.site_parent[self.lower_sites]], -1)
        program.put(cover[self.site[exclusive]], self.top[exclusive], -1)
        program.put(cover[self.branch[at_hub]], takes_branch, -1)
        if self.may_split:
            return

        # Without these rows, a color whose clade is half covered could start twice in the rest.
        inside = program.add_columns(np.ones(len(self.site), np.bool_), integer=False)
        count = program.add_rows(len(inside), at_least=0, at_most=0)
        program.put(count, inside, 1)
        program.put(count[self.upper], inside[self.edges], -1)
        program.put(count[self.upper], self.top[self.edges], -1)
        once = self.fork_rows = program.add_rows(len(inside), at_most=1)
        program.put(once, inside, 1)
        program.put(once, self.busy[self.site], 1)
        program.put(once[~exclusive], self.top[~exclusive], 1)

    def _hang_edges_on(self, starts: Ints) -> None:
        """An edge needs a piece that starts at its upper node or comes from above that."""
        rows = self.program.add_rows(len(self.edges), at_most=0)
        self.program.put(rows, self.up[self.edges], 1)
        self.program.put(rows, self.up[self.upper], -1)
        self.program.put(rows, starts, -1)
