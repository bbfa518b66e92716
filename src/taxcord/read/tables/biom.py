"""The metadata of the observations in a BIOM file: version 1 is JSON, and version 2 is HDF5."""

import io
from dataclasses import replace
from itertools import chain
from typing import Any

from taxcord.model.errors import InputError
from taxcord.read import limits
from taxcord.read.tables.grid import Grid, cell_text, grid_of

HDF5_MARK = b"\x89HDF\r\n\x1a\n"


def is_biom(content: Any) -> bool:
    return (
        isinstance(content, dict) and isinstance(content.get("rows"), list) and "columns" in content
    )


def grid_of_json(content: dict[str, Any], file: str) -> Grid:
    rows = content["rows"]
    if not all(isinstance(row, dict) and "id" in row for row in rows):
        raise InputError('is not valid BIOM: each of its "rows" needs an "id"', file)
    metadata = [own if isinstance(own := row.get("metadata"), dict) else {} for row in rows]
    keys = dict.fromkeys(chain.from_iterable(metadata))
    columns = {key: [own.get(key) for own in metadata] for key in keys}
    return _grid([row["id"] for row in rows], columns, file, "BIOM 1")


def grid_of_hdf5(data: bytes, file: str) -> Grid:
    try:
        import h5py
    except ImportError:
        cause = "is BIOM 2 (HDF5), which needs h5py: pip install 'taxcord[biom]'"
        raise InputError(cause, file) from None

    def values(dataset: Any) -> list[Any]:
        limits.check_expansion(dataset.size * dataset.dtype.itemsize, len(data), file)
        if dataset.external or dataset.is_virtual:
            raise InputError("keeps its data in other files, which are not read", file)
        return list(dataset[()].tolist())

    try:
        with h5py.File(io.BytesIO(data), "r") as content:
            if "observation/ids" not in content:
                raise InputError("is HDF5, but not BIOM: it has no observation/ids", file)
            found = content.get("observation/metadata", {})
            columns = {key: values(own) for key, own in found.items() if hasattr(own, "dtype")}
            return _grid(values(content["observation/ids"]), columns, file, "BIOM 2")
    except InputError:
        raise
    except (OSError, ValueError, TypeError, KeyError, RuntimeError, AttributeError) as error:
        raise InputError(f"is damaged HDF5 ({error})", file) from None


def _grid(ids: list[Any], columns: dict[str, list[Any]], file: str, format: str) -> Grid:
    if not columns:
        raise InputError("is a BIOM table without a taxonomy: its rows have no metadata", file)
    rows = ([*map(_cell, row)] for row in zip(ids, *columns.values(), strict=True))
    return replace(grid_of(chain([["id", *columns]], rows), file, headed=True), format=format)


def _cell(value: Any) -> str:
    """A lineage is a list of names, which BIOM 2 pads with empty ones."""
    if isinstance(value, list):
        if value and isinstance(value[0], list):  # PICRUSt and others give several lineages
            return _cell(value[0]) if len(value) == 1 else ""
        return ";".join(_cell(name).strip() for name in value).rstrip(";")
    return value.decode(errors="replace") if isinstance(value, bytes) else cell_text(value)
