"""How well `revise` repairs a taxonomy.

python -m benchmarks.revise real DATA [--save]
python -m benchmarks.revise planted DATA
"""

import logging
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path

import click

import taxcord
from benchmarks.data import corpus_files, data_argument
from benchmarks.revision_plantings import KINDS, judge, plant
from benchmarks.revisions import sets, trial
from benchmarks.revisions.sets import read_lineages, write_lineages
from benchmarks.timing import print_table

REPAIRS: dict[str, Callable[[Path, Path, Path], None]] = {
    "revise": lambda tree, table, output: taxcord.revise(tree, table).write_corrected(output),
    "revise --strong": lambda tree, table, output: taxcord.revise(
        tree, table, strong=True
    ).write_corrected(output),
    "relabel": lambda tree, table, output: taxcord.relabel(tree, table).write_corrected(output),
}


@click.group()
def main() -> None:
    logging.disable(logging.WARNING)


@main.command()
@data_argument
@click.option("--tree", "dataset", default="picrust2_bac_gtdb", help="A tree that agrees.")
@click.option("--seed", "seeds", type=int, multiple=True, default=range(101, 106))
@click.option("--fewest", default=8, help="The fewest leaves of a genus that is tampered with.")
@click.option("--nearby", is_flag=True, help="Take wrong names from the same order.")
@click.option("--species/--no-species", default=True, help="Species names betray their genus.")
@click.option("--repair", "repairs", multiple=True, default=list(REPAIRS))
def planted(
    data: Path,
    dataset: str,
    seeds: tuple[int, ...],
    fewest: int,
    nearby: bool,
    species: bool,
    repairs: tuple[str, ...],
) -> None:
    """Plant 20 faults of each kind for each seed."""
    tree, taxonomy = corpus_files(data, dataset)
    ranks, truth = read_lineages(taxonomy)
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
@data_argument
@click.option("--save", is_flag=True, help="Put the weights fitted to all sets into the source.")
def real(data: Path, save: bool) -> None:
    """Fit the weights to all sets but one, and judge that one by what experts later did."""
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        fitted = trial.Trial(sets.real_sets(data), sets.planted_sets(data, scratch), scratch)
        fitted.report(sets.gtdb_archaea(data, scratch))
    if save:
        trial.save(fitted.models[None])


if __name__ == "__main__":
    main()
