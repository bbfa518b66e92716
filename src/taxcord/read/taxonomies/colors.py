"""rppr's color file, read exactly as rppr reads it: `leaf,color` on each line, and no header."""

from taxcord.model.arrays import look_up
from taxcord.model.errors import InputError
from taxcord.model.taxonomy import Rank
from taxcord.model.texts import Texts
from taxcord.read.taxonomies.grid import Grid


def read_colors(grid: Grid, leaves: Texts) -> Rank:
    """By leaf. The last color of a leaf wins, `-` is none, and an empty cell is a color."""
    if len(malformed := (grid.widths != 2).nonzero()[0]):
        cause = "malformed colors csv file: each line needs a leaf name, a comma and a color"
        raise InputError(cause, grid.file, grid.line(malformed[0]))
    names = grid.column(0)
    if len(strangers := (leaves.find(names) < 0).nonzero()[0]):
        cause = f"leaf '{names[strangers[0]]}' not found on tree"
        raise InputError(cause, grid.file, grid.line(strangers[0]))
    colors = {n: color for n, color in zip(names, grid.column(1), strict=True) if color != "-"}
    cells = Texts.of(colors.values())
    codes, firsts = cells.factorize()
    return Rank("color", look_up(codes, Texts.of(colors).find(leaves)), cells.take(firsts))
