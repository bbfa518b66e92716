"""Columns whose headings name ranks, and the columns between them that nest as ranks do."""

from taxcord.model.origin import WrittenRank
from taxcord.model.rank_names import (
    HOMOGRAPHS,
    LOOSE_RANKS,
    darwin_core_rank,
    decorated_rank,
    is_rank,
    standard_rank,
)
from taxcord.read.columns.column_ranks import choose_among, tidy_ranks
from taxcord.read.columns.headings import PLACES, may_be_unknown_rank, names_places
from taxcord.read.columns.nesting import Nesting
from taxcord.read.lineages.ranks import mostly_numbers, sample_of
from taxcord.read.tables.table import Table

_NOT_NESTED = "does not nest with the ranks"


def find_named(table: Table, columns: list[int], left: dict[int, str]) -> dict[int, str]:
    """The columns whose headings name ranks, each with the name that its rank gets."""
    headings = table.headings
    exact: dict[int, str] = {}
    groups: dict[str, dict[int, str]] = {}
    for column in columns:
        if is_rank(headings[column]):
            exact[column] = headings[column]
        elif (found := decorated_rank(headings[column])) and not _is_numeric(table, column):
            groups.setdefault(found[1], {})[column] = found[0]
    _drop_other_meanings(table, exact, left)
    named = exact
    if len(exact) < 2 <= (most := max(map(len, groups.values()), default=0)):
        best = [group for group in groups.values() if len(group) == most]
        if len(best) > 1 or exact:
            rivals = [*exact, *(column for group in best for column in group)]
            raise choose_among(table, rivals, "holds several sets of ranks")
        named = best[0]
    for column in columns if named else ():
        rank = darwin_core_rank(headings[column])
        if rank and column not in named and rank not in map(standard_rank, named.values()):
            named[column] = rank
    return dict(sorted(named.items()))


def _drop_other_meanings(table: Table, named: dict[int, str], left: dict[int, str]) -> None:
    """An `order` of numbers is a sequence, and a `division` beside a country is a place."""
    numeric = [column for column in named if _is_numeric(table, column)]
    for column, rank in [(column, standard_rank(name)) for column, name in named.items()]:
        is_alone = all(standard_rank(name) in (None, *HOMOGRAPHS) for name in named.values())
        beside = table.headings if is_alone else table.headings[max(0, column - 1) : column + 2]
        among_ranks = column - 1 in named and (column + 1 in named or rank == "strain")
        if rank in ("order", "class") and numeric == [column] and len(named) > 1:
            left[column] = "holds numbers"
        elif rank in ("division", "subdivision", "realm") and any(map(names_places, beside)):
            left[column] = PLACES
        elif rank in ("strain", "form") and len(named) > 1 and not among_ranks:
            left[column] = "stands apart from the ranks"
        if column in left:
            del named[column]


def read_named(
    table: Table, named: dict[int, str], others: list[int], left: dict[int, str]
) -> list[WrittenRank]:
    """The ranks, from general to specific. `others` are the columns that may hold more."""
    between = [
        column
        for column in others
        if min(named) < column < max(named) and column not in named and _may_be_rank(table, column)
    ]
    columns = sorted([*named, *between])
    written = tidy_ranks(table, columns, named)
    nesting = Nesting([found.rank for found in written])
    known = [n for n, column in enumerate(columns) if column in named]
    doubtful = [n for n in known if standard_rank(written[n].rank.name) in HOMOGRAPHS]
    sure = [n for n in known if n not in doubtful]
    for n in doubtful if sure else ():
        if any(nesting.cross(n, other) for other in sure):
            left[columns[n]] = _NOT_NESTED
        elif _stands_apart(nesting, n, sure, columns):
            left[columns[n]] = "stands apart from the ranks"
    known = [n for n in known if columns[n] not in left]
    order = nesting.general_first(known)
    for n in (n for n, column in enumerate(columns) if column in between):
        # It must fit where it stands: beside the rank to its left or that to its right.
        sides = [
            max((k for k in order if k < n), default=n),
            min((k for k in order if k > n), default=n),
        ]
        places = sorted(order.index(side) for side in sides if side != n)
        fitting = range(places[0] + 1, places[1] + 1) if len(places) == 2 else ()
        place = next((p for p in fitting if _fits(nesting, n, order[:p], order[p:])), None)
        if place is None:
            left[columns[n]] = _NOT_NESTED
        else:
            order.insert(place, n)
    return [written[n] for n in order]


def _stands_apart(nesting: Nesting, rank: int, sure: list[int], columns: list[int]) -> bool:
    """A column of one value, or of all different ones, nests with anything and proves nothing."""
    if standard_rank(nesting.ranks[rank].name) not in LOOSE_RANKS:
        return False
    if min(sure) < rank < max(sure) or {columns[rank] - 1, columns[rank] + 1} & set(columns):
        return False
    overlaps = [nesting.overlap(rank, other) for other in sure]
    return not any(found.taxa > 1 and found.shared for found in overlaps)


def _fits(nesting: Nesting, rank: int, above: list[int], below: list[int]) -> bool:
    """Without a name to vouch for it, nine in ten taxa must nest."""
    overlaps = [nesting.overlap(rank, upper) for upper in above]
    overlaps += [nesting.overlap(lower, rank) for lower in below]
    return all(10 * found.split <= found.shared for found in overlaps)


def _may_be_rank(table: Table, column: int) -> bool:
    """Taxa above the species are not numbers, nor words such as `bony fishes`."""
    heading = table.headings[column]
    if not table.has_heading(column) or decorated_rank(heading) or not may_be_unknown_rank(heading):
        return False
    names = set(sample_of(table.sample(column)))
    vernacular = sum(name.split()[-1].islower() for name in names if name.split())
    return 2 * vernacular <= len(names) and not _is_numeric(table, column)


def _is_numeric(table: Table, column: int) -> bool:
    return mostly_numbers(table.sample(column))
