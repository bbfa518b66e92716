"""How a tree and its taxonomy were read, as plain records."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Literal

import numpy as np

from taxcord.inspection.faults import Fault, Taxa, find_faults, taxa_by_rank
from taxcord.model.arrays import look_up
from taxcord.model.dataset import Dataset
from taxcord.model.origin import Origin
from taxcord.model.support import read_supports
from taxcord.model.taxonomy import Rank
from taxcord.model.tree import Tree

_EXAMPLES = 3


@dataclass(frozen=True, kw_only=True)
class TreeFacts:
    file: str
    format: str
    leaves: int
    inner_nodes: int
    polytomies: int
    """Inner nodes with more than two children; at the root, more than three."""
    root_children: int
    has_lengths: bool


@dataclass(frozen=True, kw_only=True)
class SupportFacts:
    place: str
    branches: int
    """The inner branches that have a value."""
    lowest: float
    highest: float


@dataclass(frozen=True, kw_only=True)
class TaxonomyFacts:
    file: str
    format: str
    sheet: str | None
    rows: int
    unused_rows: int
    matched_by: str
    """"name", "genus" or "species"."""


@dataclass(frozen=True, kw_only=True)
class ColumnFacts:
    number: int
    """From 1, as `--column` takes it."""
    heading: str
    use: Literal["names", "rank", "lineages", "taxids", "left"]
    reason: str | None = None
    """Why it was left."""


@dataclass(frozen=True, kw_only=True)
class RankFacts:
    rank: str
    taxa: int
    labeled: int
    examples: tuple[str, ...]
    """The largest taxa."""


@dataclass(frozen=True, kw_only=True)
class Placeholder:
    rank: str
    name: str
    leaves: int


@dataclass(frozen=True, kw_only=True)
class Homonym:
    rank: str
    name: str
    parents: tuple[str, ...]
    """For each taxon of that name, the nearest taxon above it that tells it from the others."""
    leaves: tuple[int, ...]


@dataclass(frozen=True, kw_only=True)
class Findings:
    tree: TreeFacts
    supports: SupportFacts | None
    taxonomy: TaxonomyFacts | None
    """None if the tree was given none and brings none."""
    columns: tuple[ColumnFacts, ...]
    ranks: tuple[RankFacts, ...]
    """From general to specific."""
    matched: int
    unmatched: tuple[str, ...]
    """The leaves without a row."""
    unlabeled: tuple[str, ...]
    """The leaves whose row gives them no taxon at any rank."""
    placeholders: tuple[Placeholder, ...]
    """The commonest first."""
    homonyms: tuple[Homonym, ...]
    faults: tuple[Fault, ...]
    open_names: tuple[Placeholder, ...] = ()
    """Names such as `Poa cf. annua`, which count as no taxon. The commonest first."""
    trinomials: tuple[Placeholder, ...] = ()
    """Names at the rank of species that count as the species they begin with."""


def inspect_dataset(dataset: Dataset) -> Findings:
    tree, rows, origin = dataset.tree, dataset.source_rows, dataset.origin
    assert origin is not None
    levels = taxa_by_rank(dataset)
    chosen = {rank.name for rank in dataset.chosen_ranks}
    shown = [taxa for taxa in levels if taxa.rank.name in chosen]
    labeled = np.zeros(len(rows), np.bool_)
    for rank in dataset.taxonomy.ranks:
        labeled |= rank.colors >= 0
    hidden = {taxa.rank.name for taxa in levels} - chosen
    has_taxonomy = bool(origin.ranks)
    return Findings(
        tree=_tree_facts(dataset),
        supports=_support_facts(tree),
        taxonomy=_taxonomy_facts(dataset, origin) if has_taxonomy else None,
        columns=tuple(_column_facts(origin, column) for column in range(len(origin.headings))),
        ranks=tuple(map(_rank_facts, shown)),
        matched=int(np.count_nonzero(rows >= 0)) * has_taxonomy,
        unmatched=tuple(tree.leaf_names.take(rows < 0)),
        unlabeled=tuple(tree.leaf_names.take((rows >= 0) & ~labeled & has_taxonomy)),
        placeholders=_tally(dataset, origin.placeholders, hidden),
        homonyms=tuple(homonym for taxa in shown for homonym in _homonyms(taxa)),
        faults=tuple(fault for fault in find_faults(dataset, levels) if fault.rank in chosen),
        open_names=_tally(dataset, origin.open_names, hidden),
        trinomials=_tally(dataset, origin.trinomials, hidden),
    )


def _tree_facts(dataset: Dataset) -> TreeFacts:
    tree = dataset.tree
    counts = tree.child_counts
    return TreeFacts(
        file=dataset.name,
        format=dataset.tree_format,
        leaves=len(tree.leaves),
        inner_nodes=len(tree) - len(tree.leaves),
        polytomies=int(np.count_nonzero(counts[1:] > 2) + (counts[0] > 3)),
        root_children=int(counts[0]),
        has_lengths=tree.has_lengths,
    )


def _support_facts(tree: Tree) -> SupportFacts | None:
    if (supports := read_supports(tree)) is None:
        return None
    given = np.isfinite(supports.values)
    return SupportFacts(
        place=supports.place,
        branches=int(given.any(axis=1).sum()),
        lowest=float(supports.values[given].min()),
        highest=float(supports.values[given].max()),
    )


def _taxonomy_facts(dataset: Dataset, origin: Origin) -> TaxonomyFacts:
    count = len(dataset.source_taxonomy.row_names)
    return TaxonomyFacts(
        file=origin.file,
        format=origin.format,
        sheet=origin.sheet,
        rows=count,
        unused_rows=count - int(np.count_nonzero(np.bincount(dataset.source_rows + 1)[1:])),
        matched_by=origin.key_rank or "name",
    )


def _column_facts(origin: Origin, column: int) -> ColumnFacts:
    facts = partial(ColumnFacts, number=column + 1, heading=origin.headings[column])
    ranks = [written.rank for written in origin.ranks if written.column == column]
    if column == origin.name_column:
        return facts(use="names")
    if not ranks:
        return facts(use="left", reason=origin.left.get(column))
    if ranks[0].taxon_ids is not None:
        return facts(use="taxids")
    return facts(use="rank" if origin.form == "columns" else "lineages")


def _rank_facts(taxa: Taxa) -> RankFacts:
    largest = np.argsort(-taxa.sizes, kind="stable")[:_EXAMPLES]
    return RankFacts(
        rank=taxa.rank.name,
        taxa=int(np.count_nonzero(taxa.sizes)),
        labeled=int(taxa.sizes.sum()),
        examples=tuple(taxa.rank.taxon_names.take(largest[taxa.sizes[largest] > 0])),
    )


def _tally(dataset: Dataset, ranks: Sequence[Rank], hidden: set[str]) -> tuple[Placeholder, ...]:
    tally: Counter[tuple[str, str]] = Counter()
    for rank in (rank for rank in ranks if rank.name not in hidden):
        sizes = np.bincount(look_up(rank.colors, dataset.source_rows) + 1)[1:]
        for color in np.flatnonzero(sizes).tolist():
            tally[rank.name, rank.taxon_names[color]] += int(sizes[color])
    found = tally.most_common()
    return tuple(Placeholder(rank=rank, name=name, leaves=n) for (rank, name), n in found)


def _homonyms(taxa: Taxa) -> list[Homonym]:
    codes = taxa.rank.taxon_names.factorize()[0]
    meanings: dict[str, list[int]] = defaultdict(list)
    for color in np.flatnonzero(np.bincount(codes)[codes] > 1).tolist():
        meanings[taxa.names[color]].append(color)
    found = []
    for name, colors in meanings.items():
        colors = [color for color in colors if taxa.has_rows[color]]
        if len(colors) > 1 and taxa.sizes[colors].any():
            lineages = [taxa.lineage(color) for color in colors]
            common = set(lineages[0]).intersection(*lineages)
            telling = (
                [n for n in lineage if n not in common] or lineage or [""] for lineage in lineages
            )
            parents = tuple(names[-1] for names in telling)
            leaves = tuple(taxa.sizes[colors].tolist())
            found.append(Homonym(rank=taxa.rank.name, name=name, parents=parents, leaves=leaves))
    return found
