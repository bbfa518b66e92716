"""One stock of small random trees and colorings."""

import random

import numpy as np
from hypothesis import strategies as st

from taxcord.model.tree import Tree


def tree_from_nested(nested, lengths=None):
    """A tree from nested lists whose innermost items are leaf names.

    `lengths`, if given, is called once per node for the text of its branch length.
    """
    parent, labels, todo = [], [], [(nested, -1)]
    while todo:
        item, above = todo.pop()
        parent.append(above)
        labels.append(item if isinstance(item, str) else "")
        if not isinstance(item, str):
            todo += [(child, len(parent) - 1) for child in reversed(item)]
    texts = lengths and ["", *(lengths() for _ in parent[1:])]
    return Tree.build(parent, labels, texts)


def random_nested(rng, leaves, widest=2, one_child_share=0.0):
    """Nested lists over the leaves t0, t1, ..., with up to `widest` children per node."""
    items = [f"t{number}" for number in range(leaves)]
    while len(items) > 1:
        rng.shuffle(items)
        width = 1 if rng.random() < one_child_share else rng.randint(2, min(widest, len(items)))
        items[-width:] = [items[-width:]]
    return items[0]


@st.composite
def trees(draw, min_leaves=2, max_leaves=9, with_lengths=False):
    """Binary trees, and trees with polytomies and one-child nodes."""
    rng = draw(st.randoms(use_true_random=True))
    nested = random_nested(
        rng,
        rng.randint(min_leaves, max_leaves),
        draw(st.sampled_from([2, 3, 6])),
        draw(st.sampled_from([0, 0.2])),
    )
    return tree_from_nested(
        nested, (lambda: f"{rng.uniform(0.01, 2):.3f}") if with_lengths else None
    )


@st.composite
def colored_trees(draw, most_colors=4, **tree_options):
    """A tree and a color for each leaf, -1 for an uncolored one."""
    tree = draw(trees(**tree_options))
    rng = draw(st.randoms(use_true_random=True))
    palette, blank_share = rng.randint(2, most_colors), rng.choice([0, 0, 0.2])
    colors = [-1 if rng.random() < blank_share else rng.randrange(palette) for _ in tree.leaves]
    return tree, np.array(colors, np.int32)


def scrambled(seed, leaves, color_count, widest):
    rng = random.Random(seed)
    tree = tree_from_nested(random_nested(rng, leaves, widest))
    return tree, np.array([rng.randrange(color_count) for _ in range(leaves)], np.int32)


def members(flags):
    return frozenset(np.flatnonzero(flags).tolist())
