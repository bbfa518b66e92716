"""Measure `taxcord curate` on real sequences.

    python -m benchmarks.curate beside-mafft FOLDER [--taxon p__Firmicutes] [--keep DIR]
    python -m benchmarks.curate whole FOLDER [--keep DIR]
    python -m benchmarks.curate classify FOLDER [--keep DIR]
    python -m benchmarks.curate planted SEQUENCES TAXONOMY

FOLDER holds sequences.fasta.xz, true.tsv.gz, the plantings p*.tsv.gz and real.tsv.gz. With --keep
the results stay in DIR, and a later run takes its trees from there, which spoils its times.
"""

import csv
import gzip
import hashlib
import io
import logging
import shlex
import shutil
import subprocess
import tempfile
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import click

import taxcord
from benchmarks.mislabels import lineages_of
from benchmarks.plantings import KINDS, Lineage, plant
from benchmarks.timing import TAXCORD, Run, measure, print_table
from taxcord.read.fasta import read_records
from taxcord.read.load import load
from taxcord.write.tsv import format_tsv

_PLANTINGS = ("p1-t1", "p1-t2", "p5-t1", "p5-t2")
_LIKELY = 0.5
_HELD_OUT = 10  # one sequence in so many
_ACCURACY = ("Planted", "Found", "New false calls", "Real calls", "Upheld", "SATIVA's upheld")


@dataclass(frozen=True)
class Data:
    source: Path
    folder: Path  # to work in
    sequences: Mapping[str, str]

    def table(self, name: str) -> dict[str, str]:
        with gzip.open(self.source / f"{name}.tsv.gz", "rt") as lines:
            rows = dict(line.rstrip("\n").split("\t") for line in lines)
        return {name: rows[name] for name in self.sequences}

    def only(self, name: str, is_wanted: Callable[[str], bool]) -> "Data":
        (self.folder / name).mkdir(exist_ok=True)
        kept = {name: own for name, own in self.sequences.items() if is_wanted(name)}
        return Data(self.source, self.folder / name, kept)

    def fasta(self) -> Path:
        file = self.folder / "sequences.fasta"
        file.write_text("".join(f">{name}\n{own}\n" for name, own in self.sequences.items()))
        return file

    def taxonomy(self, labels: str) -> Path:
        file = self.folder / f"{labels}.tsv"
        file.write_text("".join(f"{name}\t{own}\n" for name, own in self.table(labels).items()))
        return file

    def curate(self, labels: str = "true") -> Run:
        files = self.fasta(), self.taxonomy(labels)
        return measure(TAXCORD, "curate", *files, "-o", self.folder / "work", repeats=1)

    def calls(self, labels: str, tree: Path | None) -> dict[str, float]:
        """The confidence of each call, the highest first."""
        cache = self.folder / "work" / ".steps"
        result = taxcord.curate(self.fasta(), self.taxonomy(labels), tree=tree, cache=cache)
        found = {one.name: one.confidence for one in result.records if one.confidence}
        return dict(sorted(found.items(), key=lambda item: -item[1]))


def accuracy(data: Data, tree: Path | None = None, *, in_detail: bool = False) -> list[object]:
    """A new false call is on a right label that is not called when nothing is planted."""
    truth, real = data.table("true"), data.calls("true", tree)
    called, rows = {name for name, confidence in real.items() if confidence >= _LIKELY}, []
    for planting in _PLANTINGS:
        wrong = {name for name, own in data.table(planting).items() if own != truth[name]}
        listed = {name for name, one in data.calls(planting, tree).items() if one >= _LIKELY}
        rows.append([planting, len(wrong), len(listed & wrong), len(listed - wrong - called)])
    if in_detail:
        print_table(["Planting", *_ACCURACY[:3]], rows)
    with gzip.open(data.source / "real.tsv.gz", "rt") as lines:
        table = csv.DictReader(lines, delimiter="\t")
        known = {row["name"]: row for row in table if row["moved"] and row["name"] in truth}
    rival = [name for name, row in known.items() if row["sativa"]]
    own = [name for name in real if name in known][: len(rival)]
    upheld = (sum(known[name]["moved"] == "yes" for name in names) for names in (own, rival))
    return [*map(sum, list(zip(*rows, strict=True))[1:]), len(own), *upheld]


def with_data(command: Callable[..., None]) -> click.Command:
    @click.argument("folder", type=click.Path(exists=True, path_type=Path))
    @click.option("--keep", type=click.Path(path_type=Path), metavar="DIR")
    def run(folder: Path, keep: Path | None, **options: Any) -> None:
        logging.disable(logging.WARNING)
        records = read_records(folder / "sequences.fasta.xz")
        sequences = {one.header.split()[0]: one.sequence.decode() for one in records}
        with tempfile.TemporaryDirectory() as scratch:
            (keep or Path(scratch)).mkdir(parents=True, exist_ok=True)
            command(Data(folder, keep or Path(scratch), sequences), **options)

    return main.command(command.__name__.replace("_", "-"), help=command.__doc__)(run)


@click.group()
def main() -> None:
    pass


