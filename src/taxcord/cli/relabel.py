"""`taxcord relabel`."""

import sys
from typing import Any

import click

import taxcord
from taxcord.cli import flags
from taxcord.cli.console import Exit, tell
from taxcord.cli.outputs import deliver_proposals
from taxcord.cli.paths import OutputFile
from taxcord.cli.subcommand import subcommand

_EXAMPLES = """
  taxcord relabel tree.nwk taxonomy.tsv -o suspects.tsv
  taxcord relabel tree.nwk taxonomy.tsv --min-confidence 0.9 --corrected new.tsv
"""


@subcommand("relabel", "List suspect labels, each with a proposed lineage.", _EXAMPLES)
@flags.tree_and_taxonomy
@flags.output(
    OutputFile(),
    "Write the table of suspects to this file. Decisions that it holds are carried over.",
    default="-",
)
@flags.output_file(
    "--corrected", "Write the whole taxonomy, with every listed proposal made, to this new file."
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
@flags.replicates
@flags.decisions
@flags.as_json
@flags.no_ties
@flags.time_limit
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
