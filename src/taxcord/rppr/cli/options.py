"""The flags that rppr's subcommands share."""

from collections.abc import Callable
from pathlib import Path

import click

from taxcord import UsageError
from taxcord.cli.inputs import CommandT
from taxcord.rppr.cli.streams import say
from taxcord.write.destinations import check_file


def switch(name: str, description: str) -> Callable[[CommandT], CommandT]:
    """A flag that flips each time it is given."""
    return click.option(name, count=True, callback=lambda _, __, n: n % 2 == 1, help=description)


def help_option(status: int = 0) -> Callable[[CommandT], CommandT]:
    def show(context: click.Context, _: click.Parameter, wanted: bool) -> None:
        if wanted:
            say(context.get_help())
            context.exit(status)

    return click.help_option("--help", "-help", callback=show)


def package_option(*, required: bool = True) -> Callable[[CommandT], CommandT]:
    return click.option(
        "-c", "package", metavar="PKG", required=required, help="Reference package."
    )


def output_options(function: CommandT) -> CommandT:
    for option in (
        click.option("--prefix", metavar="TEXT", default="", help="Put this before FILE's name."),
        click.option("--out-dir", metavar="DIR", default="", help="Put FILE in this folder."),
        click.option("-o", "output", metavar="FILE", help="Write to this file."),
    ):
        function = option(function)
    return function


def output_path(output: str | None, out_dir: str, prefix: str) -> Path | None:
    if output is None and (out_dir or prefix):
        raise UsageError("--out-dir and --prefix need -o")
    if output is None:
        return None
    check_file(path := Path(out_dir, prefix + output))
    return path
