"""Fit the coefficients from which `taxcord relabel` starts.

    python -m benchmarks.relabel_prior DATA

The starting point matters on small trees only, so it is fitted on small clades, each taken as a
tree of its own, at family and genus.
"""

import logging
from collections.abc import Iterator
from pathlib import Path

import click
import numpy as np

from benchmarks.data import corpus_files, data_argument
from taxcord.cut.answers import Settings
from taxcord.cut.per_rank import find_discord
from taxcord.model.arrays import where
from taxcord.model.taxonomy import Taxonomy
from taxcord.model.tree import Tree
from taxcord.read.load import load
from taxcord.repair.records.choices import PRIOR_COEFFICIENTS, Examples
from taxcord.repair.records.fitting import find_examples
from taxcord.repair.records.surroundings import LabeledTree, Neighborhood, Surroundings

_TREES = ("gtdb_r95_ar122", "birds_opentree", "wol_collapsed_gtdb")
_SMALLEST, _LARGEST, _CLADES_PER_TREE = 10, 60, 60


def clade_examples(files: tuple[Path, Path]) -> Iterator[Examples]:
    dataset = load(*files, ranks=("family", "genus"))
    tree, taxonomy = dataset.tree, Taxonomy(dataset.tree.leaf_names, dataset.chosen_ranks)
    cut = np.any([one.subcoloring.cut for one in find_discord(dataset, Settings()).ranks], axis=0)
    sizes = tree.leaves_before[tree.end] - tree.leaves_before[:-1]
    tops = where((sizes >= _SMALLEST) & (sizes <= _LARGEST) & (sizes[tree.parent] > _LARGEST))
    for top in tops[:: max(1, len(tops) // _CLADES_PER_TREE)]:
        nodes, leaves = (
            np.arange(top, tree.end[top]),
            np.arange(sizes[top]) + tree.leaves_before[top],
        )
        parent = np.maximum(tree.parent[nodes] - top, -1)
        clade = Tree.build(parent, None, tree.length_texts.take(nodes).tolist())
        labeled_tree = LabeledTree(
            clade, taxonomy.take(leaves, clade.leaf_names), np.zeros((2, len(leaves)), np.bool_)
        )
        surroundings = Surroundings(
            labeled_tree, labeled_tree.labeled & ~cut[leaves], labeled_tree.units
        )
        for depth, level in enumerate(labeled_tree.levels):
            if len(level.parents) > 1:
                # The other part of a scarce taxon would learn to reach out for a cut leaf.
                misled = labeled_tree.scarce[depth] & (level.count(cut[leaves]) > 0)[level.taxa]
                weights = 1.0 - (cut[leaves] | misled)
                units = np.arange(len(leaves), dtype=np.int32)
                yield find_examples(Neighborhood(surroundings, depth), units, weights)


@click.command(help=__doc__)
@data_argument
def main(data: Path) -> None:
    logging.getLogger("taxcord").setLevel(logging.ERROR)
    parts = [examples for name in _TREES for examples in clade_examples(corpus_files(data, name))]
    pooled = Examples(
        np.concatenate([part.features for part in parts], axis=-1),
        np.concatenate([part.offered for part in parts], axis=-1),
        np.concatenate([part.weights for part in parts]),
    )
    fitted = center = np.zeros(len(PRIOR_COEFFICIENTS))
    for _ in range(3):
        fitted = pooled.fit(fitted, center, precision=1.0)
    for name, value in zip(PRIOR_COEFFICIENTS, fitted, strict=True):
        click.echo(f'"{name}": {value:.2f},')


if __name__ == "__main__":
    main()
