"""`taxcord prune`."""

import sys
from typing import Any

import click

import taxcord
from taxcord.cli import flags
from taxcord.cli.console import Exit
from taxcord.cli.outputs import deliver_folder
from taxcord.cli.paths import OutputFolder
from taxcord.cli.subcommand import subcommand

_EXAMPLES = """
  taxcord prune tree.nwk taxonomy.tsv -o pruned --sequences seqs.fasta
  taxcord prune tree.nwk taxonomy.tsv --keep-taxa genus --protect type_strains.txt
  taxcord prune old.refpkg -o new.refpkg
"""


@subcommand("prune", "Remove leaves until every rank agrees.", _EXAMPLES)
@flags.tree_and_taxonomy
@flags.output(
    OutputFolder("tree.nwk", "lineages.tsv", "removed.tsv", or_package=True),
    "Write tree.nwk, lineages.tsv and removed.tsv here. For a reference package, write a new"
    " package, zipped if the name ends in .zip.",
)
@flags.input_file(
    "--sequences", "FASTA", "Also write this file, less the removed leaves, as sequences.fasta."
)
@click.option(
    "--keep-taxa",
    metavar="RANK",
    help="Keep a leaf of as many taxa of this rank as possible, even if more leaves must go.",
)
@flags.as_json
@flags.reading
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
def command(output: str | None, as_json: bool, **options: Any) -> None:
    """Remove the fewest leaves so that tree and taxonomy agree at all chosen ranks at once.

    A lower bound tells whether the result is proven minimal. Distances between the other leaves
    are kept. Without -o it only says what would be removed. The input is never changed.
    """
    if options["sequences"] is not None and output is None:
        raise taxcord.UsageError("--sequences needs -o DIR, to write the sequences that stay")
    result = taxcord.prune(**options)
    deliver_folder(result, output, as_json, "the pruned tree and taxonomy")
    if result.limit_reached:
        sys.exit(Exit.LIMIT_REACHED)
