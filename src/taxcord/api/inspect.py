"""`taxcord.inspect` and its result."""

from dataclasses import asdict, dataclass
from html import escape
from typing import Unpack

from taxcord.inspection.findings import Findings, inspect_dataset
from taxcord.model.messages import progress
from taxcord.read.load import load_optional_taxonomy
from taxcord.read.options import InputOptions, TaxonomyInput, TreeInput
from taxcord.write.json_text import format_json
from taxcord.write.results.inspection import format_inspection


@dataclass(frozen=True, kw_only=True)
class InspectResult(Findings):
    """How the files were read. Its fields are the keys of the JSON; `str(result)` is a summary."""

    def __str__(self) -> str:
        return format_inspection(self)

    def _repr_html_(self) -> str:
        return f"<pre>{escape(str(self))}</pre>"

    def to_json(self) -> str:
        """What `taxcord inspect --json` prints."""
        fields = asdict(self).items()
        return format_json(
            {key: list(own) if isinstance(own, tuple) else own for key, own in fields}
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
    dataset = load_optional_taxonomy(tree, taxonomy, **inputs)
    progress("looking for faults in the taxonomy")
    return InspectResult(**vars(inspect_dataset(dataset)))
