"""Score `taxcord decorate` beside its rivals, on a clean taxonomy that was spoiled on purpose.

    python -m benchmarks.decoration DATA [--seed N]... [--peers VENV]

5% of the leaves get the lineage of a leaf of a sibling taxon, and 20% lose theirs. A taxon with two
rightly labeled leaves counts as exact if its name covers just its true leaves, blank ones aside.
Every program runs as a command and is scored from the tree that it writes. PhyloRank and tax2tree
are slow, so they get only the first seed of the first tree. tax2tree 1.1 fails on Python 3.11 and
later, and PhyloRank installs only without its pin on matplotlib, so VENV is made like this:

    python3.10 -m venv VENV
    VENV/bin/pip install numpy scipy matplotlib dendropy biolib mpld3 tqdm scikit-bio click future
    VENV/bin/pip install cython setuptools wheel
    VENV/bin/pip install --no-deps --no-build-isolation phylorank==0.1.12 tax2tree iow
"""

import logging
import random
import resource
import subprocess
import tempfile
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from statistics import mean

import click

import taxcord
from benchmarks.data import corpus_files, data_argument
from benchmarks.mislabels import lineages_of
from benchmarks.plantings import KINDS, Lineage, plant
from benchmarks.revisions.rivals import best_nodes
from benchmarks.timing import TAXCORD, print_table
from taxcord.coloring.spans import spans_and_tops
from taxcord.model.arrays import Ints
from taxcord.model.dataset import Dataset
from taxcord.model.tree import Tree
from taxcord.read.load import load
from taxcord.read.taxonomies.embedded import decorated_ranks
from taxcord.read.trees import read_tree
from taxcord.write.trees.newick import format_newick

_WRONG, _BLANK = 0.05, 0.2
_SEEDS = (101, 102, 103, 104, 105)  # the method was developed on seeds 1 and 2
_TREES = ("picrust2_bac_gtdb", "gtdb_r226_ar53", "gtdb_r95_ar122")  # they agree with their taxonomy
_DISCORDANT = "wol_astral_ncbi"

Clades = Mapping[tuple[str, str], set[str]]  # by rank and taxon, the leaves under its name


def spoil(dataset: Dataset, kind: str, seed: int) -> dict[str, Lineage]:
    """The lineages of the leaves that keep one."""
    truth = lineages_of(dataset)
    genus = [rank.name for rank in dataset.taxonomy.ranks].index("genus")
    planted = plant(dataset.tree, list(truth.values()), genus, kind, _WRONG, seed)
    blank = set(random.Random(f"blank {seed}").sample(list(truth), round(_BLANK * len(truth))))
    return {leaf: one for leaf, one in zip(truth, planted, strict=True) if leaf not in blank}


def exact_share(dataset: Dataset, given: Mapping[str, Lineage], clades: Clades) -> float:
    truth, members, right = lineages_of(dataset), defaultdict(set), Counter[tuple[str, str]]()
    for leaf, lineage in given.items():
        for rank, true, label in zip(dataset.taxonomy.ranks, truth[leaf], lineage, strict=True):
            if true:
                members[rank.name, true].add(leaf)
                right[rank.name, true] += label == true
    scored = [taxon for taxon, count in right.items() if count >= 2]
    exact = sum({*filter(given.get, clades.get(taxon, ()))} == members[taxon] for taxon in scored)
    return exact / len(scored)


def clades_in(path: Path) -> Clades:
    tree, clades = read_tree(path, None, None).tree, defaultdict(set)
    leaves = tree.leaf_names.tolist()
    for rank in decorated_ranks(tree):
        names = [*rank.taxon_names, ""]
        for leaf, color in zip(leaves, rank.colors.tolist(), strict=True):
            clades[rank.name, names[color]].add(leaf)
    return clades


def common_ancestors(tree: Tree, colors: Ints) -> dict[int, int]:
    """The simplest rival: each name on the common ancestor of all that bear it."""
    return dict(enumerate(spans_and_tops(tree, colors, colors.max() + 1)[1].tolist()))


def clades_by(rule: Callable[[Tree, Ints], Mapping[int, int]], dataset: Dataset) -> Clades:
    """`rule` gives the node of each color."""
    tree, leaves = dataset.tree, dataset.tree.leaf_names.tolist()
    starts, ends = tree.leaves_before, tree.leaves_before[tree.end]
    return {
        (rank.name, rank.taxon_names[color]): set(leaves[starts[top] : ends[top]])
        for rank in dataset.taxonomy.ranks
        for color, top in rule(tree, rank.colors).items()
    }


