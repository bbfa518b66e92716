"""Score `taxcord relabel`, with its default settings, on labels that were made wrong on purpose.

    python -m benchmarks.mislabels DATA [--seed 7]

First come the published plantings of Kozlov et al. 2016, and then fresh ones of each kind. A
mislabel counts as found when its leaf is listed, at any rank. The rival lists every cut leaf.
"""

import gzip
import logging
import re
import tempfile
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import click

import taxcord
from benchmarks.data import corpus_files, data_argument
from benchmarks.plantings import KINDS, Lineage, plant
from benchmarks.timing import print_table
from taxcord.model.dataset import Dataset
from taxcord.read.load import load
from taxcord.write.tsv import format_tsv

_BINS = (0.01, 0.1, 0.5, 0.9, 0.99, 1.01)
_FRESH_RATE = 0.02


@dataclass(frozen=True)
class Score:
    wrong: int
    listed: int
    found: int
    genus_named: int  # among those found
    genus_right: int
    cut: int  # at any rank
    found_by_cut: int
    outcomes: list[tuple[float, bool]]  # each confidence, and whether the label was wrong

    @property
    def f1(self) -> float:
        return _share(2 * self.found, self.wrong + self.listed)

    @property
    def f1_of_cut(self) -> float:
        return _share(2 * self.found_by_cut, self.wrong + self.cut)


def score(tree: Path, taxonomy: Path, truth: Mapping[str, Lineage]) -> Score:
    given = lineages_of(load(tree, taxonomy))
    wrong = {leaf for leaf, lineage in given.items() if lineage != truth[leaf]}
    result = taxcord.relabel(tree, taxonomy, min_confidence=_BINS[0])
    genus = result.ranks.index("genus")
    listed = [one for one in result.suspects if one.confidence >= 0.5]
    found = [one for one in listed if one.leaf in wrong]
    named = [one for one in found if one.proposed_lineage[genus]]
    right = sum(one.proposed_lineage[genus] == truth[one.leaf][genus] for one in named)
    outcomes = [(one.confidence, one.leaf in wrong) for one in result.suspects]
    cut = {leaf for rank in taxcord.check(tree, taxonomy).ranks for leaf in rank.cut}
    counts = len(wrong), len(listed), len(found), len(named), right, len(cut), len(cut & wrong)
    return Score(*counts, outcomes)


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


def report(title: str, scores: Mapping[str, Score]) -> None:
    def row(name: str, one: Score) -> list[object]:
        genera = _share(one.genus_named, one.found), _share(one.genus_right, one.genus_named)
        return [name, one.wrong, one.listed, one.found, one.f1, one.f1_of_cut, *genera]

    header = ["Wrong", "Listed", "Found", "F1", "F1 of the cut", "Given a genus", "Of those, right"]
    print_table([title, *header], (row(*item) for item in scores.items()))
    outcomes = [outcome for one in scores.values() for outcome in one.outcomes]
    print_table(["Confidence", "Leaves", "Mean", "Share wrong"], _by_confidence(outcomes))


def _by_confidence(outcomes: list[tuple[float, bool]]) -> Iterator[list[object]]:
    for low, high in pairwise(_BINS):
        held = [outcome for outcome in outcomes if low <= outcome[0] < high]
        means = (_share(sum(one[part] for one in held), len(held)) for part in (0, 1))
        yield [f"{low} to {min(high, 1)}", len(held), *means]


def _share(part: float, whole: int) -> float:
    return part / whole if whole else float("nan")


@click.command(help=__doc__)
@data_argument
@click.option("--seed", default=7, show_default=True, help="Of the fresh plantings.")
def main(data: Path, seed: int) -> None:
    logging.getLogger("taxcord").setLevel(logging.ERROR)
    tree, true = data / "mislabels" / "inferred.nwk.gz", data / "mislabels" / "true.tsv.gz"
    truth = lineages_of(load(tree, true))
    tables = [*sorted(true.parent.glob("p*.tsv.gz")), true]
    report("Published", {one.name.split(".")[0]: score(tree, one, truth) for one in tables})
    with tempfile.TemporaryDirectory() as scratch:
        bare = Path(scratch, "bare.nwk")
        bare.write_bytes(re.sub(rb":[^,();]+", b"", gzip.decompress(tree.read_bytes())))
        sources = {
            "PICRUSt2 bacteria": corpus_files(data, "picrust2_bac_gtdb"),
            "Type strains": (tree, true),
            "Type strains, without lengths": (bare, true),
        }
        for title, files in sources.items():
            report(title, {kind: score_planting(*files, kind, _FRESH_RATE, seed) for kind in KINDS})


if __name__ == "__main__":
    main()
