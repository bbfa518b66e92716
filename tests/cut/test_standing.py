"""Each taxon's standing, against the definitions."""

from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from taxcord.coloring.reading import Reading
from taxcord.coloring.standing import find_standings
from taxcord.model.taxonomy import Rank
from taxcord.model.texts import Texts
from tests.support.brute_force import territory
from tests.support.trees import colored_trees


def rank_of(colors):
    return Rank("genus", colors, Texts.of(map(str, range(max(colors) + 1))))


def most_parsimonious(tree, colors, color):
    """Try every state of every inner node. The children of a node that differ from it cost 1."""
    labeled = tree.count_below(colors >= 0) > 0
    inner = np.flatnonzero(labeled & ~tree.is_leaf).tolist()
    state = dict(zip(tree.leaves.tolist(), (colors == color).tolist(), strict=True))
    children = {node: [c for c in tree.children(node) if labeled[c]] for node in inner}
    found = []
    for states in product([False, True], repeat=len(inner)):
        state |= dict(zip(inner, states, strict=True))
        changed = [n for n in inner if any(state[c] != state[n] for c in children[n])]
        found.append((state[0] + len(changed), state[0] + sum(not state[n] for n in changed)))
    return min(found)


@settings(max_examples=150)
@given(colored_trees(3, min_leaves=4, max_leaves=9), st.randoms(use_true_random=True))
def test_standing_enclosed_taxa_and_support_follow_their_definitions(colored, rng):
    tree, colors = colored
    if colors.max() < 0 or (~tree.is_leaf).sum() > 9:
        return
    supports = np.array([rng.randrange(100) for _ in range(len(tree))], float)
    found = find_standings(tree, rank_of(colors), supports)
    words, enclosed = found.words(), found.enclosed()
    for color in set(colors.tolist()) - {-1}:
        changes, gains = most_parsimonious(tree, colors, color)
        assert (found.gains[color], found.losses[color]) == (gains, changes - gains)
        own = np.flatnonzero(colors == color).tolist()
        land = territory(tree, own, Reading(strong=True))
        inside = {c for c, node in zip(colors, tree.leaves, strict=True) if node in land}
        inside -= {-1, color}
        assert (words[color] in ("alone", "monophyletic")) == (not inside)
        assert set(enclosed.get(color, ())) == (inside if words[color] == "paraphyletic" else set())
        members = tree.count_below(colors == color)
        against = (members > 0) & (members < len(own)) & (tree.count_below(colors >= 0) > members)
        expected = supports[against].max() if against.any() else np.nan
        assert found.support[color] == pytest.approx(expected, nan_ok=True)
