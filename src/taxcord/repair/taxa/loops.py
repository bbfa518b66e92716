"""The compiled sweeps of the model. Trees are in preorder, given as each node's parent."""

from taxcord.model.arrays import Floats, Ints

try:
    import cython
except ImportError:
    from taxcord.model import no_cython as cython

if not cython.compiled:
    from math import exp, log1p


def heaviest_up(parent: Ints, weights: Floats, colors: Ints) -> None:
    """Replace each weight by the greatest in its clade, and each color by the one of that weight.

    Of equal weights, the lower color wins.
    """
    with cython.nogil:
        for node in range(len(parent) - 1, 0, -1):
            above = parent[node]
            if weights[node] > weights[above] or (
                weights[node] == weights[above] and colors[node] < colors[above]
            ):
                weights[above], colors[above] = weights[node], colors[node]


def score_up(parent: Ints, whole: Floats, divided: Floats, summed: bool) -> None:
    """Add to `divided` what each clade scores if it is not one taxon, as `whole` has it.

    That is the score of the best division (max-sum) or, if `summed`, the log of the sum of
    exp(score) over all divisions (sum-product).
    """
    with cython.nogil:
        for node in range(len(parent) - 1, 0, -1):
            higher, lower = max(whole[node], divided[node]), min(whole[node], divided[node])
            divided[parent[node]] += higher + log1p(exp(lower - higher)) if summed else higher
