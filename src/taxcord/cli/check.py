"""`taxcord check`."""

from typing import Any

import click

import taxcord
from taxcord.cli.console import emit, printable, tell
from taxcord.cli.inputs import (
    INPUT_PATH,
    decisions_option,
    input_arguments,
    input_options,
    replicates_options,
)
from taxcord.cli.outputs import CHECK_FOLDER, exit_for, fail_option, json_option
from taxcord.cli.solver_options import (
    no_ties_option,
    reading_options,
    split_cost_option,
    time_limit_option,
)

_EXAMPLES = """\b
Examples:
  taxcord check tree.nwk taxonomy.tsv -o results
  taxcord check tree.nwk taxonomy.tsv --rank genus --min-support 70
  taxcord check rooted.nwk taxonomy.tsv --strong --split-cost 2.5 --json
  taxcord check tree.nwk taxonomy.tsv --baseline old/summary.json --fail-on-discord
"""


@click.command(
    "check", short_help="Find the fewest leaves to cut, at every rank.", epilog=_EXAMPLES
)
@input_arguments
@click.option(
    "-o",
    "--output",
    metavar="DIR",
    type=CHECK_FOLDER,
    help="Save the tables, an interactive report and files for tree viewers here.",
)
@replicates_options
@decisions_option
@json_option
@click.option(
    "--baseline",
    type=INPUT_PATH,
    metavar="JSON",
    help="List the conflicts that are new or resolved since this summary.json. --fail-on-discord"
    " then fails only on new ones.",
)
@fail_option
@reading_options
@split_cost_option
@no_ties_option
@time_limit_option
@click.option(
    "--method",
    type=click.Choice(["auto", "recursion", "branch-and-bound", "ilp"]),
    default="auto",
    help="The solver. All are exact; the default, auto, is much the fastest.",
)
@input_options
def command(output: str | None, as_json: bool, fail_on_discord: bool, **options: Any) -> None:
    """Find, at every rank, the fewest leaves to set aside so that tree and taxonomy agree.

    TREE is a tree file, a reference package, or - for standard input. TAXONOMY can be left out if
    the tree brings its own. Formats are detected from content.
    """
    result = taxcord.check(**options)
    if output is not None:
        result.write(output)
    emit(result.to_json() if as_json else printable(str(result)))
    if output is not None:
        tell(f"Saved in {output}; open report.html there to see the tree.")
    exit_for(result.ranks, fail_on_discord)
