"""`reroot`, `info` and `convex_taxids`."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from taxcord.coloring.badness import Badness, measure_badness
from taxcord.coloring.skeletons import build_skeletons
from taxcord.model.arrays import where
from taxcord.model.dataset import Dataset
from taxcord.model.errors import InputError
from taxcord.model.messages import warn
from taxcord.model.taxonomy import Rank
from taxcord.rooting.evidence import deciding_ranks
from taxcord.rooting.find import find_rooting
from taxcord.rppr.inputs import Reference
from taxcord.rppr.newick import format_strict_newick, node_numbers
from taxcord.rppr.tables import Row, format_csv, format_padded
from taxcord.write.files import write_file

Show = Callable[[str], None]


@dataclass(frozen=True)
class Table:
    rows: Sequence[Row]  # the header first
    input_paths: tuple[str, ...]

    def deliver(self, destination: Path | Show, *, padded: bool) -> None:
        text = format_padded(self.rows) if padded else format_csv(self.rows)
        if isinstance(destination, Path):
            write_file(destination, text, self.input_paths)
        else:
            destination(text)


def read_ranks(package: str) -> Dataset:
    """A package for work rank by rank."""
    dataset = Reference.open(package).dataset()
    for rank in dataset.taxonomy.ranks:
        if rank not in dataset.chosen_ranks:
            warn(
                f"rank {rank.name} not represented in the lineage of any sequence"
                f" in reference package {dataset.name}."
            )
    return dataset


def most_badness(badness: Badness) -> int:
    """rppr's `max`, which counts the colors on an edge beyond the first."""
    return max(badness.beta - 1, 0)


def reroot(package: str, path: Path, show: Show) -> None:
    dataset = read_ranks(package)
    tree = dataset.tree
    if ranks := deciding_ranks(dataset):
        show(f"rerooting at {ranks[0].name}")
        rooting = find_rooting(dataset, "paper", at_node=True)
        node = where(tree.child_counts != 1)[rooting.node if rooting.at_node else 0]
        show(f"root found at node {node_numbers(tree)[node]}")
        tree = rooting.tree
    else:
        show("ref tree has <= 1 taxon; writing unmodified tree")
    write_file(path, format_strict_newick(tree, package), dataset.input_paths)


def describe(package: str) -> str:
    reference = Reference.open(package)
    line = f"{reference.name}: {len(reference.tree.leaves)} leaves"
    if "taxonomy" in reference.package.files:
        try:
            line += f", {reference.count_taxa()} taxids"
        except InputError as error:
            warn(str(error))
    return line + "\n"


def tabulate_badness(package: str) -> Table:
    dataset = read_ranks(package)
    rows: list[Row] = [("rank", "n_taxids", "n_nonconvex", "max_bad", "tot_bad")]
    for rank, badness in _badness_by_rank(dataset):
        taxa = np.count_nonzero(rank.sizes())
        rows.append((rank.name, taxa, badness.tau, most_badness(badness), badness.total))
    return Table(rows, dataset.input_paths)


def tabulate_convex_taxa(package: str) -> Table:
    dataset = read_ranks(package)
    rows: list[Row] = [("rank", "tax_id", "leaf_count")]
    for rank, badness in _badness_by_rank(dataset):
        assert rank.taxon_ids is not None
        sizes = rank.sizes()
        convex = (sizes > 0) & ~badness.bad_colors
        taxa = zip(rank.taxon_ids.take(convex), sizes[convex].tolist(), strict=True)
        rows += ((rank.name, *taxon) for taxon in sorted(taxa))
    return Table(rows, dataset.input_paths)


def _badness_by_rank(dataset: Dataset) -> Iterator[tuple[Rank, Badness]]:
    for rank in dataset.chosen_ranks:
        skeletons = build_skeletons(dataset.tree, rank.colors)
        yield rank, measure_badness(skeletons, len(rank.taxon_names))
