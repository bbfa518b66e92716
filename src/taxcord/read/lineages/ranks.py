"""Small steps from columns of text to ranks."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from taxcord.model.arrays import Flags, Indices, Ints, look_up
from taxcord.model.taxonomy import UNCOLORED, Rank
from taxcord.model.texts import Texts
from taxcord.read.tables import cell_loops


def rank_of_cells(name: str, cells: Texts) -> Rank:
    """Each distinct text is a taxon, and an empty cell is none."""
    codes, firsts = cells.factorize()
    rank = Rank(name, codes, cells.take(firsts))
    return keep_taxa(rank, rank.taxon_names.filled)


def keep_taxa(rank: Rank, kept: Flags) -> Rank:
    """The rank without its other taxa, whose rows become uncolored."""
    if kept.all():
        return rank
    colors = np.where(kept, np.cumsum(kept, dtype=np.int32) - 1, np.int32(UNCOLORED))
    ids = rank.taxon_ids and rank.taxon_ids.take(kept)
    return Rank(rank.name, look_up(colors, rank.colors), rank.taxon_names.take(kept), ids)


def rename_taxa(rank: Rank, names: Texts) -> Rank:
    """Give each taxon a new name. Taxa that get the same name become one."""
    return spread(rank_of_cells(rank.name, names), rank.colors)


def spread(rank: Rank, rows: Indices) -> Rank:
    """The rank over the given rows, of which -1 has no taxon."""
    return replace(rank, colors=look_up(rank.colors, rows))


def texts_at(texts: Texts, positions: Indices) -> Texts:
    """`texts.take(positions)`, where position -1 gives an empty string."""
    return Texts(texts.data, np.append(texts.starts, [0]), np.append(texts.ends, [0])).take(
        positions
    )


def packed(texts: Texts) -> Texts:
    """The same strings in a buffer of their own: in order, each between two line feeds."""
    sizes = texts.ends - texts.starts
    ends = np.cumsum(sizes + 1)
    if len(ends) and ends[-1] + 1 == len(texts.data) and np.array_equal(ends, texts.ends):
        marks = np.frombuffer(texts.data, np.uint8)[np.append([0], ends)]
        if (marks == 10).all():
            return texts
    buffer = np.full(1 + len(texts) + int(sizes.sum()), 10, np.uint8)
    cell_loops.pack(texts.data, texts.starts, texts.ends, buffer[1:])
    return Texts(buffer.tobytes(), ends - sizes, ends)


def spaced(texts: Texts) -> Texts:
    """The strings, packed, with spaces for underscores."""
    texts = packed(texts)
    return replace(texts, data=texts.data.replace(b"_", b" "))


def sample_of(cells: Texts, size: int = 200) -> list[str]:
    """Some filled cells from all over a column."""
    rows = np.flatnonzero(cells.filled)
    return cells.take(rows[:: len(rows) // size + 1]).tolist()


def mostly(test: Callable[[str], object], cells: Texts) -> bool:
    """Whether it holds for most of a sample."""
    return 2 * sum(map(bool, map(test, sample := sample_of(cells)))) > len(sample)


def is_copy(rank: Rank, other: Rank) -> bool:
    """Whether most rows that have a taxon in both have the same name there."""
    both = (rank.colors >= 0) & (other.colors >= 0)
    same = look_up(other.taxon_names.find(rank.taxon_names), rank.colors) == other.colors
    return bool(2 * np.sum(same & both) > np.sum(both))


def first_rows(names: Texts) -> Ints:
    """By row, the first row with its name."""
    codes, firsts = names.factorize()
    return firsts[codes]


def mostly_numbers(cells: Texts) -> bool:
    """Whether most of the first cells that say anything are numbers."""
    sample = cells.take(np.flatnonzero(cells.filled)[:1000]).tolist()
    if not any(cell[0] in "0123456789+-.," for cell in sample):
        return False
    sample = [cell.replace(",", ".") for cell in sample if cell.upper() not in ("NA", "N/A", "-")]
    return bool(2 * np.isfinite(Texts.of(sample).numbers()).sum() > len(sample))
