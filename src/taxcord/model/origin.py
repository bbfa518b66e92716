"""How a taxonomy was written and read: for telling the user, and for writing it back alike.

"By row" means by row of `Dataset.source_taxonomy`. Columns are counted from 0.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, Protocol

from taxcord.model.taxonomy import Rank
from taxcord.model.texts import Texts

Form = Literal[
    "columns",  # one column for each rank
    "lineages",  # one column of lineage strings
    "other",  # taxids, parent ids, a package, a tree: no cell can take a changed lineage
]


class Cells(Protocol):
    """The body of a table, by row."""

    def column(self, column: int) -> Texts: ...

    def line(self, row: int) -> int: ...


@dataclass(frozen=True, eq=False)
class WrittenRank:
    rank: Rank  # by row; still with its placeholders and open names; homonyms are one taxon
    column: int | None = None  # its own, or that of the lineages
    prefix: str = ""  # such as "g__"


@dataclass(frozen=True, eq=False)
class Origin:
    file: str
    format: str  # in words: "table with tabs", "FASTA headers"
    ranks: tuple[WrittenRank, ...] = ()  # from general to specific, also those that no leaf uses
    form: Form = "other"
    cells: Cells | None = None
    header: tuple[str, ...] | None = None  # as written
    headings: tuple[str, ...] = ()  # one for each column: its heading, or else "column 3"
    name_column: int | None = None
    left: Mapping[int, str] = field(default_factory=dict)  # why a column gives no rank
    separator: str = ""  # between the names of a lineage, with its space: "; "
    ending: str = ""  # after the last name, such as mothur's ";"
    sheet: str | None = None
    key_rank: str | None = None  # "genus" or "species", if rows stand for these and not for leaves
    placeholders: tuple[Rank, ...] = ()  # by row: the names that were taken for no taxon
    open_names: tuple[Rank, ...] = ()  # by row: likewise, those such as `Poa cf. annua`
    trinomials: tuple[Rank, ...] = ()  # by row: in full; `ranks` has only their species
