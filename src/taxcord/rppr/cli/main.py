"""The `taxcord-rppr` command."""

import os
import re
import sys
from collections.abc import Sequence

import click

import taxcord
from taxcord.cli.console import OUT_OF_MEMORY, Exit, is_out_of_memory
from taxcord.rppr.cli.convexify import convexify
from taxcord.rppr.cli.options import help_option, switch
from taxcord.rppr.cli.reroot import reroot
from taxcord.rppr.cli.streams import STDERR, say, showing_warnings
from taxcord.rppr.cli.tables import convex_taxids, info

_BAD_USAGE, _FAILURE = 1, 2  # the other way round from taxcord's
_COMMANDS = (convex_taxids, convexify, info, reroot)


class _Subcommands(click.Group):
    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name in self.commands or cmd_name.startswith("-"):
            return super().get_command(ctx, cmd_name)
        # On stderr, so that it is seen even where a table was expected on stdout.
        say(f"error: the subcommand {cmd_name!r} is not provided by taxcord-rppr", STDERR)
        if cmd_name in ("reclass", "infer"):
            say("For new labels for suspect or unlabeled leaves, run: taxcord relabel PKG", STDERR)
        else:
            say(f"It provides: {', '.join(self.commands)}", STDERR)
        raise click.exceptions.Exit(_BAD_USAGE)


@click.group(cls=_Subcommands, commands=_COMMANDS, invoke_without_command=True)
@switch("--quiet", "No progress lines and no warnings.")
@click.option("--version", is_flag=True, help="Show the version.")
@click.option("--cmds", is_flag=True, help="List the subcommands.")
@help_option(_BAD_USAGE)
@click.pass_context
def cli(context: click.Context, quiet: bool, version: bool, cmds: bool) -> None:
    """A stand-in for pplacer's rppr, built on taxcord."""
    if version or cmds:
        names = "\n".join(str(command.name) for command in _COMMANDS)
        say(f"taxcord-rppr {taxcord.__version__}" if version else names)
        context.exit()
    if context.invoked_subcommand is None:
        say(context.get_help())
        context.exit(_BAD_USAGE)
    context.with_resource(showing_warnings(not quiet))


def run(arguments: Sequence[str]) -> int:
    """The exit status."""
    words = [
        part
        for word in arguments
        for part in (word.split("=", 1) if re.match("-[cot]=", word) else [word])
    ]
    try:
        return cli.main(words, prog_name="taxcord-rppr", standalone_mode=False) or 0
    except click.UsageError as error:
        usage = f"{error.ctx.get_usage()}\n" if error.ctx else ""
        say(f"{usage}error: {error.format_message()}")
        return _BAD_USAGE
    except (taxcord.InputError, taxcord.UsageError) as error:
        say(f"error: {error}", STDERR)
    except click.Abort:
        os._exit(Exit.INTERRUPTED)  # a normal exit would wait for a solver's thread
    except (MemoryError, ImportError, RuntimeError, OSError) as error:
        if not is_out_of_memory(error):
            raise
        say(f"error: {OUT_OF_MEMORY}", STDERR)
    return _FAILURE


def main() -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # makes NumPy quicker to import
    sys.exit(run(sys.argv[1:]))
