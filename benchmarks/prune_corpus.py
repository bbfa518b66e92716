"""`prune` on the published trees, beside the union of the ranks' cuts and the best removals known.

    python -m benchmarks.prune_corpus DATA [NAME...] [--strong] [--keep-taxa RANK]

With NAME, only the trees whose names start so. The best known removals are for the default flags.
"""

import csv
import logging
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import click

import taxcord
from benchmarks.data import data_argument
from benchmarks.paper_timings import find_datasets
from benchmarks.timing import print_table


@click.command(help=__doc__)
@data_argument
@click.argument("names", nargs=-1)
@click.option("--strong", is_flag=True)
@click.option("--keep-taxa", metavar="RANK")
@click.option("--time-limit", type=float)
def main(data: Path, names: tuple[str, ...], strong: bool, **options: Any) -> None:
    logging.getLogger("taxcord").setLevel(logging.ERROR)
    with (data / "corpus" / "all_ranks.tsv").open(encoding="utf-8") as table:
        known = {row["dataset"]: row for row in csv.DictReader(table, delimiter="\t")}
    outcomes = []

    def rows() -> Iterator[list[object]]:
        for files in find_datasets(data / "corpus"):
            if not (name := files[0].parent.name).startswith(names or ""):
                continue
            started = time.process_time()
            result = taxcord.prune(*files, literal=True, strong=strong, **options)
            seconds, best = time.process_time() - started, ""
            if not strong and not options["keep_taxa"]:
                least, best = int(known[name]["at_least"]), int(known[name]["best_known"])
                if result.lower_bound > best or result.cost < least:
                    raise click.ClickException(f"{name}: the result contradicts all_ranks.tsv")
            ranks = taxcord.check(*files, literal=True, strong=strong).ranks
            union = len({leaf for rank in ranks for leaf in rank.cut})
            outcomes.append((result.optimal, result.cost, union))
            costs = int(result.cost), int(result.lower_bound), union, best
            yield [name, result.leaves, *costs, len(result.lost_taxa.get("genus", ())), seconds]

    columns = ["Removed", "Lower bound", "Union of the cuts", "Best known", "Genera lost"]
    print_table(["Tree", "Leaves", *columns, "CPU seconds"], rows())
    if not outcomes:
        raise click.UsageError("no tree has such a name")
    proven, removed, union = map(sum, zip(*outcomes, strict=True))
    click.echo(
        f"\n{proven} of {len(outcomes)} proven; {removed:,.0f} leaves removed,"
        f" where the union of the cuts has {union:,}"
    )


if __name__ == "__main__":
    main()
