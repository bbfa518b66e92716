"""The replicates that `check`, `relabel` and `revise` take, matched to the main tree."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from taxcord.api.inputs import tree_of
from taxcord.concordance.replicates import Replicate
from taxcord.model.dataset import Dataset
from taxcord.model.errors import InputError, UsageError
from taxcord.model.messages import counted, examples, note, progress, quietly, warn
from taxcord.model.support import collapse_weak
from taxcord.project.shelf import Shelf
from taxcord.read.load import require_files
from taxcord.read.matching import Keys
from taxcord.read.options import InputOptions, TreeInput, check_options
from taxcord.read.trees import TreeSource, tree_path
from taxcord.read.trees.stream import TreeStreams, check_burn_in, name_inputs
from taxcord.rooting.doubt import written_as_unrooted

ReplicatesInput = TreeInput | Iterable[TreeInput] | Mapping[str, TreeInput] | None


@dataclass(frozen=True, eq=False)
class ReplicateFiles:
    trees: list[Any]
    paths: list[str]
    burn_in: float

    @classmethod
    def of(cls, replicates: ReplicatesInput, burn_in: float) -> "ReplicateFiles":
        """To be made before the long work, so that a missing file is told at once."""
        trees = [] if replicates is None else [tree_of(tree) for _, tree in name_inputs(replicates)]
        if check_burn_in(burn_in) and not trees:
            raise UsageError("--burn-in is for the files of --replicates, and none is given")
        return cls(trees, require_files(*map(tree_path, trees)), burn_in)

    def read(self, dataset: Dataset, inputs: InputOptions, rooted: bool) -> Shelf[Replicate] | None:
        """They go on a shelf, since a pipe can be read only once and a report needs them again."""
        return Shelf(self._each(dataset, inputs, rooted)) if self.trees else None

    def _each(self, dataset: Dataset, inputs: InputOptions, rooted: bool) -> Iterator[Replicate]:
        options, names = check_options(inputs), dataset.tree.leaf_names
        streams = TreeStreams(options.encoding, self.burn_in)
        count, rerooted, strangers = 0, 0, dict[str, None]()
        for number, entry in (one for tree in self.trees for one in streams.of(tree)):
            progress(f"reading replicate {(count := count + 1):,}")
            with quietly():
                tree = (source := entry.parse()).tree
                keys = Keys(tree.leaf_names, respelled=not options.literal)
                if options.min_support is not None:
                    tree = collapse_weak(tree, options.min_support)
            replicate = Replicate(tree.parent, keys.rows_in(names))
            _require_match(replicate, source, number, dataset)
            strangers |= dict.fromkeys(tree.leaf_names.take(replicate.leaves < 0))
            if rooted and written_as_unrooted(source.tree, marked_unrooted=source.marked_unrooted):
                replicate, rerooted = replicate.rooted_like(dataset.tree), rerooted + 1
            yield replicate
        streams.finish()
        roots = f"; {rerooted:,} had no root, and got that of the tree" if rerooted else ""
        note(f"read {counted(count, 'replicate')}{roots}")
        if strangers:
            leaves = counted(len(strangers), "leaf", "leaves")
            shown = examples(strangers, len(strangers))
            warn(f"passed over {leaves} of the replicates that {dataset.name} lacks: {shown}")


def _require_match(replicate: Replicate, source: TreeSource, number: int, main: Dataset) -> None:
    names, leaves = source.tree.leaf_names, replicate.leaves
    if leaves.max() < 0:
        theirs, ours = (examples(own, len(own), 3) for own in (names, main.tree.leaf_names))
        cause = f"has no leaf of {main.name}: it has {theirs}, where that has {ours}"
        raise InputError(f"tree {number:,} {cause}", source.file)
    if len(repeated := names.take((leaves >= 0) & (np.bincount(leaves + 1)[leaves + 1] > 1))):
        raise InputError(f"tree {number:,} has the leaf {repeated[0]!r} twice", source.file)
