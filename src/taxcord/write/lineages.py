"""A taxonomy as a table with one column per rank, which reads back with the same taxa."""

from collections.abc import Callable, Iterator
from itertools import count

import numpy as np

from taxcord.model.arrays import Flags, Ints, where
from taxcord.model.messages import counted, examples, note
from taxcord.model.taxonomy import Rank, Taxonomy
from taxcord.model.texts import Texts
from taxcord.write.tsv import format_columns, spell_cells


def format_lineages(
    taxonomy: Taxonomy, spell_names: Callable[[Texts], list[str]] = spell_cells
) -> str:
    columns = [spell_names(taxonomy.row_names)]
    parents = np.zeros(len(taxonomy.row_names), np.int32)
    for rank in taxonomy.ranks:
        names = np.array([*spell_cells(distinct_names(rank, parents)), ""], object)
        columns.append(names[rank.colors].tolist())
        parents = rank.colors
    header = ["name", *(rank.name for rank in taxonomy.ranks)]
    return format_columns(header, columns)


def lineage_table(taxonomy: Taxonomy) -> tuple[list[str], Iterator[tuple[str | None, ...]]]:
    """The header, and rows that have None where there is no taxon."""
    rows = (
        (name, *(taxon or None for taxon in taxonomy.lineage(row)))
        for row, name in enumerate(taxonomy.row_names)
    )
    return ["name", *(rank.name for rank in taxonomy.ranks)], rows


def distinct_names(rank: Rank, parents: Ints) -> list[str]:
    """Homonyms that their parents do not tell apart get a suffix: the tax id, or a number."""
    names = rank.taxon_names.tolist()
    unclear = where(_unclear_homonyms(rank, parents)).tolist()
    taken = set(names) if unclear else set()
    for color in unclear:
        stem = f"{names[color]} <{rank.taxon_ids[color]}>" if rank.taxon_ids else names[color]
        suffixed = (f"{stem} <{number}>" for number in count(1))
        names[color] = stem if stem not in taken else next(n for n in suffixed if n not in taken)
        taken.add(names[color])
    if unclear:
        shown = examples((names[color] for color in unclear), len(unclear))
        note(f"{counted(len(unclear), 'homonym')} at {rank.name} written with a suffix: {shown}")
    return names


def _unclear_homonyms(rank: Rank, parents: Ints) -> Flags:
    """By color: it shares its name, and one of that name has a gap above it or the same parent."""
    codes, used = rank.taxon_names.factorize()[0], rank.sizes() > 0
    shared = used & (np.bincount(codes, used)[codes] > 1)
    rows = where(np.append(shared, False)[rank.colors])
    colors, above = np.unique([rank.colors[rows], parents[rows]], axis=1)
    (names, above), meanings = np.unique([codes[colors], above], axis=1, return_counts=True)
    unclear: Flags = shared & np.isin(codes, names[(above < 0) | (meanings > 1)])
    return unclear
