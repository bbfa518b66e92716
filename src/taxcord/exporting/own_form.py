"""The curated taxonomy in the form that it came in. What did not change is copied, cell by cell."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from taxcord.exporting.apply import Curated
from taxcord.exporting.changes import Lineage
from taxcord.model.arrays import Ints, look_up, where
from taxcord.model.dataset import Dataset
from taxcord.model.messages import note, progress
from taxcord.model.origin import Origin
from taxcord.model.texts import Texts
from taxcord.read.lineages.rank_names import standard_rank
from taxcord.write.lineages import format_lineages
from taxcord.write.tsv import spell_cells

_SAMPLE_SIZE = 1000
_PREFIXED = re.compile(r"((?:[a-z]{1,3}|D_\d+)__|[a-z]:|)(.*)")
_NO_FORMULA = re.compile(r"-+|[-+]\d*\.?\d+(?:[eE][-+]?\d+)?")


class OwnForm:
    def __init__(self, dataset: Dataset, curated: Curated) -> None:
        self._dataset, self._curated = dataset, curated
        origin = dataset.origin
        is_table = origin and origin.cells and origin.form != "other" and not origin.key_rank
        self._origin = origin if is_table else None

    def format_table(self) -> str:
        curated, origin = self._curated, self._origin
        if origin is None or origin.cells is None:
            note("the taxonomy came in no table that can hold changes; writing a column per rank")
            kept = where(~curated.dropped)
            names = curated.taxonomy.row_names.take(kept)
            return format_lineages(curated.taxonomy.take(kept, names))
        rows, sources = self._rows()
        columns = [_copy(origin.cells.column(n), sources) for n in range(len(origin.headings))]
        if origin.name_column is not None:
            self._name_leaves(columns[origin.name_column], rows, sources)
        for done, place in enumerate(changed := where(curated.changed[rows]).tolist()):
            if done % 10_000 == 0:
                progress(f"rewriting lineages ({done:,} of {len(changed):,})")
            for column, cell in self._new_cells(int(rows[place])).items():
                (columns[column][place],) = _spell([cell])
        lines = map("\t".join, zip(*columns, strict=True))
        header = ["\t".join(_spell(list(origin.header)))] if origin.header else []
        return "\n".join([*header, *lines, ""])

    def header_lineage(self, row: int, old: str) -> str:
        """A changed row's lineage, to replace the `old` one in its FASTA header."""
        origin, source = self._origin, self._curated.source_rows[row]
        if (
            origin
            and origin.form == "lineages"
            and source >= 0
            and self._style.cells[source] == old
        ):
            return self._style.spell(self._speller.names(row))
        return _spell_like(old, self._curated, row)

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

    def _name_leaves(self, cells: list[str], rows: Ints, sources: Ints) -> None:
        """Rows keep their names, unless leaves shared rows or had none."""
        shared = np.bincount(self._dataset.source_rows + 1)[1:].max(initial=0) > 1
        if shared:
            note("leaves shared rows of the taxonomy; each now has a row under its own name")
        places = where(shared | (sources < 0))
        names = _spell(self._curated.taxonomy.row_names.take(rows[places]).tolist())
        for place, name in zip(places.tolist(), names, strict=True):
            cells[place] = name

    def _new_cells(self, row: int) -> dict[int, str]:
        assert self._origin is not None
        ranks, names = self._origin.ranks, self._speller.names(row)
        if self._origin.form == "lineages":
            return {ranks[0].column or 0: self._style.spell(names)}
        source = int(self._curated.source_rows[row])
        return {
            written.column: name and written.prefix + name
            for written, name in zip(ranks, names, strict=True)
            if written.column is not None and (source < 0 or name != written.rank.taxon_of(source))
        }

    @cached_property
    def _speller(self) -> "_Speller":
        assert self._origin is not None
        return _Speller(self._origin, self._curated)

    @cached_property
    def _style(self) -> "_Style":
        assert self._origin is not None
        return _Style.of(self._origin)


