"""The compiled loops that cut tables into cells and lineage strings into names.

Bytes are written as numbers: 9 tab, 10 line feed, 32 space, 34 double quote, 39 apostrophe.
"""

from taxcord.model.arrays import Bytes, Ints, Offsets

try:
    import cython
except ImportError:
    from taxcord.model import no_cython as cython


def find_cells(
    data: bytes,
    size: int,
    delimiter: int,
    quoting: bool,
    most: int,
    bounds: Offsets,
    firsts: Offsets,
) -> tuple[int, int]:
    """Split `data`, which ends in a line feed, into rows of at most `most` cells.

    Cell k lies strictly between `bounds[k]` and `bounds[k + 1]`, and row r starts with cell
    `firsts[r]`. Returns the number of rows, and the place of the first quote left open, or -1.
    """
    position, cells, rows, left_open = 0, 0, 0, -1
    bounds[0], firsts[0] = -1, 0
    with cython.nogil:
        while position < size:
            if quoting:
                while data[position] == 32:
                    position += 1
                if data[position] == 34:
                    closing = _closing_quote(data, size, position, delimiter)
                    if closing >= 0:
                        position = closing
                    elif left_open < 0:
                        left_open = position
            stop = delimiter if cells - firsts[rows] + 1 < most else 10
            while data[position] != stop and data[position] != 10:
                position += 1
            cells += 1
            bounds[cells] = position
            if data[position] == 10:
                rows += 1
                firsts[rows] = cells
            position += 1
    return rows, left_open


def _closing_quote(data: bytes, size: int, opening: int, delimiter: int) -> int:
    """The quote that ends the cell, or -1 if the opening one is just part of the text."""
    position, has_tab, has_break = opening + 1, False, False
    while position < size:
        byte = data[position]
        if byte == 34 and data[position + 1] == 34:
            position += 1
        elif byte == 34:
            after = position + 1
            while data[after] == 32 or data[after] == 13:
                after += 1
            return position if data[after] == delimiter or data[after] == 10 else -1
        has_tab = has_tab or byte == 9
        has_break = has_break or byte == 10
        if has_tab and has_break:  # a stray quote must not swallow rows
            break
        position += 1
    return -1


def cut_column(
    data: bytes, bounds: Offsets, firsts: Offsets, widths: Ints, column: int,
    starts: Offsets, ends: Offsets,
) -> None:  # fmt: skip
    """The span of one cell of each row, without blanks around it. Empty where the row is short."""
    with cython.nogil:
        for row in range(len(firsts)):
            if column < widths[row]:
                cell = firsts[row] + column
                start = _skip_blanks(data, bounds[cell] + 1, bounds[cell + 1])
                starts[row], ends[row] = start, _drop_blanks(data, start, bounds[cell + 1])
            else:
                starts[row], ends[row] = 0, 0


def unquote(data: bytes, starts: Offsets, ends: Offsets) -> list[int]:
    """Take double quotes and formula guards off. Returns the cells that hold doubled quotes."""
    escaped = []
    for row in range(len(starts)):
        start, end = starts[row], ends[row]
        if end - start >= 2 and data[start] == 34 and data[end - 1] == 34:
            start = _skip_blanks(data, start + 1, end - 1)
            end = _drop_blanks(data, start, end - 1)
            position = start
            while position < end and data[position] != 34:
                position += 1
            if position < end:
                escaped.append(row)
        if end > start and data[start] == 39:
            position = start
            while position < end - 1 and (data[position] == 39 or data[position] == 32):
                position += 1
            if data[position] in b"=+-@\t\r":
                start += 1
        starts[row], ends[row] = start, end
    return escaped


def _skip_blanks(data: bytes, start: int, end: int) -> int:
    while start < end:
        if data[start] <= 32:
            start += 1
        elif data[start] == 0xC2 and data[start + 1] == 0xA0:  # no-break space
            start += 2
        elif data[start] == 0xEF and data[start + 1] == 0xBB and data[start + 2] == 0xBF:
            start += 3  # the byte-order mark of a file that was appended
        else:
            break
    return start


def _drop_blanks(data: bytes, start: int, end: int) -> int:
    while end > start:
        if data[end - 1] <= 32:
            end -= 1
        elif data[end - 1] == 0xA0 and data[end - 2] == 0xC2:
            end -= 2
        else:
            break
    return end


def pack(data: bytes, starts: Offsets, ends: Offsets, packed: Bytes) -> None:
    """Copy the strings end to end, each followed by a line feed."""
    place = 0
    with cython.nogil:
        for i in range(len(starts)):
            for position in range(starts[i], ends[i]):
                packed[place] = data[position]
                place += 1
            packed[place] = 10
            place += 1


def count_parts(data: bytes, starts: Offsets, ends: Offsets, separator: int, counts: Ints) -> None:
    with cython.nogil:
        for i in range(len(starts)):
            count = 1
            for position in range(starts[i], ends[i]):
                count += data[position] == separator
            counts[i] = count


def split_parts(
    data: bytes, starts: Offsets, ends: Offsets, separator: int,
    part_starts: Offsets, part_ends: Offsets,
) -> None:  # fmt: skip
    """The spans between separators, without blanks or a confidence such as `(97)`, `[97%]`."""
    part = 0
    with cython.nogil:
        for i in range(len(starts)):
            start, end = starts[i], ends[i]
            while start <= end:
                stop = start
                while stop < end and data[stop] != separator:
                    stop += 1
                first = _skip_blanks(data, start, stop)
                last = _drop_blanks(data, first, stop)
                if last > first and data[last - 1] in b")]":
                    position = last - 2
                    while position > first and (
                        48 <= data[position] <= 57 or data[position] in b".%"
                    ):
                        position -= 1
                    if first <= position < last - 2 and data[position] in b"([":
                        last = _drop_blanks(data, first, position)
                if last - first >= 2 and data[first] == 34 and data[last - 1] == 34:
                    first, last = first + 1, last - 1
                part_starts[part], part_ends[part] = first, last
                part += 1
                start = stop + 1


def find_prefixes(
    data: bytes, starts: Offsets, ends: Offsets, mark: int, prefix_ends: Offsets
) -> None:
    """Where each string's rank prefix ends: `g__`, `sk__`, `D_5__`, `__`, or `g` and `mark`."""
    with cython.nogil:
        for i in range(len(starts)):
            start, end = starts[i], ends[i]
            position = start
            if end - start >= 5 and data[start] == 68 and data[start + 1] == 95 != data[start + 2]:
                position += 2
                while position < end and 48 <= data[position] <= 57:
                    position += 1
            elif end - start >= 3 and 65 <= data[start] <= 90:
                position += 1
            else:
                while position < end and 97 <= data[position] <= 122:
                    position += 1
            if position + 2 <= end and data[position] == 95 and data[position + 1] == 95:
                prefix_ends[i] = position + 2
            elif (
                start < position < end
                and data[position] == mark
                and (mark != 95 or position == start + 1)
            ):
                prefix_ends[i] = position + 1
            else:
                prefix_ends[i] = start
