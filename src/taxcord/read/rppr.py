"""Inputs as rppr takes them: every label literally, and a tree without any label is no error."""

import re
from dataclasses import dataclass, replace

import numpy as np

from taxcord.model.arrays import Ints
from taxcord.model.dataset import Dataset
from taxcord.model.errors import InputError
from taxcord.model.package import Package
from taxcord.model.taxonomy import Taxonomy
from taxcord.model.tree import Tree
from taxcord.read.decoding import to_utf8
from taxcord.read.matching import Keys, no_match, report_matches
from taxcord.read.options import check_options
from taxcord.read.package import open_package, read_role
from taxcord.read.source import decompress, read_stored
from taxcord.read.taxonomies.colors import ColorFile
from taxcord.read.taxonomies.grid import split
from taxcord.read.taxonomies.listing import Listing
from taxcord.read.taxonomies.sources import open_source, package_source
from taxcord.read.taxonomies.table import Top, cut_table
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
        text = to_utf8(decompress(self.package.read(name), name), name)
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
            cause = f"the taxonomy has no tax_id {listing.unknown_ids[row]!r}"
            raise InputError(cause, listing.file, listing.grid.line(row) if listing.grid else None)
        listing.refuse_contradictions(rows)
        folder = self.package.path
        files = (str(folder / name) for name in ("", "CONTENTS.json", *self.package.files.values()))
        dataset = _dataset(self.tree, listing, rows, tuple(files))
        return replace(dataset, package=self.package, name=self.name)

    def _listing(self) -> Listing:
        return package_source(self.package, None, _LITERAL).listing_for(Keys(self.tree.leaf_names))


def read_colored_tree(tree_path: str, colors_path: str) -> Dataset:
    tree = _parse(read_stored(tree_path), tree_path)
    listing = open_source(ColorFile(colors_path), None, _LITERAL).listing_for(Keys(tree.leaf_names))
    return _dataset(tree, listing, listing.names.find(tree.leaf_names), (tree_path, colors_path))


def _parse(data: bytes, file: str) -> Tree:
    """Inside quotes, pplacer escapes with a backslash where others double the quote."""

    def unescape(label: re.Match[bytes]) -> bytes:
        return b"'%s'" % re.sub(rb"\\(['\\])", rb"\1", label[1]).replace(b"'", b"''")

    return parse_tree(_QUOTED_LABEL.sub(unescape, data) if b"\\" in data else data, file).tree


def _dataset(tree: Tree, listing: Listing, rows: Ints, input_paths: tuple[str, ...]) -> Dataset:
    listed = Taxonomy(listing.names, tuple(listing.ranks))
    taxonomy = listed.take(rows, tree.leaf_names)
    used = tuple(rank for rank in taxonomy.ranks if np.any(rank.colors >= 0))
    return Dataset(tree, tree, taxonomy, used, listed, rows, input_paths=input_paths)
