"""What a folder of `curate` holds beside that of `check`: the screen, an alignment and a model."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from taxcord.model.errors import InputError
from taxcord.model.messages import counted, examples
from taxcord.model.residues import GAPS, is_protein
from taxcord.read.fasta import read_records
from taxcord.read.json_text import parse_json
from taxcord.read.source import read_stored
from taxcord.read.tables.grid import split
from taxcord.review.tables import line_numbers
from taxcord.write.reference.refpkg import Model, pplacer_model

ALIGNMENT, MODEL = "alignment.fasta", "tree-model.json"


@dataclass(frozen=True, eq=False)
class Aligned:
    rows: Sequence[bytes]  # by leaf
    model: Model


def read_turns(path: str) -> dict[str, str]:
    """For each record in `records.tsv`, the line that flags it as reversed, or nothing."""
    grid = split(read_stored(path), path, "\t")
    header, body = grid.row(0), grid.take(slice(1, None))
    if not {"name", "flags"} <= set(header):
        raise InputError("needs the columns 'name' and 'flags'", path, 1)
    names, flags = (body.column(header.index(heading)) for heading in ("name", "flags"))
    return {
        name: f"{path}, line {line}" * ("reversed" in map(str.strip, own.split(",")))
        for name, own, line in zip(names, flags, line_numbers(body), strict=True)
    }


def read_aligned(folder: Path, leaves: Sequence[str]) -> Aligned:
    rows = _read_alignment(folder / ALIGNMENT, leaves)
    file = folder / MODEL
    fitted: Any = parse_json(read_stored(file), str(file)) if file.exists() else None
    try:
        return Aligned(rows, pplacer_model(fitted, is_dna=not any(map(is_protein, rows))))
    except (LookupError, TypeError, ValueError):
        raise InputError(f"is not the {MODEL} of taxcord", file) from None


def _read_alignment(file: Path, leaves: Sequence[str]) -> list[bytes]:
    if not file.exists():
        cause = f"has no {ALIGNMENT}, which a reference package needs"
        raise InputError(f"{cause}; curate aligned sequences, or leave out --tree", file.parent)
    rows: dict[str, bytes] = {}
    for record in read_records(file):
        name, letters = record.header, record.sequence
        if name in rows:
            raise InputError(f"{name!r} comes twice", file, record.line)
        if len(letters) != (width := len(next(iter(rows.values()), letters))):
            cause = f"{name!r} has {counted(len(letters), 'column')}, and the first has {width:,}"
            raise InputError(cause, file, record.line)
        rows[name] = letters.upper().translate(bytes.maketrans(GAPS, b"-" * len(GAPS)))
    if lacking := [leaf for leaf in leaves if not rows.get(leaf)]:
        count = counted(len(lacking), "leaf", "leaves")
        raise InputError(f"has no row for {count}: {examples(lacking, len(lacking))}", file)
    return [rows[leaf] for leaf in leaves]
