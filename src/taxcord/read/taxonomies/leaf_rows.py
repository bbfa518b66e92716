"""The row of each leaf in a listing, by the first way to match that serves."""

from dataclasses import replace
from functools import partial

import numpy as np

from taxcord.model.arrays import Ints, where
from taxcord.read.columns.agreement import follows_tree
from taxcord.read.matching import Keys, extract_keys, match_fields, report_matches
from taxcord.read.taxonomies.listing import Listing
from taxcord.read.trees import TreeSource


def find_rows(listing: Listing, source: TreeSource, keys: Keys) -> tuple[Ints, Keys]:
    """The rows, and the keys by which other files may know the leaves."""
    leaves, names, pattern = source.tree.leaf_names, listing.names, listing.options.leaf_pattern
    rows = keys.rows_by(listing.key_rank, names)
    how = f" by {listing.key_rank}" if listing.key_rank else ""
    if (rows < 0).all() and pattern:
        # The rows may be named in a way of their own: 123 on the tree, SGB123 in the table.
        cut = extract_keys(names, pattern)
        if (rows := keys.rows_in(cut)).max() >= 0:
            replace(listing, names=cut, strict=False).refuse_contradictions(rows)
        how = " with --leaf-pattern applied to its names too"
    if (rows < 0).all() and source.taxa:
        from taxcord.read.taxonomies.embedded import rows_by_embedded_taxa

        rows, how = rows_by_embedded_taxa(source, names), " by their phyloXML taxa"
    if not (pattern or listing.key_rank or listing.options.literal):
        found = match_fields(leaves, names, rows, partial(follows_tree, listing.meaning.ranks))
        if len(new := where(found >= 0)):
            rows = np.maximum(rows, found)
            keys = replace(keys, texts=leaves.replace(new, names.take(rows[new])))
            how = f", {len(new):,} by a part of the name, as {leaves[new[0]]!r} did "
            how += repr(keys.texts[new[0]])
    if (rows < 0).all():
        raise listing.no_match(keys.texts)
    report_matches(leaves, rows, len(names), listing.file, how)
    return rows, keys
