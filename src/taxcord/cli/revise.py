"""`taxcord revise`."""

import sys
from typing import Any

import click

import taxcord
from taxcord.cli.console import Exit, tell
from taxcord.cli.inputs import (
    INPUT_PATH,
    decisions_option,
    input_arguments,
    input_options,
    replicates_options,
)
from taxcord.cli.outputs import deliver_proposals, json_option
from taxcord.cli.paths import OutputFile
from taxcord.cli.solver_options import reading_options, time_limit_option

_EXAMPLES = """\b
Examples:
  taxcord revise tree.nwk taxonomy.tsv -o revisions.tsv
  taxcord revise rooted.nwk taxonomy.tsv --strong --types types.txt --corrected new.tsv
"""


@click.command("revise", short_help="List the taxa to split, merge or move.", epilog=_EXAMPLES)
@input_arguments
@click.option(
    "-o",
    "--output",
    type=OutputFile(),
    default="-",
    metavar="FILE",
    help="Write the table of changes to this file. Decisions that it holds are carried over.",
)
@click.option(
    "--corrected",
    type=OutputFile(),
    metavar="FILE",
    help="Write the whole taxonomy, with every change made, to this new file.",
)
@click.option(
    "--types",
    type=INPUT_PATH,
    metavar="FILE",
    help="Type strains or type species, one to a line, alone or beside their taxon. "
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
@reading_options
@replicates_options
@decisions_option
@json_option
@time_limit_option
@input_options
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
