"""The curated taxonomy in the form that it came in. What did not change is copied, cell by cell."""

import re
from functools import cached_property

import numpy as np

from taxcord.model.arrays import Ints, look_up, where
from taxcord.model.dataset import Dataset
from taxcord.model.messages import counted, examples, note, progress, warn
from taxcord.model.texts import Texts
from taxcord.model.written import as_written
from taxcord.repair.curated import Curated
from taxcord.write.lineages import format_lineages
from taxcord.write.reference.respelling import Respelled, Respeller
from taxcord.write.reference.spelling import Escaper, Speller, Style, spell_like
from taxcord.write.tsv import spell_cells

_NO_FORMULA = re.compile(r"-+|[-+]\d*\.?\d+(?:[eE][-+]?\d+)?")
# The start of an id that a table would have to guard with an apostrophe.
_FORMULA = rf"^(?!(?:{_NO_FORMULA.pattern})$)[' ]*[=+@-]"


class OwnForm:
    """Beside sequences, an id that would be a formula is respelled, to be the same in all files.

    Without them it is only guarded, as the sequences are elsewhere and have the old id.
    """

    def __init__(self, dataset: Dataset, curated: Curated, *, has_sequences: bool) -> None:
        self._dataset, self._curated = dataset, curated
        origin = dataset.origin
        is_table = origin and origin.cells and origin.form != "other" and not origin.key_rank
        self._origin = origin if is_table else None
        self._escaper, self._has_sequences = Escaper(curated), has_sequences
        names = (*curated.taxonomy.row_names, *dataset.source_taxonomy.row_names)
        self.ids = Respeller(_FORMULA if has_sequences else "(?!)", names if has_sequences else ())

    @property
    def respelled(self) -> Respelled:
        return [*self._escaper.respelled, *self.ids.respelled]

    @property
    def keeps_columns(self) -> bool:
        return self._origin is not None

    @property
    def renames_rows(self) -> bool:
        """Leaves that shared a row each get one of their own."""
        return bool(np.bincount(self._dataset.source_rows + 1)[1:].max(initial=0) > 1)

    def format_table(self) -> str:
        curated, origin = self._curated, self._origin
        if origin is None or origin.cells is None:
            note("the taxonomy came in no table that can hold changes; writing a column per rank")
            kept = where(~curated.dropped)
            taxonomy = curated.taxonomy.take(kept, curated.taxonomy.row_names.take(kept))
            taxonomy = as_written(taxonomy, self._dataset, curated.source_rows[kept])
            return format_lineages(taxonomy, self._spell_ids)
        rows, sources = self._rows()
        columns = [_copy(origin.cells.column(n), sources) for n in range(len(origin.headings))]
        if origin.name_column is not None:
            names = self._names(origin.cells.column(origin.name_column), rows, sources)
            columns[origin.name_column] = self._spell_ids(names)
        for done, place in enumerate(changed := where(curated.changed[rows]).tolist()):
            if done % 10_000 == 0:
                progress(f"rewriting lineages ({done:,} of {len(changed):,})")
            for column, cell in self._new_cells(int(rows[place])).items():
                (columns[column][place],) = _spell([cell])
        lines = map("\t".join, zip(*columns, strict=True))
        header = ["\t".join(_spell(list(origin.header)))] if origin.header else []
        return "\n".join([*header, *lines, ""])

    def header_with_id(self, header: str, name: str, row: int) -> str:
        """The row's name may be all of the sequence's `name`, a part of it, or longer."""
        for old in (self._curated.taxonomy.row_names[row], name):
            if old in header and (new := self.ids.spell(old)) != old:
                return header.replace(old, new, 1)
        return header

    def header_lineage(self, row: int, old: str) -> str:
        """A changed row's lineage, to replace the `old` one in its FASTA header."""
        origin, source = self._origin, self._curated.source_rows[row]
        has_style = origin and origin.form == "lineages" and source >= 0
        if has_style and self._style.cells[source] == old:
            return self._style.spell(self._speller.names(row), self._escaper)
        return spell_like(old, self._curated, row, self._escaper)

    def _rows(self) -> tuple[Ints, Ints]:
        """Each line's row and source row. A name that was listed twice still is."""
        curated, names = self._curated, self._dataset.source_taxonomy.row_names
        listed = where(curated.source_rows >= 0)
        repeats = where(np.bincount(curated.source_rows[listed], minlength=len(names)) == 0)
        firsts = names.take(curated.source_rows[listed]).find(names.take(repeats))
        added = where((curated.source_rows < 0) & curated.changed)
        rows = np.concatenate([listed, look_up(listed, firsts), added])
        sources = np.concatenate([curated.source_rows[listed], repeats, np.full(len(added), -1)])
        order = np.argsort(np.where(sources < 0, len(names), sources), kind="stable")
        order = order[(rows[order] >= 0) & ~curated.dropped[rows[order]]]
        return rows[order], sources[order]

    def _names(self, cells: Texts, rows: Ints, sources: Ints) -> Texts:
        """Rows keep their names, unless leaves shared rows or had none."""
        if shared := self.renames_rows:
            note("leaves shared rows of the taxonomy; each now has a row under its own name")
        places = where(shared | (sources < 0))
        names = self._curated.taxonomy.row_names.take(rows[places])
        return cells.take(np.maximum(sources, 0)).replace(places, names)

    def _spell_ids(self, names: Texts) -> list[str]:
        if self._has_sequences:
            return _spell(list(map(self.ids.spell, names)))
        cells = _spell(plain := names.tolist())
        if cells != plain and (guarded := list(filter(re.compile(_FORMULA).match, plain))):
            count = counted(len(guarded), "id has", "ids have")
            warn(
                f"{count} an apostrophe in the table, so as not to be a formula, and none in the"
                f" tree: {examples(guarded, len(guarded))}; with --sequences all files have _"
            )
        return cells

    def _new_cells(self, row: int) -> dict[int, str]:
        assert self._origin is not None
        ranks, names = self._origin.ranks, self._speller.names(row)
        if self._origin.form == "lineages":
            return {ranks[0].column or 0: self._style.spell(names, self._escaper)}
        source = int(self._curated.source_rows[row])
        return {
            written.column: name and written.prefix + name
            for written, name in zip(ranks, names, strict=True)
            if written.column is not None and (source < 0 or name != written.rank.taxon_of(source))
        }

    @cached_property
    def _speller(self) -> Speller:
        assert self._origin is not None
        return Speller(self._origin, self._curated)

    @cached_property
    def _style(self) -> Style:
        assert self._origin is not None
        return Style.of(self._origin)


def _copy(cells: Texts, rows: Ints) -> list[str]:
    """The cells of these rows, ready to be written; row -1 is empty. Equal cells share a string."""
    codes, firsts = cells.factorize()
    spelled = np.array([*_spell(cells.take(firsts).tolist()), ""], object)
    copied: list[str] = spelled[look_up(codes, rows)].tolist()
    return copied


def _spell(cells: list[str]) -> list[str]:
    """Text is guarded against running as a formula, but a negative number or a dash stays."""
    spelled = spell_cells(cells)
    if spelled == cells:
        return cells
    return [a if _NO_FORMULA.fullmatch(a) else b for a, b in zip(cells, spelled, strict=True)]
