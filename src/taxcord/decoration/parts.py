"""Names for the further parts of a taxon."""

from dataclasses import replace

import numpy as np

from taxcord.decoration.clades import PlacedRank
from taxcord.model.suffixes import PartNames
from taxcord.model.tree import Tree


def name_parts(tree: Tree, placed: PlacedRank, above: PlacedRank | None) -> PlacedRank:
    """A part of a species in `Bacillus_A` is `Bacillus_A cereus`; others get `_A`, `_B`."""
    whole = placed.whole
    further = np.arange(len(whole.taxon_names), len(placed.taxa))
    if not len(further):
        return placed
    free, names = PartNames(whole.taxon_names), []
    for color in further.tolist():
        name = whole.taxon_names[placed.taxa[color]]
        parent = above.implied[tree.leaves_before[placed.nodes[color]]] if above else -1
        if above and parent >= 0:
            genus = above.whole.taxon_names[above.taxa[parent]]
            names.append(free.further_species(name, genus, above.rank.taxon_names[parent]))
        else:
            names.append(free.further(name))
    ids = whole.taxon_ids and whole.taxon_ids.take(placed.taxa).replace(further, [""] * len(names))
    named = whole.taxon_names.take(placed.taxa).replace(further, names)
    return replace(placed, rank=replace(placed.rank, taxon_names=named, taxon_ids=ids))
