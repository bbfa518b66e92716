"""Random trees with a seven-rank taxonomy and planted mislabels.

python -m benchmarks.simulate FOLDER --leaves 100000 --shape collapsed
"""

import random
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count
from pathlib import Path

import click

SHAPES = ("random", "ladder", "collapsed")
# A clade founds a taxon once it is smaller than an exponential draw with this mean.
MEAN_SIZES = {
    "domain": 500_000,
    "phylum": 20_000,
    "class": 5_000,
    "order": 1_000,
    "family": 200,
    "genus": 25,
    "species": 4,
}


@dataclass(frozen=True)
class Clade:
    size: int
    lineage: tuple[str, ...] = ()
    is_root: bool = False


def simulate(
    folder: Path, leaves: int, shape: str = "random", noise: float = 0.02, seed: int = 1
) -> tuple[Path, Path]:
    """Write the tree and its lineages, and return their paths.

    "collapsed" loses half of the inner branches of "random"; "ladder" lines its leaves up.
    """
    rng = random.Random(seed)
    newick, lineages = _grow(leaves, 0.5 if shape == "collapsed" else 0, rng)
    if shape == "ladder":
        rungs = (f",L{leaf}{_length(rng)}){_length(rng)}" for leaf in range(1, leaves))
        newick = "(" * (leaves - 1) + f"L0{_length(rng)}" + "".join(rungs)
    rows = (
        f"L{leaf}\t{lineages[donor]}\n" for leaf, donor in enumerate(_donors(leaves, noise, rng))
    )
    return _save(folder, newick, "\t".join(["name", *MEAN_SIZES]) + "\n" + "".join(rows))


def scramble(folder: Path, leaves: int, colors: int, seed: int = 1) -> tuple[Path, Path]:
    """The hard end: a random tree whose leaves have uniformly random colors."""
    rng = random.Random(seed)
    newick, _ = _grow(leaves, 0, rng)
    rows = (f"L{leaf}\tG{rng.randrange(colors)}\n" for leaf in range(leaves))
    return _save(folder, newick, "name\tgenus\n" + "".join(rows))


def _grow(leaves: int, collapsed_share: float, rng: random.Random) -> tuple[str, list[str]]:
    """Split the leaves uniformly at random, again and again. Returns Newick and true lineages."""
    parts: list[str] = []
    lineages: list[str] = []
    numbers, ranks = count(1), list(MEAN_SIZES.items())
    pending: list[Clade | str] = [Clade(leaves, is_root=True)]
    while pending:
        clade = pending.pop()
        if isinstance(clade, str):
            parts.append(clade)
            continue
        lineage = clade.lineage
        for rank, mean in ranks[len(lineage) :]:
            if clade.size > max(1, rng.expovariate(1 / mean)):
                break
            lineage += (f"{rank[0].upper()}{next(numbers)}",)
        if clade.size == 1:
            parts.append(f"L{len(lineages)}{_length(rng)}")
            lineages.append("\t".join(lineage))
            continue
        if clade.is_root or rng.random() >= collapsed_share:
            parts.append("(")
            pending.append(")" + _length(rng))
        left = rng.randrange(1, clade.size)
        pending += [Clade(clade.size - left, lineage), ",", Clade(left, lineage)]
    return "".join(parts), lineages


def _donors(leaves: int, noise: float, rng: random.Random) -> Iterator[int]:
    """Whose lineage each leaf takes: its own or, if mislabeled, one nearby (70%) or anywhere."""
    for leaf in range(leaves):
        if rng.random() >= noise:
            yield leaf
        elif rng.random() < 0.3:
            yield rng.randrange(leaves)
        else:
            yield min(max(leaf + int(rng.gauss(0, 10 ** rng.uniform(0, 3))), 0), leaves - 1)


def _length(rng: random.Random) -> str:
    return f":{rng.expovariate(20):.6f}"


def _save(folder: Path, newick: str, table: str) -> tuple[Path, Path]:
    folder.mkdir(parents=True, exist_ok=True)
    tree, lineages = folder / "tree.nwk", folder / "lineages.tsv"
    tree.write_text(newick + ";\n")
    lineages.write_text(table)
    return tree, lineages


@click.command(help=__doc__)
@click.argument("folder", type=click.Path(path_type=Path))
@click.option("--leaves", default=100_000, show_default=True)
@click.option("--shape", type=click.Choice(SHAPES), default="random", show_default=True)
@click.option("--noise", default=0.02, show_default=True, help="The share of mislabeled leaves.")
@click.option("--seed", default=1, show_default=True)
def main(folder: Path, leaves: int, shape: str, noise: float, seed: int) -> None:
    simulate(folder, leaves, shape, noise, seed)


if __name__ == "__main__":
    main()


def shuffle_rows(folder: Path, leaves: int, seed: int = 1) -> tuple[Path, Path]:
    """A good table whose lineages were sorted apart from its names."""
    tree, table = simulate(folder, leaves, "random", seed=seed)
    header, *rows = table.read_text().splitlines()
    names, lineages = zip(*(row.split("\t", 1) for row in rows), strict=True)
    names = tuple(random.Random(seed).sample(names, len(names)))
    table.write_text("\n".join([header, *map("\t".join, zip(names, lineages, strict=True))]) + "\n")
    return tree, table


def alternate(folder: Path, leaves: int) -> tuple[Path, Path]:
    """Two taxa that take turns along a balanced tree, so that every leaf is tied."""
    folder.mkdir(parents=True, exist_ok=True)
    clades = [f"t{leaf}" for leaf in range(leaves)]
    while len(clades) > 1:
        clades = [f"({','.join(clades[i : i + 2])})" for i in range(0, len(clades), 2)]
    tree, table = folder / "tree.nwk", folder / "taxonomy.tsv"
    tree.write_text(clades[0] + ";\n")
    table.write_text("name\tgenus\n" + "".join(f"t{n}\t{'AB'[n % 2]}\n" for n in range(leaves)))
    return tree, table
