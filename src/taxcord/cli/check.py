"""`taxcord check`."""

from typing import Any

import click

import taxcord
from taxcord.cli import flags
from taxcord.cli.console import tell
from taxcord.cli.outputs import CHECK_FOLDER, exit_for, show
from taxcord.cli.subcommand import subcommand

_EXAMPLES = """
  taxcord check tree.nwk taxonomy.tsv -o results
  taxcord check tree.nwk taxonomy.tsv --rank genus --min-support 70
  taxcord check rooted.nwk taxonomy.tsv --strong --split-cost 2.5 --json
  taxcord check tree.nwk taxonomy.tsv --baseline old/summary.json --fail-on-discord
"""


@subcommand("check", "Find the fewest leaves to cut, at every rank.", _EXAMPLES)
@flags.tree_and_taxonomy
@flags.output(
    CHECK_FOLDER, "Save the tables, an interactive report and files for tree viewers here."
)
@flags.replicates
@flags.decisions
@flags.as_json
@flags.input_file(
    "--baseline",
    "JSON",
    "List the conflicts that are new or resolved since this summary.json. --fail-on-discord"
    " then fails only on new ones.",
)
@flags.fail_on_discord
@flags.reading
@flags.split_cost
@flags.no_ties
@flags.time_limit
@click.option(
    "--method",
    type=click.Choice(["auto", "recursion", "branch-and-bound", "ilp"]),
    default="auto",
    help="The solver. All are exact; the default, auto, is much the fastest.",
)
def command(output: str | None, as_json: bool, fail_on_discord: bool, **options: Any) -> None:
    """Find, at every rank, the fewest leaves to set aside so that tree and taxonomy agree.

    TREE is a tree file, a reference package, or - for standard input. TAXONOMY can be left out if
    the tree brings its own. Formats are detected from content.
    """
    result = taxcord.check(**options)
    if output is not None:
        result.write(output)
    show(result, as_json)
    if output is not None:
        tell(f"Saved in {output}; open report.html there to see the tree.")
    exit_for(result.ranks, fail_on_discord)
