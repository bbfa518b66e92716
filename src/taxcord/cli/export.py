"""`taxcord export`."""

from typing import Any

import click

import taxcord
from taxcord.cli.console import emit, printable, tell
from taxcord.cli.inputs import INPUT_PATH, input_arguments, input_options
from taxcord.cli.outputs import json_option
from taxcord.cli.paths import OutputFolder

_EXAMPLES = """\b
Examples:
  taxcord export work --changes decisions.tsv --dereplicate --format dada2 -o release
  taxcord export results --changes decisions.tsv --drop excluded.txt -o release
  taxcord export tree.nwk lineages.tsv --changes reviewed.xlsx -o curated
  taxcord export tree.nwk lineages.tsv --changes suspects.tsv --accept 0.9 \\
      --sequences 16S.fasta.gz --format dada2 -o curated
"""


@click.command(
    "export", short_help="Apply reviewed changes, and write a reference.", epilog=_EXAMPLES
)
@input_arguments
@click.option(
    "-o",
    "--output",
    metavar="DIR",
    type=OutputFolder(
        "reference.fasta", "taxonomy.tsv", "tree.nwk", "changes.tsv", "release-notes.md"
    ),
    help="Write reference.fasta, taxonomy.tsv, tree.nwk, release-notes.md and changes.tsv here.",
)
@click.option(
    "--sequences",
    type=INPUT_PATH,
    metavar="FASTA",
    help="The sequences, unless a curated folder has them. They may be more than the tree has.",
)
@click.option(
    "--changes",
    type=INPUT_PATH,
    metavar="TABLE",
    multiple=True,
    help="A table of relabel, revise or prune, with accept, drop or keep as decisions. Repeatable.",
)
@click.option(
    "--accept",
    type=click.FloatRange(0, 1),
    metavar="P",
    help="Also accept the undecided rows that have at least this confidence.",
)
@click.option(
    "--drop",
    type=INPUT_PATH,
    metavar="FILE",
    multiple=True,
    help="Leave out the records in this list: one to a line, with or without notes. Repeatable.",
)
@click.option(
    "--skip-stale",
    is_flag=True,
    help="Pass over accepted rows that no longer fit the input, rather than stop.",
)
@click.option(
    "--dereplicate",
    is_flag=True,
    help="Write each sequence once, with the lineage that its records share.",
)
@click.option(
    "--format",
    type=click.Choice(
        ["qiime2", "dada2", "dada2-species", "sintax", "mothur", "refpkg"], case_sensitive=False
    ),
    help="Write for this classifier, or a reference package. By default, in the form that came in.",
)
@json_option
@input_options
def command(output: str | None, as_json: bool, **options: Any) -> None:
    """Apply reviewed decisions, and write the sequences, the taxonomy, the tree and a log.

    In place of TREE and TAXONOMY you can give the folder of `taxcord check -o` or of
    `taxcord curate`, which knows its inputs and their flags. Sequences and rows that are not on the
    tree are kept, and follow their taxon. Without -o it only says what would change. The input is
    never changed.
    """
    result = taxcord.export(**options)
    if output is not None:
        result.write(output)
    emit(result.to_json() if as_json else printable(str(result)))
    if output is not None:
        tell(f"Saved in {output}.")
    elif not as_json:
        tell("Nothing was written; -o DIR saves the reference.")
