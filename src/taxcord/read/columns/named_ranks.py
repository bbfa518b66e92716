"""Columns whose headings name ranks, and the other columns that behave as ranks do."""

from collections.abc import Callable

from taxcord.model.errors import InputError
from taxcord.model.messages import note
from taxcord.model.origin import WrittenRank
from taxcord.model.rank_names import (
    HOMOGRAPHS,
    LOOSE_RANKS,
    darwin_core_rank,
    decorated_rank,
    is_rank,
    standard_rank,
)
from taxcord.model.taxonomy import Rank
from taxcord.read.columns.column_ranks import tidy_ranks
from taxcord.read.columns.headings import PLACES, may_be_unknown_rank, names_places
from taxcord.read.columns.nesting import Nesting
from taxcord.read.lineages.ranks import is_copy, mostly, mostly_numbers
from taxcord.read.tables.table import Table

_MOST_UNNAMED = 50
_NOT_NESTED = "does not nest with the ranks"


def find_named(table: Table, columns: list[int], left: dict[int, str]) -> dict[int, str]:
    """The columns whose headings name ranks, each with the name that its rank gets."""
    headings = table.headings
    exact: dict[int, str] = {}
    groups: dict[str, dict[int, str]] = {}
    for column in columns:
        if is_rank(headings[column]):
            exact[column] = headings[column]
        elif (found := decorated_rank(headings[column])) and not mostly_numbers(
            table.sample(column)
        ):
            groups.setdefault(found[1], {})[column] = found[0]
    _drop_other_meanings(table, exact, left)
    named = exact
    if len(exact) < 2 <= (most := max(map(len, groups.values()), default=0)):
        best = [group for group in groups.values() if len(group) == most]
        if len(best) > 1 or exact:
            rivals = " or ".join(map(table.flags_for, filter(None, [exact, *best])))
            raise InputError(f"holds several sets of ranks; choose {rivals}", table.file)
        named = best[0]
    for column in columns if named else ():
        rank = darwin_core_rank(headings[column])
        if rank and column not in named and rank not in map(standard_rank, named.values()):
            named[column] = rank
    return dict(sorted(named.items()))


def _drop_other_meanings(table: Table, named: dict[int, str], left: dict[int, str]) -> None:
    """An `order` of numbers is a sequence, and a `division` beside a country is a place."""
    numeric = [column for column in named if mostly_numbers(table.sample(column))]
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
    table: Table,
    named: dict[int, str],
    others: list[int],
    left: dict[int, str],
    follows_tree: Callable[[Rank, int], bool],
) -> list[WrittenRank]:
    """The ranks, from general to specific. `others` are the columns that may hold more.

    `follows_tree` is given a rank that nests, and the number of those before it.
    """
    unnamed = [column for column in others if column not in named and _may_be_rank(table, column)]
    unnamed.sort(key=lambda column: not min(named) < column < max(named))
    columns = [*named, *(unnamed := unnamed[:_MOST_UNNAMED])]
    written = tidy_ranks(table, columns, named)
    nesting = Nesting([found.rank for found in written])
    order = nesting.general_first(_without_homographs(nesting, [*named], left))
    is_backwards = columns[order[0]] > columns[order[-1]]
    for n, column in enumerate(unnamed, len(named)):
        # Its place between two ranks vouches for it, unless it holds words such as `bony fishes`.
        is_between, rank = min(named) < column < max(named), nesting.ranks[n]
        usual = sum((columns[k] < column) != is_backwards for k in order) * is_between
        is_between = is_between and not mostly(_is_vernacular, rank.taxon_names)
        if (place := nesting.place_of(n, order, usual, is_between)) is None:
            left[column] = _NOT_NESTED
        elif is_between and place == usual:
            order.insert(place, n)
        elif any(is_copy(rank, r := nesting.ranks[k]) or r.name == rank.name for k in order):
            left[column] = "repeats a rank"
        elif follows_tree(rank, len(order)):
            order.insert(place, n)
            note(f"{table.file}: taking {rank.name!r} for a rank, as it nests and follows the tree")
    return [written[n] for n in order]


def _without_homographs(nesting: Nesting, columns: list[int], left: dict[int, str]) -> list[int]:
    """A `division` or a `series` is a rank only if it nests with the others."""
    doubtful = [
        n for n in range(len(columns)) if standard_rank(nesting.ranks[n].name) in HOMOGRAPHS
    ]
    sure = [n for n in range(len(columns)) if n not in doubtful]
    for n in doubtful if sure else ():
        if any(nesting.cross(n, other) for other in sure):
            left[columns[n]] = _NOT_NESTED
        elif _stands_apart(nesting, n, sure, columns):
            left[columns[n]] = "stands apart from the ranks"
    return [n for n, column in enumerate(columns) if column not in left]


def _stands_apart(nesting: Nesting, rank: int, sure: list[int], columns: list[int]) -> bool:
    """A column of one value, or of all different ones, nests with anything and proves nothing."""
    if standard_rank(nesting.ranks[rank].name) not in LOOSE_RANKS:
        return False
    if min(sure) < rank < max(sure) or {columns[rank] - 1, columns[rank] + 1} & set(columns):
        return False
    overlaps = [nesting.overlap(rank, other) for other in sure]
    return not any(found.taxa > 1 and found.shared for found in overlaps)


def _may_be_rank(table: Table, column: int) -> bool:
    heading = table.headings[column]
    if not table.has_heading(column) or decorated_rank(heading) or not may_be_unknown_rank(heading):
        return False
    namesakes = (other for other in table.headings if other.casefold() == heading.casefold())
    return not mostly_numbers(table.sample(column)) and len([*namesakes]) == 1


def _is_vernacular(name: str) -> bool:
    return name.rpartition(" ")[2].islower()
