"""`taxcord revise`."""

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
  taxcord revise tree.nwk taxonomy.tsv -o revisions.tsv
  taxcord revise rooted.nwk taxonomy.tsv --strong --types types.txt --corrected new.tsv
"""


@subcommand("revise", "List the taxa to split, merge or move.", _EXAMPLES)
@flags.tree_and_taxonomy
@flags.output(
    OutputFile(),
    "Write the table of changes to this file. Decisions that it holds are carried over.",
    default="-",
)
@flags.output_file(
    "--corrected", "Write the whole taxonomy, with every change made, to this new file."
)
@flags.input_file(
    "--types",
    "FILE",
    "Type strains or type species, one to a line, alone or beside their taxon. "
    "The part with the type keeps the name.",
)
@click.option(
    "--split-cost",
    type=float,
    default=2.5,
    show_default=True,
    metavar="X",
    help="What a further part of a taxon costs, in leaves. More gives fewer splits.",
)
@flags.reading
@flags.replicates
@flags.decisions
@flags.as_json
@flags.time_limit
def command(output: str, corrected: str | None, as_json: bool, **options: Any) -> None:
    """List the changes that bring the taxonomy into line with the tree, the largest saving first.

    A taxon in several places is split, taxa that are mixed are merged, a taxon under the wrong
    parent is moved, and a wrong record is relabeled or dropped. By default a taxon may be
    paraphyletic; --strong asks for clades, and is the one for revising a classification.

    Each row has its evidence, a confidence and a sentence. The column decision is left for you to
    fill in; `taxcord export --changes` then applies the table.
    """
    if corrected == "-":
        raise taxcord.UsageError("--corrected needs a file of its own")
    result = taxcord.revise(**options)
    deliver_proposals(result, output, corrected, as_json)
    tell(str(result))
    if corrected is not None:
        tell(f"Saved the corrected taxonomy in {corrected}.")
    if result.limit_reached:
        sys.exit(Exit.LIMIT_REACHED)
