"""`taxcord.load` and its result."""

from dataclasses import dataclass, field
from typing import Any, Unpack

from taxcord.api.inputs import Given, read_inputs
from taxcord.api.results import Result, make_frame, show_table
from taxcord.model.messages import counted
from taxcord.read.options import InputOptions, TaxonomyInput, TreeInput
from taxcord.write.lineages import lineage_table


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class LoadResult(Result):
    """A tree and its taxonomy, read and matched. Every function takes it in place of the two."""

    leaves: int
    ranks: tuple[str, ...]
    """From general to specific; none if the tree has no taxonomy."""
    _given: Given = field(repr=False)

    def to_frame(self) -> Any:
        """A pandas frame with a row for each leaf: its `name`, and its taxon at each rank."""
        return make_frame(*lineage_table(self._given.dataset.taxonomy))

    def _repr_html_(self) -> str:
        dataset = self._given.dataset
        sizes = f"{counted(self.leaves, 'leaf', 'leaves')}, {counted(len(self.ranks), 'rank')}"
        return show_table(f"{dataset.name}: {sizes}", lineage_table(dataset.taxonomy), self.leaves)

    def _as_given(self) -> Given:
        return self._given


def load(
    tree: TreeInput, taxonomy: TaxonomyInput | None = None, **inputs: Unpack[InputOptions]
) -> LoadResult:
    """Read a tree and its taxonomy once, for any number of later calls.

    Those calls have the same `inputs`. They may give other `ranks`, `min_support`, `weights`,
    `protect` and `threads`.

    Args:
        tree: A tree file, a reference package, another library's tree, or a result with a tree.
        taxonomy: A file, a pandas frame, a mapping or a result. Without it, what the tree brings.
        inputs: How to read the inputs, as for `taxcord.check`.

    Raises:
        InputError: An input cannot be used.
        UsageError: An option has an impossible value.
    """
    given = read_inputs(tree, taxonomy, inputs, needs_taxa=taxonomy is not None)
    ranks = tuple(rank.name for rank in given.dataset.taxonomy.ranks)
    return LoadResult(leaves=len(given.dataset.tree.leaves), ranks=ranks, _given=given)
