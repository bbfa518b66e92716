"""The taxonomy that a tree brings along: in its leaf names, inner labels or annotations."""

import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from itertools import chain
from operator import attrgetter, itemgetter

import numpy as np

from taxcord.model.arrays import Ints
from taxcord.model.errors import InputError, UsageError
from taxcord.model.labels import parse_label
from taxcord.model.messages import counted, examples, warn
from taxcord.model.origin import Origin
from taxcord.model.rank_names import (
    LOOSE_RANKS,
    UNRANKED,
    firm_place_of,
    is_rank,
    order_ranks,
    place_of,
    plain,
    rank_of_prefix,
    standard_rank,
)
from taxcord.model.taxonomy import UNCOLORED, Rank
from taxcord.model.texts import Texts
from taxcord.model.tree import Tree
from taxcord.read.lineages.binomials import (
    binomial_of,
    genus_of,
    leading_taxon,
    organism_of,
    ranks_of_binomials,
)
from taxcord.read.lineages.ranks import keep_taxa, rank_of_cells, spread
from taxcord.read.lineages.tip_fields import ranks_in_fields
from taxcord.read.lineages.tip_lineages import lineages_in_names
from taxcord.read.matching import Keys
from taxcord.read.matching.advice import report_unlabeled
from taxcord.read.options import ReadOptions
from taxcord.read.tables.grid import grid_of
from taxcord.read.tables.table import LINEAGE_HEADING, Table
from taxcord.read.taxonomies.hierarchy import Hierarchy
from taxcord.read.taxonomies.listing import Listing
from taxcord.read.taxonomies.table_listing import list_table
from taxcord.read.trees import EmbeddedTaxon, TreeSource

_NCBI_PROVIDERS = ("", "ncbi", "ncbi_taxonomy", "ncbi taxonomy", "uniprot")


class NoTaxonomyError(InputError):
    """The tree brings none."""


def list_leaves(
    source: TreeSource, keys: Texts, taxdump: Hierarchy | None, options: ReadOptions
) -> Listing:
    """One row for each leaf. `keys` are the leaf names, or what --leaf-pattern took from them."""
    listing, origin = _first_taxonomy(source, keys, taxdump, options)
    names = listing.names
    is_labeled = np.zeros(len(names), np.bool_)
    for rank in listing.ranks:
        is_labeled |= rank.colors >= 0
    lost = names.take(~is_labeled)
    labeled = f"{len(names) - len(lost):,} of {counted(len(names), 'leaf', 'leaves')} labeled"
    report_unlabeled(f"{listing.file}: {labeled} from {origin}", lost)
    return replace(listing, origin=replace(listing.origin, format=f"from {origin}", form="other"))


def _first_taxonomy(
    source: TreeSource, keys: Texts, taxdump: Hierarchy | None, options: ReadOptions
) -> tuple[Listing, str]:
    """And where it was found, in words."""
    file, names = source.file, source.tree.leaf_names
    listed = partial(Listing, file, names, options=options, origin=Origin(file, ""))
    if _asks_for_attributes(source, options):
        return _list_attributes(source, taxdump, options), "the attributes of its nodes"
    if taxdump:
        ranks, unknown = taxdump.resolve(_taxids(source, keys, taxdump))
        return listed(ranks, unknown_ids=unknown), taxdump.file
    if ranks := lineages_in_names(keys, file, options):
        return listed(ranks), "the lineages in leaf names"
    if ranks := _phyloxml_ranks(source):
        # Higher taxa come from a leaf's place here, so they cannot tell homonyms apart.
        return listed(ranks, one_taxon_per_name=True), "its phyloXML taxa"
    if ranks := decorated_ranks(source.tree):
        return listed(ranks), "the labels of inner nodes"
    if ranks := _nhx_ranks(source, options):
        return listed(ranks), "its NHX tags"
    if ranks := ranks_in_fields(keys, file, options):
        if any(rank.name == "genus" for rank in ranks):
            return listed(ranks), "Genus_species leaf names"
        return listed(ranks), "the lineages in leaf names"
    if options.leaf_pattern and keys.tolist() != names.tolist():
        matched = map(options.leaf_pattern.search, names)
        cells = Texts.of(key if found else "" for key, found in zip(keys, matched, strict=True))
        return listed([rank_of_cells("taxon", cells)]), "--leaf-pattern"
    advice = "give a TAXONOMY file after the tree (to batch, with --taxonomy)"
    if attributes := _attribute_names(source):
        advice += f", or --column with one of {examples(attributes, len(attributes), 20)}"
    raise NoTaxonomyError(
        "holds no taxonomy, in its annotations or in leaf names such as "
        f"{examples(keys, min(len(keys), 3), 3)}; {advice}",
        file,
    )


