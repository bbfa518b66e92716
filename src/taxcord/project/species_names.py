"""The two words that DADA2's `addSpecies` takes for the name of a species."""

from functools import cache

from taxcord.model.errors import InputError
from taxcord.model.rank_names import standard_rank
from taxcord.read.lineages.binomials import binomial_of
from taxcord.repair.curated import Curated


def species_names(curated: Curated) -> list[str]:
    """By row, such as `Poa annua`, or nothing."""
    depths = {standard_rank(rank.name): n for n, rank in enumerate(curated.taxonomy.ranks)}
    if "species" not in depths:
        ranks = ", ".join(rank.name for rank in curated.taxonomy.ranks)
        raise InputError(
            f"dada2-species needs the rank species, and the ranks are {ranks};"
            " --rank-names says which they are"
        )
    species, name = curated.taxonomy.ranks[depths["species"]], cache(_name)
    rows = range(len(curated.dropped))
    if "genus" not in depths:
        return [name(species.taxon_of(row), "", "") for row in rows]
    old, new = (one.ranks[depths["genus"]] for one in (curated.before, curated.taxonomy))
    return [name(species.taxon_of(row), old.taxon_of(row), new.taxon_of(row)) for row in rows]


def _name(species: str, old_genus: str, genus: str) -> str:
    """`addSpecies` refuses a species of another genus than the lineage's, so it follows a merge."""
    own, _, epithet = binomial_of(species).rpartition(" ")
    if genus and own.replace(" ", "_") == old_genus.replace(" ", "_"):
        own = genus
    return epithet and f"{'_'.join(own.split())} {epithet}"
