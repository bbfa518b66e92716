"""Unite the taxa of a rank that are mixed through each other, or spelled nearly alike."""

from dataclasses import replace

import numpy as np

from taxcord.coloring.skeleton_loops import MIXED
from taxcord.coloring.skeletons import build_skeletons, clade_colors
from taxcord.cut.answers import Settings
from taxcord.cut.solve import solve
from taxcord.model.arrays import Flags, Floats, Ints, look_up, where
from taxcord.model.slips import is_slip
from taxcord.model.suffixes import in_genus
from taxcord.model.taxonomy import UNCOLORED, without_leaves
from taxcord.model.tree import Tree
from taxcord.revision.draft import Draft, Evidence
from taxcord.revision.groups import Groups, totals

_MOST_ROUNDS = 4  # each merges pairs, so up to 16 names can become one
_LEAST_SAVING = 2  # units; one is a stray
_LEAST_ACROSS_PARENTS = 4  # since the smaller taxon then changes its parents too


def mixed_saving(smaller: Floats) -> Floats:
    """The least that uniting two taxa saves if their names were dealt out at random.

    In trials on real genera it saved about two thirds of the smaller one's m units, and seldom
    less than that by more than 0.8 sqrt(m). Two clades that have swapped a few leaves save less.
    """
    least: Floats = 2 / 3 * smaller - 0.8 * np.sqrt(smaller)
    return least


def merge_taxa(draft: Draft, depth: int, settings: Settings) -> None:
    refused: set[tuple[int, int]] = set()
    for _ in range(_MOST_ROUNDS):
        if not _Round(draft, depth, replace(settings, ties=False), refused).run():
            return


