"""Score `taxcord relabel`, with its default settings, on labels that were made wrong on purpose.

    python -m benchmarks.mislabels published FOLDER
    python -m benchmarks.mislabels planted TREE TAXONOMY [--kind KIND] [--rate 0.02] [--seed 1]

FOLDER holds inferred.nwk.gz, true.tsv.gz and the plantings p*.tsv.gz. A mislabel counts as found
when its leaf is listed, at any rank.
"""

import logging
import tempfile
import time
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import click

import taxcord
from benchmarks.plantings import KINDS, Lineage, plant
from taxcord.model.dataset import Dataset
from taxcord.read.load import load
from taxcord.write.tsv import format_tsv

_BINS = (0.01, 0.1, 0.5, 0.9, 0.99, 1.01)
_PATH = click.Path(exists=True, path_type=Path)


@dataclass(frozen=True)
class Score:
    wrong: int
    listed: int
    found: int
    genus_named: int  # among those found
    genus_right: int
    seconds: float
    outcomes: list[tuple[float, bool]]  # each confidence, and whether the label was wrong

    @property
    def f1(self) -> float:
        return _share(2 * self.found, self.wrong + self.listed)


def score(tree: Path, taxonomy: Path, truth: Mapping[str, Lineage]) -> Score:
    given = lineages_of(load(tree, taxonomy))
    wrong = {leaf for leaf, lineage in given.items() if lineage != truth[leaf]}
    started = time.process_time()
    result = taxcord.relabel(tree, taxonomy, min_confidence=_BINS[0])
    seconds, genus = time.process_time() - started, result.ranks.index("genus")
    listed = [one for one in result.suspects if one.confidence >= 0.5]
    found = [one for one in listed if one.leaf in wrong]
    named = [one for one in found if one.proposed_lineage[genus]]
    right = sum(one.proposed_lineage[genus] == truth[one.leaf][genus] for one in named)
    outcomes = [(one.confidence, one.leaf in wrong) for one in result.suspects]
    return Score(len(wrong), len(listed), len(found), len(named), right, seconds, outcomes)


def lineages_of(dataset: Dataset) -> dict[str, Lineage]:
    return {
        name: dataset.taxonomy.lineage(leaf) for leaf, name in enumerate(dataset.tree.leaf_names)
    }


def score_planting(tree: Path, taxonomy: Path, kind: str, rate: float, seed: int) -> Score:
    dataset = load(tree, taxonomy)
    truth, ranks = lineages_of(dataset), [rank.name for rank in dataset.taxonomy.ranks]
    if "genus" not in ranks:
        raise click.UsageError("the taxonomy needs a rank called genus")
    planted = plant(dataset.tree, list(truth.values()), ranks.index("genus"), kind, rate, seed)
    rows = ((name, *lineage) for name, lineage in zip(truth, planted, strict=True))
    with tempfile.TemporaryDirectory() as folder:
        table = Path(folder) / "planted.tsv"
        table.write_bytes(format_tsv(["name", *ranks], rows).encode())
        return score(tree, table, truth)


def report(scores: Iterable[tuple[str, Score]]) -> None:
    click.echo("planting   wrong  listed  precision  recall     F1  genus named  right  CPU s")
    outcomes = []
    for name, one in scores:
        outcomes += one.outcomes
        click.echo(
            f"{name:9} {one.wrong:6} {one.listed:7} {_share(one.found, one.listed):10.3f}"
            f" {_share(one.found, one.wrong):7.3f} {one.f1:6.3f}"
            f" {_share(one.genus_named, one.found):12.3f}"
            f" {_share(one.genus_right, one.genus_named):6.3f} {one.seconds:6.1f}"
        )
    click.echo("\nconfidence    leaves   mean  share wrong")
    for low, high in pairwise(_BINS):
        held = [outcome for outcome in outcomes if low <= outcome[0] < high]
        mean, wrong = (_share(sum(one[part] for one in held), len(held)) for part in (0, 1))
        click.echo(f"{low:4.2f} to {min(high, 1):4.2f} {len(held):7} {mean:6.3f} {wrong:12.3f}")


def _share(part: float, whole: int) -> float:
    return part / whole if whole else float("nan")


@click.group(help=__doc__)
def main() -> None:
    logging.getLogger("taxcord").setLevel(logging.ERROR)


@main.command()
@click.argument("folder", type=_PATH)
def published(folder: Path) -> None:
    """The plantings of Kozlov et al. 2016, and their taxonomy with nothing planted."""
    tree, true = folder / "inferred.nwk.gz", folder / "true.tsv.gz"
    truth = lineages_of(load(tree, true))
    tables = [*sorted(folder.glob("p*.tsv.gz")), true]
    report((table.name.split(".")[0], score(tree, table, truth)) for table in tables)


@main.command()
@click.argument("tree", type=_PATH)
@click.argument("taxonomy", type=_PATH)
@click.option("--kind", "kinds", type=click.Choice(list(KINDS)), multiple=True, default=list(KINDS))
@click.option("--rate", type=click.FloatRange(0, 1), default=0.02, show_default=True)
@click.option("--seed", default=1, show_default=True)
def planted(tree: Path, taxonomy: Path, kinds: tuple[str, ...], rate: float, seed: int) -> None:
    """Fresh plantings in any taxonomy that is taken for right."""
    report((kind, score_planting(tree, taxonomy, kind, rate, seed)) for kind in kinds)


if __name__ == "__main__":
    main()
