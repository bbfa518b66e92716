"""`taxcord-rppr info` and `taxcord-rppr convex_taxids`."""

import click

from taxcord.rppr.cli.options import (
    help_option,
    output_options,
    output_path,
    package_option,
    switch,
)
from taxcord.rppr.cli.streams import show_result


@click.command()
@package_option()
@switch("--taxonomic", "Give the number of taxa and the badness at each rank.")
@switch("--csv", "Write CSV instead of padded columns.")
@output_options
@help_option()
def info(
    package: str, taxonomic: bool, csv: bool, output: str | None, out_dir: str, prefix: str
) -> None:
    """Describe a reference package."""
    from taxcord.rppr import packages

    if taxonomic:
        path = output_path(output, out_dir, prefix)
        packages.tabulate_badness(package).deliver(path or show_result, padded=not csv)
    else:
        show_result(packages.describe(package))


@click.command("convex_taxids")
@package_option()
@switch("--no-csv", "Write padded columns instead of CSV.")
@output_options
@help_option()
def convex_taxids(
    package: str, no_csv: bool, output: str | None, out_dir: str, prefix: str
) -> None:
    """List the taxa that share no edge with another."""
    from taxcord.rppr import packages

    path = output_path(output, out_dir, prefix)
    packages.tabulate_convex_taxa(package).deliver(path or show_result, padded=no_csv)
