"""The compiled loops over units. Unit u has `sizes[u]` leaves from `firsts[u]` on."""

from taxcord.model.arrays import Bytes, Floats, Ints

try:
    import cython
except ImportError:
    from taxcord.model import no_cython as cython


def count_held(firsts: Ints, sizes: Ints, counted: Bytes, counts: Ints) -> None:
    with cython.nogil:
        for unit in range(len(firsts)):
            count = 0
            for leaf in range(firsts[unit], firsts[unit] + sizes[unit]):
                count += counted[leaf]
            counts[unit] = count


def find_strongest(enclosing: Ints, values: Floats, best: Ints) -> None:
    with cython.nogil:
        for leaf in range(len(best)):
            strongest, unit = leaf, enclosing[leaf]
            while unit >= 0:
                strongest = unit if values[unit] > values[strongest] else strongest
                unit = enclosing[unit]
            best[leaf] = strongest


def bound_taxa(taxa: Ints, counted: Bytes, starts: Ints, ends: Ints) -> None:
    """By taxon, its first counted leaf and the one after its last. Both arrays start at 0."""
    with cython.nogil:
        for leaf in range(len(taxa)):
            if counted[leaf] and taxa[leaf] >= 0:
                if not ends[taxa[leaf]]:
                    starts[taxa[leaf]] = leaf
                ends[taxa[leaf]] = leaf + 1


def find_partners(
    firsts: Ints,
    sizes: Ints,
    enclosing: Ints,
    unit_of_leaf: Ints,
    held: Ints,
    taxa: Ints,
    counts: Ints,
    starts: Ints,
    ends: Ints,
    others: Ints,
    partners: Ints,
    largest: int,
) -> None:
    """`held` and `counts` are the counted leaves of each unit and of each taxon."""
    with cython.nogil:
        for unit in range(len(firsts)):
            first, taxon = firsts[unit], taxa[firsts[unit]]
            size = counts[taxon] - held[unit] if taxon >= 0 else 0
            others[unit], partners[unit] = size, -1
            if not 0 < size <= largest:
                continue
            # If the other leaves are a unit, it starts or ends where the taxon does.
            start = starts[taxon] if starts[taxon] < first else ends[taxon] - size
            if first - size < start < first + sizes[unit] or taxa[start] != taxon:
                continue
            found = unit_of_leaf[start]
            while found >= 0 and sizes[found] < size:
                found = enclosing[found]
            if found >= 0 and firsts[found] == start and sizes[found] == size == held[found]:
                partners[unit] = found
