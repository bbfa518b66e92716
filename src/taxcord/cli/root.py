"""`taxcord root`."""

from typing import Any

import click

import taxcord
from taxcord.cli.console import delivering, emit
from taxcord.cli.inputs import INPUT_PATH, input_arguments, input_options
from taxcord.cli.paths import OutputFile

_EXAMPLES = """\b
Examples:
  taxcord root tree.nwk taxonomy.tsv -o rooted.nwk
  taxcord root tree.nwk taxonomy.tsv --outgroup Archaea
  taxcord root tree.nwk --outgroup seq1 --outgroup seq2
  taxcord root gene.nwk --like species.nwk
"""


@click.command(
    "root", short_help="Root the tree by its taxonomy, or an outgroup.", epilog=_EXAMPLES
)
@input_arguments
@click.option(
    "-o",
    "--output",
    type=OutputFile(or_package=True),
    default="-",
    metavar="PATH",
    help="Write the tree to this file. For a reference package, write a new package,"
    " unless the name ends like a tree file's (.nwk, .tre).",
)
@click.option(
    "--method",
    type=click.Choice(["auto", "paper"]),
    default="auto",
    help="auto, the default, weighs taxonomy and branch lengths together."
    " paper is the rule of Matsen and Gallagher.",
)
@click.option(
    "--outgroup",
    metavar="NAME",
    multiple=True,
    help="Root on this leaf or taxon, setting aside the fewest strays. Repeatable.",
)
@click.option(
    "--like",
    type=INPUT_PATH,
    metavar="TREE",
    help="Take the root from this rooted tree, which shares leaves or taxa.",
)
@click.option("--at-node", is_flag=True, help="Root at an existing node, as pplacer wants.")
@click.option(
    "--no-convexify",
    is_flag=True,
    help="Use the labels as they are, without setting aside leaves that conflict with the tree.",
)
@click.option(
    "--node-labels",
    is_flag=True,
    help="Inner labels name nodes. By default they are supports, and move with their branches.",
)
@click.option(
    "--json", "as_json", is_flag=True, help="Print JSON with the runners-up and the tree."
)
@input_options
def command(
    output: str, outgroup: tuple[str, ...], no_convexify: bool, as_json: bool, **options: Any
) -> None:
    """Root the tree, and print it as Newick.

    By default the root goes on the likeliest edge, given the taxonomy and the branch lengths. Its
    probability and the runners-up go to stderr. All leaves, distances and supports are kept.
    """
    result = taxcord.root(outgroup=outgroup or None, convexify=not no_convexify, **options)
    with delivering():
        if output != "-":
            result.write(output)
        if as_json:
            emit(result.to_json())
        elif output == "-":
            emit(result.newick)
