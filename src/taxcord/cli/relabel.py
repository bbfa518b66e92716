"""`taxcord relabel`."""

import sys
from pathlib import Path
from typing import Any

import click

import taxcord
from taxcord.cli.console import Exit, emit, printable, tell
from taxcord.cli.inputs import input_arguments, input_options
from taxcord.cli.outputs import json_option
from taxcord.cli.solver_options import time_limit_option


@click.command("relabel", short_help="List suspect labels, each with a proposed lineage.")
@input_arguments
@click.option(
    "-o",
    "--output",
    type=click.Path(),
    default="-",
    metavar="FILE",
    help="Write the table of suspects to this file.",
)
@click.option(
    "--corrected",
    type=click.Path(),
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
@json_option
@time_limit_option
@input_options
def command(output: str, corrected: str | None, as_json: bool, **options: Any) -> None:
    """List the labels that the tree speaks against, as a table with one row per leaf.

    Each row has the highest wrong rank, a proposed lineage, the probability that the label is
    wrong, and the evidence. Topology and branch lengths both count.
    """
    if corrected == "-" or (corrected and Path(corrected).resolve() == Path(output).resolve()):
        raise taxcord.UsageError("--corrected needs a file of its own")
    result = taxcord.relabel(**options)
    if corrected is not None:
        result.write_corrected(corrected)
        tell(f"Saved the corrected taxonomy in {corrected}.")
    if output != "-":
        result.write(output)
    if as_json:
        emit(result.to_json())
    elif output == "-":
        emit(printable(result.to_tsv()) if sys.stdout.isatty() else result.to_tsv())
    if result.limit_reached:
        sys.exit(Exit.LIMIT_REACHED)
