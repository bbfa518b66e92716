"""`taxcord decorate`."""

import sys
from typing import Any

import click

import taxcord
from taxcord.cli import flags
from taxcord.cli.console import Exit, delivering, emit
from taxcord.cli.paths import OutputFile
from taxcord.cli.subcommand import subcommand

_EXAMPLES = """
  taxcord decorate tree.nwk taxonomy.tsv -o decorated.nwk --table taxa.tsv
  taxcord decorate tree.nwk taxonomy.tsv --split-cost 2.5 --lineages lineages.tsv
  taxcord decorate tree.nwk taxonomy.tsv --collapse family -o families.nex
"""


@subcommand("decorate", "Put the taxa on the nodes of the tree.", _EXAMPLES)
@flags.tree_and_taxonomy
@flags.output(
    OutputFile(),
    "Write the tree to this file. The endings .nex, .xml and .itol choose a format.",
    default="-",
)
@click.option(
    "--format",
    type=click.Choice(["newick", "nexus", "phyloxml", "itol"], case_sensitive=False),
    help="The format of the tree, whatever the ending. By default Newick.",
)
@flags.output_file(
    "--table", "Write each taxon's standing, intruders, outliers and F-measure to this file."
)
@flags.output_file(
    "--lineages", "Write the lineage that the tree implies for each leaf to this file."
)
@click.option("--tips", metavar="RANK", help="Add each leaf's taxon at this rank to its name.")
@click.option(
    "--collapse", metavar="RANK", help="Leave one tip per taxon at this rank, with its leaf count."
)
@flags.split_cost
@flags.as_json
@flags.time_limit
def command(
    output: str, format: Any, table: str | None, lineages: str | None, as_json: bool, **options: Any
) -> None:
    """Write a rooted tree with each taxon on its clade, as in '95:f__Bacillaceae; g__Bacillus'.

    Mislabeled and unlabeled leaves are set aside first, so the names nest as the taxonomy does.
    All splits, lengths and supports are kept.
    """
    if lineages == "-":
        raise taxcord.UsageError("--lineages needs a file of its own")
    if table == "-" and (output == "-" or as_json):
        raise taxcord.UsageError("--table can go to standard output only if nothing else does")
    if format not in (None, "newick") and as_json and output == "-":
        raise taxcord.UsageError(f"--json holds the tree as Newick; for {format}, add -o FILE")
    result = taxcord.decorate(**options)
    with delivering():
        if output != "-":
            result.write(output, format)
        if lineages is not None:
            result.write_lineages(lineages)
        if table == "-":
            emit(result.to_tsv())
        elif table is not None:
            result.write_table(table)
        if as_json:
            emit(result.to_json())
        elif output == "-":
            emit(result.to_text(format or "newick"))
    if result.limit_reached:
        sys.exit(Exit.LIMIT_REACHED)
