"""The solver on a folder of real trees: against the integer program, and with ties."""

import csv
import time
from pathlib import Path
from statistics import median

from benchmarks.paper_timings import find_datasets
from benchmarks.timing import TAXCORD, measure, print_table
from taxcord.coloring.reading import Reading
from taxcord.cut.answers import Settings
from taxcord.cut.per_rank import find_discord
from taxcord.model.dataset import Dataset
from taxcord.read.load import load

READINGS = {
    "convex, soft": Reading(),
    "convex, hard": Reading(hard=True),
    "strong, soft": Reading(strong=True),
    "strong, hard": Reading(strong=True, hard=True),
}
_GENE_TREE_LEAVES = 3000


def measure_corpus(folder: Path) -> None:
    files = {pair[0].parent.name: pair for pair in find_datasets(folder)}
    datasets = {name: load(*pair, literal=True) for name, pair in files.items()}
    runs = {name: Settings(reading, ties=False) for name, reading in READINGS.items()}
    runs |= {f"{name}, with ties": Settings(reading) for name, reading in READINGS.items()}
    runs["convex, soft, --split-cost 2.5"] = Settings(ties=False, split_cost=2.5)
    runs["the same, with ties"] = Settings(split_cost=2.5)
    runs["convex, soft, --method ilp"] = Settings(method="ilp", ties=False)
    print_table(
        ["reading", "ranks with discord", "proven", "need HiGHS", "solver seconds"],
        ([name, *_solve_all(list(datasets.values()), run)] for name, run in runs.items()),
    )
    if (folder / "rppr.tsv").is_file():
        _beside_rppr(folder / "rppr.tsv", datasets)
    _measure_commands(files, {name: len(one.tree.leaves) for name, one in datasets.items()})


def _solve_all(datasets: list[Dataset], settings: Settings) -> list[object]:
    started = time.process_time()
    found = [
        rank.subcoloring
        for dataset in datasets
        for rank in find_discord(dataset, settings).ranks
        if rank.subcoloring.cut.any() or (rank.subcoloring.parts and rank.subcoloring.parts.further)
    ]
    seconds = time.process_time() - started
    proven, by_highs = sum(f.optimal for f in found), sum(f.integer_programs > 0 for f in found)
    return [len(found), proven, by_highs, seconds]


def _beside_rppr(recorded: Path, datasets: dict[str, Dataset]) -> None:
    """The table has rppr's seconds and outcome for some ranks. It reads polytomies as hard."""
    with recorded.open(encoding="utf-8") as table:
        rows = list(csv.DictReader(table, delimiter="\t"))
    settings = Settings(Reading(hard=True), ties=False)
    ours = {
        (name, found.rank.name): found.seconds
        for name in {row["dataset"] for row in rows}
        for found in find_discord(datasets[name], settings).ranks
    }

    def summary(outcome: str) -> list[object]:
        own = [row for row in rows if row["outcome"] == outcome]
        theirs = sum(float(row["cpu_seconds"] or 0) for row in own)
        return [outcome, len(own), theirs, sum(ours[row["dataset"], row["rank"]] for row in own)]

    outcomes = dict.fromkeys(row["outcome"] for row in rows)
    print_table(["rppr", "ranks", "its seconds", "solver seconds"], map(summary, outcomes))


def _measure_commands(files: dict[str, tuple[Path, Path]], leaves: dict[str, int]) -> None:
    plain, tied = (
        {
            name: measure(TAXCORD, "check", *pair, "--literal", "--json", *flags, repeats=2).seconds
            for name, pair in files.items()
        }
        for flags in (["--no-ties"], [])
    )
    small = [name for name in files if leaves[name] <= _GENE_TREE_LEAVES]
    chosen = {
        f"slowest of up to {_GENE_TREE_LEAVES:,} leaves": max(small, key=tied.__getitem__),
        "largest": max(files, key=leaves.__getitem__),
        "dearest ties": max(files, key=lambda name: tied[name] / plain[name]),
    }
    rows = [("median", median(plain.values()), median(tied.values()))]
    rows += [(f"{what}: {name}", plain[name], tied[name]) for what, name in chosen.items()]
    print_table(
        ["whole command", "check --no-ties, seconds", "check, seconds", "ratio"],
        ([*row, row[2] / row[1]] for row in rows),
    )
