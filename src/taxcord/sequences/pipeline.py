"""The steps from a FASTA file to a rooted tree with its taxonomy. The quick checks come first."""

from dataclasses import dataclass, replace

import numpy as np

from taxcord.model.arrays import where
from taxcord.model.dataset import Dataset
from taxcord.model.memory_file import MemoryFile
from taxcord.model.messages import note, quietly
from taxcord.model.ordering import in_standard_order
from taxcord.model.paths import StrPath
from taxcord.model.threads import usable_cores
from taxcord.model.tree import Tree
from taxcord.read.load import Prepared, prepare
from taxcord.read.options import InputOptions, TaxonomyInput, TreeInput, check_options
from taxcord.read.trees import TreeSource, read_tree
from taxcord.rooting.doubt import root_looks_arbitrary
from taxcord.rooting.find import find_rooting
from taxcord.sequences import leaves
from taxcord.sequences.reference import Reference, read_reference
from taxcord.sequences.screen import Screen, screen
from taxcord.sequences.steps import Steps


@dataclass(frozen=True, eq=False)
class Built:
    reference: Reference
    screened: Screen
    placed: leaves.Placed
    listed: Dataset  # with every record as a leaf of one fork, in the order of the file
    dataset: Dataset  # rooted, and in standard order
    prepared: Prepared


def build(
    sequences: StrPath,
    taxonomy: TaxonomyInput | None,
    tree: TreeInput | None,
    programs: tuple[str, str],
    steps: Steps,
    inputs: InputOptions,
) -> Built:
    """`programs` are the choices of an aligner and a tree builder."""
    options = check_options(inputs)
    threads = options.threads or usable_cores()
    builder = leaves.choose_builder(programs[1]) if tree is None else None
    reference = read_reference(sequences, options.encoding, needs_ids=taxonomy is not None)
    labels, given = reference.names, None
    if tree is not None:
        given = read_tree(tree, options.tree_number, options.encoding)
        labels = leaves.name_by_leaves(reference, given, options.leaf_pattern)
    if taxonomy is None:
        taxonomy = MemoryFile(reference.file, reference.copy) if reference.copy else sequences
    prepared = replace(prepare(taxonomy, **inputs), of_many_trees=False)
    star = TreeSource(Tree.build([-1, *[0] * len(labels)], ["", *labels]), reference.file)
    listed = replace(prepared, options=replace(prepared.options, min_support=None)).bind(star)
    protected = np.zeros(len(labels), np.bool_) if listed.protected is None else listed.protected
    screened = screen(reference, vouched_for=bool(given or reference.width))
    for record in where(protected).tolist():
        if screened.sequences[record]:  # an empty one has no place on a tree
            screened.faults[record].clear()
    if given:
        placed = leaves.adopt_leaves(reference, screened, given, labels)
    else:
        assert builder is not None
        is_aligned = leaves.is_aligned(reference, screened)
        aligner = None if is_aligned else leaves.choose_aligner(programs[0])
        placed = leaves.infer_leaves(
            reference, screened, protected, aligner, builder, steps, threads
        )
    source = TreeSource(placed.tree, reference.file)
    dataset = _bind(prepared, source, threads)
    if given and not root_looks_arbitrary(given.tree, marked_unrooted=given.marked_unrooted):
        note(f"{given.file} has a root, which is kept")
    else:
        dataset = _bind(prepared, replace(source, tree=find_rooting(dataset).tree), threads)
    return Built(reference, screened, placed, listed, dataset, prepared)


def _bind(prepared: Prepared, source: TreeSource, threads: int) -> Dataset:
    with quietly():  # it was all said of the records
        return in_standard_order(replace(prepared.bind(source), threads=threads))[0]