def _attribute_names(source: TreeSource) -> list[str]:
    return list(dict.fromkeys(chain.from_iterable(source.attributes)))


def _asks_for_attributes(source: TreeSource, options: ReadOptions) -> bool:
    names = _attribute_names(source)
    if not names and (options.columns or options.name_column):
        raise UsageError("--column and --name-column need a TAXONOMY table")
    return bool(options.columns) or any(
        (is_rank(name) and name not in LOOSE_RANKS) or LINEAGE_HEADING.fullmatch(plain(name))
        for name in names
    )


def _list_attributes(
    source: TreeSource, taxdump: Hierarchy | None, options: ReadOptions
) -> Listing:
    headings, names = _attribute_names(source), source.tree.leaf_names
    if "division" in headings and not options.columns:  # Nextstrain's word for a province
        headings.remove("division")
    rows = (
        [name, *map(own.get, headings)] for name, own in zip(names, source.attributes, strict=True)
    )
    grid = grid_of(chain([["leaf", *headings]], rows), source.file, headed=True)
    table = Table(tuple(grid.row(0)), grid.take(slice(1, None)))
    if not names.filled.all():
        raise InputError("has leaves without a name", source.file)
    return replace(list_table(table, 0, None, Keys(names), options, taxdump)[0], grid=None)


def list_species_tree(
    source: TreeSource, taxdump: Hierarchy | None, options: ReadOptions
) -> Listing:
    """A tree as the taxonomy of another. Its leaves also go by their codes, names and ids."""
    listing = list_leaves(source, source.tree.leaf_names, taxdump, options)
    spellings = Texts.concatenate([listing.names, *_spellings(source)])
    rows = spellings.factorize()[1]
    rows = rows[spellings.filled[rows]]
    leaves = rows % len(listing.names)
    return replace(
        listing,
        names=spellings.take(rows),
        ranks=[spread(rank, leaves) for rank in listing.ranks],
        origin=Origin(listing.file, f"{source.format} tree, {listing.origin.format}"),
        unknown_ids=None,
    )


def rows_by_embedded_taxa(source: TreeSource, names: Texts) -> Ints:
    """Each leaf's row, found by the code, name or id of its phyloXML taxon."""
    rows = np.full(len(source.tree.leaves), -1, np.int32)
    for spelling in _spellings(source):
        rows = np.where(rows >= 0, rows, Keys(spelling).rows_in(names))
    return rows


def _of_leaves(source: TreeSource, field: Callable[[EmbeddedTaxon], str]) -> Texts:
    """By leaf: that field of its most specific taxon that has it."""

    def first(taxa: Iterable[EmbeddedTaxon]) -> str:
        ordered = sorted(taxa, key=lambda taxon: -(place_of(taxon.rank) or 1000))
        return next(filter(None, map(field, ordered)), "")

    if not source.taxa:
        return Texts.blank(len(source.tree.leaves))
    return Texts.of(first(source.taxa.get(leaf, ())) for leaf in source.tree.leaves.tolist())


def _spellings(source: TreeSource) -> list[Texts]:
    fields = ("code", "scientific_name", "id")
    return [_of_leaves(source, attrgetter(field)) for field in fields]


def _nhx_tag(tree: Tree, tags: str) -> Texts:
    pattern = re.compile(rf"&&NHX(?::[^\]]*?)?:(?:{tags})=([^:\]]+)")
    sides = tree.node_comments.take(tree.leaves), tree.branch_comments.take(tree.leaves)
    if not any(side.filled.any() for side in sides):
        return Texts.blank(len(tree.leaves))
    matches = (pattern.search(before + after) for before, after in zip(*sides, strict=True))
    return Texts.of(match[1] if match else "" for match in matches)


def _taxids(source: TreeSource, keys: Texts, taxdump: Hierarchy) -> Texts:
    """By leaf: the first of its ids and names that the taxdump knows."""
    ids = _of_leaves(source, lambda t: t.id if t.provider.lower() in _NCBI_PROVIDERS else "")
    names = _of_leaves(source, attrgetter("scientific_name"))
    tags = _nhx_tag(source.tree, "T|taxid|TaxID"), _nhx_tag(source.tree, "S|sci_name")
    choices = [texts for texts in (ids, tags[0], names, tags[1]) if texts.filled.any()] or [keys]
    if np.isnan(choices[-1].numbers()).any():
        choices += [Texts.of(map(part, choices[-1])) for part in (binomial_of, leading_taxon)]
    return taxdump.first_known(choices)


