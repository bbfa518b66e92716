"""The taxonomy that a tree brings along: in its leaf names, inner labels or annotations."""

import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from operator import attrgetter

import numpy as np

from taxcord.model.arrays import Ints
from taxcord.model.errors import InputError
from taxcord.model.messages import counted, examples, note, warn
from taxcord.model.taxonomy import Rank
from taxcord.model.texts import Texts
from taxcord.model.tree import Tree
from taxcord.read.lineages import strings
from taxcord.read.lineages.binomials import binomial_of, genus_of, is_binomial
from taxcord.read.lineages.rank_names import FIRST_NAME, place_of, standard_rank
from taxcord.read.lineages.ranks import rank_of_cells, spread
from taxcord.read.matching import Keys
from taxcord.read.options import ReadOptions
from taxcord.read.taxonomies import clades
from taxcord.read.taxonomies.listing import Listing
from taxcord.read.taxonomies.taxdump import Taxdump
from taxcord.read.trees import EmbeddedTaxon, TreeSource

_FIRST_PREFIX = re.compile(r"(?<![A-Za-z0-9])(?:[a-z]{1,2}__|D_0__|[dk]:).*")
_JOINED_PREFIX = re.compile(r"[_ ]+(?=[kpcofgst]__)")
_ACCESSION = re.compile(r"^[^;]*\||^[^\s;_]*\d[^\s;]*[\s_;]+(?=[A-Za-z]+[; ])")
_BETWEEN_BARS = re.compile(rf"(?<![^|]){FIRST_NAME}\|.+\|.+")
_NCBI_PROVIDERS = ("", "ncbi", "ncbi_taxonomy", "ncbi taxonomy", "uniprot")


def list_leaves(
    source: TreeSource, keys: Texts, taxdump: Taxdump | None, options: ReadOptions
) -> Listing:
    """One row for each leaf. `keys` are the leaf names, or what --leaf-pattern took from them."""
    listing = Listing(source.file, source.tree.leaf_names, (), options)
    if taxdump:
        ranks, unknown = taxdump.resolve(_taxids(source, keys, taxdump))
        listing, origin = replace(listing, ranks=ranks, unknown_ids=unknown), taxdump.file
    elif ranks := _lineages_in_names(keys, source.file, options):
        listing, origin = replace(listing, ranks=ranks), "the lineages in leaf names"
    elif ranks := _phyloxml_ranks(source):
        # Higher taxa come from a leaf's place here, so they cannot tell homonyms apart.
        listing, origin = (
            replace(listing, ranks=ranks, one_taxon_per_name=True),
            "its phyloXML taxa",
        )
    elif ranks := clades.decorated_ranks(source.tree):
        listing, origin = replace(listing, ranks=ranks), "the labels of inner nodes"
    elif ranks := _nhx_ranks(source):
        listing, origin = replace(listing, ranks=ranks), "its NHX tags"
    elif ranks := _ranks_of_binomials(keys):
        listing, origin = replace(listing, ranks=ranks), "Genus_species leaf names"
    elif options.leaf_pattern and keys.tolist() != listing.names.tolist():
        matched = (options.leaf_pattern.search(name) for name in listing.names)
        cells = Texts.of(key if found else "" for key, found in zip(keys, matched, strict=True))
        listing, origin = replace(listing, ranks=[rank_of_cells("taxon", cells)]), "--leaf-pattern"
    else:
        raise InputError(
            "holds no taxonomy, in its annotations or in leaf names such as "
            f"{examples(keys, min(len(keys), 3), 3)}; give a TAXONOMY file after the tree "
            "(to batch, with --taxonomy)",
            source.file,
        )
    _report(listing, origin)
    return listing


def list_species_tree(source: TreeSource, taxdump: Taxdump | None, options: ReadOptions) -> Listing:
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
        unknown_ids=None,
    )


def rows_by_embedded_taxa(source: TreeSource, names: Texts) -> Ints:
    """Each leaf's row, found by the code, name or id of its phyloXML taxon."""
    rows = np.full(len(source.tree.leaves), -1, np.int32)
    for spelling in _spellings(source):
        rows = np.where(rows >= 0, rows, Keys(spelling).rows_in(names))
    return rows


def _report(listing: Listing, origin: str) -> None:
    labeled = np.zeros(len(listing.names), np.bool_)
    for rank in listing.ranks:
        labeled |= rank.colors >= 0
    lost = listing.names.take(~labeled)
    message = (
        f"{listing.file}: {len(labeled) - len(lost):,} of {counted(len(labeled), 'leaf', 'leaves')}"
        f" labeled from {origin}"
    )
    if len(lost):
        warn(f"{message}; left without a label: {examples(lost, len(lost))}")
    else:
        note(message)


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


