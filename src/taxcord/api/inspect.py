"""`taxcord.inspect` and its result."""

from dataclasses import asdict, astuple, dataclass, fields
from typing import Any, Literal, Unpack

from taxcord.api.inputs import read_inputs
from taxcord.api.results import Result, make_frame, show_table
from taxcord.api.settings import require_choice
from taxcord.inspection.faults import Fault
from taxcord.inspection.findings import ColumnFacts, Findings, RankFacts, inspect_dataset
from taxcord.model.messages import progress
from taxcord.read.options import InputOptions, TaxonomyInput, TreeInput
from taxcord.write.json_text import format_json
from taxcord.write.results.inspection import format_inspection

_RECORDS = {"ranks": RankFacts, "columns": ColumnFacts, "faults": Fault}


@dataclass(frozen=True, kw_only=True, repr=False)
class InspectResult(Findings, Result):
    """How the files were read. Its fields are the keys of the JSON; `str(result)` is a summary."""

    def __str__(self) -> str:
        return format_inspection(self)

    __repr__ = Result.__repr__

    def _repr_html_(self) -> str:
        faults = f"\nfaults    {len(self.faults):,} in the taxonomy itself\n\n"
        summary = str(self).replace("\n\n", faults, 1)
        return show_table(summary, self._table("ranks"), len(self.ranks))

    def to_frame(self, table: Literal["ranks", "columns", "faults"] = "ranks") -> Any:
        """A pandas frame of the `ranks`, the `columns` or the `faults`."""
        require_choice("table", table, tuple(_RECORDS))
        return make_frame(*self._table(table))

    def _table(self, table: str) -> tuple[list[str], list[list[object]]]:
        rows = [
            ["; ".join(map(str, own)) if isinstance(own, tuple) else own for own in astuple(one)]
            for one in getattr(self, table)
        ]
        return [one.name for one in fields(_RECORDS[table])], rows

    def to_json(self) -> str:
        """What `taxcord inspect --json` prints."""
        values = asdict(self).items()
        return format_json(
            {key: list(own) if isinstance(own, tuple) else own for key, own in values}
        )


def inspect(
    tree: TreeInput, taxonomy: TaxonomyInput | None = None, **inputs: Unpack[InputOptions]
) -> InspectResult:
    """Show how a tree and its taxonomy are read, and list faults of the taxonomy. Solves nothing.

    Args:
        tree: A tree file, a reference package, or another library's tree.
        taxonomy: A file, a pandas frame or a mapping. Without it, what the tree brings is shown.
        inputs: How to read the inputs, as for `taxcord.check`.

    Raises:
        InputError: An input cannot be used.
        UsageError: An option has an impossible value.
    """
    dataset = read_inputs(tree, taxonomy, inputs, needs_taxa=taxonomy is not None).dataset
    progress("looking for faults in the taxonomy")
    return InspectResult(**vars(inspect_dataset(dataset)))
