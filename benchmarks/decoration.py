"""Score `taxcord decorate` beside its rivals, on a clean taxonomy that was spoiled on purpose.

    python -m benchmarks.decoration TREE TAXONOMY [--seed N]... [--peers VENV]

5% of the leaves get the lineage of a leaf of a sibling taxon, and 20% lose theirs. A taxon with two
rightly labeled leaves counts as exact if its name covers just its true leaves, blank ones aside.
Every program runs as a command and is scored from the tree that it writes. PhyloRank and tax2tree
are slow, so they get only the first seed. tax2tree 1.1 fails on Python 3.11 and later, and
PhyloRank installs only without its pin on matplotlib, so VENV is made like this:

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
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import click

from benchmarks.mislabels import lineages_of
from benchmarks.plantings import KINDS, Lineage, plant
from benchmarks.timing import TAXCORD, print_table
from taxcord.coloring.spans import spans_and_tops
from taxcord.model.dataset import Dataset
from taxcord.read.load import load
from taxcord.read.taxonomies.embedded import decorated_ranks
from taxcord.read.trees import read_tree
from taxcord.write.trees.newick import format_newick

_WRONG, _BLANK = 0.05, 0.2
_SEEDS = (101, 102, 103, 104, 105)  # the method was developed on seeds 1 and 2
_PATH = click.Path(exists=True, path_type=Path)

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


def common_ancestors(tree: Path, taxonomy: Path) -> Clades:
    """The simplest rival: each name on the common ancestor of all that bear it."""
    dataset = load(tree, taxonomy)
    leaves, before, clades = dataset.tree.leaf_names.tolist(), dataset.tree.leaves_before, {}
    for rank in dataset.taxonomy.ranks:
        tops = spans_and_tops(dataset.tree, rank.colors, len(rank.taxon_names))[1]
        for name, top in zip(rank.taxon_names, tops.tolist(), strict=True):
            clades[rank.name, name] = set(leaves[before[top] : before[dataset.tree.end[top]]])
    return clades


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


def trial(dataset: Dataset, kind: str, seed: int, peers: Path | None) -> Iterator[list[object]]:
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
                yield [seed, program, "not installed", ""]
                continue
            out.unlink(missing_ok=True)
            seconds = cpu_seconds(command, folder)
            yield [seed, program, f"{exact_share(dataset, given, clades_in(out)):.2%}", seconds]
        if peers:
            share = exact_share(dataset, given, common_ancestors(tree, taxonomy))
            yield [seed, "common ancestors", f"{share:.2%}", ""]


@click.command(help=__doc__.splitlines()[0])
@click.argument("tree", type=_PATH)
@click.argument("taxonomy", type=_PATH)
@click.option("--seed", "seeds", type=int, multiple=True, default=_SEEDS)
@click.option("--kind", type=click.Choice(list(KINDS)), default="rank")
@click.option("--peers", type=_PATH, help="A venv with PhyloRank and tax2tree.")
def main(tree: Path, taxonomy: Path, seeds: Sequence[int], kind: str, peers: Path | None) -> None:
    logging.getLogger("taxcord").setLevel(logging.ERROR)
    dataset = load(tree, taxonomy)
    trials = (trial(dataset, kind, seed, peers if seed == seeds[0] else None) for seed in seeds)
    print_table(
        ["seed", "program", "exact taxa", "CPU seconds"], (row for one in trials for row in one)
    )


if __name__ == "__main__":
    main()
