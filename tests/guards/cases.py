"""Inputs for the tests of what public results promise. These use only the API and the commands."""

import csv
import json
import random
from itertools import combinations

from tests.support.brute_force import is_convex
from tests.support.trees import random_nested, tree_from_nested


def newick_of(nested):
    return str(nested).translate(str.maketrans("[]", "()", "' ")) + ";"


def scrambled(leaves=150, genera=10):
    """A tree and rows with one family, proven at once, and genera that take a search to prove."""
    rng = random.Random(0)
    rows = [(f"t{number}", "F", f"G{rng.randrange(genera)}") for number in range(leaves)]
    return newick_of(random_nested(rng, leaves)), rows


class SmallCase:
    """A random tree with nested taxa, small enough to try every set of leaves."""

    RANKS = ("order", "family", "genus")

    def __init__(self, seed, leaves=8, widest=2):
        rng = random.Random(seed)
        nested = random_nested(rng, leaves, widest)
        self.tree, self.newick = tree_from_nested(nested), newick_of(nested)
        self.names = self.tree.leaf_names.tolist()
        genera = [rng.randrange(6) for _ in self.names]
        self.colors = [[genus // size for genus in genera] for size in (4, 2, 1)]
        self.weights = {name: rng.choice([1, 2, 3, 5, 8]) for name in self.names}
        self.taxonomy = {
            name: {
                rank: f"{rank[0].upper()}{colors[leaf]}"
                for rank, colors in zip(self.RANKS, self.colors, strict=True)
            }
            for leaf, name in enumerate(self.names)
        }

    def agrees_without(self, removed, reading):
        gone = [name in removed for name in self.names]
        return all(
            is_convex(self.tree, [-1 if g else c for g, c in zip(gone, own, strict=True)], reading)
            for own in self.colors
        )

    def least_cost(self, reading, weights):
        subsets = [
            subset for size in range(len(self.names)) for subset in combinations(self.names, size)
        ]
        costs = sorted((sum(map(weights.get, subset)), subset) for subset in subsets)
        return next(cost for cost, subset in costs if self.agrees_without(subset, reading))


# Any one of a1, a2, b1 and b2 could be cut at genus, where the long branch speaks against a1.
# At order only b1 will do.
TIED_TREE = "(((a1:9,b1:1):1,p:1):1,(a2:1,(b2:1,q:1):1):1);"
TIED_HEADER = ("name", "order", "family", "genus")
TIED_ROWS = [
    ("a1", "P", "", "A"),
    ("a2", "P", "", "A"),
    ("b1", "Q", "", "B"),
    ("b2", "Q", "", "B"),
    ("p", "P", "Pf", ""),
    ("q", "Q", "Qf", ""),
]


def save_package(folder, newick, rows, header, log=()):
    """A reference package of these lineages, in which each taxon's name is its tax_id too."""
    ranks = ["root", *header[1:]]
    taxa, sequences = {}, ["seqname,tax_id"]
    for leaf, *names in rows:
        lineage, parent = ["root", *names], "root"
        for depth, taxon in enumerate(lineage):
            if taxon:
                above = lineage[: depth + 1] + [""] * (len(ranks) - depth - 1)
                taxa[taxon], parent = ",".join([taxon, parent, ranks[depth], taxon, *above]), taxon
        sequences.append(f"{leaf},{parent}")
    files = {
        "tree": [newick],
        "taxonomy": [",".join(["tax_id,parent_id,rank,tax_name", *ranks]), *taxa.values()],
        "seq_info": sequences,
        "aln_fasta": [f">{leaf}\nACGT" for leaf, *_ in rows],
    }
    folder.mkdir()
    for role, lines in files.items():
        (folder / role).write_text("\n".join(lines) + "\n")
    manifest = {"files": {role: role for role in files}, "log": list(log)}
    (folder / "CONTENTS.json").write_text(json.dumps(manifest))
    return folder


def read_table(path):
    with path.open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream, delimiter="\t"))
