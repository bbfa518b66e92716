"""Lineages and ids as classifiers read them.

qiime2   id <tab> d__Bacteria; p__Bacillota     in taxonomy.tsv, below `Feature ID <tab> Taxon`
mothur   id <tab> Bacteria;Bacillota;           in taxonomy.tsv
dada2    >Bacteria;Bacillota;
sintax   >id;tax=d:Bacteria,p:Bacillota;

dada2-species has no lineages but `>id Poa annua`, and refpkg has tables of its own.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from taxcord.model.dataset import Dataset
from taxcord.model.rank_names import standard_rank
from taxcord.model.taxonomy import Rank
from taxcord.repair.change import Lineage
from taxcord.write.lineages import distinct_names
from taxcord.write.reference.ranks import LETTERS, SINTAX_LETTERS, kind_of
from taxcord.write.reference.respelling import Respelled, Respeller

Format = Literal["qiime2", "dada2", "sintax", "mothur", "dada2-species", "refpkg"]

# A classifier's table can have no apostrophes to guard its cells. This starts a formula that could
# call a function or a program; `-a` cannot, and stays.
_CALL = r"^=|^[-+@](?=.*[(|])"


@dataclass(frozen=True)
class Dialect:
    reserved: str  # in a taxon's name, as a pattern
    reserved_in_id: str
    unassigned: str  # the lineage of a sequence that has none
    table_header: str | None = None  # None if the lineages go into the FASTA headers
    reads_gaps: bool = False
    reads_proteins: bool = False


DIALECTS: dict[Format, Dialect] = {
    "qiime2": Dialect(
        rf'[;\t\r\n]|^"|{_CALL}',
        rf'\s|^["#]|{_CALL}',
        "Unassigned",
        "Feature ID\tTaxon\n",
        reads_proteins=True,
    ),
    "dada2": Dialect(r"[;\t\r\n]", r"(?!)", "Unassigned;"),
    "sintax": Dialect(r"[,;:\s]", r"[;\s]", "d:Unassigned"),
    # mothur takes `(97)` for a confidence, skips `#` lines, and itself makes `_` of `:` in an id.
    "mothur": Dialect(
        rf"[;()\s]|{_CALL}", rf"[:\s]|^#|{_CALL}", "Unassigned;", "", reads_gaps=True
    ),
    "dada2-species": Dialect(r"(?!)", r"\s|^$", ""),
    # Ids must fit Newick without quotes and Stockholm, and no cell of a CSV file be a formula.
    "refpkg": Dialect(r"[\r\n]|^[=+@-]", r"""[\s()\[\]{}'",:;]|^[#/=+@-]""", ""),
}


class Lineages:
    """The lineage of each row, in one format."""

    def __init__(self, dataset: Dataset, ranks: Sequence[Rank], format: Format) -> None:
        self._format, self.dialect = format, DIALECTS[format]
        self._prefixes = _prefixes(dataset, ranks, format)
        self.respelled: Respelled = []
        self._names: list[list[str]] = []
        parents = np.zeros_like(ranks[0].colors)
        for rank in ranks:
            self._names.append([*self._spell_taxa(rank, distinct_names(rank, parents)), ""])
            parents = rank.colors
        self._colors = np.array([rank.colors for rank in ranks]).T
        self._texts: dict[bytes, str] = {}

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
        respeller = Respeller(self.dialect.reserved, names, rank.name)
        used = (rank.sizes() > 0).tolist()
        spelled = [respeller.spell(n) if use else n for n, use in zip(names, used, strict=True)]
        self.respelled += respeller.respelled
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


def _prefixes(dataset: Dataset, ranks: Sequence[Rank], format: Format) -> list[str]:
    """For QIIME 2 those of the input or the usual ones, unless the ranks go only by position."""
    if format == "sintax":
        return [f"{SINTAX_LETTERS[rank.name]}:" for rank in ranks]
    written = dataset.origin.ranks if dataset.origin else ()
    own = {one.rank.name: one.prefix for one in written if one.prefix.endswith("__")}
    has_known = any(standard_rank(rank.name) for rank in ranks)
    prefixes = []
    for rank in ranks:
        name = kind_of(rank)
        word = LETTERS.get(name, name.replace("_", ""))
        prefixes.append(own.get(rank.name) or (f"{word}__" if has_known and word.isalpha() else ""))
    return prefixes if format == "qiime2" and (own or all(prefixes)) else [""] * len(ranks)
