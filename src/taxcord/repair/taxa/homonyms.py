"""One name under several parents is read as several taxa. If names must be clades, one keeps it."""

import numpy as np

from taxcord.model.arrays import where
from taxcord.repair.groups import Groups, best_of_each, highest, totals
from taxcord.repair.taxa.draft import Draft, Finding

# The codes of nomenclature allow a plant and an animal the same name, but not two bacteria.
_REALMS = ("domain", "superkingdom", "kingdom")


def split_homonyms(draft: Draft, depth: int) -> None:
    """Give a suffix to all namesakes within a kingdom but that with the type, or the heaviest."""
    ranks = draft.dataset.taxonomy.ranks
    codes, count = ranks[depth].taxon_names.factorize()[0], len(ranks[depth].taxon_names)
    if not 0 < depth <= draft.genus_depth or codes.max() + 1 == count:
        return
    colors = np.where(draft.colors[depth] < count, draft.colors[depth], np.int32(-1))
    leaves = Groups(colors, count)
    taxa = where(leaves.sizes > 0)
    realms = [n for n in range(depth) if n == 0 or ranks[n].name.lower() in _REALMS]
    keys = np.vstack([codes[taxa], draft.lineages(depth)[realms][:, taxa]])
    namesakes = np.unique(keys, axis=1, return_inverse=True)[1].ravel().astype(np.int32)
    claims = highest(colors, draft.claims(depth), count)
    keepers = best_of_each(namesakes, claims[taxa], totals(colors, draft.weights, count)[taxa])
    for taxon in np.delete(taxa, keepers).tolist():
        if not draft.protected[leaves[taxon]].any():
            draft.split(depth, leaves[taxon], Finding("homonym", 0, 0.5))
