"""A taxonomy as it was read, before it meets a tree."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from taxcord.model.arrays import Ints, where
from taxcord.model.errors import InputError
from taxcord.model.messages import counted, examples, warn
from taxcord.model.origin import Cells, Origin, WrittenRank
from taxcord.model.taxonomy import Rank
from taxcord.model.texts import Texts
from taxcord.read.lineages.meaning import Meaning, interpret
from taxcord.read.lineages.ranks import first_rows
from taxcord.read.matching import Keys, no_match
from taxcord.read.options import ReadOptions
from taxcord.read.tables.table import Table


@dataclass(frozen=True, eq=False)
class Listing:
    file: str
    names: Texts  # by row; a name may come again
    ranks: Sequence[Rank]  # with the names as written
    options: ReadOptions
    origin: Origin  # whose ranks, if it has any, stand for those above
    grid: Cells | None = None  # the same rows, for line numbers
    key_rank: str | None = None  # "genus" or "species", if rows stand for these and not for leaves
    unknown_ids: Texts | None = None  # by row: its taxid, if that could not be looked up
    one_taxon_per_name: bool = False
    faults: Mapping[int, str] = field(default_factory=dict)  # why a row cannot be read
    table: Table | None = None
    strict: bool = False  # whether rows that no leaf uses must be in order too

    @cached_property
    def meaning(self) -> Meaning:
        ranks, names = self.ranks, self.options.rank_names
        if names and len(names) != len(ranks):
            raise InputError(
                f"--rank-names gives {counted(len(names), 'name')}, "
                f"but there {'is' if len(ranks) == 1 else 'are'} {counted(len(ranks), 'rank')}",
                self.file,
            )
        if names:
            ranks = [replace(rank, name=name) for rank, name in zip(ranks, names, strict=True)]
        if len(repeated := Keys(Texts.of(rank.name for rank in ranks)).repeated()):
            cause = f"two ranks are called {repeated[0]!r}; --rank-names gives them other names"
            raise InputError(cause, self.file)
        return interpret(ranks, self.options, self.one_taxon_per_name)

    def describe(self) -> Origin:
        """The origin, with the ranks under the names that they end up with."""
        written = self.origin.ranks or [WrittenRank(rank) for rank in self.ranks]
        pairs = zip(written, self.meaning.written, strict=True)
        return replace(
            self.origin,
            ranks=tuple(replace(own, rank=rank) for own, rank in pairs),
            key_rank=self.key_rank,
            placeholders=tuple(self.meaning.placeholders),
            open_names=tuple(self.meaning.open_names),
            trinomials=tuple(self.meaning.trinomials),
        )

    @cached_property
    def _contradictions(self) -> tuple[Ints, Ints]:
        """The rows that differ from the first row of their name, and those first rows."""
        firsts = first_rows(self.names)
        later = where((firsts != np.arange(len(firsts))) & self.names.filled)
        earlier = firsts[later]
        differs = np.zeros(len(later), np.bool_)
        for rank in self.meaning.ranks:
            differs |= rank.colors[later] != rank.colors[earlier]
        return later[differs], earlier[differs]

    def vouch_for(self, rows: Ints, leaves: Texts) -> None:
        """Refuse rows that contradict each other, and tell what is doubtful about the leaves'."""
        self._refuse_faults(rows)
        if self._may_contradict(rows):
            self.refuse_contradictions(rows)
        found = rows[rows >= 0]
        if self.unknown_ids is not None:
            self._warn_of_unknown_ids(self.unknown_ids.take(found), leaves.take(rows >= 0))
        self.meaning.report(found)

    def _may_contradict(self, rows: Ints) -> bool:
        """The second row of a name is never used, so a few unused rows are quickly cleared."""
        unused = np.ones(len(self.names) + 1, np.bool_)
        unused[rows] = False
        others = self.names.take(unused[:-1])
        if self.strict or not 0 < 2 * len(others) < len(self.names):
            return len(others) > 0
        return int((self.names.codes_in(others.index()) >= 0).sum()) > len(others)

    def error_at(self, row: int, cause: str) -> InputError:
        return InputError(cause, self.file, self.grid.line(row) if self.grid else None)

    def no_match(self, keys: Texts) -> InputError:
        if self.table is None:
            return no_match(keys, self.names, self.file)
        self.table.refuse_uncalculated(range(len(self.table.headings)))
        others = self.table.other_columns(self.origin.name_column or 0)
        return no_match(keys, self.names, self.file, others=others)

    def _refuse_faults(self, rows: Ints) -> None:
        if not self.faults:
            return
        faulty = np.array(sorted(self.faults))
        used = faulty if self.strict else faulty[np.isin(faulty, rows)]
        row = int((used if len(used) else faulty)[0])
        error = self.error_at(row, self.faults[row])
        if len(used):
            raise error
        warn(f"passed over {counted(len(faulty), 'faulty row')} that no leaf matches. {error}")

    def refuse_contradictions(self, rows: Ints) -> None:
        later, earlier = self._contradictions
        if not self.strict:
            used = np.isin(earlier, rows)
            later, earlier = later[used], earlier[used]
        if not len(later):
            return
        row, first = int(later[0]), int(earlier[0])
        rank = next(r for r in self.meaning.ranks if r.colors[row] != r.colors[first])
        here, there = (repr(rank.taxon_of(n)) if rank.taxon_of(n) else "none" for n in (row, first))
        cause = f"two rows disagree about {self.names[row]!r}: its {rank.name} is {here} here, but "
        cause += f"{there} on line {self.grid.line(first)}" if self.grid else f"{there} before"
        others = self.names.take(np.setdiff1d(earlier, first))
        if len(others):
            cause += f"; likewise {examples(others, len(others))}"
        raise self.error_at(row, cause)

    def _warn_of_unknown_ids(self, ids: Texts, leaves: Texts) -> None:
        if count := int(np.count_nonzero(ids.filled)):
            distinct = dict.fromkeys(ids.take(ids.filled))
            warn(
                f"{self.file}: {counted(count, 'leaf has', 'leaves have')} no label, as the "
                f"taxonomy lacks their taxids: {examples(distinct, len(distinct))} "
                f"(leaves {examples(leaves.take(ids.filled), count, 3)})"
            )