@click.option("--taxon", default="p__Firmicutes")
@with_data
def beside_mafft(data: Data, taxon: str) -> None:
    """Time and accuracy on one taxon, beside `mafft --auto | FastTree -nt -gtr`."""
    truth = data.table("true")
    data = data.only(taxon, lambda name: taxon in truth[name].split(";"))
    fasta, tree = (shlex.quote(str(file)) for file in (data.fasta(), data.folder / "rival.nwk"))

    def rows() -> Iterator[list[object]]:
        yield ["curate", round(data.curate().seconds), *accuracy(data)]
        line = f"mafft --quiet --auto {fasta} | FastTree -quiet -nt -gtr > {tree}"
        seconds = round(measure(shutil.which("sh"), "-c", line, repeats=1).seconds)
        yield ["MAFFT and FastTree", seconds, *accuracy(data, data.folder / "rival.nwk")]

    print_table([f"{len(data.sequences):,} sequences", "Seconds", *_ACCURACY], rows())


@with_data
def whole(data: Data) -> None:
    """Time, memory and accuracy on all the sequences."""
    run = data.curate()
    row = [len(data.sequences), round(run.seconds), run.megabytes, *accuracy(data, in_detail=True)]
    print_table(["Sequences", "Seconds", "MB of the largest process", *_ACCURACY], [row])


@with_data
def classify(data: Data) -> None:
    """Classify held-out sequences by their best hit in VSEARCH, with and without curation."""

    def is_held_out(name: str) -> bool:
        return int(hashlib.sha256(name.encode()).hexdigest(), 16) % _HELD_OUT == 0

    queries = data.only("queries", is_held_out)
    data = data.only("reference", lambda name: not is_held_out(name))
    search = ["--usearch_global", queries.fasta(), "--db", data.fasta(), "--id", "0.7"]
    search += ["--maxaccepts", "8", "--userfields", "query+target", "--userout", "-", "--quiet"]
    found = subprocess.run(["vsearch", *search], check=True, capture_output=True, text=True)
    hits: dict[str, list[str]] = {}
    for query, target in map(str.split, found.stdout.splitlines()):  # the best first
        hits.setdefault(query, []).append(target)
    genera = {lineage.split(";")[-1] for lineage in data.table("true").values()}
    asked = {n: own for n, own in queries.table("true").items() if own.split(";")[-1] in genera}

    def score(title: str, labels: Mapping[str, str]) -> list[object]:
        best = {n: next((labels[t] for t in hits.get(n, ()) if t in labels), "") for n in asked}
        cells: list[object] = [title]
        for prefix in ("g__", "f__"):
            pairs = [(_name(best[name], prefix), _name(asked[name], prefix)) for name in asked]
            right, named = sum(a == b for a, b in pairs), sum(bool(a) for a, _ in pairs)
            cells += [right, named - right]
        return cells

    def rows() -> Iterator[list[object]]:
        yield score("clean", data.table("true"))
        for planting in _PLANTINGS[2:]:
            yield score(f"{planting}, before", data.table(planting))
            data.curate(planting)
            table = (data.folder / "work" / "proposals.tsv").read_text().splitlines(keepends=True)
            of_records = [row for row in table if row.startswith(("action", "relabel", "drop"))]
            yield score(f"{planting}, after all proposals", _accept(data.folder, table))
            yield score(f"{planting}, after those on records", _accept(data.folder, of_records))

    columns = ["Right genus", "Wrong genus", "Right family", "Wrong family"]
    print_table([f"Reference, for {len(asked):,} queries", *columns], rows())


@main.command()
@click.argument("sequences", type=click.Path(exists=True, path_type=Path))
@click.argument("taxonomy", type=click.Path(exists=True, path_type=Path))
def planted(sequences: Path, taxonomy: Path) -> None:
    """Plant 2% of each kind of error in any reference, three times, beside plain `relabel`."""
    logging.disable(logging.WARNING)
    with tempfile.TemporaryDirectory() as scratch:
        taxcord.curate(sequences, taxonomy).write(scratch)
        tree, table = Path(scratch, "tree.nwk"), Path(scratch, "planted.tsv")
        truth = lineages_of(dataset := load(tree, taxonomy))
        ranks = [rank.name for rank in dataset.taxonomy.ranks]

        def listed(lineages: Iterable[Lineage]) -> list[set[str]]:
            rows = ([name, *lineage] for name, lineage in zip(truth, lineages, strict=True))
            table.write_text(format_tsv(["name", *ranks], rows))
            records = taxcord.curate(sequences, table, tree=tree).records
            own = {one.name for one in records if (one.confidence or 0) >= _LIKELY}
            return [own, {one.leaf for one in taxcord.relabel(tree, table).suspects}]

        def row(kind: str) -> list[object]:
            counts = []
            for seed in range(3):
                given = plant(dataset.tree, right, ranks.index("genus"), kind, 0.02, seed)
                wrong = {name for name, own in zip(truth, given, strict=True) if own != truth[name]}
                counts.append([len(wrong)])
                for now, before in zip(listed(given), called, strict=True):
                    counts[-1] += [len(now & wrong), len(now - wrong - before)]
            return [kind, *map(sum, zip(*counts, strict=True))]

        called = listed(right := list(truth.values()))
        rival = ["Found by relabel", "Its new false calls"]
        print_table(["Kind", *_ACCURACY[:3], *rival], map(row, KINDS))


def _accept(folder: Path, table: list[str]) -> dict[str, str]:
    """The taxonomy once the likely proposals are accepted unseen."""
    changes = io.StringIO("".join(table))
    taxcord.export(folder / "work", changes=changes, accept=_LIKELY).write(folder / "release")
    lines = (folder / "release" / "taxonomy.tsv").read_text().splitlines()
    return dict(line.split("\t") for line in lines)


def _name(lineage: str, prefix: str) -> str:
    return "".join(name[3:] for name in lineage.split(";") if name.startswith(prefix))


if __name__ == "__main__":
    main()
