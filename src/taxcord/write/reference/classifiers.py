"""Lineages and ids as classifiers read them.

qiime2   id <tab> d__Bacteria; p__Bacillota     in taxonomy.tsv, below `Feature ID <tab> Taxon`
mothur   id <tab> Bacteria;Bacillota;           in taxonomy.tsv
dada2    >Bacteria;Bacillota;
sintax   >id;tax=d:Bacteria,p:Bacillota;

dada2-species has no lineages but `>id Poa annua`, and refpkg has tables of its own.
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import count
from typing import Literal

import numpy as np

from taxcord.model.dataset import Dataset
from taxcord.model.errors import InputError
from taxcord.model.messages import counted, examples, note
from taxcord.model.rank_names import SEVEN_RANKS, standard_rank
from taxcord.model.taxonomy import Rank
from taxcord.repair.change import Lineage
from taxcord.repair.curated import Curated
from taxcord.write.lineages import distinct_names

Format = Literal["qiime2", "dada2", "sintax", "mothur", "dada2-species", "refpkg"]

_LETTERS = {rank: rank[0] for rank in (*SEVEN_RANKS, "kingdom")}


@dataclass(frozen=True)
class Dialect:
    reserved: str  # in a taxon's name, as a pattern
    reserved_in_id: str
    unassigned: str  # the lineage of a sequence that has none
    table_header: str | None = None  # None if the lineages go into the FASTA headers
    reads_gaps: bool = False


DIALECTS: dict[Format, Dialect] = {
    "qiime2": Dialect(r'[;\t\r\n]|^"', r'\s|^["#]', "Unassigned", "Feature ID\tTaxon\n"),
    "dada2": Dialect(r"[;\t\r\n]", r"(?!)", "Unassigned;"),
    "sintax": Dialect(r"[,;:\s]", r"[;\s]", "d:Unassigned"),
    # mothur takes `(97)` for a confidence, skips `#` lines, and itself makes `_` of `:` in an id.
    "mothur": Dialect(r"[;()\s]", r"[:\s]|^#", "Unassigned;", "", reads_gaps=True),
    "dada2-species": Dialect(r"(?!)", r"\s|^$", ""),
    # Ids must fit Newick without quotes and Stockholm, and no cell of a CSV file be a formula.
    "refpkg": Dialect(r"[\r\n]|^[=+@-]", r"""[\s()\[\]{}'",:;]|^[#/=+@-]""", ""),
}


class Respeller:
    """Replaces reserved characters by `_`, with a number at the end where two names would meet."""

    def __init__(self, reserved: str, names: Iterable[str]) -> None:
        self._reserved = re.compile(reserved)
        self._taken = set(names)
        self.respelled: dict[str, str] = {}

    def spell(self, name: str) -> str:
        if not self._reserved.search(name):
            return name
        if name not in self.respelled:
            stem = self._reserved.sub("_", name)
            choices = (f"{stem}_{number}" if number > 1 else stem for number in count(1))
            self.respelled[name] = next(choice for choice in choices if choice not in self._taken)
            self._taken.add(self.respelled[name])
        return self.respelled[name]


class Lineages:
    """The lineage of each row, in one format."""

    def __init__(self, dataset: Dataset, curated: Curated, format: Format) -> None:
        self._format, self.dialect = format, DIALECTS[format]
        chosen = {rank.name for rank in dataset.chosen_ranks}
        ranks = [rank for rank in curated.taxonomy.ranks if rank.name in chosen]
        ranks = _sintax_ranks(ranks) if format == "sintax" else ranks
        self._prefixes = _prefixes(dataset, ranks, format)
        self.respelled: list[tuple[str, str, str]] = []  # rank, old name, new name
        self._names: list[list[str]] = []
        parents = np.zeros(len(curated.dropped), np.int32)
        for rank in ranks:
            self._names.append([*self._spell_taxa(rank, distinct_names(rank, parents)), ""])
            parents = rank.colors
        self._colors = np.array([rank.colors for rank in ranks]).T
        self._texts: dict[bytes, str] = {}
        if self.respelled:
            shown = examples((new for _, _, new in self.respelled), len(self.respelled), 3)
            note(
                f"replaced characters that {format} reserves in"
                f" {counted(len(self.respelled), 'name')}, now {shown}"
            )

    def text(self, row: int) -> str:
        """Empty for row -1, and for a row without a taxon."""
        if row < 0:
            return ""
        colors = self._colors[row]
        if (key := colors.tobytes()) not in self._texts:
            names = tuple(names[n] for names, n in zip(self._names, colors.tolist(), strict=True))
            self._texts[key] = self._join(names) if any(names) else ""
        return self._texts[key]

    @property
    def unassigned(self) -> str:
        if self._format == "mothur":
            return self._join(("Unassigned", *[""] * (len(self._names) - 1)))
        return self.dialect.unassigned

    def _spell_taxa(self, rank: Rank, names: list[str]) -> list[str]:
        respeller = Respeller(self.dialect.reserved, names)
        used = (rank.sizes() > 0).tolist()
        spelled = [respeller.spell(n) if use else n for n, use in zip(names, used, strict=True)]
        self.respelled += ((rank.name, *pair) for pair in respeller.respelled.items())
        return spelled

    def _join(self, names: Lineage) -> str:
        pairs = list(zip(self._prefixes, names, strict=True))
        if self._format == "sintax":
            return ",".join(prefix + name for prefix, name in pairs if name)
        # The others get every rank: QIIME 2's classifier fails on a lineage that begins another.
        while self._format == "dada2" and not pairs[-1][1]:
            pairs.pop()
        # Where position alone gives the rank, a gap is filled as mothur fills it.
        parts, parent = [], "Root"
        for prefix, name in pairs:
            parts.append(prefix + name or f"{parent}_unclassified")
            parent = name or parent
        return "; ".join(parts) if self._format == "qiime2" else ";".join(parts) + ";"


def _sintax_ranks(ranks: list[Rank]) -> list[Rank]:
    """SINTAX knows eight ranks, each by its letter."""
    standard = {standard_rank(rank.name): rank for rank in reversed(ranks)}
    if "superkingdom" in standard and "domain" not in standard:
        standard["domain"] = standard.pop("superkingdom")
    kept = {id(rank): name for name, rank in standard.items() if name in _LETTERS}
    left = [rank.name for rank in ranks if id(rank) not in kept]
    if not kept:
        raise InputError(
            f"sintax knows the ranks {', '.join(_LETTERS)}, and none of {', '.join(left)};"
            " --rank-names says which they are"
        )
    if left:
        note(f"left out the ranks that sintax has no letter for: {', '.join(left)}")
    return [replace(rank, name=kept[id(rank)] or "") for rank in ranks if id(rank) in kept]


def _prefixes(dataset: Dataset, ranks: Sequence[Rank], format: Format) -> list[str]:
    """For QIIME 2 those of the input, or the usual ones, or none if a rank has no known name."""
    if format == "sintax":
        return [f"{_LETTERS[rank.name]}:" for rank in ranks]
    written = dataset.origin.ranks if dataset.origin else ()
    own = {one.rank.name: one.prefix for one in written if one.prefix.endswith("__")}
    prefixes = []
    for rank in ranks:
        name = standard_rank(rank.name)
        usual = name and _LETTERS.get(name, name.replace("_", "")) + "__"
        prefixes.append(own.get(rank.name) or usual or "")
    return prefixes if format == "qiime2" and all(prefixes) else [""] * len(ranks)
