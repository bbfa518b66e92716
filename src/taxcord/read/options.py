"""The options that every command takes for reading its input."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias, TypedDict, cast

from taxcord.model.errors import UsageError
from taxcord.model.paths import StrPath

# Objects of other libraries are known by their behavior, so their types cannot be named here.
TreeInput: TypeAlias = StrPath | Any
TaxonomyInput: TypeAlias = StrPath | Mapping[Any, Any] | Any


class InputOptions(TypedDict, total=False):
    """How to read the tree and the taxonomy. Where several strings are allowed, so is one.

    ranks: work on these ranks only.
    taxdump: an NCBI taxdump (folder, zip or tar.gz) in which to look up taxids.
    column: the column of lineages or taxids, or the columns of ranks from general to specific.
    name_column: the column of leaf names.
    sheet: the sheet of an Excel workbook.
    rank_names: names for the ranks, from general to specific.
    leaf_pattern: a regular expression whose first group (or whole match) is a leaf's key.
    placeholders: more names that are no taxon; `*` is any text.
    real_names: placeholders, open names or trinomials to keep as taxa; `*` is any text.
    literal: guess nothing: every column after the name is a rank, every filled cell a taxon.
    weights: a file or mapping of positive weights by leaf; a leaf not listed weighs 1.
    protect: a file, or the names, of leaves that must never be cut, removed or relabeled.
    min_support: collapse branches with less support than this.
    encoding: the encoding of files that are not Unicode, such as "cp1250".
    tree_number: which tree of a file with several, from 1.
    threads: how many threads to use; by default, the cores that the process may use.
    """

    ranks: str | Iterable[str] | None
    taxdump: StrPath | None
    column: str | Iterable[str] | None
    name_column: str | None
    sheet: str | None
    rank_names: str | Iterable[str] | None
    leaf_pattern: str | re.Pattern[str] | None
    placeholders: str | Iterable[str] | None
    real_names: str | Iterable[str] | None
    literal: bool
    weights: StrPath | Mapping[str, float] | None
    protect: StrPath | Iterable[str] | None
    min_support: float | None
    encoding: str | None
    tree_number: int | None
    threads: int | None


@dataclass(frozen=True, eq=False)
class ReadOptions:
    """`InputOptions`, checked and complete."""

    ranks: tuple[str, ...]
    taxdump: StrPath | None
    columns: tuple[str, ...]
    name_column: str | None
    sheet: str | None
    rank_names: tuple[str, ...]
    leaf_pattern: re.Pattern[str] | None
    placeholders: tuple[str, ...]
    real_names: tuple[str, ...]
    literal: bool
    weights: StrPath | Mapping[str, float] | None
    protect: StrPath | Iterable[str] | None
    min_support: float | None
    encoding: str | None
    tree_number: int | None
    threads: int | None


def check_options(given: InputOptions) -> ReadOptions:
    if unknown := given.keys() - InputOptions.__optional_keys__:
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    support = given.get("min_support")
    if support is not None and not (math.isfinite(support) and support >= 0):
        raise UsageError(f"--min-support must be a number of at least 0, not {support}")
    rank_names = tuple(
        name.strip() for names in _strings(given.get("rank_names")) for name in names.split(",")
    )
    if "" in rank_names or len(set(rank_names)) < len(rank_names):
        raise UsageError("--rank-names needs a different name for each rank")
    threads = given.get("threads")
    if threads is not None and not (isinstance(threads, int) and threads >= 1):
        raise UsageError(f"--threads must be a whole number of at least 1, not {threads!r}")
    name_column = given.get("name_column")
    return ReadOptions(
        ranks=_strings(given.get("ranks")),
        taxdump=given.get("taxdump"),
        columns=_strings(given.get("column")),
        name_column=None if name_column is None else str(name_column),
        sheet=given.get("sheet"),
        rank_names=rank_names,
        leaf_pattern=_compile(given.get("leaf_pattern")),
        placeholders=_strings(given.get("placeholders")),
        real_names=_strings(given.get("real_names")),
        literal=bool(given.get("literal")),
        weights=given.get("weights"),
        protect=given.get("protect"),
        min_support=support,
        encoding=given.get("encoding"),
        tree_number=given.get("tree_number"),
        threads=threads,
    )


def reusable(given: InputOptions) -> InputOptions:
    """With a tuple for each generator, so that the options can be both noted and used."""
    once = (key for key, value in given.items() if isinstance(value, Iterator))
    lists = {key: tuple(given[key]) for key in once if not hasattr(given[key], "readline")}  # type: ignore[literal-required]
    return cast(InputOptions, {**given, **lists})


def _strings(value: str | Iterable[str] | None) -> tuple[str, ...]:
    if value is None:
        return ()
    return (str(value),) if isinstance(value, str | int) else tuple(map(str, value))


def _compile(pattern: str | re.Pattern[str] | None) -> re.Pattern[str] | None:
    try:
        return None if pattern is None else re.compile(pattern)
    except re.error as error:
        raise UsageError(f"--leaf-pattern is not a regular expression: {error}") from None
