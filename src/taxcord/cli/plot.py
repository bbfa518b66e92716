"""`taxcord plot`."""

from typing import Any, Literal

import click

import taxcord
from taxcord.cli.console import tell
from taxcord.cli.inputs import input_arguments, input_options
from taxcord.cli.outputs import exit_for
from taxcord.cli.paths import OutputFigure
from taxcord.cli.solver_options import no_ties_option, reading_options, time_limit_option

_EXAMPLES = """\b
Examples:
  taxcord plot tree.nwk taxonomy.tsv --rank genus -o genus.pdf
  taxcord plot tree.nwk taxonomy.tsv --layout circular -o tree.svg
"""


@click.command("plot", short_help="Draw one rank as a figure.", epilog=_EXAMPLES)
@input_arguments
@click.option(
    "-o",
    "--output",
    metavar="FILE",
    type=OutputFigure(),
    required=True,
    help="The figure. Its name ends in .svg, .pdf or .png.",
)
@click.option(
    "--layout",
    type=click.Choice(["rectangular", "circular"]),
    default="rectangular",
    show_default=True,
    help="The shape of the tree.",
)
@reading_options
@no_ties_option
@time_limit_option
@input_options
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
