"""Whether the share of bootstrap trees that show a proposal predicts what LPSN upheld.

    python -m benchmarks.replicates DATA [--keep DIR] [--count 20]

The alignment, its tree and the bootstraps are made in DIR, and a later run takes them from there.
A proposal is upheld if LPSN has since moved most of the strains that it changes, among those that
LPSN knows.
"""

import csv
import gzip
import logging
import subprocess
from collections.abc import Callable, Iterator, Sequence
from importlib.util import find_spec
from pathlib import Path

import click
import numpy as np
from scipy.stats import rankdata

import taxcord
from benchmarks.data import data_argument
from benchmarks.timing import print_table
from taxcord.read.fasta import read_records

# A quick search, as is usual for bootstraps: Jukes-Cantor with rate categories, and no SPR moves.
_SEARCH = ("-nt", "-nosupport", "-spr", "0", "-mlnni", "2", "-fastexp", "3", "-threads", "1")
_BINS = {"under 0.5": (0, 0.5), "0.5 to 0.9": (0.5, 0.9), "0.9 or more": (0.9, 2)}
_RESAMPLES = 2000

Scored = tuple[bool, float, float, float]  # upheld, share, and confidence without and with it


def bootstrap(alignment: Path, seed: int, tree: Path) -> None:
    records = list(read_records(alignment))
    matrix = np.array([np.frombuffer(one.sequence, np.uint8) for one in records])
    columns = np.random.default_rng(seed).integers(matrix.shape[1], size=matrix.shape[1])
    rows = zip(records, matrix[:, columns], strict=True)
    fasta = tree.with_name("resampled.fasta")
    fasta.write_text("".join(f">{r.header.split()[0]}\n{s.tobytes().decode()}\n" for r, s in rows))
    program = Path(find_spec("veryfasttree").origin).parent / "bin" / "VeryFastTree-avx2"
    tree.write_bytes(subprocess.check_output([program, *_SEARCH, "-quiet", fasta]))


def auc(upheld: np.ndarray, scores: np.ndarray) -> float:
    """The chance that an upheld proposal scores higher than one that was not."""
    yes, no = upheld.sum(), (~upheld).sum()
    return float((rankdata(scores)[upheld].sum() - yes * (yes + 1) / 2) / (yes * no))


def row_of(title: str, scored: Sequence[Scored]) -> list[object]:
    upheld, share, plain, lowered = np.array(scored, float).T
    upheld, has_share = upheld > 0, ~np.isnan(share)
    cells = [(share >= low) & (share < high) for low, high in _BINS.values()] + [~has_share]
    rng, draws = np.random.default_rng(0), []
    for _ in range(_RESAMPLES):
        some, known = rng.choice(len(share), len(share)), np.flatnonzero(has_share)
        known = rng.choice(known, len(known))
        gain = auc(upheld[some], lowered[some]) - auc(upheld[some], plain[some])
        draws.append((auc(upheld[known], share[known]), gain))
    (low, least_gain), (high, most_gain) = np.quantile(draws, [0.025, 0.975], axis=0)
    return [
        title,
        *(f"{upheld[cell].sum()} of {cell.sum()}" for cell in cells),
        f"{auc(upheld[has_share], share[has_share]):.2f} ({low:.2f} to {high:.2f})",
        f"{auc(upheld, plain):.2f}",
        f"{auc(upheld, lowered):.2f} ({least_gain:+.2f} to {most_gain:+.2f})",
    ]


@click.command(help=__doc__)
@data_argument
@click.option("--keep", type=Path, default="build/replicates", metavar="DIR", show_default=True)
@click.option("--count", default=20, show_default=True, help="Each takes about two minutes.")
def main(data: Path, keep: Path, count: int) -> None:
    logging.disable(logging.WARNING)
    folder = data / "mislabels"
    taxonomy, tree = folder / "true.tsv.gz", keep / "work" / "tree.nwk"
    if not tree.exists():
        taxcord.curate(folder / "sequences.fasta.xz", taxonomy).write(keep / "work")
    trees = [keep / f"boot{seed}.nwk" for seed in range(1, count + 1)]
    for seed, file in enumerate(trees, 1):
        if not file.exists():
            bootstrap(keep / "work" / "alignment.fasta", seed, file)
    with gzip.open(folder / "real.tsv.gz", "rt") as lines:
        table = csv.DictReader(lines, delimiter="\t")
        moved = {row["name"]: row["moved"] == "yes" for row in table if row["moved"]}
    with gzip.open(taxonomy, "rt") as lines:
        lineages = dict(line.rstrip("\n").split("\t") for line in lines)
    taxa = {name: {one[3:] for one in own.split(";")} for name, own in lineages.items()}

    def leaves_of(one: taxcord.Suspect | taxcord.Revision) -> Sequence[str]:
        if isinstance(one, taxcord.Suspect):
            return [one.leaf]
        lineage = set(filter(None, one.current_lineage[-2:]))
        return one.members or [name for name, own in taxa.items() if lineage <= own]

    def proposals(
        function: Callable[..., object], field: str, **options: object
    ) -> Iterator[Scored]:
        plain = {one.id: one for one in getattr(function(tree, taxonomy, **options), field)}
        for one in getattr(function(tree, taxonomy, replicates=trees, **options), field):
            if known := [moved[leaf] for leaf in leaves_of(one) if leaf in moved]:
                share = np.nan if one.replicates is None else one.replicates
                yield 2 * sum(known) > len(known), share, plain[one.id].confidence, one.confidence

    runs = {
        "relabel": proposals(taxcord.relabel, "suspects"),
        "relabel --min-confidence 0": proposals(taxcord.relabel, "suspects", min_confidence=0),
        "revise": proposals(taxcord.revise, "revisions"),
        "revise --strong": proposals(taxcord.revise, "revisions", strong=True),
    }
    columns = [*_BINS, "no share", "AUC of the share", "of the confidence", "with replicates"]
    rows = (row_of(title, list(scored)) for title, scored in runs.items())
    print_table([f"Upheld, by the share of {count} trees", *columns], rows)


if __name__ == "__main__":
    main()
