"""Unite the taxa of a rank that are mixed through each other, or spelled nearly alike.

Each pair is judged on the tree of its own leaves. On the whole tree a merge would also pay where a
sound taxon merely stands between two parts of another.
"""

from dataclasses import replace

import numpy as np

from taxcord.coloring.reading import Reading
from taxcord.coloring.skeletons import build_skeletons
from taxcord.coloring.spans import tangled_colors
from taxcord.cut.answers import Settings
from taxcord.cut.solve import solve
from taxcord.model.arrays import Flags, Floats, Ints, look_up, where
from taxcord.model.slips import find_slips, is_slip, shared_start
from taxcord.model.suffixes import in_genus
from taxcord.model.taxonomy import UNCOLORED, without_leaves
from taxcord.model.texts import Texts
from taxcord.model.tree import Tree
from taxcord.repair.groups import Groups, highest, totals
from taxcord.repair.taxa.draft import Draft, Finding, Reason
from taxcord.repair.taxa.measures.ages import common_ancestors, oldest_usual
from taxcord.repair.taxa.measures.far import part_far_leaves
from taxcord.repair.taxa.measures.mixing import look_random, side_by_side, touching

_MOST_ROUNDS = 4  # each merges pairs, so up to 16 names can become one
_LEAST_SAVING = 3  # units; two are strays, unless the taxa must be clades or have hardly more
_MORE_ACROSS_PARENTS = 2  # since the taxon that goes then changes its parents too
_LEAST_SHARE = 0.25  # of a taxon; less is only its fringe
_MOST_NAMES_READ = 20


def mixed_saving(smaller: Floats) -> Floats:
    """The least that uniting two taxa saves if their names were dealt out at random.

    That is nearly two thirds of the smaller one's m units, give or take a multiple of sqrt(m).
    Two clades that have swapped some leaves save less.
    """
    least: Floats = 0.6 * smaller - 0.7 * np.sqrt(smaller)
    return least


def merge_taxa(draft: Draft, depth: int, settings: Settings) -> None:
    tried: set[tuple[int, int]] = set()
    names = draft.dataset.taxonomy.ranks[depth].taxon_names
    slips = find_slips(names) if depth <= draft.genus_depth else []  # species are too many to pay
    for _ in range(_MOST_ROUNDS):
        if not _Round(draft, depth, replace(settings, ties=False), tried).run(slips):
            return


