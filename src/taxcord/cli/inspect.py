"""`taxcord inspect`."""

from typing import Any

import taxcord
from taxcord.cli import flags
from taxcord.cli.outputs import show
from taxcord.cli.subcommand import subcommand

_EXAMPLES = """
  taxcord inspect tree.nwk taxonomy.tsv
  taxcord inspect tree.nwk metadata.xlsx --sheet Taxa --column family --column genus
  taxcord inspect my.refpkg --json
"""


@subcommand("inspect", "Show how the files are read.", _EXAMPLES)
@flags.tree_and_taxonomy
@flags.as_json
def command(as_json: bool, **options: Any) -> None:
    """Show how a tree and its taxonomy are read, without solving anything.

    Lists the formats, the columns taken and left, the ranks, unmatched leaves, placeholders,
    open names, homonyms and supports, and likely faults of the taxonomy, such as misspelled names.
    """
    show(taxcord.inspect(**options), as_json)
