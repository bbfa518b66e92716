"""The two ranks that names are made of, and which leaves a species is known from."""

from dataclasses import dataclass

import numpy as np

from taxcord.model.arrays import Flags, Ints
from taxcord.model.rank_names import standard_rank
from taxcord.model.taxonomy import Taxonomy

_WELL_SAMPLED = 3  # records of a species
_NEAR_RANKS = 2  # above genus: family and order


@dataclass(frozen=True, eq=False)
class Species:
    depth: int  # one past the last rank if none is called species
    genus_depth: int  # the rank above that, if none is called genus
    well_sampled: Flags  # by leaf

    @classmethod
    def of(cls, taxonomy: Taxonomy) -> "Species":
        names = [standard_rank(rank.name) for rank in taxonomy.ranks]
        if "species" not in names:
            depth, sampled = len(names), np.zeros(len(taxonomy.row_names), np.bool_)
        else:
            rank = taxonomy.ranks[depth := names.index("species")]
            sampled = np.append(rank.sizes() >= _WELL_SAMPLED, False).take(rank.colors)
        return cls(depth, names.index("genus") if "genus" in names else max(depth - 1, 0), sampled)

    def may_await_genus(self, leaves: Ints, depths: Ints) -> Flags:
        """Whether leaves that are out of place from these ranks down may yet be named rightly.

        A species in the wrong genus, family or order may be one that is still to be moved. Farther
        away, or apart from its own other records, it is more likely a mix-up.
        """
        is_near = (self.genus_depth - _NEAR_RANKS <= depths) & (depths <= self.genus_depth)
        return is_near & ~self.well_sampled[leaves]
