"""`taxcord prune`."""

import sys
from typing import Any

import click

import taxcord
from taxcord.cli.console import Exit, emit, printable, tell
from taxcord.cli.inputs import INPUT_PATH, input_arguments, input_options
from taxcord.cli.outputs import json_option
from taxcord.cli.paths import OutputFolder
from taxcord.cli.solver_options import reading_options

_EXAMPLES = """\b
Examples:
  taxcord prune tree.nwk taxonomy.tsv -o pruned --sequences seqs.fasta
  taxcord prune tree.nwk taxonomy.tsv --keep-taxa genus --protect type_strains.txt
  taxcord prune old.refpkg -o new.refpkg
"""


@click.command("prune", short_help="Remove leaves until every rank agrees.", epilog=_EXAMPLES)
@input_arguments
@click.option(
    "-o",
    "--output",
    metavar="DIR",
    type=OutputFolder("tree.nwk", "lineages.tsv", "removed.tsv", or_package=True),
    help="Write tree.nwk, lineages.tsv and removed.tsv here. For a reference package, write a new"
    " package, zipped if the name ends in .zip.",
)
@click.option(
    "--sequences",
    metavar="FASTA",
    type=INPUT_PATH,
    help="Also write this file, less the removed leaves, as sequences.fasta.",
)
@click.option(
    "--keep-taxa",
    metavar="RANK",
    help="Keep a leaf of as many taxa of this rank as possible, even if more leaves must go.",
)
@json_option
@reading_options
@click.option(
    "--time-limit",
    type=click.FloatRange(min=0),
    metavar="SECONDS",
    help="Search for up to this long, rather than for a fixed amount of work. If the result is then"
    " not proven minimal, the exit status is 3.",
)
@click.option(
    "--no-ties",
    "ties",
    is_flag=True,
    flag_value=False,
    default=True,
    help="Take the first smallest removal found, not the most plausible one.",
)
@input_options
def command(output: str | None, as_json: bool, **options: Any) -> None:
    """Remove the fewest leaves so that tree and taxonomy agree at all chosen ranks at once.

    A lower bound tells whether the result is proven minimal. Distances between the other leaves
    are kept. Without -o it only says what would be removed. The input is never changed.
    """
    if options["sequences"] is not None and output is None:
        raise taxcord.UsageError("--sequences needs -o DIR, to write the sequences that stay")
    result = taxcord.prune(**options)
    if output is not None:
        result.write(output)
    emit(result.to_json() if as_json else printable(str(result)))
    if output is not None:
        tell(f"Saved in {output}.")
    elif not as_json:
        tell("Nothing was written; -o DIR saves the pruned tree and taxonomy.")
    if result.limit_reached:
        sys.exit(Exit.LIMIT_REACHED)
