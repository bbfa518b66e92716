"""Inputs as rppr takes them: every label literally, and a tree without any label is no error."""

import re
from dataclasses import dataclass, replace

import numpy as np

from taxcord.model.arrays import Ints, look_up
from taxcord.model.dataset import Dataset
from taxcord.model.errors import InputError
from taxcord.model.package import MANIFEST, Package
from taxcord.model.taxonomy import Rank, Taxonomy
from taxcord.model.texts import Texts
from taxcord.model.tree import Tree
from taxcord.read.decoding import as_text
from taxcord.read.matching import Keys, no_match, report_matches
from taxcord.read.options import check_options
from taxcord.read.package import open_package, read_role
from taxcord.read.source import display_name, read_stored
from taxcord.read.tables.grid import Grid, split
from taxcord.read.tables.table import Top, cut_table
from taxcord.read.taxonomies.listing import Listing
from taxcord.read.taxonomies.sources import package_source
from taxcord.read.trees import parse_tree

_LITERAL = check_options({"literal": True})
_QUOTED_LABEL = re.compile(rb"(?<=[(,)])'((?:[^'\\]|\\.)*+)'(?!')")


@dataclass(frozen=True, eq=False)
class Reference:
    """A reference package whose taxonomy, if it has one, is read only on demand."""

    package: Package
    tree: Tree

    @classmethod
    def open(cls, path: str) -> "Reference":
        package = open_package(path)
        return cls(package, _parse(*read_role(package, "tree")))

    @property
    def name(self) -> str:
        return self.package.path.resolve().name.removesuffix(".refpkg")

    def count_taxa(self) -> int:
        """The rows of the taxonomy, used or not."""
        self._listing()
        name = self.package.files["taxonomy"]
        text = as_text(self.package.read(name), name)
        return len(cut_table(split(text, name, ","), Top(0, 1)).body)

    def dataset(self) -> Dataset:
        """All ranks of the package are in `taxonomy`; those that some leaf uses are chosen."""
        listing, leaves = self._listing(), self.tree.leaf_names
        rows = Keys(leaves).rows_in(listing.names)
        if (rows < 0).all():
            raise no_match(leaves, listing.names, listing.file, "They must be the same")
        report_matches(leaves, rows, len(listing.names), listing.file)
        assert listing.unknown_ids is not None
        for row in rows[(rows >= 0) & listing.unknown_ids.filled[rows]][:1]:
            raise listing.error_at(row, f"the taxonomy has no tax_id {listing.unknown_ids[row]!r}")
        listing.refuse_contradictions(rows)
        folder = self.package.path
        files = (str(folder / name) for name in ("", MANIFEST, *self.package.files.values()))
        listed = Taxonomy(listing.names, tuple(listing.ranks))
        dataset = _dataset(self.tree, listed, rows, tuple(files))
        return replace(dataset, package=self.package, name=self.name)

    def _listing(self) -> Listing:
        return package_source(self.package, None, _LITERAL).listing_for(Keys(self.tree.leaf_names))


def read_colored_tree(tree_path: str, colors_path: str) -> Dataset:
    tree = _parse(read_stored(tree_path), tree_path)
    file = display_name(colors_path)
    rank = read_colors(split(as_text(read_stored(colors_path), file), file, ","), tree.leaf_names)
    listed, rows = Taxonomy(tree.leaf_names, (rank,)), np.arange(len(tree.leaves), dtype=np.int32)
    return _dataset(tree, listed, rows, (tree_path, colors_path))


def _parse(data: bytes, file: str) -> Tree:
    """Inside quotes, pplacer escapes with a backslash where others double the quote."""

    def unescape(label: re.Match[bytes]) -> bytes:
        return b"'%s'" % re.sub(rb"\\(['\\])", rb"\1", label[1]).replace(b"'", b"''")

    return parse_tree(_QUOTED_LABEL.sub(unescape, data) if b"\\" in data else data, file).tree


def _dataset(tree: Tree, listed: Taxonomy, rows: Ints, input_paths: tuple[str, ...]) -> Dataset:
    taxonomy = listed.take(rows, tree.leaf_names)
    used = tuple(rank for rank in taxonomy.ranks if np.any(rank.colors >= 0))
    return Dataset(tree, tree, taxonomy, used, listed, rows, input_paths=input_paths)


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
