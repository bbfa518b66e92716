"""The compiled subgradient steps on shares, prices and rents.

A bundle that stays is kept at every rank, so however its weight is shared out among the ranks,

    the best weight for all ranks  <=  the sum over the ranks of the best weight for that rank,

and the relaxation of `taxcord.cut.lagrangian` bounds each term. A step moves weight from the ranks
that keep a bundle to those that cut it, which lowers the sum until the ranks agree.
"""

import numpy as np

from taxcord.cut.all_ranks.joint import Joint
from taxcord.cut.lagrangian.reduced_costs import ReducedCosts
from taxcord.cut.lagrangian.relaxation import Relaxation
from taxcord.model.arrays import Flags, Floats, Ints


def _size(last: float, agreement: float, least: float) -> float:
    """A step grows while its direction holds and shrinks when that turns, as in Rprop."""
    return max(least, abs(last) * (1.2 if agreement > 0 else 0.5))


def _step(last: float, surplus: int, least: float) -> float:
    size = _size(last, last * surplus, least * abs(surplus))
    return size if surplus > 0 else -size


class Descent:
    """Works on the joint problem's shares, prices and rents in place, one cluster at a time."""

    def __init__(self, joint: Joint) -> None:
        contest, layout, bundles = joint.contest, joint.contest.layout, joint.bundles
        nodes, colors = len(contest.weight), contest.color_count
        self.strong, self.is_hub = contest.reading.strong, contest.is_hub
        self.site, self.parent, self.color = layout.site, layout.parent, layout.color
        self.first_child, self.cluster_bundles = contest.first_child, joint.first_bundle
        self.group_sites, self.group_nodes = contest.group_sites, contest.group_nodes
        self.group_colors = contest.group_colors
        self.nodes, self.weight, self.required = bundles.nodes, bundles.weight, bundles.required
        self.share, self.price, self.rent = bundles.share, joint.price, joint.rent
        self.visits = 0  # of sites, nodes and shares, as a measure of work
        # By node.
        node_weight: Floats = np.zeros(nodes)
        self.node_weight = node_weight  # the shares that it holds
        self.is_kept: Flags = np.zeros(nodes, np.bool_)  # in the last relaxed solution
        self.times_kept: Floats = np.zeros(nodes)  # in the last call of `descend`
        self.overbooked: Ints = np.zeros(nodes, np.int32)  # the pieces below, less its room
        self.rent_step: Floats = np.zeros(nodes)  # signed: the last move
        # By color.
        charged: Floats = np.zeros(colors)
        self.charged = charged  # the price, or the weight of the heaviest node if that is more
        self.heaviest: Ints = np.empty(colors, np.int32)  # that node, if so; else -1
        self.surplus: Ints = np.zeros(colors, np.int32)  # its pieces, less 1
        self.price_step: Floats = np.zeros(colors)
        # By bundle.
        self.taking: Floats = np.zeros(len(bundles))  # the part of the disputing ranks that cut it
        self.share_step: Floats = np.zeros(len(bundles))
        self.last_move: Floats = np.zeros(bundles.share.shape)
        self.relaxation = Relaxation(contest, node_weight, charged, joint.rent)
        self.reduced_costs = ReducedCosts(self.relaxation)

    def descend(self, passes: int, pace: float, targets: Floats, bounds: Floats) -> None:
        """Lower each cluster's bound towards its target, and stop less than 1 above that.

        No step is smaller than Polyak's: `pace` times the distance to the target, divided among
        the multipliers that are in dispute.
        """
        for node in range(len(self.color)):
            self.times_kept[node] = 0
        for cluster in range(len(bounds)):
            self._enter(cluster)
            for _ in range(passes):
                bound = self._bound()
                bounds[cluster] = min(bounds[cluster], bound)
                if bounds[cluster] < targets[cluster] + 1:
                    break
                self._read_pieces()
                self._move(pace * (bound - targets[cluster]) / self._count_disputes())

    def mark_viable(self, values: Floats, nodes: Flags, edges: Flags) -> None:
        """Flag the nodes and edges that an answer can use if it has its cluster's value."""
        for cluster in range(len(values)):
            self._enter(cluster)
            gap = self._bound() - values[cluster]
            self.reduced_costs.mark_within(gap, self.first_site, self.last_site, nodes, edges)

    def _enter(self, cluster: int) -> None:
        self.first_site, self.last_site = self.group_sites[cluster], self.group_sites[cluster + 1]
        self.first_node, self.last_node = self.group_nodes[cluster], self.group_nodes[cluster + 1]
        self.first_color = self.group_colors[cluster]
        self.last_color = self.group_colors[cluster + 1]
        self.first_bundle = self.cluster_bundles[cluster]
        self.last_bundle = self.cluster_bundles[cluster + 1]

    def _bound(self) -> float:
        """No answer in the cluster weighs more."""
        bound = self._spread_shares()
        for color in range(self.first_color, self.last_color):
            self.charged[color], self.heaviest[color] = self.price[color], -1
        # A single node is a piece that needs no room, and the relaxation counts on its not paying.
        for node in range(self.first_node, self.first_node if self.strong else self.last_node):
            color = self.color[node]
            if self.node_weight[node] > self.charged[color]:
                self.charged[color], self.heaviest[color] = self.node_weight[node], node
        for color in range(self.first_color, self.last_color):
            bound += self.charged[color]
        bound += self.relaxation.rise(self.first_site, self.last_site)
        self.visits += self.last_site - self.first_site + self.last_node - self.first_node
        self.visits += (self.last_bundle - self.first_bundle) * self.nodes.shape[1]
        self.visits += self.relaxation.hubs.edges_weighed // 6  # each is that much quicker
        self.relaxation.hubs.edges_weighed = 0
        return bound + 1e-6 + 1e-13 * abs(bound)  # more than floating point can have lost

    def _spread_shares(self) -> float:
        """Weigh the nodes. Returns the weight that no rank has, which counts as kept."""
        for node in range(self.first_node, self.last_node):
            self.node_weight[node] = 0
        total = 0.0
        for bundle in range(self.first_bundle, self.last_bundle):
            unshared = self.weight[bundle]
            for rank in range(self.nodes.shape[1]):
                if self.nodes[bundle, rank] >= 0:
                    self.node_weight[self.nodes[bundle, rank]] += self.share[bundle, rank]
                    unshared -= self.share[bundle, rank]
            # A required bundle may lend the ranks more than it has, as they must keep it.
            if unshared > 0 or self.required[bundle]:
                total += unshared
        return total

    def _read_pieces(self) -> None:
        self.relaxation.descend(self.first_site, self.last_site)
        for color in range(self.first_color, self.last_color):
            self.surplus[color] = -1
        for node in range(self.first_node, self.last_node):
            self.is_kept[node] = self.relaxation.piece[node] >= 0
            if self.relaxation.piece[node] == node:
                self.surplus[self.color[node]] += 1
        for color in range(self.first_color, self.last_color):
            if self.surplus[color] < 0 and self.heaviest[color] >= 0:
                self.is_kept[self.heaviest[color]] = True
            if self.surplus[color] < 0 and (self.heaviest[color] >= 0 or self.price[color] == 0):
                self.surplus[color] = 0
        for node in range(self.first_node, self.last_node):
            self.times_kept[node] += self.is_kept[node]
        if self.strong:
            self._count_tenants()

    def _count_tenants(self) -> None:
        """A fork has room for one piece below it, and for none if its site is covered."""
        for node in range(self.first_node, self.last_node):
            self.overbooked[node] = 0
        for node in range(self.last_node - 1, self.first_node - 1, -1):
            is_top = 1 if self.relaxation.piece[node] == node else 0
            if self.parent[node] >= 0:
                self.overbooked[self.parent[node]] += self.overbooked[node] + is_top
            if self.is_hub[self.site[node]]:
                self.overbooked[node] += is_top
            if self.relaxation.is_free(node):
                self.overbooked[node] -= 1
            is_fork = self.first_child[node] < self.first_child[node + 1]
            if not is_fork or (self.overbooked[node] < 0 and self.rent[node] == 0):
                self.overbooked[node] = 0

    def _count_disputes(self) -> float:
        count = 1.0
        for color in range(self.first_color, self.last_color):
            count += float(self.surplus[color]) * self.surplus[color]
        for node in range(self.first_node, self.last_node if self.strong else self.first_node):
            count += float(self.overbooked[node]) * self.overbooked[node]
        for bundle in range(self.first_bundle, self.last_bundle):
            givers, takers = 0, 0
            for rank in range(self.nodes.shape[1]):
                node = self.nodes[bundle, rank]
                if node >= 0 and not self.is_kept[node]:
                    takers += 1
                elif node >= 0 and self.share[bundle, rank] > 0:
                    givers += 1
            disputed = takers > 0 and (givers > 0 or self.required[bundle])
            self.taking[bundle] = takers / (givers + takers) if disputed else 0.0
            count += disputed
        return count

    def _move(self, least: float) -> None:
        for color in range(self.first_color, self.last_color):
            if self.surplus[color]:
                self.price_step[color] = _step(self.price_step[color], self.surplus[color], least)
                self.price[color] = max(0.0, self.charged[color] + self.price_step[color])
        for node in range(self.first_node, self.last_node if self.strong else self.first_node):
            if self.overbooked[node]:
                self.rent_step[node] = _step(self.rent_step[node], self.overbooked[node], least)
                self.rent[node] = max(0.0, self.rent[node] + self.rent_step[node])
        for bundle in range(self.first_bundle, self.last_bundle):
            if self.taking[bundle] > 0:
                self._move_shares(bundle, least)

    def _move_shares(self, bundle: int, least: float) -> None:
        takers, agreement = 0, 0.0
        for rank in range(self.nodes.shape[1]):
            node = self.nodes[bundle, rank]
            if node >= 0 and self.is_kept[node]:
                agreement -= self.last_move[bundle, rank]
            elif node >= 0:
                takers += 1
                agreement += self.last_move[bundle, rank]
        size = _size(self.share_step[bundle], agreement, least)
        is_required = self.required[bundle]
        self.share_step[bundle] = size if is_required else min(size, self.weight[bundle])
        moved = size * takers if is_required else 0.0
        for rank in range(self.nodes.shape[1]):
            node = self.nodes[bundle, rank]
            if node >= 0 and self.is_kept[node] and not is_required:
                given = min(size * self.taking[bundle], self.share[bundle, rank])
                self.share[bundle, rank] -= given
                self.last_move[bundle, rank] = -given
                moved += given
        for rank in range(self.nodes.shape[1]):
            node = self.nodes[bundle, rank]
            if node >= 0 and not self.is_kept[node]:
                self.share[bundle, rank] += moved / takers
                self.last_move[bundle, rank] = moved / takers
