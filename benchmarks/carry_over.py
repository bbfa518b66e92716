"""How many decisions last into the next release: python -m benchmarks.carry_over DATA

The earlier release lacks a random 5% of the leaves. Every row of it is accepted, and given to the
whole tree as `--decisions`. A carried row counts as altered if it differs from an earlier row by
more than new leaves and suffixes. That is judged from the two tables alone, not by the ledger.
"""

import io
import logging
import random
import re
from pathlib import Path
from typing import Any

import click
import numpy as np

import taxcord
from benchmarks.data import corpus_files, data_argument
from benchmarks.timing import print_table
from taxcord.model.subtree import keep_leaves
from taxcord.read.load import load
from taxcord.write.trees.newick import format_newick


def substance(row: Any, old_leaves: set[str]) -> tuple[object, ...]:
    lineage = tuple(re.sub(r"_[A-Z]{1,2}\b", "", name) for name in row.proposed_lineage)
    if isinstance(row, taxcord.Suspect):
        return row.leaf, lineage
    members = frozenset(row.members) & old_leaves
    return row.action, row.current_lineage, lineage, members


def trial(command: str, tree: Path, lineages: Path, seed: int) -> list[object]:
    whole = load(tree, lineages).tree
    kept = np.ones(len(whole.leaves), np.bool_)
    kept[random.Random(seed).sample(range(len(kept)), len(kept) // 21)] = False
    smaller = io.BytesIO(format_newick(keep_leaves(whole, kept)))
    propose, old_leaves = getattr(taxcord, command), set(whole.leaf_names.take(kept))
    earlier = propose(smaller, lineages)
    later = propose(tree, lineages, decisions=earlier.to_frame().assign(decision="accept"))
    before, after = (getattr(one, "revisions", None) or one.suspects for one in (earlier, later))
    known = {substance(row, old_leaves) for row in before}
    carried = [row for row in after if row.decision]
    altered = sum(substance(row, old_leaves) not in known for row in carried)
    alike = sum(substance(row, old_leaves) in known for row in after)
    share = f"{len(carried) / len(after):.1%}"
    return [command, seed, len(before), len(after), alike, len(carried), share, altered]


@click.command(help=__doc__)
@data_argument
@click.option("--tree", "dataset", default="picrust2_bac_ncbi", show_default=True)
def main(data: Path, dataset: str) -> None:
    logging.disable(logging.WARNING)
    files = corpus_files(data, dataset)
    rows = (trial(command, *files, seed) for command in ("revise", "relabel") for seed in (1, 2, 3))
    counts = ["Earlier rows", "Later rows", "Alike", "Carried", "Share", "Altered"]
    print_table(["Command", "Seed", *counts], rows)


if __name__ == "__main__":
    main()
