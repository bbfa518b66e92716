"""`taxcord inspect`."""

from typing import Any

import click

import taxcord
from taxcord.cli.console import emit, printable
from taxcord.cli.inputs import input_arguments, input_options
from taxcord.cli.outputs import json_option

_EXAMPLES = """\b
Examples:
  taxcord inspect tree.nwk taxonomy.tsv
  taxcord inspect tree.nwk metadata.xlsx --sheet Taxa --column family --column genus
  taxcord inspect my.refpkg --json
"""


@click.command("inspect", short_help="Show how the files are read.", epilog=_EXAMPLES)
@input_arguments
@json_option
@input_options
def command(as_json: bool, **options: Any) -> None:
    """Show how a tree and its taxonomy are read, without solving anything.

    Lists the formats, the columns taken and left, the ranks, unmatched leaves, placeholders,
    open names, homonyms and supports, and likely faults of the taxonomy, such as misspelled names.
    """
    result = taxcord.inspect(**options)
    emit(result.to_json() if as_json else printable(str(result)))
