"""`taxcord plot`."""

from typing import Any, Literal

import click

import taxcord
from taxcord.cli import flags
from taxcord.cli.console import tell
from taxcord.cli.outputs import exit_for
from taxcord.cli.paths import OutputFigure
from taxcord.cli.subcommand import subcommand

_EXAMPLES = """
  taxcord plot tree.nwk taxonomy.tsv --rank genus -o genus.pdf
  taxcord plot tree.nwk taxonomy.tsv --layout circular -o tree.svg
"""


@subcommand("plot", "Draw one rank as a figure.", _EXAMPLES)
@flags.tree_and_taxonomy
@flags.output(OutputFigure(), "The figure. Its name ends in .svg, .pdf or .png.", required=True)
@click.option(
    "--layout",
    type=click.Choice(["rectangular", "circular"]),
    default="rectangular",
    show_default=True,
    help="The shape of the tree.",
)
@flags.reading
@flags.no_ties
@flags.time_limit
def command(output: str, layout: Literal["rectangular", "circular"], **options: Any) -> None:
    """Draw the tree with the taxa of one rank in color, and the leaves to cut marked.

    Choose the rank with --rank. Without it, the most general rank with discord is drawn.
    """
    if len(set(options.get("ranks") or ())) > 1:
        raise taxcord.UsageError("a figure shows one rank; give --rank once")
    result = taxcord.check(**options)
    result.plot(output, layout=layout)
    tell(f"Saved in {output}.")
    exit_for(result.ranks)
