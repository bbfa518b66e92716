"""`taxcord curate`."""

from pathlib import Path
from typing import Any

import click

import taxcord
from taxcord.api.outputs import printable
from taxcord.cli import flags
from taxcord.cli.console import emit, tell
from taxcord.cli.outputs import CHECK_FOLDER
from taxcord.cli.paths import INPUT_PATH, OutputFolder
from taxcord.cli.subcommand import subcommand

_EXAMPLES = """
  taxcord curate reference.fasta -o work
  taxcord curate aligned.fasta taxonomy.tsv --tree-builder iqtree -o work
  taxcord curate reference.fasta taxonomy.tsv --decisions decisions.tsv -o work
"""
_FILES = ("tree.nwk", "alignment.fasta", "records.tsv", "shared.tsv", "tree-model.json")


@subcommand("curate", "Start from sequences: screen, infer a tree, check.", _EXAMPLES)
@click.argument("sequences", type=INPUT_PATH)
@click.argument("taxonomy", type=INPUT_PATH, required=False)
@flags.output(
    OutputFolder(*CHECK_FOLDER.names, *_FILES),
    "Save the report, the tree and the tables here. A later run goes on from its steps.",
    required=True,
)
@flags.decisions
@flags.input_file("--tree", "FILE", "Use this tree of the sequences, and infer none.")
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
def command(output: str, **options: Any) -> None:
    """Screen the sequences of one marker, infer their tree, and propose repairs to the labels.

    SEQUENCES is a FASTA file of DNA, RNA or protein, aligned or not. TAXONOMY can be left out if
    the headers hold lineages.
    """
    result = taxcord.curate(cache=Path(output, ".steps"), **options)
    result.write(output)
    emit(printable(f"{result}\n"))
    tell(f"Saved in {output}; open report.html there to review the proposals.")
