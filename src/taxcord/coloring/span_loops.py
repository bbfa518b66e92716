"""The compiled loop that paints spans."""

from taxcord.model.arrays import Ints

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
