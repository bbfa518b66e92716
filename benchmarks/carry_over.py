"""How many decisions last into the next release: python -m benchmarks.carry_over TREE LINEAGES

The earlier release lacks a random 5% of the leaves. Every row of it is accepted, and given to the
whole tree as `--decisions`. A carried row counts as altered if it differs from an earlier row by
more than new leaves and suffixes. That is judged from the two tables alone, not by the ledger.
"""

import io
import logging
import random
import re
import sys
from typing import Any

import numpy as np

import taxcord
from taxcord.model.subtree import keep_leaves
from taxcord.read.load import load
from taxcord.write.trees.newick import format_newick


def substance(row: Any, old_leaves: set[str]) -> tuple[object, ...]:
    lineage = tuple(re.sub(r"_[A-Z]{1,2}\b", "", name) for name in row.proposed_lineage)
    if isinstance(row, taxcord.Suspect):
        return row.leaf, lineage
    members = frozenset(row.members) & old_leaves
    return row.action, row.current_lineage, lineage, members


def trial(command: str, tree: str, lineages: str, seed: int) -> None:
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
    print(
        f"{command:8} seed {seed}: {len(before):,} rows, then {len(after):,}, with {alike:,}"
        f" alike; {len(carried):,} carried ({len(carried) / len(after):.1%}), {altered} altered"
    )


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    for command in ("revise", "relabel"):
        for seed in (1, 2, 3):
            trial(command, *sys.argv[1:], seed)
