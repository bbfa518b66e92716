"""`prune` on a folder of real trees, beside the best removals known.

    python -m benchmarks.prune_corpus FOLDER [NAME...] [--strong] [--time-limit SECONDS]

FOLDER has a subfolder for each tree, and `all_ranks.tsv` with `dataset`, `at_least` and
`best_known` for the default reading.
"""

import argparse
import csv
import logging
import time
from pathlib import Path

import taxcord
from benchmarks.paper_timings import find_datasets
from benchmarks.timing import print_table


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("names", nargs="*", help="only the trees whose names start like these")
    parser.add_argument("--strong", action="store_true")
    parser.add_argument("--time-limit", type=float)
    given = parser.parse_args()
    logging.getLogger("taxcord").setLevel(logging.ERROR)
    with (given.folder / "all_ranks.tsv").open(encoding="utf-8") as table:
        known = {row["dataset"]: row for row in csv.DictReader(table, delimiter="\t")}
    rows, proven = [], 0
    for files in find_datasets(given.folder):
        name = files[0].parent.name
        if not name.startswith(tuple(given.names or [""])):
            continue
        started = time.process_time()
        result = taxcord.prune(
            *files, literal=True, strong=given.strong, time_limit=given.time_limit
        )
        seconds = time.process_time() - started
        best = "" if given.strong else int(known[name]["best_known"])
        if not given.strong and not (
            result.lower_bound <= best and int(known[name]["at_least"]) <= result.cost
        ):
            raise SystemExit(f"{name}: {result.lower_bound} to {result.cost} contradicts the table")
        rows.append([name, result.leaves, result.cost, result.lower_bound, best, seconds])
        proven += result.optimal
    print_table(["tree", "leaves", "removed", "lower bound", "best known", "CPU seconds"], rows)
    print(f"{proven} of {len(rows)} proven")


if __name__ == "__main__":
    main()