class _Round:
    """Each unit counts once, by one of its leaves: a hundred strains are one piece of evidence."""

    def __init__(
        self, draft: Draft, depth: int, settings: Settings, refused: set[tuple[int, int]]
    ) -> None:
        self._draft, self._depth, self._settings, self._refused = draft, depth, settings, refused
        self._count, self._all = draft.counts[depth], draft.judged(depth)
        self._names = draft.dataset.taxonomy.ranks[depth].taxon_names
        units = without_leaves(draft.unit_numbers(depth), self._all < 0)
        groups = Groups(units, int(units.max()) + 1)
        chosen = groups.order[(np.cumsum(groups.sizes) - (groups.sizes + 1) // 2)[groups.sizes > 0]]
        self._colors = np.full(len(units), UNCOLORED, np.int32)
        self._colors[chosen] = self._all[chosen]
        self._unit_weights = np.append(totals(units, draft.weights, len(groups.sizes)), 0)[units]
        self._sizes = totals(self._colors, None, self._count)
        self._leaves = Groups(draft.colors[depth], self._count)
        self._lineages = draft.lineages(depth)

    def run(self) -> bool:
        """Whether any pair was tried."""
        pairs, contacts = _touching(self._draft.tree, self._colors)
        if not len(pairs):
            return False
        costs, displaced = self._solve(self._colors)
        tried = self._match(pairs, contacts, costs)
        if not tried:
            return False
        united = np.arange(self._count, dtype=np.int32)
        for one, other, _ in tried:
            united[other] = one
        after, still = self._solve(look_up(united, self._colors))
        left = totals(self._colors, still, self._count)
        freed = totals(self._colors, self._unit_weights * (1.0 * displaced - still), self._count)
        for one, other, needed in tried:
            self._refused.add((one, other))
            saving = costs[one] + costs[other] - after[one]
            holds = all(2 * left[taxon] < self._sizes[taxon] for taxon in (one, other))
            if holds and saving >= needed:
                self._merge(one, other, saving, max(0.0, float(freed[one] + freed[other])))
        return True

    def _solve(self, colors: Ints) -> tuple[Floats, Flags]:
        """The cost that falls on each taxon, and the leaves outside its heaviest part."""
        solved = solve(build_skeletons(self._draft.tree, colors), self._settings)
        parts, cost = solved.parts, self._settings.split_cost
        assert parts is not None
        assert cost is not None
        further = totals(parts.taxa[parts.first_further :], None, self._count)
        costs = totals(colors[solved.cut], None, self._count) + cost * further
        return costs, solved.cut | (parts.colors != colors)

    def _match(self, pairs: Ints, contacts: Ints, costs: Floats) -> list[tuple[int, int, float]]:
        """Pairs without a taxon in common, each with the saving that would justify it."""
        smaller, at_stake = self._sizes[pairs].min(axis=1), costs[pairs].sum(axis=1)
        parents = self._lineages[:-1, pairs]
        siblings = ((parents[..., 0] == parents[..., 1]) | (parents < 0).any(axis=2)).all(axis=0)
        least = np.where(siblings, _LEAST_SAVING, _LEAST_ACROSS_PARENTS)
        needed = np.maximum(mixed_saving(smaller), least)
        names = [self._names.take(side).tolist() for side in pairs.T]
        for row, (one, other) in enumerate(zip(*names, strict=True)):
            if one == other or (_could_be_slip(one, other) and is_slip(one, other)):
                needed[row] = 0 if self._is_respelling(pairs[row], contacts[row]) else 1
        for row in where(siblings & (at_stake > 0) & (needed > 1)).tolist():
            one, other = pairs[row].tolist()
            if self._bears(one, other) or self._bears(other, one):
                needed[row] = 1
        rows = where(at_stake >= needed)
        matched, used = [], set[int]()
        for row in rows[np.lexsort((needed[rows], -contacts[rows] / smaller[rows]))].tolist():
            one, other = pairs[row].tolist()
            if (one, other) not in self._refused and used.isdisjoint((one, other)):
                used |= {one, other}
                matched.append((one, other, float(needed[row])))
        return matched

    def _is_respelling(self, pair: Ints, contacts: int) -> bool:
        """Whether like names are one even without a conflict. Sisters may be alike by right."""
        one, other = (self._names[color] for color in pair)
        if _letters(one) == _letters(other) or contacts > 1:
            return True
        tree, (small, large) = (
            self._draft.tree,
            sorted(map(self._leaves.__getitem__, pair), key=len),
        )
        return len(large) > 1 and _encloses(tree, large, small)

    def _bears(self, taxon: int, other: int) -> bool:
        """Whether most names below a taxon are binomials of the other."""
        ranks, depth = self._draft.dataset.taxonomy.ranks, self._depth
        if depth + 1 == len(ranks) or self._names[taxon] == self._names[other]:
            return False
        below = ranks[depth + 1].colors[self._leaves[taxon][:_MOST_NAMES_READ]]
        names = ranks[depth + 1].taxon_names.take(below[below >= 0])
        return 2 * sum(in_genus(name, self._names[other], "") != name for name in names) > len(
            names
        )

    def _merge(self, one: int, other: int, saving: float, saves: float) -> None:
        draft = self._draft

        def claim(taxon: int, rival: int) -> tuple[object, ...]:
            leaves = self._leaves[taxon]
            return (
                not draft.protected[leaves].any(),
                not self._bears(rival, taxon),
                -draft.weights[leaves].sum(),
                self._names[taxon],
            )

        stays, goes = (one, other) if claim(one, other) <= claim(other, one) else (other, one)
        if draft.protected[self._leaves[goes]].any():
            return
        alike = self._names[one] == self._names[other] or is_slip(
            self._names[one], self._names[other]
        )
        confidence = round(1 - 0.5 ** (saving + 2 * alike), 4)
        evidence = Evidence(
            "spelling" if alike else "mixed", saves, confidence, (self._depth, stays)
        )
        draft.merge(self._leaves[goes], self._lineages[:, stays], evidence)


_MOST_NAMES_READ = 100


def _letters(name: str) -> str:
    return "".join(filter(str.isalnum, name.casefold()))


def _could_be_slip(one: str, other: str) -> bool:
    """A quick look, since nearly every taxon touches another: one end must be unchanged."""
    return abs(len(one) - len(other)) < 6 and not (one[-1].isdigit() and one[-1] != other[-1])


def _encloses(tree: Tree, large: Ints, small: Ints) -> bool:
    """Whether the common ancestor of the one set of leaves has the other below it."""
    node, last = int(tree.leaves[large[0]]), tree.leaves[large[-1]]
    while tree.end[node] <= last:
        node = int(tree.parent[node])
    return bool(node < tree.leaves[small[0]] and tree.leaves[small[-1]] < tree.end[node])


def _touching(tree: Tree, colors: Ints) -> tuple[Ints, Ints]:
    """The pairs of colors that have clumps as sisters, and how often."""
    leaves = where(colors >= 0)
    mixed = clade_colors(tree.parent, tree.leaves, colors) == MIXED
    forks = tree.nearest_marked(mixed)[tree.leaves[leaves]]
    order = np.argsort(forks, kind="stable")
    forks, found = forks[order], colors[leaves[order]].astype(np.int64)
    meet = (forks[1:] == forks[:-1]) & (found[1:] != found[:-1])
    ones, others = found[:-1][meet], found[1:][meet]
    keys, counts = np.unique(
        np.minimum(ones, others) << 32 | np.maximum(ones, others), return_counts=True
    )
    return np.column_stack(np.divmod(keys, 1 << 32)).astype(np.int32), counts.astype(np.int32)
