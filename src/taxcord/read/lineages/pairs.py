"""Lineages in which each taxon states its rank in a word.

RDP      Lineage=Root;rootrank;Bacteria;domain;Bacillota;phylum
CAT      Bacteria (superkingdom): 1.00;Bacillota (phylum): 0.94
IDTAXA   Bacteria [domain, 99%]; Bacillota [phylum, 94%]
MIDORI   root_1;superkingdom_Eukaryota_2759;clade_Opisthokonta_33154
"""

import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise

from taxcord.model.rank_names import UNRANKED, order_ranks, plain, standard_rank
from taxcord.model.taxonomy import Rank
from taxcord.model.texts import Texts
from taxcord.read.lineages.ranks import rank_of_cells

_RANK_AFTER = re.compile(r"(.+?)\*?\s?[(\[（]([A-Za-z _]+)(?:, [\d.]+%?)?[)\]）](?::\s*[\d.]+)?")
_RANK_BEFORE = re.compile(r"([a-z]+(?: [a-z]+)?)[_=]([^_].*)")
_NUMBER = re.compile(r"[\d.]+%?")


def cells_as_pairs(cells: Sequence[str]) -> list[tuple[str, str]]:
    """Each taxon that is followed by its rank, in the next cell or in brackets, and that rank."""
    pairs, previous = [], ""
    for cell in cells:
        if previous and _is_rank_word(cell):
            pairs.append((previous.strip('"'), cell))
            cell = ""
        elif (match := _RANK_AFTER.fullmatch(cell)) and _is_rank_word(match[2].lower()):
            pairs.append((match[1], match[2].lower()))
            cell = ""
        previous = "" if _NUMBER.fullmatch(cell) or _is_rank_word(cell) else cell
    return pairs


def states_ranks(sample: Sequence[str], separator: str) -> bool:
    """Whether most names do. In MIDORI's other files only the fillers of gaps state a rank."""
    parts = [_parts(lineage, separator) for lineage in sample]
    names = sum(not (_NUMBER.fullmatch(p) or _is_rank_word(p)) for own in parts for p in own if p)
    stated = [rank for own in parts for _, rank in _pairs(own)]
    return 3 * len(stated) >= 2 * names > 0 and any(map(standard_rank, stated))


def ranks_of_pairs(lineages: Texts, separator: str) -> list[Rank]:
    """Of a rank that comes twice in one lineage, the higher taxon counts."""
    cells: dict[str, list[str]] = {}
    steps: set[tuple[str, str]] = set()
    for row, lineage in enumerate(lineages):
        taxa: dict[str, str] = {}
        for taxon, rank in _pairs(_parts(lineage, separator)):
            if name := _rank_name(rank):
                taxa.setdefault(name, taxon)
        steps.update(pairwise(taxa))
        for rank, taxon in taxa.items():
            if rank not in cells:
                cells[rank] = [""] * len(lineages)
            cells[rank][row] = taxon
    return [rank_of_cells(rank, Texts.of(cells[rank])) for rank in order_ranks([*cells], steps)]


def _parts(lineage: str, separator: str) -> list[str]:
    return [part.strip() for part in lineage.removeprefix("Lineage=").split(separator)]


def _pairs(parts: list[str]) -> list[tuple[str, str]]:
    if len(parts) > 1 and _is_rank_word(parts[0]) and all(map(_is_rank_word, parts[:-1:2])):
        return list(zip(parts[1::2], parts[::2], strict=False))
    matches = filter(None, map(_RANK_BEFORE.fullmatch, parts))
    return cells_as_pairs(parts) or [(m[2], m[1]) for m in matches if _is_rank_word(m[1])]


@lru_cache(maxsize=1024)
def _rank_name(word: str) -> str:
    return "" if plain(word) in UNRANKED else word.lower().replace("rootrank", "root")


def _is_rank_word(cell: str) -> bool:
    return len(cell) < 20 and _is_known(cell.lower())


@lru_cache(maxsize=1024)
def _is_known(word: str) -> bool:
    if word == "root" or not word.replace(" ", "").replace("_", "").isalpha():  # Root is a taxon
        return False
    return word in ("rootrank", "no rank", "norank", "clade") or standard_rank(word) is not None
