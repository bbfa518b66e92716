"""Which columns of a table hold the taxonomy: ranks, or lineage strings."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import pairwise

from taxcord.model.errors import InputError
from taxcord.model.messages import examples, note, warn
from taxcord.model.origin import Form, WrittenRank
from taxcord.model.rank_names import firm_place_of, is_rank
from taxcord.model.taxonomy import Rank
from taxcord.read.columns.agreement import Agreement
from taxcord.read.columns.column_ranks import choose_among, literal_ranks, tidy_ranks
from taxcord.read.columns.headings import REMARKS, SOMETHING_ELSE, why_no_taxa
from taxcord.read.columns.lineage_columns import find_lineages, main_lineages, separator_in
from taxcord.read.columns.named_ranks import find_named, read_named
from taxcord.read.columns.nesting import Nesting
from taxcord.read.columns.unnamed_ranks import read_unnamed
from taxcord.read.lineages import strings
from taxcord.read.lineages.ranks import first_rows, mostly_numbers, sample_of
from taxcord.read.options import ReadOptions
from taxcord.read.tables.table import Table

_OTHER_LINEAGES = "holds other lineages"


@dataclass(frozen=True, eq=False)
class Layout:
    ranks: list[WrittenRank]  # from general to specific
    form: Form = "columns"
    left: Mapping[int, str] = field(default_factory=dict)  # why a column gives no rank
    separator: str = ""
    ending: str = ""
    faults: Mapping[int, str] = field(default_factory=dict)  # why a row cannot be read


def read_layout(
    table: Table, name_column: int, options: ReadOptions, agreement: Agreement
) -> Layout:
    others = [column for column in range(len(table.headings)) if column != name_column]
    chosen = [table.locate(name, "--column") for name in options.columns]
    columns = (others[name_column:] or others) if options.literal else others
    left = {column: "stands before the names" for column in others if column not in columns}
    if chosen:
        columns, left = chosen, {c: "is not given with --column" for c in others if c not in chosen}
    elif not (options.literal and table.header):
        left |= {column: "is empty" for column in columns if not table.body.has_text(column)}
        columns = [column for column in columns if column not in left]
    if not columns:
        advice = "columns are separated by tabs, commas or semicolons"
        if others and table.header:
            advice = f"nothing is in {examples((table.headings[c] for c in others), len(others))}"
        raise InputError(f"has names but no taxonomy; {advice}", table.file)
    if options.literal and not _is_lineage_file(table, columns):
        return Layout(literal_ranks(table, columns), left=left)
    if len(chosen) == 1 and separator_in(table, chosen[0]):
        return replace(_lineages(table, chosen[0], options), left=left)
    if chosen:
        return Layout(_as_given(table, chosen), left=left)
    if options.literal:
        return replace(_lineages(table, columns[0], options), left=left)
    layout = _Guess(table, name_column, options, agreement, left).layout(columns)
    return replace(layout, left=_explain(table, columns, layout, left))


def _is_lineage_file(table: Table, columns: list[int]) -> bool:
    if len(columns) > 1 or is_rank(table.headings[columns[0]]):
        return False
    return strings.separator_of(sample_of(table.sample(columns[0]))) is not None


def _as_given(table: Table, columns: list[int]) -> list[WrittenRank]:
    written = tidy_ranks(table, columns)
    nesting = Nesting([found.rank for found in written])
    for upper, lower in pairwise(range(len(written))):
        names = written[upper].rank.name, written[lower].rank.name
        by_name = (firm_place_of(names[0]) or 0) > (firm_place_of(names[1]) or 1000)
        if by_name or nesting.is_finer(upper, lower):
            warn(
                f"{table.file}: {names[0]!r} seems to lie below {names[1]!r}, but is given first; "
                "--column lists ranks from general to specific"
            )
            break
    return written


@dataclass(frozen=True, eq=False)
class _Guess:
    table: Table
    name_column: int
    options: ReadOptions
    agreement: Agreement
    left: dict[int, str]

    def layout(self, columns: list[int]) -> Layout:
        table, left, options = self.table, self.left, self.options
        left.update({column: why for column in columns if (why := why_no_taxa(table, column))})
        free = [column for column in columns if column not in left]
        lineages = find_lineages(table, [c for c in columns if left.get(c, REMARKS) == REMARKS])
        named = find_named(table, [column for column in free if column not in lineages], left)
        if not lineages and not free:
            lineages = find_lineages(table, [c for c in columns if left[c] == SOMETHING_ELSE])
        main = main_lineages(table, lineages)
        left.update({column: _OTHER_LINEAGES for column in lineages if column not in main})
        if len(named) > 1 or (named and not lineages):
            others = [column for column in free if column not in lineages and column not in left]
            by_columns = Layout(read_named(table, named, others, left, self._follows_tree))
            if len(main) != 1 or _tell_the_same(table, by_columns, main[0]):
                return by_columns
            return self._better(by_columns, _lineages(table, main[0], options))
        if len(main) > 1:
            raise choose_among(table, main, "several columns hold lineages")
        if main:
            return _lineages(table, main[0], options)
        return Layout(read_unnamed(table, columns, left, self.agreement, bool(options.rank_names)))

    def _follows_tree(self, rank: Rank, count: int) -> bool:
        """And whether the rows of each name agree in it, and --rank-names has room for it."""
        if count == len(self.options.rank_names) or not self.agreement.holds_for([rank]):
            return False
        return bool(
            (rank.colors[first_rows(self.table.column(self.name_column))] == rank.colors).all()
        )

    def _better(self, by_columns: Layout, by_lineages: Layout) -> Layout:
        """Of two taxonomies in one table, the one that follows the tree. Else headings decide."""
        table, layouts = self.table, [by_columns, by_lineages]
        if not any(is_rank(table.headings[written.column or 0]) for written in by_columns.ranks):
            layouts.reverse()  # `plant_family` may well be another organism's
        agrees = [self.agreement.holds_for([w.rank for w in own.ranks]) for own in layouts]
        taken, other = layouts[::-1] if agrees == [False, True] else layouts
        why = "holds another taxonomy" + ("" if agrees[0] == agrees[1] else ", unlike the tree")
        self.left.update({written.column or 0: why for written in other.ranks})
        if agrees[0] == agrees[1]:
            flags = [table.flags_for(w.column or 0 for w in own.ranks) for own in (taken, other)]
            warn(f"{table.file} holds two taxonomies; using {flags[0]}, and not {flags[1]}")
        return taken


def _lineages(table: Table, column: int, options: ReadOptions) -> Layout:
    separator = separator_in(table, column) or ";"
    found = strings.parse_lineages(table.body.column(column), separator, table.file, options)
    ranks = [replace(written, column=column) for written in found.ranks]
    form: Form = "lineages" if found.separator else "other"
    return Layout(ranks, form, {}, found.separator, found.ending, found.faults)


def _tell_the_same(table: Table, layout: Layout, lineage_column: int) -> bool:
    """Whether the lineages hold most of the taxa of the first rows' columns."""
    lineages = table.body.take(slice(200)).column(lineage_column)
    held = [
        name in lineage
        for row, lineage in enumerate(lineages)
        for written in layout.ranks
        if lineage and (name := written.rank.taxon_of(row))
    ]
    return 2 * sum(held) >= len(held)


def _explain(
    table: Table, columns: list[int], layout: Layout, left: dict[int, str]
) -> dict[int, str]:
    """Say what was taken. Returns the reason for each column that was not."""
    used = {written.column for written in layout.ranks}
    unused = [c for c in columns if c not in used and not table.counts_rows(c)]
    if layout.form != "columns":
        if (table.header or _OTHER_LINEAGES in left.values()) and len(unused) > 1 and layout.ranks:
            heading = table.headings[layout.ranks[0].column or 0]
            note(f"{table.file}: reading lineages from column {heading!r}")
    elif unused:
        shown = examples((table.headings[column] for column in unused), len(unused))
        note(f"{table.file}: not taken for ranks: {shown} (--column chooses the columns)")
    for column in unused:
        if column not in left:
            numeric = mostly_numbers(table.sample(column))
            left[column] = "holds numbers" if numeric else "is not among the ranks"
    return {column: why for column, why in sorted(left.items()) if column not in used}
