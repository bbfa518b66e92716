"""Sequences that several species have, and whether a record is to blame for it."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from taxcord.model.arrays import Flags
from taxcord.model.taxonomy import Taxonomy
from taxcord.repair.change import Proposal
from taxcord.repair.records.propose import LIKELY
from taxcord.repair.species import Species

Verdict = Literal["copy", "original", "inseparable", "unclear"]


@dataclass(frozen=True)
class Sharer:
    """One of the species that have a sequence."""

    color: int
    species: str
    records: tuple[int, ...]
    elsewhere: int  # its records with other sequences
    verdict: Verdict


def depth_of_species(taxonomy: Taxonomy) -> int:
    """Without a rank of that name, the lowest: records of two genera are of two species."""
    return min(Species.of(taxonomy).depth, len(taxonomy.ranks) - 1)


def find_shared(
    taxonomy: Taxonomy, sequences: Sequence[bytes], calls: Mapping[int, Proposal], is_cut: Flags
) -> list[tuple[Sharer, ...]]:
    """All goes by record: `calls` are those of `relabel`, and `is_cut` is for the species."""
    depth, family = depth_of_species(taxonomy), Species.of(taxonomy).genus_depth - 1
    rank, groups = taxonomy.ranks[depth], defaultdict[bytes, dict[int, list[int]]](dict)
    for record, color in enumerate(rank.colors.tolist()):
        if color >= 0 and sequences[record]:
            groups[sequences[record]].setdefault(color, []).append(record)
    sizes = rank.sizes().tolist()

    def is_copy(record: int) -> bool:
        """A species with no other record may well have the sequence of another in its genus."""
        call = calls.get(record)
        if call is None or call.confidence < LIKELY or call.evidence.reason != "misidentified":
            return False
        return call.change.depth < depth or call.evidence.taxon_size > 1

    def judge(group: dict[int, list[int]]) -> tuple[Sharer, ...]:
        rest = {color: own for color, own in group.items() if not all(map(is_copy, own))}
        firsts = [own[0] for own in rest.values()]
        are_far = family >= 0 and len(set(taxonomy.ranks[family].colors[firsts]) - {-1}) > 1
        sharers = []
        for color, own in group.items():
            verdict: Verdict = "inseparable"
            if color not in rest or len(rest) == 1:
                verdict = "original" if color in rest else "copy"
            elif are_far or (len(own) == 1 < sizes[color] and is_cut[own[0]]):
                verdict = "unclear"
            name = rank.taxon_names[color]
            sharers.append(Sharer(color, name, tuple(own), sizes[color] - len(own), verdict))
        return tuple(sorted(sharers, key=lambda one: (-len(one.records), one.species)))

    shared = [(judge(group), sequence) for sequence, group in groups.items() if len(group) > 1]
    shared.sort(key=lambda pair: ([one.species for one in pair[0]], pair[1]))
    return [sharers for sharers, _ in shared]
