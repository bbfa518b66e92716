"""Trees with an earlier taxonomy and a later one."""

import csv
import gzip
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from benchmarks.revision_plantings import Lineages, plant

Names = dict[str, str]  # by leaf, where it has a name at that rank

SCORED_RANKS = ("order", "family", "genus")
# Trees with NCBI's names, and the data sets that have GTDB's names for the same genomes.
_GTDB = {"wol_astral_ncbi": "wol_collapsed_gtdb", "picrust2_bac_ncbi": "picrust2_bac_gtdb"}
_TO_PLANT_IN, _PLANTINGS = "gtdb_r226_ar53", 4


@dataclass(frozen=True)
class Revised:
    name: str
    group: str  # the sets of a group are held out together
    tree: Path
    earlier: Path
    later: Path

    @cached_property
    def given(self) -> dict[str, Names]:
        return read_names(self.earlier)

    @cached_property
    def truth(self) -> dict[str, Names]:
        return read_names(self.later)

    @property
    def ranks(self) -> list[str]:
        ranks = [rank for rank in self.given if rank in self.truth]
        if self.group == "planted":
            return ranks[1 : ranks.index("genus") + 1]
        return [rank for rank in ranks if rank in SCORED_RANKS]


def real_sets(folder: Path) -> list[Revised]:
    sets = [
        Revised(
            one.name, one.name, *(one / f"{n}.gz" for n in ("tree.nwk", "earlier.tsv", "later.tsv"))
        )
        for one in sorted((folder / "revisions").iterdir())
        if one.is_dir()
    ]
    for name, judge in _GTDB.items():
        given, later = (folder / "corpus" / one / "lineages.tsv.gz" for one in (name, judge))
        sets.append(Revised(name, "gtdb", given.with_name("tree.nwk.gz"), given, later))
    return sets


def gtdb_archaea(folder: Path, scratch: Path) -> Revised:
    """The archaea of PICRUSt2, which nothing is fitted to. GTDB's names are in their metadata."""
    name = "picrust2_arc_ncbi"
    given, later = folder / "corpus" / name / "lineages.tsv.gz", scratch / f"{name}.tsv"
    with gzip.open(folder / "formats" / name / "archaea_metadata.csv.gz", "rt") as file:
        texts = {row["accession"]: row["gtdb_taxonomy"] for row in csv.DictReader(file)}
    names = {leaf: tuple(one[3:] for one in text.split(";")) for leaf, text in texts.items()}
    write_lineages(later, read_lineages(given)[0], names)
    return Revised(name, "gtdb", given.with_name("tree.nwk.gz"), given, later)


def planted_sets(folder: Path, scratch: Path) -> list[Revised]:
    """For fitting only. Real revisions have few gross faults, and a curator's files have many."""
    later = folder / "corpus" / _TO_PLANT_IN / "lineages.tsv.gz"
    (ranks, truth), sets = read_lineages(later), []
    for seed in range(_PLANTINGS):
        given, _ = plant(truth, ranks.index("genus"), 12, 4, nearby=seed % 2 == 1, seed=seed)
        write_lineages(earlier := scratch / f"planted{seed}.tsv", ranks, given)
        sets.append(
            Revised(earlier.stem, "planted", later.with_name("tree.nwk.gz"), earlier, later)
        )
    return sets


def read_lineages(path: Path) -> tuple[list[str], Lineages]:
    with (gzip.open if path.suffix == ".gz" else open)(path, "rt", encoding="utf-8") as file:
        header, *rows = csv.reader(file, delimiter="\t")
    return header[1:], {row[0]: (*row[1:], *[""] * (len(header) - len(row))) for row in rows}


def write_lineages(path: Path, ranks: list[str], lineages: Lineages) -> None:
    rows = [("name", *ranks), *((leaf, *lineage) for leaf, lineage in lineages.items())]
    path.write_text("".join("\t".join(row) + "\n" for row in rows), encoding="utf-8")


def read_names(path: Path) -> dict[str, Names]:
    return by_rank(*read_lineages(path))


def by_rank(ranks: list[str], lineages: Lineages) -> dict[str, Names]:
    return {
        rank: {leaf: lineage[depth] for leaf, lineage in lineages.items() if lineage[depth]}
        for depth, rank in enumerate(ranks)
    }
