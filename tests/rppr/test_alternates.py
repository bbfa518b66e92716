import numpy as np
from hypothesis import given

from taxcord.coloring.reading import Reading
from taxcord.coloring.skeletons import build_skeletons
from taxcord.cut.answers import Settings
from taxcord.cut.solve import has_polytomies, solve
from taxcord.rppr.alternates import bordering_colors
from tests.support.brute_force import is_convex
from tests.support.trees import colored_trees


@given(colored_trees(min_leaves=6, max_leaves=14))
def test_alternates_are_the_spanning_colors_that_keep_the_rank_convex(case):
    tree, colors = case
    cut = solve(build_skeletons(tree, colors), Settings(ties=False)).cut
    kept = np.where(cut, -1, colors).tolist()
    spanning = {color for color in kept if color >= 0 and kept.count(color) > 1}
    found = bordering_colors(tree, colors, cut)
    assert list(found) == np.flatnonzero(cut).tolist()
    for leaf, offered in found.items():
        relabeled = {color: [*kept[:leaf], color, *kept[leaf + 1 :]] for color in spanning}
        valid = {color for color in spanning if is_convex(tree, relabeled[color], Reading())}
        # A color could also cross another's span at a polytomy, but is not offered for that.
        assert offered <= valid if has_polytomies(tree, Reading()) else offered == valid