class _Speller:
    """A changed row's names at every rank of the input, as the input spells them.

    A taxon is spelled as on an old row of it, which also supplies what reading set aside above it:
    placeholders, and ranks that no leaf has.
    """

    def __init__(self, origin: Origin, curated: Curated) -> None:
        self._ranks, self._curated = [written.rank for written in origin.ranks], curated
        depths = {rank.name: depth for depth, rank in enumerate(curated.before.ranks)}
        self._depths = [depths.get(rank.name) for rank in self._ranks]
        listed = where(curated.source_rows >= 0)[::-1]
        self._examples = []  # by depth and color: the first source row of that taxon, or -1
        for old, new in zip(curated.before.ranks, curated.taxonomy.ranks, strict=True):
            examples = np.full(len(new.taxon_names) + 1, -1, np.int32)
            examples[old.colors[listed]] = curated.source_rows[listed]
            self._examples.append(examples)

    def names(self, row: int) -> Lineage:
        curated, own = self._curated, int(self._curated.source_rows[row])
        # From the lowest rank up, `model` is the source row that the unnamed ranks are copied from.
        relabeled = any(change.action == "relabel" for change in curated.causes[row])
        model, names = -1 if relabeled else own, []
        for rank, depth in zip(reversed(self._ranks), reversed(self._depths), strict=True):
            color = -1 if depth is None else int(curated.taxonomy.ranks[depth].colors[row])
            if depth is not None and color >= 0:
                is_own = color == curated.before.ranks[depth].colors[row]
                model = own if is_own else int(self._examples[depth][color])
                # Greengenes' `s__coli` means nothing below an empty genus.
                above = curated.taxonomy.ranks[depth - 1].colors[row]
                is_legible = model >= 0 and (
                    not depth or above >= 0 or self._lacks(model, depth - 1)
                )
                name = rank.taxon_of(model) if is_legible else ""
                names.append(name or curated.taxonomy.ranks[depth].taxon_names[color])
                if model >= 0 and not self._has_parent_of(model, row, depth):
                    model = -1
            else:
                names.append(
                    rank.taxon_of(model) if model >= 0 and self._lacks(model, depth) else ""
                )
        return tuple(reversed(names))

    @cached_property
    def _row_of_source(self) -> Ints:
        sources = self._curated.source_rows
        rows = np.zeros(sources.max() + 2, np.int32)
        rows[sources] = np.arange(len(sources))
        return rows

    def _lacks(self, source: int, depth: int | None) -> bool:
        """Whether the source row had no taxon there, and so a placeholder at most."""
        ranks = self._curated.before.ranks
        return depth is None or bool(ranks[depth].colors[self._row_of_source[source]] < 0)

    def _has_parent_of(self, source: int, row: int, depth: int) -> bool:
        for above in range(depth - 1, -1, -1):
            was = self._curated.before.ranks[above].colors[self._row_of_source[source]]
            now = self._curated.taxonomy.ranks[above].colors[row]
            if was >= 0 or now >= 0:
                return bool(was == now)
        return True


@dataclass(frozen=True)
class _Style:
    """How the input writes a lineage."""

    origin: Origin
    cells: Texts
    padded: bool  # every rank is written, as in `f__Bacillaceae; g__; s__`
    reverse: bool  # the most specific name comes first

    @classmethod
    def of(cls, origin: Origin) -> "_Style":
        assert origin.cells is not None
        cells, mark = origin.cells.column(origin.ranks[0].column or 0), origin.separator.strip()
        rows = where(cells.filled)
        rows = rows[:: len(rows) // _SAMPLE_SIZE + 1]
        texts = [text.removesuffix(origin.ending) for text in cells.take(rows)]
        counts = {text.count(mark) + 1 for text in texts if mark in text}
        prefixed = all(written.prefix.endswith("__") for written in origin.ranks)
        tops = map(origin.ranks[0].rank.taxon_of, rows.tolist())
        leads = [top in text.split(mark)[0] for top, text in zip(tops, texts, strict=True)]
        padded = prefixed and min(counts, default=0) >= len(origin.ranks)
        return cls(origin, cells, padded, reverse=2 * sum(leads) < len(leads))

    def spell(self, names: Lineage) -> str:
        last = max((depth for depth, name in enumerate(names) if name), default=-1)
        parts = [
            written.prefix + name
            for depth, (written, name) in enumerate(zip(self.origin.ranks, names, strict=True))
            if self.padded or (depth <= last and (name or not written.prefix.endswith(":")))
        ]
        text = self.origin.separator.join(reversed(parts) if self.reverse else parts)
        return text and text + self.origin.ending


def _spell_like(old: str, curated: Curated, row: int) -> str:
    """With the separator and prefixes of `old`, where the taxonomy came from another file."""
    separator = match[0] if (match := re.search(r"; ?|\|", old) or re.search(",", old)) else ";"
    found = [_PREFIXED.findall(part.strip())[0] for part in old.split(separator.strip())]
    prefixes = {name.replace("_", " "): prefix for prefix, name in reversed(found)}
    mark = re.sub(r"^(D_\d+|[a-z]+)", "", found[0][0])
    parts = []
    for before, after in zip(curated.before.ranks, curated.taxonomy.ranks, strict=True):
        usual = mark and (standard_rank(after.name) or after.name)[0] + mark
        was, name = before.taxon_of(row).replace("_", " "), after.taxon_of(row)
        if name or not mark:
            parts.append(
                ((was and prefixes.get(was)) or usual) + name.replace(separator.strip(), "_")
            )
    text = separator.join(parts).rstrip(separator) + (";" if old.endswith(";") else "")
    return text if " " in old else text.replace(" ", "_")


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
