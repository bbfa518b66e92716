"""The compiled pass that finds the few names which need a closer look."""

from taxcord.model.arrays import Bytes, Ints

try:
    import cython
except ImportError:
    from taxcord.model import no_cython as cython


def count_parents(colors: Ints, nearest: Ints, parents: Ints, counts: Bytes) -> None:
    """By color: the parent in its first row, and whether it has 0, 1 or more (2) parents."""
    with cython.nogil:
        for row in range(len(colors)):
            color = colors[row]
            if color < 0:
                continue
            if counts[color] == 0:
                parents[color], counts[color] = nearest[row], 1
            elif parents[color] != nearest[row]:
                counts[color] = 2
