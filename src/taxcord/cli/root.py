"""`taxcord root`."""

from typing import Any

import click

import taxcord
from taxcord.cli.console import emit
from taxcord.cli.inputs import input_arguments, input_options


@click.command("root", short_help="Root the tree by its taxonomy.")
@input_arguments
@click.option(
    "-o",
    "--output",
    type=click.Path(),
    default="-",
    metavar="PATH",
    help="Write the tree to this file. For a reference package, write a new package,"
    " unless the name ends like a tree file's (.nwk, .tre).",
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
    "--json", "as_json", is_flag=True, help="Print JSON with all taxonomic roots and the tree."
)
@input_options
def command(output: str, no_convexify: bool, as_json: bool, **options: Any) -> None:
    """Root the tree by its taxonomy, and print it as Newick.

    The highest rank with more than one taxon decides, once the fewest leaves that conflict with the
    tree are set aside. All leaves, distances and supports are kept.
    """
    result = taxcord.root(convexify=not no_convexify, **options)
    if output != "-":
        result.write(output)
    if as_json:
        emit(result.to_json())
    elif output == "-":
        emit(result.newick)