def _taxids(source: TreeSource, keys: Texts, taxdump: Taxdump) -> Texts:
    """By leaf: the first of its ids and names that the taxdump knows."""
    ids = _of_leaves(source, lambda t: t.id if t.provider.lower() in _NCBI_PROVIDERS else "")
    names = _of_leaves(source, attrgetter("scientific_name"))
    tags = _nhx_tag(source.tree, "T|taxid|TaxID"), _nhx_tag(source.tree, "S|sci_name")
    choices = [texts for texts in (ids, tags[0], names, tags[1]) if texts.filled.any()] or [keys]
    if np.isnan(choices[-1].numbers()).any():
        choices += [Texts.of(map(part, choices[-1])) for part in (binomial_of, genus_of)]
    cells = Texts.concatenate(choices)
    known = (taxdump.find(cells) >= 0).reshape(len(choices), -1)
    return cells.take(known.argmax(axis=0) * len(keys) + np.arange(len(keys)))


def _lineages_in_names(names: Texts, file: str, options: ReadOptions) -> list[Rank]:
    sample = strings.sample_of(names)
    lineage_in = _prefixed_lineage
    if not strings.separator_of([*filter(None, map(lineage_in, sample))]):
        lineage_in = _bare_lineage
    cut = [*filter(None, map(lineage_in, sample))]
    separator = strings.separator_of(cut)
    if not separator or 3 * len(cut) < len(sample):
        return []
    cells = Texts.of(map(lineage_in, names))
    return strings.parse_lineages(cells, separator, file, bool(options.rank_names))


def _prefixed_lineage(name: str) -> str:
    match = _FIRST_PREFIX.search(name)
    if not match:
        return ""
    lineage = match[0].rstrip(";")
    if re.search("; *[a-z]+__", lineage):
        return lineage.partition("|")[0]
    # Programs that forbid semicolons in names put underscores in their place.
    return lineage if re.search("[;|,]", lineage) else _JOINED_PREFIX.sub(";", lineage)


def _bare_lineage(name: str) -> str:
    if name.count(";") > 1:
        return _ACCESSION.sub("", name)
    # Bars also part the fields of FASTA headers, so it takes a well-known first name.
    match = _BETWEEN_BARS.search(name)
    return match[0] if match else ""


def _phyloxml_ranks(source: TreeSource) -> list[Rank]:
    if not source.taxa:
        return []
    marks = [
        (node, taxon.rank, taxon.scientific_name or taxon.code or taxon.common_name or taxon.id)
        for node, taxa in source.taxa.items()
        for taxon in taxa
    ]
    stated = {(node, standard_rank(rank)) for node, rank, _ in marks}
    names = _of_leaves(source, _name_of_organism)
    codes = _of_leaves(source, lambda taxon: "" if taxon.rank else taxon.code or taxon.id)
    for leaf, name, code in zip(source.tree.leaves.tolist(), names, codes, strict=True):
        species = binomial_of(name)
        implied = {"genus": species and genus_of(name), "species": species or (not name and code)}
        marks += [
            (leaf, rank, taxon)
            for rank, taxon in implied.items()
            if taxon and (leaf, rank) not in stated
        ]
    return clades.inherit(source.tree, marks)


def _name_of_organism(taxon: EmbeddedTaxon) -> str:
    """The scientific name, unless it is that of a group above the species."""
    return (
        "" if (place_of(taxon.rank) or 1000) < (place_of("species") or 0) else taxon.scientific_name
    )


def _nhx_ranks(source: TreeSource) -> list[Rank]:
    species, taxids = _nhx_tag(source.tree, "S|sci_name"), _nhx_tag(source.tree, "T|taxid|TaxID")
    if species.filled.any():
        return [*_ranks_of_binomials(species)[:1], rank_of_cells("species", species)]
    if taxids.filled.any():
        warn(f"{source.file}: taking each taxid for a species; --taxdump gives all ranks and names")
        return [rank_of_cells("species", taxids)]
    return []


def _ranks_of_binomials(names: Texts) -> list[Rank]:
    """The genus, and the species too if any has several leaves."""
    sample = strings.sample_of(names)
    if 2 * sum(map(is_binomial, sample)) <= len(sample):
        return []
    genus, species = (
        rank_of_cells(rank, Texts.of(map(part, names)))
        for rank, part in (("genus", genus_of), ("species", binomial_of))
    )
    return [genus, species] if (species.sizes() > 1).any() else [genus]
