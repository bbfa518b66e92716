"""Score `relabel` and `decorate` by what experts later did, beside the simplest rivals.

python -m benchmarks.real_errors DATA
"""

import logging
import tempfile
from collections.abc import Iterator
from pathlib import Path

import click

import taxcord
from benchmarks.data import data_argument
from benchmarks.revisions import sets, tables
from benchmarks.revisions.rivals import RIVALS
from benchmarks.revisions.sets import Names, Revised


def repairs_of(data: Revised, scratch: Path) -> Iterator[tuple[str, dict[str, Names]]]:
    taxcord.relabel(data.tree, data.earlier).write_corrected(corrected := scratch / "relabeled.tsv")
    yield "relabel", sets.read_names(corrected)
    lineages = taxcord.decorate(data.tree, data.earlier).lineages
    yield "decorate", sets.by_rank(list(data.given), lineages)
    for name, repair in RIVALS.items():
        yield name, repair(data)


@click.command(help=__doc__)
@data_argument
def main(data: Path) -> None:
    logging.disable(logging.WARNING)
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        every = [*sets.real_sets(data), sets.gtdb_archaea(data, scratch)]
        tables.print_scores({one: dict(repairs_of(one, scratch)) for one in every})


if __name__ == "__main__":
    main()
