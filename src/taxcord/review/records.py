"""The records that a table names, also after a spreadsheet or a new release has respelled them."""

import re
from collections.abc import Container, Iterable
from functools import cached_property

import numpy as np

from taxcord.model.arrays import where
from taxcord.model.texts import Texts
from taxcord.read.matching import Keys
from taxcord.repair.catalog import Catalog
from taxcord.repair.change import spell_lineage
from taxcord.review.tables import MEMBER_SEPARATOR, Row


class Records:
    def __init__(self, catalog: Catalog, rows: Iterable[Row]) -> None:
        self._catalog, self._names = catalog, catalog.taxonomy.row_names
        listed = {row: self._listed(row) for row in rows}
        names = list(dict.fromkeys(name for own in listed.values() for name in own))
        self._rows: dict[str, int] = dict(
            zip(names, catalog.rows_named(names).tolist(), strict=True)
        )
        self._written = {row: [self._restored(row, n) for n in own] for row, own in listed.items()}
        if lost := [name for name, row in self._rows.items() if row < 0]:
            # A new version of an accession is the same record.
            found = Keys(Texts.of(lost), respelled=True).rows_in(self._names)
            self._rows.update(zip(lost, found.tolist(), strict=True))

    def written(self, row: Row) -> list[str]:
        """The names that a row lists, as taxcord wrote them."""
        return self._written[row]

    def find(self, name: str) -> int:
        """The row in the catalog of a written name, or -1."""
        return self._rows[name]

    def today(self, name: str) -> str:
        return name if self._rows[name] < 0 else self._names[self._rows[name]]

    def has_lineage(self, record: int, text: str) -> bool:
        return _tight(spell_lineage(self._catalog.taxonomy.lineage(record))) == _tight(text)

    def _listed(self, row: Row) -> list[str]:
        if row.command != "revise":
            return [row["leaf"]]
        names: list[str] = []
        for cell in (row["members"], *(more["members"] for more in row.continued)):
            parts = cell.split(MEMBER_SEPARATOR[0])
            for place in range(len(parts)) if self._with_semicolons else ():
                join_known(parts, place, self._with_semicolons)
            names += filter(None, map(str.strip, parts))
        return names

    @cached_property
    def _with_semicolons(self) -> set[str]:
        return {name for name in self._names if ";" in name} if b";" in self._names.data else set()

    @cached_property
    def _numbered(self) -> dict[float, list[int]]:
        numbers, records = self._names.numbers(), dict[float, list[int]]()
        for record in where(np.isfinite(numbers)).tolist():
            records.setdefault(float(numbers[record]), []).append(record)
        return records

    def _restored(self, row: Row, name: str) -> str:
        """A spreadsheet makes 7 of the name 007, and 1280.1 of 1280.10."""
        try:
            number = float(name.replace(",", "."))
        except ValueError:
            return name
        on_tree = self._catalog.on_tree
        alike = [one for one in self._numbered.get(number, []) if on_tree[one] or row.proposes_drop]
        if len(alike) > 1 and "current_lineage" in row.cells:
            alike = [one for one in alike if self.has_lineage(one, row["current_lineage"])]
        if len(alike) != 1:
            return name
        self._rows[self._names[alike[0]]] = alike[0]
        return self._names[alike[0]]


def join_known(parts: list[str], place: int, known: Container[str]) -> None:
    """Undo the cutting of a known name that holds semicolons and begins at `place`."""
    for end in range(min(len(parts), place + 10), place + 1, -1):
        if (name := ";".join(parts[place:end]).strip()) in known:
            parts[place:end] = [name]
            return


def _tight(lineage: str) -> str:
    return re.sub(r"\s*;\s*", ";", lineage).rstrip(";")
