"""Which sequences are of one marker, and on which strand, by the words (k-mers) that they share.

A marker starts as one sequence. Those that share far more words with it than chance would give
join it and bring their own words, until no more do. So a sequence needs only some relative in the
marker, and no alignment. Chance is measured with the same sequence read backwards, which has the
same composition. What is left over gets a closer look, by `diagonals`.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from taxcord.model.arrays import Flags, Ints, where
from taxcord.model.messages import progress
from taxcord.model.residues import reverse_complement
from taxcord.sequences.diagonals import Diagonals

NUCLEOTIDES, AMINO_ACIDS = b"ACGT", b"ACDEFGHIKLMNPQRSTVWY"
_MOST_STARTS = 20  # a marker with a tenth of the records is all but sure to be among them
_MOST_TAUGHT = 200  # sequences that bring their words in a round, so that chance stays low
_MOST_COMPARED = 30  # sequences in a round of the closer look
_BATCH = 250_000  # residues
_SIGMAS = 8  # above chance; many, as words overlap, and as many diagonals are tried
_LEAST_SHARE = 0.01  # of a sequence's words


@dataclass(frozen=True)
class _Words:
    letters: bytes
    size: int
    fewest: int  # more than one shared primer or motif gives
    # Another length and a faint likeness make another marker, as 12S is beside 16S.
    share_at_odd_length: float

    @property
    def count(self) -> int:
        return int(len(self.letters) ** self.size)

    def of(self, text: bytes) -> Ints:
        """The number of the word that starts at each place, or `count` if it has an unknown."""
        digits = np.full(256, -1, np.int32)
        digits[list(self.letters)] = range(len(self.letters))
        codes = digits[np.frombuffer(text + b"-" * self.size, np.uint8)]
        words, lowest = np.zeros((2, len(text)), np.int32)
        for offset in range(self.size):
            words *= len(self.letters)
            words += codes[offset : offset + len(text)]
            np.minimum(lowest, codes[offset : offset + len(text)], out=lowest)
        words[lowest < 0] = self.count
        return words


_OF_NUCLEOTIDES, _OF_PROTEINS = _Words(NUCLEOTIDES, 12, 10, 0.3), _Words(AMINO_ACIDS, 5, 3, 0.05)


def find_markers(sequences: Sequence[bytes], is_protein: bool) -> tuple[Ints, Flags]:
    """By sequence, its marker, and whether it is on the other strand than that one's founder."""
    words = _OF_PROTEINS if is_protein else _OF_NUCLEOTIDES
    markers, is_reversed = _group_by_words(sequences, words)
    lone = where(markers < 0)
    markers[lone] = _MOST_STARTS + np.arange(len(lone))
    main, strands = int(np.bincount(markers).argmax()), [False] if is_protein else [False, True]
    joined, lengths = where(markers == main), np.array([len(one) for one in sequences])
    is_like = _is_like(lengths, float(np.median(lengths[joined])))
    longest = int(lengths[is_like].max(initial=0))

    def read(one: int, turn: bool = False) -> bytes:
        return turned(sequences[one]) if is_reversed[one] != turn else sequences[one]

    while len(joined) and len(others := np.unique(markers[is_like & (markers != main)])):
        known = Diagonals([read(one) for one in joined[:_MOST_COMPARED]], words.letters, longest)
        before = markers == main
        for done, marker in enumerate(others.tolist()):
            progress(f"screening ({len(others) - done:,} odd sequences to go)")
            members = where(markers == marker)
            tried = members[is_like[members]][:3]
            scores = [max(known.best(read(one, turn)) for one in tried) for turn in strands]
            if max(scores) >= _SIGMAS:
                markers[members] = main
                is_reversed[members] ^= scores[-1] > scores[0]
        joined = where((markers == main) & ~before)
    return markers, is_reversed


def turned(sequence: bytes) -> bytes:
    return reverse_complement(sequence.decode()).encode()


def _group_by_words(sequences: Sequence[bytes], words: _Words) -> tuple[Ints, Flags]:
    lengths = np.array([len(sequence) for sequence in sequences])
    markers, is_reversed = np.full(len(lengths), -1, np.int32), np.zeros(len(lengths), np.bool_)
    for marker in range(_MOST_STARTS):
        if not len(free := where(markers < 0)):
            break
        usual = np.sort(lengths[free])[len(free) // 2]
        joined = free[lengths[free] == usual][:1]
        markers[joined], known = marker, np.zeros(words.count + 1, np.bool_)
        while len(joined) and len(rest := where(markers < 0)):
            progress(f"screening ({len(rest):,} sequences to go)")
            # A whole mitochondrial genome would bring the words of other markers.
            for one in joined[lengths[joined] <= 2 * usual][:_MOST_TAUGHT].tolist():
                sequence = turned(sequences[one]) if is_reversed[one] else sequences[one]
                known[words.of(sequence)] = True
            known[words.count] = False
            batches = np.array_split(rest, min(len(rest), 1 + lengths[rest].sum() // _BATCH))
            ahead, other, chance = np.hstack(
                [_hits([sequences[one] for one in batch], words, known) for batch in batches]
            )
            share = np.where(
                _is_like(lengths[rest], usual), _LEAST_SHARE, words.share_at_odd_length
            )
            least = words.fewest + share * np.minimum(lengths[rest], usual)
            fits = np.maximum(ahead, other) >= least + chance + _SIGMAS * np.sqrt(chance)
            joined = rest[fits]
            markers[joined], is_reversed[joined] = marker, (other > ahead)[fits]
    return markers, is_reversed


def _is_like(lengths: Ints, usual: float) -> Flags:
    return (lengths >= usual / 2) & (lengths <= 2 * usual)


def _hits(sequences: list[bytes], words: _Words, known: Flags) -> Ints:
    """Three rows: the known words of each sequence, of its other strand, and by chance."""
    text = b"-".join(sequences) + b"-"
    starts = np.cumsum([0, *(len(sequence) + 1 for sequence in sequences[:-1])])
    ahead, backwards = known[words.of(text)], known[words.of(text[::-1])][::-1]
    other = known[words.of(turned(text))][::-1] if words is _OF_NUCLEOTIDES else 0 * ahead
    hits: Ints = np.add.reduceat([ahead, other, backwards], starts, axis=1, dtype=np.int32)
    return hits
