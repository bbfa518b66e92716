"""The alignment of the distinct sequences, without the columns that few of them fill.

Kalign aligns a small set whole. Of a large one it aligns a sample, and HMMER lays each sequence on
the profile of that, which takes time in proportion to their number. MAFFT is the alternative.
"""

import sys
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from taxcord.model.arrays import Bytes, where
from taxcord.model.errors import InputError
from taxcord.model.messages import progress
from taxcord.read.fasta import read_records
from taxcord.sequences.programs import Countdown, Program, installed, on_path
from taxcord.sequences.reference import GAP, Reference
from taxcord.sequences.steps import Steps

_SEEDS = 200
_LEAST_FILLED = 0.2  # the share of the sequences that must have a residue in a column
_CELLS_AT_ONCE = 80e6  # of dynamic programming: about a second, so that Ctrl-C is heard
_INSERTED = bytes(range(ord("a"), ord("z") + 1)) + b"."  # what HMMER puts between columns


@dataclass(frozen=True)
class Aligner:
    program: Program
    versions: dict[str, str]
    method: Callable[[Program, Sequence[bytes], bool, Path, int], list[bytes]]

    def align(
        self, sequences: Sequence[bytes], is_protein: bool, steps: Steps, threads: int
    ) -> Bytes:
        def make(scratch: Path) -> list[str]:
            rows = as_matrix(self.method(self.program, sequences, is_protein, scratch, threads))
            kept = (rows != GAP).mean(axis=0) >= _LEAST_FILLED
            return [row.tobytes().decode() for row in rows[:, kept]]

        recipe = (self.versions, is_protein, _SEEDS, _LEAST_FILLED)
        return as_matrix([row.encode() for row in steps.take("alignment", recipe, sequences, make)])


def _find_kalign() -> Aligner | None:
    kalign, hmmer = installed("kalign-python"), installed("pyhmmer")
    if not (kalign and hmmer):
        return None
    # In a process of its own, since it does not let Python hear Ctrl-C.
    program = Program("Kalign", kalign.version, (sys.executable, "-m", "kalign.cli"))
    return Aligner(program, {"Kalign": kalign.version, "PyHMMER": hmmer.version}, _by_seeds)


def _find_mafft() -> Aligner | None:
    program = on_path("MAFFT", ["mafft"], "--version")
    return Aligner(program, {program.name: program.version}, _by_mafft) if program else None


ALIGNERS = {"kalign": _find_kalign, "mafft": _find_mafft}  # the first that is there is the default


def given_alignment(reference: Reference, records: Sequence[int]) -> Bytes:
    """The rows of these records, trimmed like the others."""
    counts = np.zeros(reference.width, np.int32)
    for record in records:
        counts += reference.columns_of(record)
    kept = where(counts >= _LEAST_FILLED * len(records))
    rows = np.empty((len(records), len(kept)), np.uint8)
    for place, record in enumerate(records):
        row = np.full(reference.width, GAP, np.uint8)
        row[reference.columns_of(record) > 0] = np.frombuffer(reference.sequences[record], np.uint8)
        rows[place] = row[kept]
    return rows


def as_matrix(rows: Sequence[bytes]) -> Bytes:
    return np.frombuffer(b"".join(rows), np.uint8).reshape(len(rows), len(rows[0]))


def write_numbered(rows: Sequence[bytes], folder: Path) -> str:
    """Numbers stand for the names, which a program might change or choke on."""
    (folder / "input.fasta").write_bytes(b"".join(b">%d\n%s\n" % pair for pair in enumerate(rows)))
    return "input.fasta"


def _run_aligner(
    program: Program, arguments: list[str], sequences: Sequence[bytes], folder: Path
) -> list[bytes]:
    printed = program.run([*arguments, write_numbered(sequences, folder)], folder)
    try:
        found = {record.header: record.sequence.upper() for record in read_records(printed)}
    except InputError:
        found = {}
    rows = [found.get(str(number), b"") for number in range(len(sequences))]
    if len(set(map(len, rows))) > 1 or [row.replace(b"-", b"") for row in rows] != [*sequences]:
        raise program.failure("did not give an alignment of the sequences")
    return rows


def _by_mafft(
    program: Program, sequences: Sequence[bytes], is_protein: bool, folder: Path, threads: int
) -> list[bytes]:
    progress(f"aligning {len(sequences):,} sequences with MAFFT")
    # Refinement on several threads gives another result each time.
    flags = ["--auto", "--thread", str(threads), "--threadit", "0"]
    return _run_aligner(program, [*flags, "--amino" if is_protein else "--nuc"], sequences, folder)


def _by_seeds(
    program: Program, sequences: Sequence[bytes], is_protein: bool, folder: Path, threads: int
) -> list[bytes]:
    lengths = np.array([len(sequence) for sequence in sequences])
    median, long = np.percentile(lengths, [50, 95], method="lower")
    is_whole = len(sequences) <= _SEEDS and lengths.max() <= 2 * median
    # The longer half covers the marker, and the very longest may go far beyond it.
    chosen = where(is_whole | ((lengths >= median) & (lengths <= min(long, 2 * median))))
    seeds = [sequences[one] for one in chosen[:_SEEDS]]
    progress(f"aligning {len(seeds):,} sequences with Kalign")
    flags = ["--type", "protein" if is_protein else "dna", "-n", str(threads), "-i"]
    rows = _run_aligner(program, flags, seeds, folder) if len(seeds) > 1 else seeds
    return rows if is_whole else _on_profile(rows, sequences, is_protein, threads)


def _on_profile(
    seeds: list[bytes], sequences: Sequence[bytes], is_protein: bool, threads: int
) -> list[bytes]:
    from pyhmmer import easel, plan7

    alphabet: Any = easel.Alphabet.amino() if is_protein else easel.Alphabet.dna()

    def texts(rows: Sequence[bytes]) -> list[Any]:
        return [
            easel.TextSequence(name=str(n), sequence=row.decode()) for n, row in enumerate(rows)
        ]

    def lay(batch: Sequence[bytes]) -> list[bytes]:
        block = easel.DigitalSequenceBlock(
            alphabet, [one.digitize(alphabet) for one in texts(batch)]
        )
        aligner, own = plan7.TraceAligner(), profile.copy()
        traces = aligner.compute_traces(own, block)
        laid: Any = aligner.align_traces(own, block, traces, all_consensus_cols=True)
        return [row.encode().translate(None, _INSERTED) for row in laid.alignment]

    sample = easel.TextMSA(name="seeds", sequences=texts(seeds)).digitize(alphabet)
    builder = plan7.Builder(alphabet, symfrac=_LEAST_FILLED)
    profile, _, _ = builder.build_msa(sample, plan7.Background(alphabet))
    size = max(1, int(_CELLS_AT_ONCE / profile.M**2))
    batches = [sequences[start : start + size] for start in range(0, len(sequences), size)]
    countdown, rows = Countdown(f"aligning {len(sequences):,} sequences"), list[bytes]()
    with ThreadPoolExecutor(threads) as pool:
        for laid in pool.map(lay, batches):
            rows += laid
            countdown.reach(len(rows) / len(sequences))
    return rows
