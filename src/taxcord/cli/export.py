"""`taxcord export`."""

from typing import Any

import click

import taxcord
from taxcord.cli import flags
from taxcord.cli.outputs import deliver_folder
from taxcord.cli.paths import OutputFolder
from taxcord.cli.subcommand import subcommand

_EXAMPLES = """
  taxcord export work --changes decisions.tsv --dereplicate --format dada2 -o release
  taxcord export results --changes decisions.tsv --drop excluded.txt -o release
  taxcord export tree.nwk lineages.tsv --changes reviewed.xlsx -o curated
  taxcord export tree.nwk lineages.tsv --changes suspects.tsv --accept 0.9 \\
      --sequences 16S.fasta.gz --format dada2 -o curated
"""


@subcommand("export", "Apply reviewed changes, and write a reference.", _EXAMPLES)
@flags.tree_and_taxonomy
@flags.output(
    OutputFolder("reference.fasta", "taxonomy.tsv", "tree.nwk", "changes.tsv", "release-notes.md"),
    "Write reference.fasta, taxonomy.tsv, tree.nwk, release-notes.md and changes.tsv here.",
)
@flags.input_file(
    "--sequences",
    "FASTA",
    "The sequences, unless a curated folder has them. They may be more than the tree has.",
)
@flags.input_file(
    "--changes",
    "TABLE",
    "A table of relabel, revise or prune, with accept, drop or keep as decisions. Repeatable.",
    multiple=True,
)
@click.option(
    "--accept",
    type=click.FloatRange(0, 1),
    metavar="P",
    help="Also accept the undecided rows that have at least this confidence.",
)
@flags.input_file(
    "--drop",
    "FILE",
    "Leave out the records in this list: one to a line, with or without notes. Repeatable.",
    multiple=True,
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
@flags.as_json
def command(output: str | None, as_json: bool, **options: Any) -> None:
    """Apply reviewed decisions, and write the sequences, the taxonomy, the tree and a log.

    In place of TREE and TAXONOMY you can give the folder of `taxcord check -o` or of
    `taxcord curate`, which knows its inputs and their flags. Sequences and rows that are not on the
    tree are kept, and follow their taxon. Without -o it only says what would change. The input is
    never changed.
    """
    deliver_folder(taxcord.export(**options), output, as_json, "the reference")
