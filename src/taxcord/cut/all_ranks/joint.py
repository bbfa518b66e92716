"""The contests of all ranks side by side, tied together by their bundles."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from taxcord.coloring.reading import Reading
from taxcord.coloring.skeletons import Layout, sort_by
from taxcord.cut.reduce import contest_loops
from taxcord.cut.reduce.contest import Contest
from taxcord.cut.reduce.simplify import CUT, KEPT, simplify
from taxcord.model.arrays import Flags, Floats, Ints, look_up, numbering, where


@dataclass(frozen=True, eq=False)
class Bundles:
    """All by bundle. `kept` and `share` are improved in place."""

    nodes: Ints  # and by rank: its skeleton node, or -1 where nothing contests it
    weight: Floats  # whole numbers
    required: Flags  # every answer must keep it
    kept: Flags  # the best answer so far; `Search` makes it valid if it is not
    share: Floats  # and by rank; without columns until the weight is first shared out

    def __len__(self) -> int:
        return len(self.weight)

    def node_weights(self, node_count: int) -> Floats:
        return _sums(self.nodes.ravel(), np.repeat(self.weight, self.nodes.shape[1]), node_count)

    def best_first(self, score: Floats) -> Ints:
        """The required bundles, and then the others by score and by weight."""
        return np.lexsort((-self.weight, -score, ~self.required)).astype(np.int32)

    def take(self, chosen: Ints) -> "Bundles":
        return Bundles(
            self.nodes[chosen],
            self.weight[chosen],
            self.required[chosen],
            self.kept[chosen],
            self.share[chosen],
        )


@dataclass(frozen=True, eq=False)
class Joint:
    """The groups of `contest` are the clusters, and the bundles of each are consecutive."""

    contest: Contest
    bundles: Bundles
    first_bundle: Ints  # by cluster, and one more
    price: Floats  # by color; improved in place
    rent: Floats  # by node; likewise

    @property
    def cluster_count(self) -> int:
        return self.contest.group_count

    @property
    def size(self) -> int:
        """The work of one pass."""
        return len(self.contest.is_hub) + len(self.rent) + self.bundles.nodes.size

    @cached_property
    def cluster(self) -> Ints:
        """By bundle."""
        return _owners(self.first_bundle)

    def bundles_of(self, cluster: int) -> slice:
        return slice(int(self.first_bundle[cluster]), int(self.first_bundle[cluster + 1]))

    def weigh(self, chosen: Flags) -> Floats:
        """By cluster: the weight of the chosen bundles."""
        return _sums(self.cluster, self.bundles.weight * chosen, self.cluster_count)

    def restricted(self, alive: Flags, edges: Flags | None = None) -> tuple["Joint", Ints]:
        """What is still contested with only these bundles and edges, and each bundle's fate."""
        layout, chosen = self.contest.layout, where(alive)
        joint, moved = self._handed_on(
            layout if edges is None else layout.with_edges(edges), self.bundles.take(chosen)
        )
        fate = np.full(len(alive), CUT, np.int32)
        fate[chosen] = moved
        return joint, fate

    def alone(self, cluster: int) -> tuple["Joint", Ints]:
        """One cluster as a problem of its own, and the fate of each of its bundles."""
        own, contest = self.bundles_of(cluster), self.contest
        bundles = self.bundles.take(np.arange(own.start, own.stop, dtype=np.int32))
        nodes = _shifted(bundles.nodes, -contest.group_nodes[cluster])
        return self._handed_on(contest.layout_of(cluster), replace(bundles, nodes=nodes), cluster)

    def _handed_on(self, layout: Layout, items: Bundles, cluster: int = 0) -> tuple["Joint", Ints]:
        """The layout's nodes are numbered from the first of this cluster."""
        joint, fate, origin = _arrange(layout, items, self.contest.reading)
        origin = origin + self.contest.group_nodes[cluster]
        joint.price[joint.contest.layout.color] = self.price[self.contest.layout.color[origin]]
        joint.rent[:] = self.rent[origin] * (np.diff(joint.contest.first_child) > 0)
        return joint, fate


def join(layouts: Sequence[Layout], items: Bundles, reading: Reading) -> tuple[Joint, Ints]:
    """Also returns each item's bundle, or KEPT. An item's nodes are those of the single layouts."""
    sites, nodes, colors = (
        np.cumsum([0, *sizes], dtype=np.int32)
        for sizes in (
            [len(one.site_parent) for one in layouts],
            [len(one.site) for one in layouts],
            [one.color.max(initial=-1) + 1 for one in layouts],
        )
    )
    layout = Layout(
        np.concatenate([_shifted(one.site_parent, sites[i]) for i, one in enumerate(layouts)]),
        np.concatenate([one.site + sites[i] for i, one in enumerate(layouts)]),
        np.concatenate([_shifted(one.parent, nodes[i]) for i, one in enumerate(layouts)]),
        np.concatenate([one.color + colors[i] for i, one in enumerate(layouts)]),
    )
    # Most leaves are like the one before, and it is cheap to merge those first.
    starts = starts_of_runs(items.nodes)
    run = np.cumsum(starts, dtype=np.int32) - 1
    runs = _merge(items, run, _shifted(items.nodes[starts], nodes[:-1]))
    joint, fate, _ = _arrange(layout, runs, reading)
    return joint, fate[run]


