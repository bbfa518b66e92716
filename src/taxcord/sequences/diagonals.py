"""Whether a sequence is related to any of a few others, by the best diagonal of their dot plot.

This finds relatives that are too short and too distant to share words, but costs far more.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

_LONGEST = 2_000  # residues that are looked at
_LEAST_OVERLAP = 30


class Diagonals:
    def __init__(self, sequences: Sequence[bytes], letters: bytes, longest_query: int) -> None:
        """The Fourier transform gives the matches on all diagonals at once."""
        self._letters = np.frombuffer(letters, np.uint8)[:, None]
        longest = min(max(map(len, sequences)), _LONGEST) + min(longest_query, _LONGEST)
        self._size = 2 ** max(longest.bit_length(), 1)
        self._spectra = np.array([self._spectrum(sequence) for sequence in sequences]).conj()

    def best(self, query: bytes) -> float:
        """The most standard deviations by which the matches on a diagonal exceed chance."""
        own, theirs = self._spectrum(query), self._spectra
        matches = np.fft.irfft(np.einsum("slf,lf->sf", theirs, own))
        overlaps = np.fft.irfft(theirs.sum(axis=1) * own.sum(axis=0)).round()
        counts, their_counts = own[:, 0].real, theirs[:, :, 0].real  # of each letter
        lengths = their_counts.sum(axis=1)
        chance = (their_counts @ counts / np.maximum(lengths * counts.sum(), 1))[:, None]
        least = np.maximum(np.minimum(lengths, counts.sum()) / 2, _LEAST_OVERLAP)[:, None]
        spread = np.sqrt(np.maximum(overlaps * chance * (1 - chance), 1))
        return float(((matches - overlaps * chance) / spread)[overlaps >= least].max(initial=0))

    def _spectrum(self, sequence: bytes) -> NDArray[np.complex128]:
        is_letter = np.frombuffer(sequence[:_LONGEST], np.uint8) == self._letters
        return np.fft.rfft(is_letter.astype(np.float64), self._size)