def with_outgroup(tree: Path, taxonomy: Path) -> list[object]:
    """The inputs for tax2tree 1.1, which names only the root if all leaves are of one domain."""
    wider, longer = tree.with_stem("wider"), taxonomy.with_stem("longer")
    wider.write_text(
        f"({tree.read_text('utf-8').rstrip().rstrip(';')},(out1:1,out2:1):1);", "utf-8"
    )
    lineage = "; ".join(f"{letter}__Outgroup" for letter in "dpcofgs")
    longer.write_text(f"{taxonomy.read_text('utf-8')}out1\t{lineage}\nout2\t{lineage}\n", "utf-8")
    # By default it disregards taxa of one leaf, so that its names spread over them.
    return ["-t", wider, "-m", longer, "--no-suffix", "--min-count", "1"]


def cpu_seconds(command: Sequence[object], folder: Path) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done = subprocess.run(list(map(str, command)), capture_output=True, cwd=folder, text=True)
    if done.returncode:
        raise click.ClickException(f"{command[0]}: {done.stdout[-2000:]}{done.stderr[-2000:]}")
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def trial(
    dataset: Dataset, kind: str, seed: int, peers: Path | None
) -> Iterator[tuple[str, float, object]]:
    """Each method, its share of exact taxa, and its CPU seconds."""
    given, ranks = spoil(dataset, kind, seed), dataset.taxonomy.ranks
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        tree, taxonomy, out = (folder / name for name in ("tree.nwk", "taxonomy.tsv", "out.nwk"))
        tree.write_bytes(format_newick(dataset.tree))
        with taxonomy.open("w", encoding="utf-8") as table:
            for leaf in dataset.tree.leaf_names:
                names = zip(ranks, given.get(leaf, [""] * len(ranks)), strict=True)
                print(leaf, "; ".join(f"{r.name[0]}__{n}" for r, n in names), sep="\t", file=table)
        tables = ["--table", "taxa.tsv", "--lineages", "lineages.tsv"]  # the peers write them too
        commands = {"taxcord": [TAXCORD, "decorate", tree, taxonomy, "-o", out, *tables]}
        if peers:
            t2t, phylorank = (peers.absolute() / "bin" / name for name in ("t2t", "phylorank"))
            commands["tax2tree"] = [t2t, "decorate", *with_outgroup(tree, taxonomy), "-o", out]
            commands["PhyloRank"] = [phylorank, "decorate", tree, taxonomy, out, "--skip_rd_refine"]
        for program, command in commands.items():
            if not Path(command[0]).exists():
                raise click.ClickException(f"{command[0]} is not installed")
            out.unlink(missing_ok=True)
            seconds = cpu_seconds(command, folder)
            yield program, exact_share(dataset, given, clades_in(out)), seconds
        spoiled = load(tree, taxonomy)
        for name, rule in ("best clade", best_nodes), ("common ancestor", common_ancestors):
            yield name, exact_share(dataset, given, clades_by(rule, spoiled)), ""


def intact_share(data: Path, split_cost: float | None) -> str:
    """Of the taxa that are clades, those that get theirs. An enclosing taxon can prevent that."""
    taxa = taxcord.decorate(*corpus_files(data, _DISCORDANT), split_cost=split_cost).taxa
    clades = [one for one in taxa if one.standing == "monophyletic"]
    return f"{mean(one.f_measure == 1 for one in clades):.0%}"


@click.command(help=__doc__.splitlines()[0])
@data_argument
@click.option("--seed", "seeds", type=int, multiple=True, default=_SEEDS)
@click.option("--kind", type=click.Choice(list(KINDS)), default="rank")
@click.option("--peers", type=click.Path(exists=True, path_type=Path), metavar="VENV")
def main(data: Path, seeds: Sequence[int], kind: str, peers: Path | None) -> None:
    logging.getLogger("taxcord").setLevel(logging.ERROR)
    shares = defaultdict(list)

    def rows() -> Iterator[list[object]]:
        for name in _TREES:
            dataset = load(*corpus_files(data, name))
            for seed in seeds:
                is_first = (name, seed) == (_TREES[0], seeds[0])
                for method, share, seconds in trial(
                    dataset, kind, seed, peers if is_first else None
                ):
                    shares[method].append(share)
                    yield [name, seed, method, f"{share:.2%}", seconds]

    print_table(["Tree", "Seed", "Method", "Exact taxa", "CPU seconds"], rows())
    summary = (
        [method, len(own), *(f"{one(own):.1%}" for one in (mean, min, max))]
        for method, own in shares.items()
    )
    print_table(["Exact taxa", "Runs", "Mean", "Least", "Most"], summary)
    intact = ([cost or "none", intact_share(data, cost)] for cost in (None, 2.5))
    print_table(["--split-cost", f"Monophyletic taxa of {_DISCORDANT} that are exact"], intact)


if __name__ == "__main__":
    main()
