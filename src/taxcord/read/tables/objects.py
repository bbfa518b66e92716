"""Python objects as tables: frames, mappings and lists of rows. pandas is never imported."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import chain
from typing import Any

from taxcord.model.errors import InputError, UsageError
from taxcord.model.rank_names import is_rank, standard_rank
from taxcord.read.limits import MAX_RANKS
from taxcord.read.tables.grid import Grid, cell_text, grid_of


def grid_of_object(given: Any, role: str) -> Grid:
    is_frame = hasattr(given, "itertuples")
    if is_frame:
        header = [*(name or "" for name in given.index.names), *given.columns]
        frame = given.astype(object).where(given.notna(), None)
        rows = [[*_parts(index), *cells] for index, *cells in frame.itertuples(name=None)]
    elif isinstance(given, Mapping) and _holds_columns(given):
        return grid_of_object(_by_row(given, role), role)
    elif hasattr(given, "items"):
        header, rows = _tabulate(list(given.items()), role)
        if not header and is_rank(str(getattr(given, "name", ""))):  # a series
            header = ["name", given.name]
    else:
        return _grid_of_rows(list(given), role)
    if not rows:
        raise InputError("is empty", role)
    grid = grid_of(chain([header], rows), role, headed=bool(header))
    return replace(grid, from_mapping=not is_frame)


def _holds_columns(given: Mapping[Any, Any]) -> bool:
    """Whether the keys are headings and not leaves, as in what a frame's `to_dict` gives."""
    if not 0 < len(given) <= MAX_RANKS or not all(map(_is_sequence, given.values())):
        return False
    ranks = sum(standard_rank(str(key)) is not None for key in given)
    return ranks > 1 or (ranks == 1 and len(given) <= 2)


def _by_row(columns: Mapping[Any, Any], role: str) -> list[dict[Any, Any]]:
    if all(hasattr(column, "items") for column in columns.values()):
        columns = {heading: dict(column.items()) for heading, column in columns.items()}
        keys = dict.fromkeys(chain.from_iterable(columns.values()))
        return [{"": key} | {h: cells.get(key) for h, cells in columns.items()} for key in keys]
    try:
        return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    except ValueError:
        raise InputError("has columns of different lengths", role) from None


def _grid_of_rows(rows: list[Any], role: str) -> Grid:
    if rows and all(isinstance(row, Mapping) for row in rows):
        header = list(dict.fromkeys(chain.from_iterable(rows)))
        return grid_of([header, *(map(row.get, header) for row in rows)], role, headed=True)
    if not rows or not all(map(_is_sequence, rows)):
        raise UsageError(f"{role} as a list needs rows, each a leaf's name and then its values")
    return grid_of(([*chain.from_iterable(map(_parts, row))] for row in rows), role)


def _tabulate(items: list[tuple[Any, Any]], role: str) -> tuple[list[Any], list[list[Any]]]:
    """A value is a mapping by rank, a sequence of names, or one cell such as a lineage string."""
    by_rank = [value for _, value in items if isinstance(value, Mapping)]
    if not by_rank:
        return [], [[name, *_parts(value)] for name, value in items]
    for name, value in items:
        if not isinstance(value, Mapping) and cell_text(value):
            raise InputError(f"gives {name!r} no mapping by rank, as it gives others", role)
    # The fullest lineage has the ranks in their order.
    fullest = max(by_rank, key=len)
    ranks = list(dict.fromkeys(chain(fullest, *by_rank)))
    return ["name", *ranks], [
        [name, *(map(value.get, ranks) if isinstance(value, Mapping) else ())]
        for name, value in items
    ]


def _is_sequence(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes)


def _parts(value: Any) -> list[Any]:
    return list(value) if _is_sequence(value) else [value]
