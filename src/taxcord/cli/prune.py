"""`taxcord prune`."""

import sys
from typing import Any

import click

import taxcord
from taxcord.cli.console import Exit, emit, printable, tell
from taxcord.cli.inputs import input_arguments, input_options
from taxcord.cli.outputs import json_option
from taxcord.cli.solver_options import reading_options, time_limit_option


@click.command("prune", short_help="Remove leaves until every rank agrees.")
@input_arguments
@click.option(
    "-o",
    "--output",
    metavar="DIR",
    type=click.Path(),
    help="Write tree.nwk, lineages.tsv and removed.tsv here. For a reference package, write a new"
    " package, zipped if the name ends in .zip.",
)
@json_option
@reading_options
@time_limit_option
@input_options
def command(output: str | None, as_json: bool, **options: Any) -> None:
    """Remove leaves until tree and taxonomy agree at all chosen ranks at once.

    No removed leaf could be put back alone, and distances between the others are kept. Without -o
    it only says what would be removed. The input is never changed.
    """
    result = taxcord.prune(**options)
    if output is not None:
        result.write(output)
    emit(result.to_json() if as_json else printable(str(result)))
    if output is not None:
        tell(f"Saved in {output}.")
    elif not as_json:
        tell("Nothing was written; -o DIR saves the pruned tree and taxonomy.")
    if result.limit_reached and not result.optimal:
        sys.exit(Exit.LIMIT_REACHED)
