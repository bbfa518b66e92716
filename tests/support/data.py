"""Where the tests find the example and, if it is there, the published reference data."""

import csv
import os
from pathlib import Path

import pytest

PROJECT = Path(__file__).resolve().parents[2]
EXAMPLE_TREE = PROJECT / "examples" / "tree.nwk"
UNROOTED_EXAMPLE = PROJECT / "examples" / "unrooted.nwk"
EXAMPLE_TAXONOMY = PROJECT / "examples" / "taxonomy.tsv"
SHARED = Path(os.environ.get("TAXCORD_REFERENCE_DATA", PROJECT.parent / "shared"))

needs_shared = pytest.mark.skipif(
    not (SHARED / "corpus").is_dir(),
    reason="the reference data is not in the project; set TAXCORD_REFERENCE_DATA to its folder",
)


def corpus_files(dataset):
    folder = SHARED / "corpus" / dataset
    return folder / "tree.nwk.gz", folder / "lineages.tsv.gz"


def corpus_optima():
    """The rows of optima.tsv by data set; empty without the reference data."""
    optima = {}
    if (SHARED / "corpus").is_dir():
        with (SHARED / "corpus" / "optima.tsv").open(encoding="utf-8") as table:
            for row in csv.DictReader(table, delimiter="\t"):
                optima.setdefault(row["dataset"], []).append(row)
    return optima
