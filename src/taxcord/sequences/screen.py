"""Which records are fit for a tree, and which way round they go."""

from dataclasses import dataclass

import numpy as np

from taxcord.model.arrays import Flags, Ints, where
from taxcord.model.errors import InputError
from taxcord.model.messages import counted, examples, warn
from taxcord.sequences.markers import AMINO_ACIDS, NUCLEOTIDES, find_markers, turned
from taxcord.sequences.reference import FEWEST, Reference, in_fixed_order

LEAST_LENGTH = 0.5  # of the median
_MOST_AMBIGUOUS = 0.02  # SILVA's limit
_SHORTEST_TOLD = 100  # a shorter fragment may be of the marker, and share too few words
_SECOND_MARKER = 0.1  # with this share of the records it is no accident


@dataclass(frozen=True, eq=False)
class Screen:
    """By record."""

    sequences: list[bytes]  # all on one strand
    is_reversed: Flags
    faults: list[dict[str, str]]  # short, ambiguous or off_target, and the evidence in words


def screen(reference: Reference, *, vouched_for: bool) -> Screen:
    """A tree or an alignment vouches that large groups belong together, however unlike."""
    letters, unknown = (AMINO_ACIDS, b"X") if reference.is_protein else (NUCLEOTIDES, b"N")
    cores = [sequence.strip(unknown) for sequence in reference.sequences]  # padding is no fault
    usual = float(np.median([len(core) for core in cores]))
    faults = [_faults_of(core, letters, usual) for core in cores]
    distinct = in_fixed_order(reference.sequences)
    places = {sequence: place for place, sequence in enumerate(distinct)}
    groups = np.array([places[sequence] for sequence in reference.sequences])
    markers, is_reversed = (one[groups] for one in find_markers(distinct, reference.is_protein))
    is_sound = np.array([not found for found in faults])
    off_target = _off_target(reference, markers, groups, is_sound, vouched_for)
    for record in where(off_target).tolist():
        is_legible = "ambiguous" not in faults[record] and len(cores[record]) >= _SHORTEST_TOLD
        if is_sound[record] or is_legible:
            faults[record]["off_target"] = "is unlike the other sequences"
    is_reversed &= ~off_target
    for marker in np.unique(markers[is_reversed]).tolist():  # most records are the right way round
        if is_reversed[markers == marker].mean() > 0.5:
            is_reversed[markers == marker] ^= True
    sequences = [
        turned(sequence) if turn else sequence
        for sequence, turn in zip(reference.sequences, is_reversed.tolist(), strict=True)
    ]
    return Screen(sequences, is_reversed, faults)


def _faults_of(core: bytes, letters: bytes, usual: float) -> dict[str, str]:
    faults: dict[str, str] = {}
    if len(core) < LEAST_LENGTH * usual or not core:
        faults["short"] = f"has {counted(len(core), 'residue')}, where the median is {usual:,.0f}"
    if (unsure := len(core.translate(None, letters))) > _MOST_AMBIGUOUS * len(core):
        faults["ambiguous"] = f"has {unsure:,} ambiguous residues among {len(core):,}"
    return faults


def _off_target(
    reference: Reference, markers: Ints, groups: Ints, is_sound: Flags, vouched_for: bool
) -> Flags:
    """By record. `groups` numbers the distinct sequences."""
    sizes = np.bincount(markers)
    main, *others = np.argsort(-sizes, kind="stable").tolist()
    rivals = [
        marker
        for marker in others
        if sizes[marker] >= _SECOND_MARKER * len(markers)
        and len(np.unique(groups[markers == marker])) >= FEWEST
    ]
    off_target: Flags = markers != main
    is_scattered = np.count_nonzero(off_target & is_sound) > np.count_nonzero(is_sound) / 2
    if len(np.unique(groups[is_sound])) < 2:  # there is nothing to compare
        return np.zeros_like(off_target)
    if not rivals and not is_scattered:
        return off_target
    if rivals:
        parts = (_describe(reference, markers == marker) for marker in (main, *rivals))
        cause = f"seems to hold {1 + len(rivals)} markers: {'; '.join(parts)}"
    else:
        cause = "has no marker that most of its sequences share"
    if vouched_for:
        warn(f"{reference.file} {cause}. No record is taken for off target")
        return np.zeros_like(off_target)
    advice = "Curate each marker apart; if they are one, give an alignment of them or --tree"
    raise InputError(f"{cause}. {advice}", reference.file)


def _describe(reference: Reference, chosen: Flags) -> str:
    records = where(chosen).tolist()
    length = np.median([len(reference.sequences[record]) for record in records])
    names = examples(sorted(reference.names[record] for record in records), len(records), 2)
    return f"{counted(len(records), 'record')} of about {length:,.0f} residues ({names})"
