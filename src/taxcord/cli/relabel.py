"""`taxcord relabel`."""

import sys
from typing import Any

import click

import taxcord
from taxcord.cli.console import Exit, tell
from taxcord.cli.inputs import decisions_option, input_arguments, input_options, replicates_options
from taxcord.cli.outputs import deliver_proposals, json_option
from taxcord.cli.paths import OutputFile
from taxcord.cli.solver_options import no_ties_option, time_limit_option

_EXAMPLES = """\b
Examples:
  taxcord relabel tree.nwk taxonomy.tsv -o suspects.tsv
  taxcord relabel tree.nwk taxonomy.tsv --min-confidence 0.9 --corrected new.tsv
"""


@click.command(
    "relabel", short_help="List suspect labels, each with a proposed lineage.", epilog=_EXAMPLES
)
@input_arguments
@click.option(
    "-o",
    "--output",
    type=OutputFile(),
    default="-",
    metavar="FILE",
    help="Write the table of suspects to this file. Decisions that it holds are carried over.",
)
@click.option(
    "--corrected",
    type=OutputFile(),
    metavar="FILE",
    help="Write the whole taxonomy, with every listed proposal made, to this new file.",
)
@click.option(
    "--min-confidence",
    type=click.FloatRange(0, 1),
    default=0.5,
    show_default=True,
    metavar="P",
    help="List the leaves with at least this confidence. At 0 every cut leaf is listed.",
)
@click.option(
    "--unlabeled",
    is_flag=True,
    help="Also propose lineages for leaves whose label is missing or ends early.",
)
@replicates_options
@decisions_option
@json_option
@no_ties_option
@time_limit_option
@input_options
def command(output: str, corrected: str | None, as_json: bool, **options: Any) -> None:
    """List the labels that the tree speaks against, as a table with one row per leaf.

    Each row has the highest wrong rank, a proposed lineage, the probability that the label is
    wrong, and the evidence. Topology and branch lengths both count. The column decision is
    left for you to fill in; `taxcord export --changes` then applies the table.
    """
    if corrected == "-":
        raise taxcord.UsageError("--corrected needs a file of its own")
    result = taxcord.relabel(**options)
    deliver_proposals(result, output, corrected, as_json)
    if corrected is not None:
        tell(f"Saved the corrected taxonomy in {corrected}.")
    if result.limit_reached:
        sys.exit(Exit.LIMIT_REACHED)
