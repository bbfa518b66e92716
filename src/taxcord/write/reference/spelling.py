"""A changed lineage, written the way the input writes its lineages."""

import re
from dataclasses import dataclass
from functools import cached_property
from string import ascii_lowercase

import numpy as np

from taxcord.model.arrays import Ints, where
from taxcord.model.origin import Origin
from taxcord.model.rank_names import standard_rank
from taxcord.model.texts import Texts
from taxcord.repair.change import Lineage
from taxcord.repair.curated import Curated
from taxcord.write.reference.ranks import SINTAX_LETTERS
from taxcord.write.reference.respelling import Respelled, Respeller

_SAMPLE_SIZE = 1000
_PREFIXED = re.compile(r"((?:[a-z]{1,3}|D_\d+)__|[a-z]:|)(.*)")


class Escaper:
    """Keeps out of a name what would end it, or end the lineage within a header."""

    def __init__(self, curated: Curated) -> None:
        self._taxa = {rank.name: rank.taxon_names for rank in curated.taxonomy.ranks}
        self._respellers: dict[tuple[str, str], Respeller] = {}

    def spell(self, rank: str, name: str, separator: str, prefix: str) -> str:
        marks = separator.strip() + ":" * prefix.endswith(":")
        if (rank, marks) not in self._respellers:
            reserved = rf"[;|\t\r\n{re.escape(marks)}]"
            self._respellers[rank, marks] = Respeller(reserved, self._taxa.get(rank, ()), rank)
        return self._respellers[rank, marks].spell(name)

    @property
    def respelled(self) -> Respelled:
        spellings = (one for own in self._respellers.values() for one in own.respelled)
        return list(dict.fromkeys(spellings))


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
    is_one_word: bool  # in a FASTA header, where a space would cut it short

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
        is_one_word = origin.format == "FASTA headers" and not any(" " in text for text in texts)
        return cls(origin, cells, padded, 2 * sum(leads) < len(leads), is_one_word)

    @cached_property
    def _own_names(self) -> list[set[str]]:
        return [set(written.rank.taxon_names) for written in self.origin.ranks]

    def spell(self, names: Lineage, escaper: Escaper) -> str:
        """A name of the input stays as it is, to be the same as in the rows that are copied."""
        last = max((depth for depth, name in enumerate(names) if name), default=-1)
        separator, parts = self.origin.separator, []
        for depth, (written, name) in enumerate(zip(self.origin.ranks, names, strict=True)):
            spelled = name
            if name not in self._own_names[depth]:
                spelled = escaper.spell(written.rank.name, name, separator, written.prefix)
                spelled = spelled.replace(" ", "_") if self.is_one_word else spelled
            if self.padded or (depth <= last and (name or not written.prefix.endswith(":"))):
                parts.append(written.prefix + spelled)
        text = separator.join(reversed(parts) if self.reverse else parts)
        return text and text + self.origin.ending


def spell_like(old: str, curated: Curated, row: int, escaper: Escaper) -> str:
    """With the separator and the marks of rank of `old`, where no table of lineages shows them."""
    separator = match[0] if (match := re.search(r"; ?|\|", old) or re.search(",", old)) else ";"
    old_parts = [part.strip() for part in old.split(separator.strip())]
    found = [_PREFIXED.findall(part)[0] for part in old_parts]
    prefixes = {name.replace("_", " "): prefix for prefix, name in reversed(found)}
    first_prefix = found[0][0]
    worded = _worded_form(old_parts, separator)
    parts = []
    ranks = zip(curated.before.ranks, curated.taxonomy.ranks, strict=True)
    for depth, (before, after) in enumerate(ranks):
        was, name = before.taxon_of(row).replace("_", " "), after.taxon_of(row)
        rank = standard_rank(after.name) or after.name
        prefix = (was and prefixes.get(was)) or _prefix_like(first_prefix, rank, depth)
        if (first_prefix and not prefix) or (rank == "root" and _is_root(old_parts[0])):
            continue
        if prefix + name not in old_parts:
            name = escaper.spell(after.name, name, separator, prefix)
        if name and worded:
            parts.append(worded.format(name=name, rank=rank))
        elif name or not (first_prefix or worded):
            parts.append(prefix + name)
    if _is_root(old_parts[0]) and not (parts and _is_root(parts[0])):
        parts[:0] = old_parts[: 1 + ("rootrank" in old_parts)]
    text = separator.join(parts).rstrip(separator) + (";" if old.endswith(";") else "")
    return text if " " in old else text.replace(" ", "_")


def _prefix_like(other: str, rank: str, depth: int) -> str:
    """Nothing for a rank without a letter: `s:` would make a species of a subfamily."""
    if other.startswith("D_"):
        return f"D_{depth}__"
    letter = "d" if rank in ("superkingdom", "acellular_root") else SINTAX_LETTERS.get(rank, "")
    return other and letter and letter + other.lstrip(ascii_lowercase)


def _worded_form(parts: list[str], separator: str) -> str:
    """How a lineage that states its ranks in words writes a taxon: as RDP does, or as MIDORI."""
    if 2 * sum(bool(standard_rank(part)) for part in parts[1::2]) > len(parts[1::2]):
        return f"{{name}}{separator}{{rank}}"
    words = (part.partition("_")[0] for part in parts if part[:1].islower())
    return "{rank}_{name}" if 2 * sum(map(bool, map(standard_rank, words))) > len(parts) else ""


def _is_root(part: str) -> bool:
    return re.match(r"(?i)root(_1)?$", part) is not None
