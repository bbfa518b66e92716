"""`taxcord-rppr reroot`."""

import click

from taxcord import UsageError
from taxcord.rppr.cli.options import help_option, output_options, output_path, package_option
from taxcord.rppr.cli.streams import show_progress


@click.command(context_settings={"allow_extra_args": True})
@package_option()
@output_options
@help_option()
@click.pass_context
def reroot(
    context: click.Context, package: str, output: str | None, out_dir: str, prefix: str
) -> None:
    """Write the package's tree, rooted by its taxonomy at a node."""
    from taxcord.rppr import packages

    path = output_path(output, out_dir, prefix)
    if path is None:
        raise UsageError("reroot needs -o FILE; the package itself is never changed")
    if context.args:
        raise UsageError(f"reroot takes only flags, and was given {context.args[0]!r}")
    packages.reroot(package, path, show_progress)