def _phyloxml_ranks(source: TreeSource) -> list[Rank]:
    if not source.taxa:
        return []
    marks = [
        (node, taxon.rank, taxon.scientific_name or taxon.code or taxon.common_name or taxon.id)
        for node, taxa in source.taxa.items()
        for taxon in taxa
    ]
    if decorations := _decorations(source.tree):
        # Such a tree names all that is to be named, also at the ranks that phyloXML calls "other".
        ranks = {standard_rank(rank) for _, rank, _ in marks} - {None}
        marks += [mark for mark in decorations if standard_rank(mark[1]) not in ranks]
        if ranks:
            return _inherit(source.tree, marks)
    stated = {(node, standard_rank(rank)) for node, rank, _ in marks}
    names = _of_leaves(source, _name_of_organism)
    codes = _of_leaves(source, lambda taxon: "" if taxon.rank else taxon.code or taxon.id)
    for leaf, name, code in zip(source.tree.leaves.tolist(), names, codes, strict=True):
        species = organism_of(name)
        implied = {"genus": species and genus_of(name), "species": species or (not name and code)}
        marks += [
            (leaf, rank, taxon)
            for rank, taxon in implied.items()
            if taxon and (leaf, rank) not in stated
        ]
    return _inherit(source.tree, marks)


def _name_of_organism(taxon: EmbeddedTaxon) -> str:
    """The scientific name, unless it is that of a group above the species."""
    return (
        "" if (place_of(taxon.rank) or 1000) < (place_of("species") or 0) else taxon.scientific_name
    )


def _nhx_ranks(source: TreeSource, options: ReadOptions) -> list[Rank]:
    species, taxids = _nhx_tag(source.tree, "S|sci_name"), _nhx_tag(source.tree, "T|taxid|TaxID")
    if species.filled.any():
        return [*ranks_of_binomials(species, options)[:1], rank_of_cells("species", species)]
    if taxids.filled.any():
        warn(f"{source.file}: taking each taxid for a species; --taxdump gives all ranks and names")
        return [rank_of_cells("species", taxids)]
    return []


def decorated_ranks(tree: Tree) -> list[Rank]:
    """From inner labels such as `100.0:f__Bacillaceae; g__Bacillus`."""
    return _inherit(tree, _decorations(tree), UNRANKED - {"clade"})


def _decorations(tree: Tree) -> list[tuple[int, str, str]]:
    """The node, rank and name of each taxon in such labels."""
    nodes = np.flatnonzero(~tree.is_leaf & tree.labels.filled)
    labels = zip(nodes.tolist(), tree.labels.take(nodes), strict=True)
    taxa = ((node, parse_label(label).taxa) for node, label in labels if "__" in label)
    return [(node, rank_of_prefix(prefix), name) for node, own in taxa for prefix, name in own]


def _inherit(
    tree: Tree, marks: Iterable[tuple[int, str, str]], unranked: frozenset[str] = UNRANKED
) -> list[Rank]:
    """Marks are node, rank and taxon. At each rank a leaf takes the nearest mark above it."""
    colors: dict[str, Ints] = {}
    taxa: dict[str, dict[str, int]] = {}
    pairs = set()
    enclosing: list[tuple[int, str]] = []
    for node, rank, name in sorted(marks, key=itemgetter(0)):
        if not name or plain(rank) in unranked:
            continue
        if rank not in colors:
            colors[rank], taxa[rank] = np.full(len(tree.leaves), UNCOLORED, np.int32), {}
        end = int(tree.end[node])
        color = taxa[rank].setdefault(name, len(taxa[rank]))
        colors[rank][tree.leaves_before[node] : tree.leaves_before[end]] = color
        while enclosing and enclosing[-1][0] <= node:
            enclosing.pop()
        if enclosing:
            pairs.add((enclosing[-1][1], rank))
        enclosing.append((end, rank))
    # A tree may nest well-known ranks wrongly, so it is asked only about the others.
    order = order_ranks(list(colors), (pair for pair in pairs if None in map(firm_place_of, pair)))
    ranks = (Rank(rank, colors[rank], Texts.of(taxa[rank])) for rank in order)
    return [keep_taxa(rank, rank.sizes() > 0) for rank in ranks]
