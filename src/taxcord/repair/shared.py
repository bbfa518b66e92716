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
    taxonomy: Taxonomy,
    sequences: Sequence[bytes],
    calls: Mapping[int, Proposal],
    is_cut: Flags | None,
) -> list[tuple[Sharer, ...]]:
    """All goes by record: `calls` are those of `relabel`, and `is_cut` is for the species.

    It is None if that rank was not checked.
    """
    depth, family = depth_of_species(taxonomy), Species.of(taxonomy).genus_depth - 1
    rank, groups = taxonomy.ranks[depth], defaultdict[bytes, dict[int, list[int]]](dict)
    for record, color in enumerate(rank.colors.tolist()):
        if color >= 0 and sequences[record]:
            groups[sequences[record]].setdefault(color, []).append(record)
    sizes = rank.sizes().tolist()

    shared_by = defaultdict(list)  # the groups of each species
    for group in (group for group in groups.values() if len(group) > 1):
        for color in group:
            shared_by[color].append(group)

    def is_copy(color: int, group: dict[int, list[int]]) -> bool:
        found = [calls[record] for record in group[color] if record in calls]
        sure = [one for one in found if one.confidence >= LIKELY]
        if [one.evidence.reason for one in sure] != ["misidentified"] * len(group[color]):
            return False
        # Within a genus, a species needs a home elsewhere. Several records in one of several
        # sequences that two species share are no accident either.
        in_common = sum(len(group.keys() & other.keys()) > 1 for other in shared_by[color])
        is_accident = len(sure) < sizes[color] and 1 in (len(sure), in_common)
        return is_accident or sure[0].change.depth < depth

    def judge(group: dict[int, list[int]]) -> tuple[Sharer, ...]:
        rest = {color: own for color, own in group.items() if not is_copy(color, group)}
        firsts = [own[0] for own in rest.values()]
        are_far = family >= 0 and len(set(taxonomy.ranks[family].colors[firsts]) - {-1}) > 1
        sharers = []
        for color, own in group.items():
            verdict: Verdict = "inseparable"
            if color not in rest or len(rest) == 1:
                verdict = "original" if color in rest else "copy"
            elif is_cut is None or are_far or (len(own) == 1 < sizes[color] and is_cut[own[0]]):
                verdict = "unclear"
            name = rank.taxon_names[color]
            sharers.append(Sharer(color, name, tuple(own), sizes[color] - len(own), verdict))
        return tuple(sorted(sharers, key=lambda one: (-len(one.records), one.species)))

    shared = [(judge(group), sequence) for sequence, group in groups.items() if len(group) > 1]
    shared.sort(key=lambda pair: ([one.species for one in pair[0]], pair[1]))
    return [sharers for sharers, _ in shared]
