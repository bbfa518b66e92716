"""Measure `taxcord curate` on real sequences.

    python -m benchmarks.curate whole DATA [--keep DIR]
    python -m benchmarks.curate barcodes DATA
    python -m benchmarks.curate classify DATA [--keep DIR]
    python -m benchmarks.curate beside-mafft DATA [--taxon p__Firmicutes] [--keep DIR]

With --keep the results stay in DIR, and a later run takes its trees from there, which spoils its
times.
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
from benchmarks.data import data_argument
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

Planting = tuple[set[str], Mapping[str, set[str]]]  # the wrong records, and those of each method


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

    def judged(self) -> dict[str, dict[str, str]]:
        """For the strains that LPSN knows: whether it `moved` them, and any call by `sativa`."""
        with gzip.open(self.source / "real.tsv.gz", "rt") as lines:
            rows = [row for row in csv.DictReader(lines, delimiter="\t") if row["moved"]]
        return {row["name"]: row for row in rows if row["name"] in self.sequences}

    def calls(self, labels: str, tree: Path | None) -> dict[str, float]:
        """The confidence of each call, the highest first."""
        cache = self.folder / "work" / ".steps"
        result = taxcord.curate(self.fasta(), self.taxonomy(labels), tree=tree, cache=cache)
        found = {one.name: one.confidence for one in result.records if one.confidence}
        return dict(sorted(found.items(), key=lambda item: -item[1]))


def accuracy(data: Data, tree: Path | None = None) -> list[object]:
    """A new false call is on a right label that is not called when nothing is planted."""
    real, known = data.calls("true", tree), data.judged()
    rows = [
        _count(_wrong(data, planting), _likely(data.calls(planting, tree)), _likely(real))
        for planting in _PLANTINGS
    ]
    rival = [name for name, row in known.items() if row["sativa"]]
    own = [name for name in real if name in known][: len(rival)]
    upheld = (sum(known[name]["moved"] == "yes" for name in names) for names in (own, rival))
    planted = sum(len(_wrong(data, planting)) for planting in _PLANTINGS)
    return [planted, *map(sum, zip(*rows, strict=True)), len(own), *upheld]


def _likely(calls: Mapping[str, float]) -> set[str]:
    return {name for name, confidence in calls.items() if confidence >= _LIKELY}


def _wrong(data: Data, planting: str) -> set[str]:
    truth = data.table("true")
    return {name for name, own in data.table(planting).items() if own != truth[name]}


def _count(wrong: set[str], listed: set[str], listed_anyway: set[str]) -> tuple[int, int]:
    """The wrong labels found, and the new false calls."""
    return len(listed & wrong), len(listed - wrong - listed_anyway)


def _rivals(tree: Path, taxonomy: Path) -> dict[str, set[str]]:
    """What simpler methods call on the same tree."""
    return {
        "relabel": {one.leaf for one in taxcord.relabel(tree, taxonomy).suspects},
        "bare cut": {leaf for rank in taxcord.check(tree, taxonomy).ranks for leaf in rank.cut},
    }


def with_data(command: Callable[..., None]) -> click.Command:
    @data_argument
    @click.option("--keep", type=click.Path(path_type=Path), metavar="DIR")
    def run(data: Path, keep: Path | None, **options: Any) -> None:
        logging.disable(logging.WARNING)
        folder = data / "mislabels"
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
    """Time, memory, real errors and planted ones, on all the sequences."""
    run, tree = data.curate(), data.folder / "work" / "tree.nwk"
    click.echo(f"{len(data.sequences):,} sequences: {run.seconds:.0f} s, {run.megabytes} MB")

    def listed(labels: str) -> dict[str, set[str]]:
        return {"curate": _likely(data.calls(labels, None)), **_rivals(tree, data.taxonomy(labels))}

    known, called = data.judged(), listed("true")
    sativa = {name for name, row in known.items() if row["sativa"]}
    surest = [name for name in data.calls("true", None) if name in known][: len(sativa)]
    moved = {name for name, row in known.items() if row["moved"] == "yes"}
    real = {"SATIVA": sativa, "curate, as many": set(surest), **called, "every strain": set(known)}
    rows = ([title, len(own & known.keys()), len(own & moved)] for title, own in real.items())
    print_table(["Real labels", "Calls that LPSN knows", "Upheld"], rows)
    trials = {one: [(_wrong(data, one), listed(one))] for one in _PLANTINGS}
    _print_planted(trials, called)


def _print_planted(trials: Mapping[str, list[Planting]], called: Mapping[str, set[str]]) -> None:
    """`called` is what each method lists when nothing is planted."""

    def row(title: str, plantings: list[Planting]) -> list[object]:
        cells: list[object] = [title, sum(len(wrong) for wrong, _ in plantings)]
        for method, anyway in called.items():
            counts = [_count(wrong, listed[method], anyway) for wrong, listed in plantings]
            cells.append("{} ({})".format(*map(sum, zip(*counts, strict=True))))
        return cells

    every = {**trials, "all": [one for some in trials.values() for one in some]}
    rows = (row(*item) for item in every.items())
    print_table(["Found (new false calls)", "Planted", *called], rows)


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
@data_argument
def barcodes(data: Path) -> None:
    """Fish barcodes: the records that their curators flagged, and 2% of each kind of error."""
    logging.disable(logging.WARNING)
    folder = data / "barcodes"
    sequences, taxonomy = folder / "seqs.fasta.gz", folder / "tax.tsv.gz"
    with gzip.open(folder / "flagged.tsv.gz", "rt") as lines:
        flagged = {row["id"] for row in csv.DictReader(lines, delimiter="\t")}
    with tempfile.TemporaryDirectory() as scratch:
        taxcord.curate(sequences, taxonomy).write(scratch)
        tree, table = Path(scratch, "tree.nwk"), Path(scratch, "planted.tsv")
        truth = lineages_of(dataset := load(tree, taxonomy))
        ranks, right = [rank.name for rank in dataset.taxonomy.ranks], list(truth.values())

        def listed(lineages: Iterable[Lineage]) -> dict[str, set[str]]:
            rows = ([name, *lineage] for name, lineage in zip(truth, lineages, strict=True))
            table.write_text(format_tsv(["name", *ranks], rows))
            records = taxcord.curate(sequences, table, tree=tree).records
            own = {one.name for one in records if (one.confidence or 0) >= _LIKELY}
            return {"curate": own, **_rivals(tree, table)}

        def planting(kind: str, seed: int) -> Planting:
            given = plant(dataset.tree, right, ranks.index("genus"), kind, 0.02, seed)
            wrong = {name for name, own in zip(truth, given, strict=True) if own != truth[name]}
            return wrong, listed(given)

        called = listed(right)
        rows = ([method, len(own), len(own & flagged)] for method, own in called.items())
        print_table(["Real labels", "Calls", f"Among the {len(flagged)} flagged"], rows)
        _print_planted(
            {kind: [planting(kind, seed) for seed in range(3)] for kind in KINDS}, called
        )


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
