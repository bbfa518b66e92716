"""Protected leaves are never cut, so they have to agree with each other."""

from taxcord.coloring.conflicts import find_conflicts
from taxcord.coloring.reading import Reading
from taxcord.coloring.skeletons import build_skeletons
from taxcord.coloring.spans import skeletons_are_convex
from taxcord.cut.answers import Settings
from taxcord.cut.solve import solve
from taxcord.model.arrays import Flags
from taxcord.model.errors import InputError
from taxcord.model.messages import counted, examples
from taxcord.model.taxonomy import Rank, without_leaves
from taxcord.model.tree import Tree

_CONFLICTS_SHOWN = 3
_MOST_WORK = 5e6  # The message needs a small cut, not a proof.


def require_agreement(tree: Tree, rank: Rank, protected: Flags, reading: Reading) -> None:
    """Raise an error that names the protected leaves which conflict at this rank, if any do."""
    colors = without_leaves(rank.colors, ~protected)
    skeletons = build_skeletons(tree, colors)
    if skeletons_are_convex(skeletons.layout, reading):
        return
    cut = solve(skeletons, Settings(reading, ties=False, most_work=_MOST_WORK)).cut

    def members(color: int) -> str:
        names = tree.leaf_names.take((colors == color) & ~cut)
        return f"{rank.taxon_names[color]} ({examples(names, len(names), 3)})"

    conflicts = find_conflicts(tree, colors, cut, None, reading).by_leaf()
    shown = [
        f"{tree.leaf_names[leaf]!r} is parted from the rest of {members(colors[leaf])}"
        + (f" by {members(rivals[0])}" if rivals else "")
        for leaf, rivals in list(conflicts.items())[:_CONFLICTS_SHOWN]
    ]
    if more := len(conflicts) - len(shown):
        shown.append(f"and likewise {counted(more, 'more leaf', 'more leaves')}")
    raise InputError(
        f"protected leaves conflict with each other at {rank.name}: {'; '.join(shown)}. "
        "Take one side of each conflict off the --protect list"
    )
