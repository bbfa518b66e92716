"""Sequences in the letters that a classifier reads."""

from taxcord.model.errors import InputError
from taxcord.model.residues import GAPS, UNKNOWNS, as_dna, is_protein
from taxcord.read.fasta import Record
from taxcord.write.reference.classifiers import DIALECTS, Format

_RESIDUES = bytes(range(ord("A"), ord("Z") + 1)) + UNKNOWNS + GAPS
_AS_PROTEIN = bytes.maketrans(b"?!", b"XX")
_SHORTEST_TOLD = 30  # a shorter peptide may well have only letters that bases have too


class Alphabet:
    """A file is of nucleotides, or of proteins if the format has those, and never of both."""

    def __init__(self, format: Format, file: str) -> None:
        self._format, self._dialect, self._file = format, DIALECTS[format], file
        self.has_proteins = self._has_nucleotides = False

    def spell(self, record: Record, name: str) -> tuple[bytes, str]:
        """One line of capitals, or nothing if it has no letter, and those that became N or X."""
        letters = record.sequence.upper()
        if odd := letters.translate(None, _RESIDUES):
            line = record.line + 1 + record.lines.count(b"\n", 0, record.lines.find(odd[0]))
            cause = f"the sequence of {name!r} has {odd.decode(errors='replace')[0]!r}"
            raise InputError(f"{cause}, which is no residue", self._file, line)
        if not letters.strip(GAPS):
            return b"", ""
        keeps_gaps = self._dialect.reads_gaps
        letters = letters.replace(b"~", b".") if keeps_gaps else letters.translate(None, GAPS)
        self._check_kind(letters, name, record.line)
        spelled = letters.translate(_AS_PROTEIN) if self.has_proteins else as_dna(letters)
        lost = set(letters.translate(None, spelled + b"U")) if spelled != letters else ()
        return spelled, bytes(sorted(lost)).decode()

    def _check_kind(self, letters: bytes, name: str, line: int) -> None:
        if is_protein(letters):
            self.has_proteins = True
        elif len(letters) >= _SHORTEST_TOLD:
            self._has_nucleotides = True
        if self.has_proteins and not self._dialect.reads_proteins:
            cause = f"{name!r} is a protein, and {self._format} takes only nucleotides"
            raise InputError(cause, self._file, line)
        if self.has_proteins and self._has_nucleotides:
            cause = f"from {name!r} on it has both proteins and nucleotides"
            raise InputError(f"{cause}, and {self._format} takes only one kind", self._file, line)