def starts_of_runs(rows: Ints) -> Flags:
    """Which rows differ from the one before."""
    starts = np.ones(len(rows), np.bool_)
    starts[1:] = (rows[1:] != rows[:-1]).any(axis=1)
    return starts


def _shifted(numbers: Ints, by: Ints) -> Ints:
    return np.where(numbers < 0, np.int32(-1), numbers + by)


def _arrange(layout: Layout, items: Bundles, reading: Reading) -> tuple[Joint, Ints, Ints]:
    """The joint problem, each item's bundle or KEPT, and the given node for each of its nodes.

    `simplify` only merges nodes that can always be kept together, whatever they weigh, so it
    loses no optimum of all ranks either.
    """
    contest, moved, origin = simplify(layout, items.node_weights(len(layout.site)), reading)
    nodes = look_up(np.maximum(moved, -1), items.nodes)
    contested = where(nodes.max(axis=1) >= 0)
    twin = _first_equal_rows(nodes[contested])
    firsts = where(twin == np.arange(len(twin)))
    nodes = nodes[contested[firsts]]

    groups = look_up(_owners(contest.group_nodes), nodes)
    home = groups.max(axis=1)
    cluster = np.arange(contest.group_count, dtype=np.int32)
    rows, ranks = np.nonzero((groups >= 0) & (groups != home[:, None]))
    contest_loops.number_components(home[rows], groups[rows, ranks], cluster)
    contest, node_order = _regroup(contest, cluster)
    order, first_bundle = sort_by(cluster[home], contest.group_count)

    fate = np.full(len(items), KEPT, np.int32)
    fate[contested] = numbering(firsts[order], len(twin))[twin]
    bundles = _merge(items, fate, numbering(node_order, len(node_order))[nodes[order]])
    bundles = replace(bundles, share=_share_out(bundles))
    price, rent = np.zeros(contest.color_count), np.zeros(len(node_order))
    return Joint(contest, bundles, first_bundle, price, rent), fate, origin[node_order]


def _first_equal_rows(rows: Ints) -> Ints:
    """For each row, the first one that equals it. A clash of hashes only costs a merger."""
    factors = np.random.default_rng(0).integers(2**62, size=rows.shape[1])
    order = np.argsort(rows @ factors, kind="stable").astype(np.int32)
    is_new, first = starts_of_runs(rows[order]), np.empty(len(rows), np.int32)
    first[order] = order[is_new][np.cumsum(is_new) - 1]
    return first


def _merge(items: Bundles, fate: Ints, nodes: Ints) -> Bundles:
    bundle, count = np.maximum(fate, -1), len(nodes)
    share = np.zeros((count, items.share.shape[1]))
    for rank, column in enumerate(items.share.T):
        share[:, rank] = _sums(bundle, column, count)
    return Bundles(
        nodes,
        _sums(bundle, items.weight, count),
        _sums(bundle, items.required, count) > 0,
        _sums(bundle, items.kept, count) > 0,
        share,
    )


def _share_out(bundles: Bundles) -> Floats:
    """The ranks that contest a bundle keep their shares, and get the rest of it in equal parts."""
    contested = bundles.nodes >= 0
    share = bundles.share * contested if bundles.share.size else np.zeros(contested.shape)
    unshared = (bundles.weight - share.sum(axis=1)).clip(0)
    share += contested * (unshared / contested.sum(axis=1))[:, None]
    return share


def _regroup(contest: Contest, cluster: Ints) -> tuple[Contest, Ints]:
    """Make one group of those in each cluster. Also returns the new order of the nodes."""
    layout, count = contest.layout, int(cluster.max(initial=-1)) + 1
    (sites, group_sites), (nodes, group_nodes), (colors, group_colors) = (
        sort_by(np.repeat(cluster, np.diff(starts)), count)
        for starts in (contest.group_sites, contest.group_nodes, contest.group_colors)
    )
    new_site, new_node, new_color = (numbering(old, len(old)) for old in (sites, nodes, colors))
    layout = Layout(
        new_site[layout.site_parent[sites]],
        new_site[layout.site[nodes]],
        new_node[layout.parent[nodes]],
        new_color[layout.color[nodes]],
    )
    children, first_child = sort_by(layout.parent, len(nodes))
    regrouped = replace(
        contest,
        layout=layout,
        weight=contest.weight[nodes],
        is_hub=contest.is_hub[sites],
        branch=new_site[contest.branch[nodes]],
        first_node=sort_by(layout.site, len(sites))[1],
        children=children,
        first_child=first_child,
        group_sites=group_sites,
        group_nodes=group_nodes,
        group_colors=group_colors,
    )
    return regrouped, nodes


def _owners(starts: Ints) -> Ints:
    return np.repeat(np.arange(len(starts) - 1, dtype=np.int32), np.diff(starts))


def _sums(owner: Ints, amounts: Floats | Flags, count: int) -> Floats:
    """The total for each owner; -1 is none."""
    return np.bincount(owner + 1, amounts, count + 1)[1:].astype(np.float64)
