"""From whatever the user has to a `Dataset`."""

import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any, Unpack

import numpy as np

from taxcord.model.arrays import Flags, Floats, Ints
from taxcord.model.dataset import Dataset
from taxcord.model.errors import InputError, UsageError
from taxcord.model.messages import counted, examples, note, progress
from taxcord.model.origin import Origin
from taxcord.model.package import Package
from taxcord.model.paths import StrPath
from taxcord.model.rank_names import plain
from taxcord.model.taxonomy import Rank, Taxonomy
from taxcord.model.texts import Texts
from taxcord.model.threads import usable_cores
from taxcord.model.tree import Tree
from taxcord.read.matching import Keys, extract_keys
from taxcord.read.options import InputOptions, ReadOptions, TaxonomyInput, TreeInput, check_options
from taxcord.read.package import is_package, open_package, package_files, read_role
from taxcord.read.protected import Protection, read_protection
from taxcord.read.side_by_side import start
from taxcord.read.source import STANDARD_INPUT
from taxcord.read.tables.files import read_grid, table_in_folder
from taxcord.read.tables.grid import Grid
from taxcord.read.taxonomies.hierarchy import Hierarchy
from taxcord.read.taxonomies.leaf_rows import find_rows
from taxcord.read.taxonomies.listing import Listing
from taxcord.read.taxonomies.sources import Source, open_source, open_taxdump, package_source
from taxcord.read.taxonomies.table_source import TableSource
from taxcord.read.taxonomies.taxdump import taxdump_files
from taxcord.read.trees import TreeSource, parse_tree, read_tree, tree_path

_BYTES_FOR_A_THREAD = 200_000  # smaller files are read in a few milliseconds


@dataclass(frozen=True, eq=False)
class Match:
    listing: Listing
    leaves: Texts
    keys: Texts  # by leaf: what other files may call it
    rows: Ints  # by leaf: its row in the listing, or -1


@dataclass(frozen=True, eq=False)
class Prepared:
    """All input but the tree, read once. It can be pickled."""

    options: ReadOptions
    source: Source | None  # None if each tree brings its own taxonomy
    taxdump: Hierarchy | None
    weights: Grid | None
    protection: Protection | None
    input_paths: tuple[str, ...]
    of_many_trees: bool = False
    earlier: Match | None = None  # of the tree that it was loaded with

    def bind(self, source: TreeSource) -> Dataset:
        leaves = _leaf_keys(source, self.options)
        return self._bind(source, leaves, self._match(source, leaves, True), True)

    def _match(self, source: TreeSource, leaves: Keys, needs_taxa: bool) -> Match:
        progress("matching leaves to the taxonomy")
        earlier, pattern = self.earlier, self.options.leaf_pattern
        if count := len(repeated := leaves.repeated()):
            cause = f"{counted(count, 'leaf name is', 'leaf names are')} used more than once"
            raise InputError(f"{cause}: {examples(repeated, count)}", source.file)
        if earlier and (places := earlier.leaves.find(leaves.texts)).min() >= 0:
            rows = earlier.rows[places]
            return Match(earlier.listing, leaves.texts, earlier.keys.take(places), rows)
        keys = replace(leaves, texts=extract_keys(leaves.texts, pattern)) if pattern else leaves
        if self.source is not None:
            listing = self.source.listing_for(keys)
            rows, keys = find_rows(listing, source, keys)
        elif earlier:  # another tree brought the taxonomy, so the rows are named like leaves
            listing, rows = earlier.listing, find_rows(earlier.listing, source, leaves)[0]
        else:
            listing = self._own_listing(source, keys, needs_taxa)
            rows = np.arange(len(keys.texts), dtype=np.int32)
        listing.vouch_for(rows, leaves.texts)
        return Match(listing, leaves.texts, keys.texts, rows)

    def _bind(self, source: TreeSource, leaves: Keys, match: Match, needs_taxa: bool) -> Dataset:
        tree, listing, rows = source.tree, match.listing, match.rows
        keys = leaves if match.keys is leaves.texts else replace(leaves, texts=match.keys)
        whole = Taxonomy(listing.names, tuple(listing.meaning.ranks))
        by_leaf = whole.take(rows.astype(np.intp), leaves.texts)
        used = [n for n, rank in enumerate(by_leaf.ranks) if rank.colors.max() >= 0]
        if not used and needs_taxa:
            raise InputError("gives no leaf of the tree a taxon at any rank", listing.file)
        ranks = tuple(by_leaf.ranks[n] for n in used)
        return Dataset(
            tree=tree,
            supported_tree=self._supported(tree),
            taxonomy=replace(by_leaf, ranks=ranks),
            chosen_ranks=_choose_ranks(ranks, whole.ranks, self.options.ranks),
            source_taxonomy=replace(whole, ranks=tuple(whole.ranks[n] for n in used)),
            source_rows=rows,
            weights=self._weigh(leaves, keys),
            protected=self._protected(leaves, keys),
            marked_unrooted=source.marked_unrooted,
            tree_format=source.format,
            origin=listing.describe(),
            name=source.name,
            input_paths=self.input_paths,
        )

    def _own_listing(self, source: TreeSource, keys: Keys, needs_taxa: bool) -> Listing:
        from taxcord.read.taxonomies.embedded import NoTaxonomyError, list_leaves

        try:
            return list_leaves(source, keys.texts, self.taxdump, self.options)
        except NoTaxonomyError as error:
            if needs_taxa:
                raise InputError(error.cause, error.file) from None
        origin = Origin(source.file, "none")
        return Listing(source.file, source.tree.leaf_names, (), self.options, origin)

    def _supported(self, tree: Tree) -> Tree:
        if self.options.min_support is None:
            return tree
        from taxcord.model.support import collapse_weak

        return collapse_weak(tree, self.options.min_support)

    def _weigh(self, leaves: Keys, keys: Keys) -> Floats | None:
        if self.weights is None:
            return None
        from taxcord.read.weights import weigh

        return weigh(self.weights, leaves, keys)

    def _protected(self, leaves: Keys, keys: Keys) -> Flags | None:
        if self.protection is None:
            return None
        return self.protection.leaves_among(leaves, keys, self.of_many_trees)


