"""Who competes with whom at a hub.

There the subproblem is uncapacitated facility location. Each skeleton node at the hub may open a
piece for a *fee*, its color's price less its own weight. Each of its edges arrives by a branch and
makes an *offer*, what it would add to the piece. A branch serves one edge.

                fee   branch 1   branch 2   branch 3   branch 4
        A        3       4          4
        B        3                  5          2
        C        1                                        3

C has one offer, so its fee can be taken off that: it is a *free offer* of 2, good whatever else
opens. So are the offers of a node without a fee. A and B remain *facilities*, to be opened or not.
They tie branches 1 to 3 into one connected *component*, which is solved apart from branch 4.
Opening A gives 8 - 3, B 7 - 3 and both 11 - 6, so the hub's total is 5 + 2.

In a component with too many facilities, some split their fee among their edges, which makes free
offers of these. Any split can only raise the bound, and that of a sure winner hardly does.
"""

import numpy as np

from taxcord.cut.reduce.contest import Contest
from taxcord.model.arrays import Flags, Floats, Ints


class Components:
    def __init__(
        self, contest: Contest, weight: Floats, charge: Floats, offer: Floats, banned: Flags
    ) -> None:
        nodes, sites = len(weight), len(contest.layout.site_parent)
        self.branch = contest.branch
        self.children, self.first_child = contest.children, contest.first_child
        self.weight, self.charge, self.offer, self.banned = weight, charge, offer, banned
        self.most_facilities = 7  # in one component: 128 sets, few enough for every pass
        ending = contest.layout.count_by_site(contest.branch[contest.children])
        self.is_passage: Flags = contest.layout.loads() > ending  # by branch: an edge runs through
        # By edge.
        self.net_offer: Floats = np.empty(nodes)  # what it is worth unless its node pays the fee
        self.rival: Floats = np.zeros(nodes)  # the best free offer for its branch, unless its own
        self.bit: Ints = np.empty(nodes, np.int32)  # its node's flag in a set of facilities, or 0
        self.next_edge: Ints = np.empty(nodes, np.int32)  # in its component, node by node
        # By node.
        self.is_facility: Flags = np.empty(nodes, np.bool_)
        self.home: Ints = np.empty(nodes, np.int32)  # a branch in a facility's component
        # By branch. A component goes by the number of one of its branches.
        self.component: Ints = np.empty(sites, np.int32)
        self.facility_count: Ints = np.empty(sites, np.int32)
        self.first_edge: Ints = np.empty(sites, np.int32)
        self.top_offer: Floats = np.empty(sites)  # of a facility
        self.second_offer: Floats = np.empty(sites)
        self.best: Floats = np.empty(sites)  # the best net offer
        self.winner: Ints = np.empty(sites, np.int32)  # its edge, or -1

    def form_components(self, first: int, last: int) -> None:
        """For the nodes of one hub."""
        for i in range(self.first_child[first], self.first_child[last]):
            edge = self.children[i]
            self.best[self.branch[edge]], self.winner[self.branch[edge]] = 0, -1
            self.net_offer[edge], self.rival[edge] = 0, 0
        for node in range(first, last):
            self.is_facility[node] = not self.banned[node]
            offers = 0
            for i in range(self.first_child[node], self.first_child[node + 1]):
                if self.offer[self.children[i]] > 0:
                    offers += 1
            if self.is_facility[node] and (offers == 1 or self.fee(node) <= 0):
                self._split_fee(node, False)
        while self._tie_branches(first, last) > self.most_facilities:
            self._thin_out(first, last)
        for i in range(self.first_child[first], self.first_child[last]):
            self.facility_count[self.branch[self.children[i]]] = 0
        for node in range(first, last):
            self._enter_components(node)

    def _tie_branches(self, first: int, last: int) -> int:
        """Find the facilities and their components, and return the most facilities in one."""
        for i in range(self.first_child[first], self.first_child[last]):
            edge = self.children[i]
            branch = self.branch[edge]
            self.rival[edge] = 0 if self.winner[branch] == edge else self.best[branch]
            self.component[branch], self.facility_count[branch], self.first_edge[branch] = (
                branch,
                0,
                -1,
            )
            self.top_offer[branch], self.second_offer[branch] = 0, 0
        most = 0
        for node in range(first, last):
            if self.is_facility[node] and self._margin(node, False) <= self.fee(node):
                self.is_facility[node] = False
            if self.is_facility[node]:
                most = max(most, self._add_facility(node))
        return most

    def _add_facility(self, node: int) -> int:
        component = -1
        for i in range(self.first_child[node], self.first_child[node + 1]):
            edge = self.children[i]
            branch, offer = self.branch[edge], self.offer[edge]
            if offer <= self.rival[edge]:
                continue
            self._rank_offer(branch, offer)
            other = self.component_of(branch)
            if component < 0:
                component = other
            elif other != component:
                self.component[other] = component
                self.facility_count[component] += self.facility_count[other]
        self.home[node] = component
        self.facility_count[component] += 1
        count: int = self.facility_count[component]
        return count

    def _rank_offer(self, branch: int, offer: float) -> None:
        self.second_offer[branch] = max(
            self.second_offer[branch], min(offer, self.top_offer[branch])
        )
        self.top_offer[branch] = max(self.top_offer[branch], offer)

    def _thin_out(self, first: int, last: int) -> None:
        """Make free offers of facilities in crowded components, those first that lose least by it.

        One that would still win at twice its fee is all but sure to open, so those go first.
        """
        if self._retire_winners(first, last, 0.5) or self._retire_winners(first, last, 1.0):
            return
        for node in range(first, last):
            if self._is_crowded(node):
                self._retire(node, False)

    def _retire_winners(self, first: int, last: int, part: float) -> bool:
        """Those whose fee is at most this part of their lead over all others. Were there any?"""
        found = False
        for node in range(first, last):
            if self._is_crowded(node) and self.fee(node) <= part * self._margin(node, True):
                self._retire(node, True)
                found = True
        return found

    def _retire(self, node: int, over_facilities: bool) -> None:
        self._split_fee(node, over_facilities)
        self.facility_count[self.component_of(self.home[node])] -= 1

    def _is_crowded(self, node: int) -> bool:
        if not self.is_facility[node]:
            return False
        crowded: bool = (
            self.facility_count[self.component_of(self.home[node])] > self.most_facilities
        )
        return crowded

    def _split_fee(self, node: int, over_facilities: bool) -> None:
        """Make free offers of a node's edges, which share its fee in proportion to their lead."""
        margin = self._margin(node, over_facilities)
        rate = self.fee(node) / margin if margin > 0 else 0.0
        self.is_facility[node] = False
        for i in range(self.first_child[node], self.first_child[node + 1]):
            edge = self.children[i]
            self.net_offer[edge] = self.offer[edge] - rate * self._lead(edge, over_facilities)
            if self.net_offer[edge] > self.best[self.branch[edge]]:
                self.best[self.branch[edge]], self.winner[self.branch[edge]] = (
                    self.net_offer[edge],
                    edge,
                )

    def _margin(self, node: int, over_facilities: bool) -> float:
        margin = 0.0
        for i in range(self.first_child[node], self.first_child[node + 1]):
            margin += self._lead(self.children[i], over_facilities)
        return margin

    def _lead(self, edge: int, over_facilities: bool) -> float:
        """By how much an offer beats the free offers and, if asked, the other facilities too."""
        beaten = self.rival[edge]
        if over_facilities:
            branch = self.branch[edge]
            is_top = self.offer[edge] >= self.top_offer[branch]
            beaten = max(beaten, self.second_offer[branch] if is_top else self.top_offer[branch])
        lead: float = self.offer[edge] - beaten
        return max(0.0, lead)

    def _enter_components(self, node: int) -> None:
        bit = 0
        if self.is_facility[node]:
            component = self.component_of(self.home[node])
            bit = 1 << self.facility_count[component]
            self.facility_count[component] += 1
        for i in range(self.first_child[node], self.first_child[node + 1]):
            edge = self.children[i]
            if self.offer[edge] > self.rival[edge]:
                component = self.component_of(self.branch[edge])
                self.next_edge[edge], self.first_edge[component] = self.first_edge[component], edge
                self.bit[edge] = bit

    def add_sure_rivals(self, first: int, last: int) -> None:
        """After `form_components`: count as rivals the facilities that win whatever comes down.

        What comes can give any node its branches without a fee, or run through one branch.
        """
        for i in range(self.first_child[first], self.first_child[last]):
            branch = self.branch[self.children[i]]
            self.top_offer[branch], self.second_offer[branch], self.best[branch] = 0, 0, 0
        for i in range(self.first_child[first], self.first_child[last]):
            self._rank_offer(self.branch[self.children[i]], self.offer[self.children[i]])
        for node in range(first, last):
            if self.is_facility[node]:
                self._outbid_if_sure(node)
        for i in range(self.first_child[first], self.first_child[last]):
            edge = self.children[i]
            if self.offer[edge] < self.top_offer[self.branch[edge]]:
                self.rival[edge] = max(self.rival[edge], self.best[self.branch[edge]])

    def _outbid_if_sure(self, node: int) -> None:
        blocked = 0.0
        for i in range(self.first_child[node], self.first_child[node + 1]):
            if self.is_passage[self.branch[self.children[i]]]:
                blocked = max(blocked, self._lead(self.children[i], True))
        margin = self._margin(node, True) - blocked
        if margin > self.fee(node):
            for i in range(self.first_child[node], self.first_child[node + 1]):
                edge = self.children[i]
                if (lead := self._lead(edge, True)) > 0:
                    self.best[self.branch[edge]] = self.offer[edge] - self.fee(node) * lead / margin

    def fee(self, node: int) -> float:
        fee: float = self.charge[node] - self.weight[node]
        return fee

    def component_of(self, branch: int) -> int:
        while self.component[branch] != branch:
            self.component[branch] = self.component[self.component[branch]]
            branch = self.component[branch]
        return branch
