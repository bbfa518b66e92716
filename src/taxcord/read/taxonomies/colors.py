"""rppr's color file, read exactly as rppr reads it: `leaf,color` on each line, and no header."""

from dataclasses import dataclass

from taxcord.model.errors import InputError
from taxcord.model.taxonomy import Rank
from taxcord.model.texts import Texts
from taxcord.read.matching import Keys
from taxcord.read.options import Options, StrPath
from taxcord.read.taxonomies.grid import Grid
from taxcord.read.taxonomies.listing import Listing


@dataclass(frozen=True)
class ColorFile:
    """As a taxonomy, this asks for rppr's rules in place of the forgiving ones for tables."""

    path: StrPath


@dataclass(frozen=True, eq=False)
class ColorSource:
    grid: Grid
    options: Options

    def listing_for(self, leaves: Keys) -> Listing:
        """The last color of a leaf wins, `-` is none, and an empty cell is a color."""
        grid = self.grid
        if len(malformed := (grid.widths != 2).nonzero()[0]):
            cause = "malformed colors csv file: each line needs a leaf name, a comma and a color"
            raise InputError(cause, grid.file, grid.line(malformed[0]))
        names = grid.column(0)
        if len(strangers := (leaves.texts.find(names) < 0).nonzero()[0]):
            cause = f"leaf '{names[strangers[0]]}' not found on tree"
            raise InputError(cause, grid.file, grid.line(strangers[0]))
        colors = {n: color for n, color in zip(names, grid.column(1), strict=True) if color != "-"}
        cells = Texts.of(colors.values())
        codes, firsts = cells.factorize()
        rank = Rank("color", codes, cells.take(firsts))
        return Listing(grid.file, Texts.of(colors), [rank], self.options)
