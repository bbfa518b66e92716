"""Faults of whole taxa, planted in a taxonomy that agrees with its tree, and who repairs them."""

import random
from collections import Counter, defaultdict
from dataclasses import dataclass

Lineages = dict[str, tuple[str, ...]]  # by leaf, from the top rank down to genus or beyond
KINDS = ("one name for two genera", "two names for one genus", "a genus in another family")


@dataclass(frozen=True)
class Fault:
    kind: str
    leaves: tuple[str, ...]  # of the genus that was tampered with
    others: tuple[str, ...] = ()  # of the genus whose name it was given


def plant(
    truth: Lineages, genus: int, count: int, fewest: int, nearby: bool, seed: int
) -> tuple[Lineages, list[Fault]]:
    """`count` of each kind, in genera of at least `fewest` leaves, each in a family of its own.

    The wrong name or family comes from anywhere or, if `nearby`, from the same order. A genus is
    only taken from a family that keeps another, since nothing could bring back a lost name.
    """
    rng, given, faults = random.Random(seed), dict(truth), []
    members = defaultdict(list)
    for leaf, lineage in truth.items():
        if all(lineage[: genus + 1]):
            members[lineage[: genus + 1]].append(leaf)
    genera_in = Counter(lineage[:genus] for lineage in members)
    large = sorted(one for one, leaves in members.items() if len(leaves) >= fewest)
    used = set()

    def draw(like: tuple[str, ...] = ()) -> tuple[str, ...] | None:
        free = [one for one in large if one[:genus] not in used and genera_in[one[:genus]] > 1]
        fitting = [one for one in free if one[: len(like)] == like]
        if not fitting:
            return None
        used.add((chosen := rng.choice(fitting))[:genus])
        return chosen

    for kind in KINDS * count:
        one = other = None
        while not other:
            if not (one := draw()):
                return given, faults
            other = one if kind == KINDS[1] else draw(one[: genus - 1] if nearby else ())
        leaves = changed = members[one]
        wrong = other if kind == KINDS[0] else (*other[:genus], one[genus])
        if kind == KINDS[1]:
            changed = rng.sample(leaves, len(leaves) // 2)
            wrong = (*one[:genus], f"Novum{len(faults)}")
        for leaf in changed:
            given[leaf] = (*wrong, *truth[leaf][genus + 1 :])
        faults.append(Fault(kind, tuple(leaves), tuple(members[other]) if kind == KINDS[0] else ()))
    return given, faults


def judge(
    truth: Lineages, repaired: Lineages, faults: list[Fault], genus: int
) -> tuple[Counter[str], int]:
    """The faults put right, by kind, and the other leaves that were changed.

    Right means that each genus concerned has one name, which no other leaf has, and all its true
    parents. A genus that was only misfiled must also keep its name.
    """
    sizes = Counter(lineage[genus] for lineage in repaired.values())

    def is_whole(leaves: tuple[str, ...]) -> bool:
        (first, *others) = {repaired[leaf][: genus + 1] for leaf in leaves}
        has_parents = first[:genus] == truth[leaves[0]][:genus]
        return (
            not others and has_parents and bool(first[genus]) and sizes[first[genus]] == len(leaves)
        )

    right, touched = Counter[str](), set[str]()
    for fault in faults:
        touched.update(fault.leaves, fault.others)
        first = fault.leaves[0]
        is_named = fault.kind != KINDS[2] or repaired[first][genus] == truth[first][genus]
        right[fault.kind] += is_named and all(
            map(is_whole, filter(None, [fault.leaves, fault.others]))
        )
    return right, sum(repaired[leaf] != truth[leaf] for leaf in truth.keys() - touched)