@dataclass(frozen=True, eq=False)
class Loaded:
    """A dataset, and its two halves, either of which can be matched anew."""

    dataset: Dataset
    source: TreeSource
    prepared: Prepared


def load(
    tree: TreeInput, taxonomy: TaxonomyInput | None = None, **inputs: Unpack[InputOptions]
) -> Dataset:
    """Read a tree or reference package, and match its leaves to their taxonomy."""
    return read(tree, taxonomy, check_options(inputs), needs_taxa=True).dataset


def read(
    tree: TreeInput | Loaded,
    taxonomy: TaxonomyInput | Prepared | None,
    options: ReadOptions,
    needs_taxa: bool,
) -> Loaded:
    """Without `needs_taxa`, a tree that is given no taxonomy and brings none has no ranks."""
    check_standard_input(tree, taxonomy, options.weights, options.protect, options.taxdump)
    options = replace(options, threads=(threads := options.threads or usable_cores()))
    progress("reading the tree")
    path = tree_path(tree)
    package, paths = open_package(path) if path and is_package(path) else None, _paths(path)
    if isinstance(tree, Loaded):
        package, paths = tree.dataset.package, tree.dataset.input_paths
    finish: Callable[[], Prepared] = partial(_prepare, taxonomy, options, package)
    if side_by_side := threads > 1 and _is_worth_a_thread(taxonomy, options):
        finish = start(partial(_prepare_ahead, taxonomy, options, package))
    if isinstance(tree, Loaded):
        source = tree.source
    elif package:
        source = parse_tree(*read_role(package, "tree"), options.tree_number, options.encoding)
    else:
        source = read_tree(tree, options.tree_number, options.encoding)
    leaves = _leaf_keys(source, options)
    if side_by_side:  # the table takes longer, so this core has time for what is needed next
        _ = leaves.repeated(), source.tree.end, source.tree.root_distances
        progress("")
    prepared = finish()
    match = prepared._match(source, leaves, needs_taxa)
    dataset = prepared._bind(source, leaves, match, needs_taxa)
    dataset = replace(
        dataset,
        package=package,
        threads=threads,
        name=package.path.resolve().name if package else dataset.name,
        input_paths=(*paths, *dataset.input_paths),
    )
    earlier = match if dataset.taxonomy.ranks else None
    return Loaded(dataset, source, replace(prepared, earlier=earlier))


def _leaf_keys(source: TreeSource, options: ReadOptions) -> Keys:
    return Keys(source.tree.leaf_names, respelled=not options.literal)


def _is_worth_a_thread(taxonomy: object, options: ReadOptions) -> bool:
    """A pipe must not be drained if the tree fails, and an object may be tied to its thread."""
    given = [
        own
        for own in (taxonomy, options.weights, options.protect, options.taxdump)
        if own is not None
    ]
    paths = [
        Path(own) for own in given if isinstance(own, str | os.PathLike) and own != STANDARD_INPUT
    ]
    try:
        are_files = len(paths) == len(given) and all(p.is_file() or p.is_dir() for p in paths)
        return are_files and sum(path.stat().st_size for path in paths) >= _BYTES_FOR_A_THREAD
    except OSError:
        return False


