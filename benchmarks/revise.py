"""How well and how fast `revise` repairs a taxonomy.

python -m benchmarks.revise planted FOLDER
python -m benchmarks.revise real FOLDER
python -m benchmarks.revise scaling

FOLDER holds the published reference data.
"""

import csv
import gzip
import logging
import runpy
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path
from statistics import mean

import click

import taxcord
from benchmarks.revision_plantings import KINDS, Lineages, judge, plant
from benchmarks.simulate import simulate
from benchmarks.timing import TAXCORD, measure, print_table

# The tree with NCBI's names, and the data set that has GTDB's names for the same genomes.
PAIRS = {"wol_astral_ncbi": "wol_collapsed_gtdb", "picrust2_bac_ncbi": "picrust2_bac_gtdb"}
ARCHAEA = "picrust2_arc_ncbi"
JUDGED_RANKS = ("order", "family", "genus")
folder_argument = click.argument("folder", type=click.Path(exists=True, path_type=Path))


def read_lineages(path: Path) -> tuple[list[str], Lineages]:
    with (gzip.open if path.suffix == ".gz" else open)(path, "rt", encoding="utf-8") as file:
        header, *rows = csv.reader(file, delimiter="\t")
    return header[1:], {row[0]: (*row[1:], *[""] * (len(header) - len(row))) for row in rows}


def write_lineages(path: Path, ranks: list[str], lineages: Lineages) -> None:
    rows = [("name", *ranks), *((leaf, *lineage) for leaf, lineage in lineages.items())]
    path.write_text("".join("\t".join(row) + "\n" for row in rows), encoding="utf-8")


def write_gtdb_archaea(folder: Path, path: Path) -> Path:
    """GTDB's names for the archaea are in their published metadata."""
    ranks, _ = read_lineages(folder / "corpus" / ARCHAEA / "lineages.tsv.gz")
    with gzip.open(folder / "formats" / ARCHAEA / "archaea_metadata.csv.gz", "rt") as file:
        texts = {row["accession"]: row["gtdb_taxonomy"] for row in csv.DictReader(file)}
    names = {leaf: tuple(name[3:] for name in text.split(";")) for leaf, text in texts.items()}
    write_lineages(path, ranks, names)
    return path


def write_cut(tree: Path, taxonomy: Path, output: Path) -> None:
    """The simplest repair: each leaf loses its name at each rank where it is cut."""
    ranks, lineages = read_lineages(taxonomy)
    cuts = {one.rank: set(one.cut) for one in taxcord.check(tree, taxonomy).ranks}
    for leaf, lineage in lineages.items():
        named = zip(ranks, lineage, strict=True)
        lineages[leaf] = tuple("" if leaf in cuts.get(rank, ()) else name for rank, name in named)
    write_lineages(output, ranks, lineages)


REPAIRS: dict[str, Callable[[Path, Path, Path], None]] = {
    "revise": lambda tree, table, output: taxcord.revise(tree, table).write_corrected(output),
    "revise --strong": lambda tree, table, output: taxcord.revise(
        tree, table, strong=True
    ).write_corrected(output),
    "relabel": lambda tree, table, output: taxcord.relabel(tree, table).write_corrected(output),
    "the bare cut": write_cut,
}


@click.group()
def main() -> None:
    logging.disable(logging.WARNING)


