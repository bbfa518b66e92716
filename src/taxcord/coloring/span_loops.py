"""The compiled loops that paint spans and climb through them."""

from taxcord.model.arrays import Flags, Ints

try:
    import cython
except ImportError:
    from taxcord.model import no_cython as cython


def paint(parent: Ints, end: Ints, leaves: Ints, colors: Ints, painted: Ints, tops: Ints) -> None:
    """Join each leaf to its color's span so far, lifting the span's top as far as needed."""
    with cython.nogil:
        for leaf in range(len(leaves)):
            color, node = colors[leaf], leaves[leaf]
            if color < 0:
                continue
            top = tops[color] if tops[color] >= 0 else node
            while end[top] <= node:
                painted[top] = color
                top = parent[top]
            tops[color] = top
            while node != top and painted[node] != color:
                painted[node] = color
                node = parent[node]


def climb(
    end: Ints, owner: Ints, next_span: Ints, at: Ints, to: Ints, own: Ints, going: Flags, met: Ints
) -> None:
    """In each row that is `going`, list the spans from `at` up to the turn toward `to`.

    `going` stays true where the turn came before the color `own` and before `met` was full.
    """
    with cython.nogil:
        for row in range(len(at)):
            node, turned = at[row], False
            for step in range(met.shape[1] if going[row] else 0):
                if node >= 0 and owner[node] == own[row]:
                    break
                turned = node < 0 or node <= to[row] < end[node]
                if turned:
                    break
                met[row, step] = owner[node]
                node = next_span[owner[node]]
            going[row] = turned


def add_distinct(rows: Ints, colors: Ints, lists: Ints) -> None:
    """Put each color in the first negative place of its row, unless the row has it or is full."""
    with cython.nogil:
        for i in range(len(rows)):
            for place in range(lists.shape[1] if colors[i] >= 0 else 0):
                if lists[rows[i], place] < 0 or lists[rows[i], place] == colors[i]:
                    lists[rows[i], place] = colors[i]
                    break
