"""`taxcord root`."""

from typing import Any

import click

import taxcord
from taxcord.cli import flags
from taxcord.cli.console import delivering, emit
from taxcord.cli.paths import OutputFile
from taxcord.cli.subcommand import subcommand

_EXAMPLES = """
  taxcord root tree.nwk taxonomy.tsv -o rooted.nwk
  taxcord root tree.nwk taxonomy.tsv --outgroup Archaea
  taxcord root tree.nwk --outgroup seq1 --outgroup seq2
  taxcord root gene.nwk --like species.nwk
"""


@subcommand("root", "Root the tree by its taxonomy, or an outgroup.", _EXAMPLES)
@flags.tree_and_taxonomy
@flags.output(
    OutputFile(or_package=True),
    "Write the tree to this file. For a reference package, write a new package,"
    " unless the name ends like a tree file's (.nwk, .tre).",
    default="-",
    metavar="PATH",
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
@flags.input_file(
    "--like", "TREE", "Take the root from this rooted tree, which shares leaves or taxa."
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
