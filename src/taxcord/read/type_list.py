"""The types of taxa: one to a line, alone or beside the taxon whose type it is."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from functools import cached_property

import numpy as np

from taxcord.model.arrays import Flags, Ints, where
from taxcord.model.dataset import Dataset
from taxcord.model.errors import InputError, UsageError
from taxcord.model.messages import counted, examples, note, warn
from taxcord.model.texts import Texts
from taxcord.read.matching.keys import Keys
from taxcord.read.tables.files import is_file, read_grid
from taxcord.read.tables.grid import cell_text, split

_Line = tuple[int | None, list[str]]  # its number in a file, and its filled cells


def read_types(given: object, dataset: Dataset, encoding: str | None) -> tuple[Flags, Flags]:
    """By depth and leaf, the types named for a taxon; and by leaf, those that stand alone.

    A type is a leaf or a lower taxon: `Clostridium butyricum`, for `Clostridium`.
    """
    file, readings = _readings(given, encoding)
    names = _Names(dataset, {cell for lines in readings for _, cells in lines for cell in cells})
    lines = max(readings, key=lambda lines: sum(any(map(names.knows, row)) for _, row in lines))
    named = np.zeros((len(dataset.taxonomy.ranks), len(dataset.tree.leaves)), np.bool_)
    listed, unknown = np.zeros(named.shape[1], np.bool_), list[str]()
    for place, (line, cells) in enumerate(lines):
        known = [cell for cell in dict.fromkeys(cells) if names.knows(cell)]
        if len(known) > 1:
            if not (pairs := list(names.nested(known))):
                cause = f"neither of {known[0]!r} and {known[1]!r} lies in the other"
                raise InputError(f"{cause}, so neither can be its type", file, line)
            for depth, leaves in pairs:
                named[depth, leaves] = True
        elif known and (len(cells) == 1 or names.is_leaf(known[0])):
            listed[names.leaves_of(known[0])] = True
            unknown += [cell for cell in cells if cell not in known and len(cells) == 2]
        elif known or place or line is None or len(lines) == 1:  # else it is a heading
            unknown.append(next((cell for cell in cells[::-1] if cell not in known), cells[0]))
    if not (named.any() or listed.any()):
        found = f"; it has {examples(unknown, len(unknown))}" if unknown else ""
        advice = "Give one type to a line: a leaf, or a taxon and its type"
        raise InputError(f"names no type that is on the tree{found}. {advice}", file)
    message = f"{counted(int((listed | named.any(axis=0)).sum()), 'leaf is', 'leaves are')} types"
    if unknown:
        warn(f"{file}: not on the tree: {examples(unknown, len(unknown))}")
    note(f"{file}: {message.replace('is types', 'is a type')}")
    return named, listed


def _readings(given: object, encoding: str | None) -> tuple[str, list[list[_Line]]]:
    """Names may hold commas and spaces, so a file is read both as a list and as a table."""
    if is_file(given):
        grids = [grid := read_grid(given, "types", encoding, as_lines=True)]
        if grid.delimiter == "\n":
            for mark in "\t,;":
                with suppress(InputError):  # a quote that is part of a name
                    grids.append(split(grid.data, grid.file, mark))
        readings = [[(one.line(n), _filled(one.row(n))) for n in range(len(one))] for one in grids]
        return grid.file, [
            [(line, cells) for line, cells in lines if cells and not cells[0].startswith("#")]
            for lines in readings
        ]
    if isinstance(given, bytes) or not isinstance(given, Iterable):
        raise UsageError(f"types must be a path, names or a mapping, not {type(given).__name__}")
    rows = given.items() if isinstance(given, Mapping) else ([name] for name in given)
    return "types", [[(None, cells) for row in rows if (cells := _filled(map(cell_text, row)))]]


def _filled(cells: Iterable[str]) -> list[str]:
    return [cell.strip() for cell in cells if cell.strip()]


class _Names:
    """What some names stand for: a leaf, or taxa by depth and color."""

    def __init__(self, dataset: Dataset, names: set[str]) -> None:
        self._ranks, wanted = dataset.taxonomy.ranks, sorted(names)
        rows = Keys(Texts.of(wanted)).rows_in(dataset.tree.leaf_names)
        self._leaves = {name: int(row) for name, row in zip(wanted, rows, strict=True) if row >= 0}
        self._taxa: dict[str, list[tuple[int, int]]] = defaultdict(list)
        for depth, rank in enumerate(self._ranks):
            used = where(rank.sizes() > 0)
            for color, name in zip(used.tolist(), rank.taxon_names.take(used), strict=True):
                if name in names:
                    self._taxa[name].append((depth, color))

    def knows(self, name: str) -> bool:
        return name in self._leaves or name in self._taxa

    def is_leaf(self, name: str) -> bool:
        return name in self._leaves

    def leaves_of(self, name: str) -> Ints:
        if name in self._leaves:
            return np.array([self._leaves[name]], np.int32)
        depth = self._taxa[name][-1][0]
        order, colors = self._sorted[depth]
        wanted = [color for at, color in self._taxa[name] if at == depth]
        ranges = (colors.searchsorted(np.array([color, color + 1], np.int32)) for color in wanted)
        return np.concatenate([order[start:end] for start, end in ranges])

    def nested(self, names: list[str]) -> Iterator[tuple[int, Ints]]:
        """The depth of each taxon that holds the lowest of the names, with the leaves of that."""
        lowest = max(
            names, key=lambda n: len(self._ranks) if n in self._leaves else self._taxa[n][-1][0]
        )
        leaves = self.leaves_of(lowest)
        for name in names:
            for depth, color in self._taxa.get(name, []) if name != lowest else []:
                if len(held := leaves[self._ranks[depth].colors[leaves] == color]):
                    yield depth, held

    @cached_property
    def _sorted(self) -> list[tuple[Ints, Ints]]:
        orders = [np.argsort(rank.colors).astype(np.int32) for rank in self._ranks]
        return [
            (order, rank.colors[order]) for order, rank in zip(orders, self._ranks, strict=True)
        ]