def _prepare_ahead(taxonomy: object, options: ReadOptions, package: Package | None) -> Prepared:
    prepared = _prepare(taxonomy, options, package)
    if isinstance(prepared.source, TableSource):
        prepared.source.anticipate()
    return prepared


def prepare(taxonomy: TaxonomyInput | Prepared | None, **inputs: Unpack[InputOptions]) -> Prepared:
    """Read a taxonomy for many trees."""
    options = check_options(inputs)
    check_standard_input(taxonomy, options.weights, options.protect, options.taxdump)
    return replace(_prepare(taxonomy, replace(options, threads=None), None), of_many_trees=True)


def _prepare(
    taxonomy: TaxonomyInput | None, options: ReadOptions, package: Package | None
) -> Prepared:
    progress("reading the taxonomy")
    weights, protect = options.weights, options.protect
    options = replace(options, weights=None, protect=None)  # they may not be fit to pickle
    prepared = taxonomy if isinstance(taxonomy, Prepared) else _open(taxonomy, options, package)
    if weights is not None:
        prepared = replace(prepared, weights=read_grid(weights, "weights", options.encoding))
    if protect is not None:
        prepared = replace(prepared, protection=read_protection(protect, options.encoding))
    paths = (*prepared.input_paths, *_paths(weights, protect))
    return replace(prepared, options=options, input_paths=tuple(dict.fromkeys(paths)))


def _open(taxonomy: object, options: ReadOptions, package: Package | None) -> Prepared:
    taxdump = None if options.taxdump is None else open_taxdump(options.taxdump, options.encoding)
    source = None
    if taxonomy is not None:
        source = open_source(taxonomy, taxdump, options)
    elif package and {"taxonomy", "seq_info"} & package.files.keys():
        source = package_source(package, taxdump, options)
    elif options.name_column:
        raise UsageError("--name-column needs a TAXONOMY table")
    return Prepared(options, source, taxdump, None, None, _paths(taxonomy, options.taxdump))


def _paths(*inputs: object) -> tuple[str, ...]:
    """The paths among the inputs, and the files of those that are packages or taxdumps."""
    paths = []
    for given in inputs:
        if isinstance(given, str | os.PathLike) and given != STANDARD_INPUT:
            paths.append(os.fspath(given))
            paths += map(str, [*taxdump_files(given), *package_files(given)])
    return tuple(dict.fromkeys(paths))


def files_of(path: StrPath) -> list[Path]:
    """The files that an input consists of: itself, or those of a package, taxdump or archive."""
    found = [Path(path), *taxdump_files(path), *package_files(path), table_in_folder(path)]
    return [file for file in dict.fromkeys(found) if file and file.is_file()]


def as_tables(given: Any) -> list[Any]:
    """One file or frame, or several."""
    is_one = any(hasattr(given, name) for name in ("columns", "readline", "__fspath__"))
    is_many = isinstance(given, Iterable) and not (is_one or isinstance(given, str))
    return list(given) if is_many else [] if given is None else [given]


def require_files(*given: Any) -> list[str]:
    """The paths among these inputs, so that a missing one is told before the long work."""
    paths = [
        os.fspath(one)
        for one in given
        if isinstance(one, str | os.PathLike) and one != STANDARD_INPUT
    ]
    for path in paths:
        if not os.path.lexists(path):
            raise InputError("no such file", path)
    return paths


def check_standard_input(*inputs: object) -> None:
    if sum(isinstance(given, str) and given == STANDARD_INPUT for given in inputs) > 1:
        raise UsageError("only one input can be standard input (-)")


def _choose_ranks(
    ranks: tuple[Rank, ...], listed: tuple[Rank, ...], wanted: tuple[str, ...]
) -> tuple[Rank, ...]:
    """The ranks asked for, in any spelling. One name may list several, with commas."""

    def called(name: str) -> list[Rank]:
        exact = [rank for rank in listed if rank.name == name]
        return exact or [rank for rank in listed if plain(rank.name) == plain(name)]

    chosen: set[str] = set()
    for name in (part for text in wanted for part in ([text] if called(text) else text.split(","))):
        if not called(name):
            known = ", ".join(rank.name for rank in ranks)
            raise UsageError(f"there is no rank {name!r}; the ranks are {known}")
        chosen.update(rank.name for rank in called(name))
    if not wanted:
        return ranks
    if empty := sorted(chosen - {rank.name for rank in ranks}):
        cause = f"no leaf has a taxon at rank {', '.join(empty)}"
        if len(empty) == len(chosen):
            raise InputError(f"{cause}; the ranks are {', '.join(rank.name for rank in ranks)}")
        note(cause)
    return tuple(rank for rank in ranks if rank.name in chosen)