class _Round:
    """Each unit counts once, by one of its leaves: a hundred strains are one piece of evidence."""

    def __init__(
        self, draft: Draft, depth: int, settings: Settings, tried: set[tuple[int, int]]
    ) -> None:
        self._draft, self._depth, self._settings, self._tried = draft, depth, settings, tried
        self._count, self._all = draft.counts[depth], draft.judged(depth)
        self._names = draft.dataset.taxonomy.ranks[depth].taxon_names
        units = without_leaves(draft.unit_numbers(depth), self._all < 0)
        groups = Groups(units, int(units.max()) + 1)
        # The middle leaf of a unit is the least likely to be a stray.
        middles = (np.cumsum(groups.sizes) - (groups.sizes + 1) // 2)[groups.sizes > 0]
        chosen = groups.order[middles]
        self._colors = np.full(len(units), UNCOLORED, np.int32)
        self._colors[chosen] = self._all[chosen]
        self._sizes = totals(self._colors, None, self._count)
        self._leaves = Groups(draft.colors[depth], self._count)
        self._lineages = draft.lineages(depth)

    def run(self, slips: list[tuple[int, int]]) -> bool:
        """Whether any pair was tried."""
        pairs, needed = self._match(*self._candidates(slips))
        if not len(pairs):
            return False
        bodies, are_clades = self._main_bodies(pairs)
        tree, leaves = side_by_side(self._draft.tree, bodies)
        colors = self._colors[leaves]
        savings = self._costs(tree, colors)[pairs].sum(axis=1)
        mixed = np.isin(
            pairs[:, 0], tangled_colors(build_skeletons(tree, colors).layout, Reading())
        )
        are_near = (totals(colors, None, self._count) >= (1 - _LEAST_SHARE) * self._sizes)[
            pairs
        ].all(axis=1)
        are_one = are_clades | (needed == 0) | (mixed & self._are_young(bodies, len(pairs)))
        if self._depth >= self._draft.genus_depth:  # a merge would rename species
            mutual = savings >= _LEAST_SHARE * self._sizes[pairs].max(axis=1)
            are_one &= ~mixed | (needed == 0) | mutual | look_random(tree, colors, pairs)
        good = where((savings >= needed) & are_near & are_one)
        if len(good):
            saved = self._smallest_cuts(pairs[good])
            weights = totals(self._all, self._draft.weights, self._count)
            for row in good.tolist():
                one, other = pairs[row].tolist()
                saves = saved[one] + saved[other]
                if needed[row] <= 1 or saves >= _LEAST_SHARE * min(weights[one], weights[other]):
                    self._merge(one, other, savings[row], saves, mixed[row])
        return True

    def _candidates(self, slips: list[tuple[int, int]]) -> tuple[Ints, Ints]:
        """The pairs that touch, and how often; and like names with another taxon between them.

        Those count only if one is in a conflict, since Icteridae and Icteriidae are both real.
        """
        pairs, contacts = touching(self._draft.tree, self._colors)
        alike = np.array(slips, np.int32).reshape(-1, 2)
        keys = np.array([self._count, 1], np.int64)
        alike = alike[self._sizes[alike].all(axis=1) & ~np.isin(alike @ keys, pairs @ keys)]
        if len(alike):
            alike = alike[np.isin(alike, self._tangled(self._all)).any(axis=1)]
        return np.concatenate([pairs, alike]), np.pad(contacts, (0, len(alike)))

    def _tangled(self, colors: Ints) -> Ints:
        layout = build_skeletons(self._draft.tree, colors).layout
        return tangled_colors(layout, self._settings.reading)

    def _match(self, pairs: Ints, contacts: Ints) -> tuple[Ints, Floats]:
        """Pairs without a taxon in common, each with the saving that would justify a merge."""
        if not len(pairs):
            return pairs, np.zeros(0)
        reading, smaller = self._settings.reading, self._sizes[pairs].min(axis=1)
        parents = self._lineages[:-1, pairs]
        siblings = ((parents[..., 0] == parents[..., 1]) | (parents < 0).any(axis=2)).all(axis=0)
        are_tiny = self._sizes[pairs].max(axis=1) <= _LEAST_SAVING
        least = _LEAST_SAVING - (are_tiny | reading.strong)
        needed = np.maximum(mixed_saving(smaller), least + _MORE_ACROSS_PARENTS * ~siblings)
        in_conflict = np.isin(pairs, self._tangled(self._colors)).any(axis=1)
        # Two taxa that are strewn among many others are no more mixed with each other than those.
        all_contacts = np.bincount(pairs.ravel(), np.repeat(contacts, 2))[pairs]
        in_conflict &= 2 * contacts >= all_contacts.min(axis=1)
        for row in where(siblings & in_conflict).tolist():
            one, other = pairs[row].tolist()
            if self._bears(one, other) or self._bears(other, one):
                needed[row] = 1
        for row in _alike_pairs(self._names, pairs):
            needed[row] = 0 if self._is_respelling(pairs[row], siblings[row]) else least[row]
        rows = where((needed == 0) | (in_conflict & (smaller >= needed)))
        matched, used = [], set[int]()
        for row in rows[np.lexsort((-contacts[rows] / np.sqrt(smaller[rows]), needed[rows] > 1))]:
            one, other = pairs[row].tolist()
            if (one, other) not in self._tried and used.isdisjoint((one, other)):
                used |= {one, other}
                self._tried.add((one, other))
                matched.append(row)
        return pairs[matched], needed[matched]

    def _costs(self, tree: Tree, colors: Ints) -> Floats:
        """By taxon, what falls on it of the cheapest repair."""
        solved = solve(build_skeletons(tree, colors), self._settings)
        parts, cost = solved.parts, self._settings.split_cost
        assert parts is not None
        assert cost is not None
        further = totals(parts.taxa[parts.first_further :], None, self._count)
        return totals(colors[solved.cut], None, self._count) + cost * further

    def _smallest_cuts(self, pairs: Ints) -> Floats:
        """By taxon, the weight that it loses to the other of its pair, with all leaves counted."""
        numbers = np.full(self._count, UNCOLORED, np.int32)
        numbers[pairs] = np.arange(len(pairs))[:, None]
        tree, leaves = side_by_side(self._draft.tree, look_up(numbers, self._all))
        colors, weights = self._all[leaves], self._draft.weights[leaves]
        plain = replace(self._settings, split_cost=None)
        cut = solve(build_skeletons(tree, colors), plain, weights).cut
        return totals(colors[cut], weights[cut], self._count)

    def _main_bodies(self, pairs: Ints) -> tuple[Ints, Flags]:
        """By leaf, the number of its pair, unless it lies far from most leaves of the pair.

        And by pair, whether those leaves make a clade.
        """
        tree, numbers = self._draft.tree, np.arange(self._count, dtype=np.int32) + len(pairs)
        numbers[pairs] = np.arange(len(pairs))[:, None]
        united = look_up(numbers, self._colors)
        skeletons = build_skeletons(tree, united)
        fragments = part_far_leaves(skeletons)
        if fragments is not None:
            sizes = look_up(np.bincount(fragments + 1)[1:].astype(np.int32), fragments)
            largest = highest(united, sizes, int(united.max()) + 1)
            united = without_leaves(united, sizes < look_up(largest, united))
            skeletons = build_skeletons(tree, united)
        no_clades = tangled_colors(skeletons.layout, Reading(strong=True))
        are_clades = ~np.isin(np.arange(len(pairs)), no_clades)
        return without_leaves(united, united >= len(pairs)), are_clades

    def _are_young(self, bodies: Ints, count: int) -> Flags:
        """By pair: united, it would be no older than taxa of its rank are, as far as is known."""
        tree, divergence = self._draft.tree, self._draft.divergence
        tops = common_ancestors(tree, self._colors, self._count)
        are_clades = tree.count_below(self._colors >= 0)[tops] == self._sizes
        oldest = oldest_usual(divergence, tops[are_clades & (self._sizes > 1)])
        if divergence is None or oldest is None:
            return np.ones(count, np.bool_)
        return divergence[common_ancestors(tree, bodies, count)] >= oldest

    def _is_respelling(self, pair: Ints, are_siblings: bool) -> bool:
        """Whether two like names that lie together are one, even if they are in no conflict."""
        one, other = (self._names[color] for color in pair)
        if _letters(one) == _letters(other):
            return True
        # Real names can be as close, so the two must also be most of the clade that joins them.
        tree, leaves = self._draft.tree, np.append(*map(self._leaves.__getitem__, pair))
        node, last = tree.leaves[leaves.min()], tree.leaves[leaves.max()]
        while tree.end[node] <= last:
            node = tree.parent[node]
        around = self._all[tree.leaves_before[node] : tree.leaves_before[tree.end[node]]]
        return bool(are_siblings and 3 * len(leaves) > 2 * np.count_nonzero(around >= 0))

    def _bears(self, taxon: int, other: int) -> bool:
        """Whether most names below a taxon are binomials of the other, and not its own."""
        ranks, depth = self._draft.dataset.taxonomy.ranks, self._depth
        if depth + 1 == len(ranks):
            return False
        below = ranks[depth + 1].colors[self._leaves[taxon][:_MOST_NAMES_READ]]
        names = ranks[depth + 1].taxon_names.take(below[below >= 0]).tolist()
        ours, theirs = self._names[taxon], self._names[other]
        borne = [name for name in names if in_genus(name, theirs, "") != name]
        if len(ours) >= len(theirs):
            borne = [name for name in borne if in_genus(name, ours, "") == name]
        return 2 * len(borne) > len(names)

    def _names_around(self, one: int, other: int) -> list[str]:
        """The names of some leaves of two taxa, at the ranks next above and below."""
        leaves = np.append(*(self._leaves[taxon][:_MOST_NAMES_READ] for taxon in (one, other)))
        return [
            rank.taxon_names[color]
            for depth, rank in enumerate(self._draft.dataset.taxonomy.ranks)
            if abs(depth - self._depth) == 1
            for color in set(rank.colors[leaves].tolist()) - {UNCOLORED}
        ]

    def _merge(self, one: int, other: int, saving: float, saves: float, mixed: bool) -> None:
        draft, alike = self._draft, _are_alike(self._names[one], self._names[other])
        relatives = self._names_around(one, other) if alike else []

        def claim(taxon: int, rival: int) -> tuple[bool, bool, int, float, str]:
            leaves = self._leaves[taxon]
            free, weight = not draft.protected[leaves].any(), float(draft.weights[leaves].sum())
            # Of two spellings, the right one shares its stem with the type genus or the order.
            name = self._names[taxon]
            stem = max((shared_start(name, near) for near in relatives), default=0)
            return free, not self._bears(rival, taxon), -stem, -weight, name

        stays, goes = (one, other) if claim(one, other) <= claim(other, one) else (other, one)
        if draft.protected[self._leaves[goes]].any():
            return
        reason: Reason = "spelling" if alike else "mixed" if mixed else "inside"
        confidence = round(1 - 0.5 ** (float(saving) + alike), 4)
        neighbor = self._depth, self._leaves.middle(stays)
        evidence = Finding(reason, float(saves), confidence, neighbor)
        draft.merge(self._leaves[goes], self._lineages[:, stays], evidence)


def _letters(name: str) -> str:
    return "".join(filter(str.isalnum, name.casefold()))


def _alike_pairs(names: Texts, pairs: Ints) -> list[int]:
    """Nearly every taxon touches another, so those numbered otherwise are dropped at a glance."""
    text = np.frombuffer(names.data, np.uint8)
    last = text[names.ends[pairs] - 1]
    is_numbered = ((last >= ord("0")) & (last <= ord("9"))).all(axis=1)
    rows = where(~is_numbered | (last[:, 0] == last[:, 1]))
    ones, others = (names.take(side).tolist() for side in pairs[rows].T)
    return [
        row for row, *both in zip(rows.tolist(), ones, others, strict=True) if _are_alike(*both)
    ]


def _are_alike(one: str, other: str) -> bool:
    return one == other or is_slip(one, other)
