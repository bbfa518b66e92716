"""Which pattern `taxcord batch` gives to samples that are spoiled in real gene trees.

    python -m benchmarks.batch_patterns DATA

The file of gene trees has a rooted tree with lengths on each line, and its tips are binomials.
"""

import gzip
import logging
import random
import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import click

import taxcord
from benchmarks.data import data_argument
from benchmarks.timing import print_table

_TIP = re.compile(r"[A-Z][a-z]+_\w+")
_PATTERNS = ("misidentified", "contaminated", "rogue", "")
_FEWEST_TREES, _TAINTED_GENES = 50, 5

Genera = dict[str, str]


def grafted(tree: str, leaf: str, sister: str) -> str:
    """The leaf's old place stays, without a label."""
    tree = re.sub(rf"\b{leaf}\b", "gone", tree)
    return re.sub(rf"\b{sister}:", f"({sister}:0.001,{leaf}:0.001)100:", tree)


def spoil(
    trees: list[str], genera: Genera, leaf: str, rng: random.Random
) -> Iterator[tuple[str, list[str], Genera]]:
    sizes, tips = Counter(genera.values()), [set(_TIP.findall(tree)) for tree in trees]
    wrong = rng.choice([one for one in sizes if sizes[one] > 1 and one != genera[leaf]])
    yield "given another genus", trees, genera | {leaf: wrong}
    shared = Counter(tip for own in tips if leaf in own for tip in sorted(own))
    sources = [tip for tip in shared if shared[tip] > _TAINTED_GENES]
    source = rng.choice([tip for tip in sources if genera[tip] != genera[leaf]])
    genes = rng.sample([n for n, own in enumerate(tips) if {leaf, source} <= own], _TAINTED_GENES)
    tainted = [grafted(tree, leaf, source) if n in genes else tree for n, tree in enumerate(trees)]
    yield f"moved to one other sample in {_TAINTED_GENES} genes", tainted, genera
    moved = [
        grafted(tree, leaf, rng.choice(sorted(own - {leaf}))) if leaf in own else tree
        for tree, own in zip(trees, tips, strict=True)
    ]
    yield "moved at random in every gene", moved, genera


@click.command(help=__doc__)
@data_argument
@click.option("--seed", default=2, show_default=True)
def main(data: Path, seed: int) -> None:
    logging.disable(logging.WARNING)
    trees = (
        gzip.decompress((data / "gene_trees" / "dipsacales.nwk.gz").read_bytes()).decode().split()
    )
    uses = Counter(tip for tree in trees for tip in _TIP.findall(tree))
    genera = {tip: tip.split("_")[0] for tip in sorted(uses)}
    sizes, rng = Counter(genera.values()), random.Random(seed)
    samples = [leaf for leaf in genera if uses[leaf] >= _FEWEST_TREES]
    found: dict[tuple[bool, str], Counter[tuple[bool, str]]] = {}

    def count(kind: str, leaves: list[str], trees: list[str], labels: Genera) -> None:
        for strong in (False, True):
            result = taxcord.batch("".join(trees), labels, strong=strong)
            patterns = {one.leaf: one.pattern for one in result.leaves}
            for leaf in leaves:
                own = found.setdefault((sizes[genera[leaf]] == 1, kind), Counter())
                own[strong, patterns.get(leaf, "")] += 1

    count("left as it is", samples, trees, genera)
    for leaf in samples:
        for kind, *spoiled in spoil(trees, genera, leaf, rng):
            count(kind, [leaf], *spoiled)
    groups = {(kind, "no" if alone else "yes"): own for (alone, kind), own in found.items()}
    for (_, kind), own in found.items():
        groups.setdefault((kind, "either"), Counter()).update(own)
    rows = (
        [*group, *(f"{own[False, p]} / {own[True, p]}" for p in _PATTERNS)]
        for group, own in sorted(groups.items(), key=lambda item: item[0][1], reverse=True)
    )
    header = ["Sample, default / --strong", "Has kin", *(one or "none" for one in _PATTERNS)]
    print_table(header, rows)


if __name__ == "__main__":
    main()
