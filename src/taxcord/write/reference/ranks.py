"""The ranks that a reference for another program gets."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from taxcord.model.arrays import look_up
from taxcord.model.dataset import Dataset
from taxcord.model.errors import InputError
from taxcord.model.messages import note
from taxcord.model.rank_names import SEVEN_RANKS, plain, standard_rank
from taxcord.model.taxonomy import UNCOLORED, Rank, overlay
from taxcord.repair.curated import Curated

LETTERS = {rank: rank[0] for rank in (*SEVEN_RANKS, "kingdom")}
SINTAX_LETTERS = LETTERS | {"strain": "t"}

# A lineage's domain is the first of these that it has. NCBI's viruses have only the last two.
_DOMAINS = ("domain", "superkingdom", "acellular_root", "realm")
_ONLY_NCBI_HAS = {"cellular_root", "acellular_root", "serotype", "serogroup"}


def ranks_to_write(dataset: Dataset, curated: Curated, format: str, are_chosen: bool) -> list[Rank]:
    """Those of `--rank`. Without it, all that a person gave, but only the usual ones of NCBI's."""
    chosen = {rank.name for rank in dataset.chosen_ranks}
    ranks = [rank for rank in curated.taxonomy.ranks if rank.name in chosen]
    if format == "sintax":
        ranks = _for_sintax(ranks)
    elif not are_chosen and _is_like_ncbi(ranks):
        ranks = _usual(ranks)
    written = {kind_of(rank) for rank in ranks}
    if "domain" not in written:
        return ranks
    others = {
        kind_of(rank): rank for rank in (*_off_the_tree(dataset, curated), *curated.taxonomy.ranks)
    }
    stand_ins = [others[kind] for kind in _DOMAINS if kind in others.keys() - written]
    return [_filled(rank, stand_ins) if kind_of(rank) == "domain" else rank for rank in ranks]


def kind_of(rank: Rank) -> str:
    return standard_rank(rank.name) or plain(rank.name)


def _is_like_ncbi(ranks: Sequence[Rank]) -> bool:
    return any(rank.taxon_ids is not None or kind_of(rank) in _ONLY_NCBI_HAS for rank in ranks)


def _by_kind(ranks: Sequence[Rank]) -> dict[str, Rank]:
    """In order, the highest of each kind. One that can stand for the domain is called so."""
    kinds = [kind_of(rank) for rank in ranks]
    top = next((kind for kind in _DOMAINS if kind in kinds), None)
    found: dict[str, Rank] = {}
    for kind, rank in zip(kinds, ranks, strict=True):
        found.setdefault("domain" if kind == top else kind, rank)
    return found


def _usual(ranks: list[Rank]) -> list[Rank]:
    found = _by_kind(ranks)
    wanted = SEVEN_RANKS if "domain" in found else ("kingdom", *SEVEN_RANKS)
    kept = {kind: rank for kind, rank in found.items() if kind in wanted}
    if len(kept) < 2:
        return ranks
    if left := [rank.name for rank in ranks if rank not in kept.values()]:
        note(f"wrote the usual ranks, and left out {', '.join(left)}; --rank chooses others")
    return [_as_domain(rank) if kind == "domain" else rank for kind, rank in kept.items()]


def _as_domain(rank: Rank) -> Rank:
    return rank if kind_of(rank) == "domain" else replace(rank, name="domain")


def _for_sintax(ranks: list[Rank]) -> list[Rank]:
    kept = {kind: rank for kind, rank in _by_kind(ranks).items() if kind in SINTAX_LETTERS}
    left = [rank.name for rank in ranks if rank not in kept.values()]
    if not kept:
        raise InputError(
            f"sintax knows the ranks {', '.join(SINTAX_LETTERS)}, and none of {', '.join(left)};"
            " --rank-names says which they are"
        )
    if left:
        note(f"left out the ranks that sintax has no letter for: {', '.join(left)}")
    return [replace(rank, name=kind) for kind, rank in kept.items()]


def _off_the_tree(dataset: Dataset, curated: Curated) -> list[Rank]:
    """The input's stand-ins for the domain, as `curated` lacks a rank that no leaf has."""
    ranks = (written.rank for written in (dataset.origin.ranks if dataset.origin else ()))
    sources = np.where(curated.changed, UNCOLORED, curated.source_rows)
    return [
        replace(rank, colors=look_up(rank.colors, sources))
        for rank in ranks
        if kind_of(rank) in _DOMAINS
    ]


def _filled(domain: Rank, stand_ins: Sequence[Rank]) -> Rank:
    for other in stand_ins:
        if (gaps := (domain.colors < 0) & (other.colors >= 0)).any():
            domain = overlay(domain, other, gaps)
            # Bacteria is one taxon, be it called a domain or a superkingdom.
            codes, firsts = domain.taxon_names.factorize()
            domain = replace(domain, colors=look_up(firsts[codes], domain.colors))
    return domain
