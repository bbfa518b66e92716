"""A row of a reviewed table that fits the input, with what is to become of it."""

from dataclasses import dataclass, replace
from functools import cached_property

from taxcord.repair.change import Change
from taxcord.review.tables import Row


@dataclass(frozen=True, eq=False)
class Choice:
    row: Row | None  # None for a name in a plain list
    word: str  # accept, drop, keep, or nothing
    change: Change  # with a lineage only if it is accepted
    leaves: frozenset[int]  # rows of the catalog
    is_original: bool = False  # its id says that it is accepted as taxcord proposed it
    is_off_tree: bool = False

    @property
    def is_written(self) -> bool:
        return self.row is None or bool(self.row.word)

    @property
    def freezes(self) -> bool:
        """In the table of `prune`, and off the tree, `keep` says only that a record stays."""
        is_of_prune = self.row is not None and self.row.command == "prune"
        return self.word == "keep" and not (is_of_prune or self.is_off_tree)

    @property
    def file(self) -> str:
        return self.row.file if self.row else ""

    @property
    def order(self) -> tuple[str, int]:
        return self.file, self.row.line if self.row else 0

    @property
    def to_make(self) -> Change:
        return replace(self.change, action="drop") if self.word == "drop" else self.change

    @cached_property
    def questions(self) -> list[object]:
        """What it answers. Another row that has one of these is the same proposal."""
        change = self.change
        if change.is_of_leaf:
            return [("label" if change.action == "relabel" else "stay", min(self.leaves))]
        assert self.row is not None
        name = "" if change.action == "split" else self.row["proposed"]
        same = change.action, change.depth, change.taxon, change.members, name
        return [same, *filter(None, [self.row["id"] and (self.row["id"], change.members)])]
