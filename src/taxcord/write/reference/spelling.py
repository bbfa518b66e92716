"""A changed lineage, written the way the input writes its lineages."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from taxcord.model.arrays import Ints, where
from taxcord.model.origin import Origin
from taxcord.model.rank_names import standard_rank
from taxcord.model.texts import Texts
from taxcord.repair.change import Lineage
from taxcord.repair.curated import Curated

_SAMPLE_SIZE = 1000
_PREFIXED = re.compile(r"((?:[a-z]{1,3}|D_\d+)__|[a-z]:|)(.*)")


class Speller:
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
class Style:
    """How the input writes a lineage."""

    origin: Origin
    cells: Texts
    padded: bool  # every rank is written, as in `f__Bacillaceae; g__; s__`
    reverse: bool  # the most specific name comes first

    @classmethod
    def of(cls, origin: Origin) -> "Style":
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


def spell_like(old: str, curated: Curated, row: int) -> str:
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