@main.command()
@folder_argument
@click.option("--tree", "dataset", default="picrust2_bac_gtdb", help="A tree that agrees.")
@click.option("--seed", "seeds", type=int, multiple=True, default=range(101, 106))
@click.option("--fewest", default=8, help="The fewest leaves of a genus that is tampered with.")
@click.option("--nearby", is_flag=True, help="Take wrong names from the same order.")
@click.option("--species/--no-species", default=True, help="Species names betray their genus.")
@click.option("--repair", "repairs", multiple=True, default=list(REPAIRS)[:3])
def planted(
    folder: Path,
    dataset: str,
    seeds: tuple[int, ...],
    fewest: int,
    nearby: bool,
    species: bool,
    repairs: tuple[str, ...],
) -> None:
    """Plant 20 faults of each kind for each seed."""
    tree = folder / "corpus" / dataset / "tree.nwk.gz"
    ranks, truth = read_lineages(tree.with_name("lineages.tsv.gz"))
    genus = ranks.index("genus")
    ranks = ranks if species else ranks[: genus + 1]
    truth = {leaf: lineage[: len(ranks)] for leaf, lineage in truth.items()}
    plantings = [plant(truth, genus, 20, fewest, nearby, seed) for seed in seeds]
    counts = Counter(fault.kind for _, faults in plantings for fault in faults)

    def rows(given: Path, output: Path) -> Iterator[list[str]]:
        for name in repairs:
            scores = []
            for lineages, faults in plantings:
                write_lineages(given, ranks, lineages)
                REPAIRS[name](tree, given, output)
                scores.append(judge(truth, read_lineages(output)[1], faults, genus))
            cells = [[right[kind] for right, _ in scores] for kind in KINDS]
            shares = [
                f"{sum(cell)} of {counts[kind]} (least {min(cell)})"
                for kind, cell in zip(KINDS, cells, strict=True)
            ]
            yield [name, *shares, ", ".join(str(changed) for _, changed in scores)]

    with tempfile.TemporaryDirectory() as scratch:
        header = ["Repair", *map(str.capitalize, KINDS), "Other leaves changed"]
        print_table(header, rows(Path(scratch, "given.tsv"), Path(scratch, "repaired.tsv")))


@main.command()
@folder_argument
@click.option("--repair", "repairs", multiple=True, default=list(REPAIRS))
@click.option("--archaea", is_flag=True, help="Take the archaea, on which no rule was tried.")
def real(folder: Path, repairs: tuple[str, ...], archaea: bool) -> None:
    """Repair NCBI's names, and compare with what GTDB's curators did."""
    tool = runpy.run_path(str(folder / "tools" / "against_gtdb.py"))

    def rows(output: Path, pairs: dict[str, Path]) -> Iterator[list[str]]:
        for name in repairs:
            scores, lost = [], []
            for dataset, gtdb in pairs.items():
                given = folder / "corpus" / dataset / "lineages.tsv.gz"
                REPAIRS[name](given.with_name("tree.nwk.gz"), given, output)
                tables = [tool["read"](path) for path in (given, output, gtdb)]
                for rank in JUDGED_RANKS:
                    found, moved, upheld, parted = tool["judge"](*(one[rank] for one in tables))
                    scores.append((found / moved, upheld / max(parted, 1)))
                lost.append(str(tool["names_lost"](*(one["genus"] for one in tables))))
            f1 = mean(2 * recall * precision / (recall + precision) for recall, precision in scores)
            cells = (f"{recall:.2f} / {precision:.2f}" for recall, precision in scores)
            yield [name, *cells, f"{f1:.3f}", " and ".join(lost)]

    with tempfile.TemporaryDirectory() as scratch:
        pairs = {one: folder / "corpus" / other / "lineages.tsv.gz" for one, other in PAIRS.items()}
        if archaea:
            pairs = {ARCHAEA: write_gtdb_archaea(folder, Path(scratch, "gtdb.tsv"))}
        columns = [f"{dataset}, {rank}" for dataset in pairs for rank in JUDGED_RANKS]
        header = ["Recall / precision", *columns, "Mean F1", "Names lost"]
        print_table(header, rows(Path(scratch, "repaired.tsv"), pairs))


@main.command()
@click.option("--leaves", "sizes", type=int, multiple=True, default=[10**4, 10**5, 10**6])
@click.option("--shape", default="random")
@click.option("--strong", is_flag=True)
def scaling(sizes: tuple[int, ...], shape: str, strong: bool) -> None:
    """Time the whole command on simulated trees in which 2% of the labels are wrong."""

    def rows(scratch: Path) -> Iterator[list[object]]:
        for leaves in sizes:
            command = [TAXCORD, "revise", *simulate(scratch, leaves, shape), *["--strong"] * strong]
            run = measure(*command, "--corrected", scratch / "corrected.tsv", repeats=1)
            yield [f"{leaves:,}", run.output.count(b"\n") - 1, run.seconds, run.megabytes]

    with tempfile.TemporaryDirectory() as scratch:
        print_table(["Leaves", "Rows", "Seconds", "MB"], rows(Path(scratch)))


if __name__ == "__main__":
    main()
