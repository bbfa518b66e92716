"""What all results share: how they are shown, and how they are passed on to another function."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields, is_dataclass
from functools import cached_property
from itertools import islice
from typing import TYPE_CHECKING, Any

from taxcord.model.errors import UsageError
from taxcord.model.memory_file import MemoryFile

if TYPE_CHECKING:
    from taxcord.api.inputs import Given

MOST_ROWS = 10  # in a notebook
_MOST_ITEMS, _MOST_CHARACTERS = 3, 80  # in a repr


class Brief:
    """A dataclass whose repr stays short, however large the tree."""

    def __repr__(self) -> str:
        shown = (one.name for one in fields(self) if one.repr)  # type: ignore[arg-type]
        values = ", ".join(f"{name}={_brief(vars(self)[name])}" for name in shown)
        return f"{type(self).__name__}({values})"


def _brief(value: Any) -> str:
    if isinstance(value, str):
        return repr(value[:_MOST_CHARACTERS]) + "..." * (len(value) > _MOST_CHARACTERS)
    if not isinstance(value, Iterable):
        return repr(value)
    first, count = list(islice(value, _MOST_ITEMS)), len(value)  # type: ignore[arg-type]
    if first and is_dataclass(first[0]):
        return f"<{count:,} {type(first[0]).__name__}>"
    more = [f"... {count - len(first):,} more"] * (count > len(first))
    if isinstance(value, Mapping):
        return "{" + ", ".join([f"{key!r}: {_brief(value[key])}" for key in first] + more) + "}"
    return f"({', '.join([*map(_brief, first), *more])}{',' * (count == 1)})"


class Result(Brief):
    """Each result answers for the files that it would write, and refuses the rest."""

    @cached_property
    def _passed_on(self) -> "Given":
        return self._as_given()

    def _as_given(self) -> "Given":
        """Its tree, with the taxonomy and any sequences that go with that."""
        raise UsageError(f"a {type(self).__name__} has no tree or taxonomy to pass on")

    def _as_table(self) -> MemoryFile:
        name = type(self).__name__
        raise UsageError(f"a {name} has no proposals; relabel, revise, prune and curate give them")

    def _as_summary(self) -> MemoryFile:
        raise UsageError(f"the baseline must be a check, not a {type(self).__name__}")


def make_frame(header: Sequence[str], rows: Iterable[Sequence[object]]) -> Any:
    try:
        import pandas
    except ImportError as error:
        raise ImportError("to_frame() needs pandas: pip install pandas") from error
    return pandas.DataFrame(list(rows), columns=list(header))


def show_table(
    summary: str,
    table: tuple[Sequence[str], Iterable[Sequence[object]]],
    count: int,
    columns: Sequence[str] = (),
    whole: str = "to_frame()",
) -> str:
    """For a notebook: the summary, and these `columns` of the first of `count` rows."""
    from taxcord.write.report.table_view import format_table_view

    return format_table_view(summary, table[0], islice(table[1], MOST_ROWS), count, columns, whole)
