"""`taxcord curate`."""

from pathlib import Path
from typing import Any

import click

import taxcord
from taxcord.cli.console import emit, printable, tell
from taxcord.cli.inputs import INPUT_PATH, decisions_option, input_options
from taxcord.cli.outputs import CHECK_FOLDER
from taxcord.cli.paths import OutputFolder

_EXAMPLES = """\b
Examples:
  taxcord curate reference.fasta -o work
  taxcord curate aligned.fasta taxonomy.tsv --tree-builder iqtree -o work
  taxcord curate reference.fasta taxonomy.tsv --decisions decisions.tsv -o work
"""
_FILES = ("tree.nwk", "alignment.fasta", "records.tsv", "shared.tsv", "tree-model.json")


@click.command(
    "curate", short_help="Start from sequences: screen, infer a tree, check.", epilog=_EXAMPLES
)
@click.argument("sequences", type=INPUT_PATH)
@click.argument("taxonomy", type=INPUT_PATH, required=False)
@click.option(
    "-o",
    "--output",
    metavar="DIR",
    required=True,
    type=OutputFolder(*CHECK_FOLDER.names, *_FILES),
    help="Save the report, the tree and the tables here. A later run goes on from its steps.",
)
@decisions_option
@click.option(
    "--tree",
    type=INPUT_PATH,
    metavar="FILE",
    help="Use this tree of the sequences, and infer none.",
)
@click.option(
    "--aligner",
    type=click.Choice(["auto", "kalign", "mafft"]),
    default="auto",
    help="The default, auto, takes the first that is installed.",
)
@click.option(
    "--tree-builder",
    type=click.Choice(["auto", "veryfasttree", "fasttree", "iqtree"]),
    default="auto",
    help="The default, auto, takes the first that is installed.",
)
@input_options
def command(output: str, **options: Any) -> None:
    """Screen the sequences of one marker, infer their tree, and propose repairs to the labels.

    SEQUENCES is a FASTA file of DNA, RNA or protein, aligned or not. TAXONOMY can be left out if
    the headers hold lineages.
    """
    result = taxcord.curate(cache=Path(output, ".steps"), **options)
    result.write(output)
    emit(printable(f"{result}\n"))
    tell(f"Saved in {output}; open report.html there to review the proposals.")
