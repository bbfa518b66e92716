"""The `taxcord-rppr` command and its subcommands."""

import os
import re
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

import taxcord
from taxcord.cli.console import OUT_OF_MEMORY, Exit, is_out_of_memory
from taxcord.cli.flags import Flag, Function
from taxcord.rppr.cli.streams import STDERR, say, show_progress, show_result, showing_warnings
from taxcord.write.destinations import check_file

_BAD_USAGE, _FAILURE = 1, 2  # the other way round from taxcord's


def _switch(name: str, description: str) -> Flag:
    """A flag that flips each time it is given."""
    return click.option(name, count=True, callback=lambda _, __, n: n % 2 == 1, help=description)


def _help_option(status: int = 0) -> Flag:
    def show(context: click.Context, _: click.Parameter, wanted: bool) -> None:
        if wanted:
            say(context.get_help())
            context.exit(status)

    return click.help_option("--help", "-help", callback=show)


def _package_option(*, required: bool = True) -> Flag:
    return click.option(
        "-c", "package", metavar="PKG", required=required, help="Reference package."
    )


def _output_options(function: Function) -> Function:
    for option in (
        click.option("--prefix", metavar="TEXT", default="", help="Put this before FILE's name."),
        click.option("--out-dir", metavar="DIR", default="", help="Put FILE in this folder."),
        click.option("-o", "output", metavar="FILE", help="Write to this file."),
    ):
        function = option(function)
    return function


def _output_path(output: str | None, out_dir: str, prefix: str) -> Path | None:
    if output is None and (out_dir or prefix):
        raise taxcord.UsageError("--out-dir and --prefix need -o")
    if output is None:
        return None
    check_file(path := Path(out_dir, prefix + output))
    return path


@click.command(context_settings={"allow_extra_args": True})
@_package_option(required=False)
@click.option("--tree", metavar="FILE", help="A Newick tree, instead of a package.")
@click.option("--colors", metavar="FILE", help="With --tree: CSV of leaf name and color.")
@click.option("--cut-seqs", metavar="FILE", help="Write the leaves to cut as CSV.")
@click.option("-t", "discord", metavar="FILE", help="Write phyloXML with those leaves in red.")
@_switch("--node-numbers", "Put node numbers in the phyloXML.")
@click.option("--alternates", metavar="FILE", help="Write other taxa for the cut leaves as CSV.")
@_switch("--all-alternates", "Do not filter the alternates by taxonomy.")
@click.option("--timing", metavar="FILE", help="Write the solver's time per rank as CSV.")
@click.option("--limit-rank", metavar="R1,R2", multiple=True, help="Solve only these ranks.")
@click.option("--cutoff", type=int, metavar="N", help="Skip ranks whose badness exceeds N.")
@_switch("--rooted", "Require strong convexity: each taxon owns whole clades.")
@_switch("--naive", "Overrides --rooted, as in rppr. The solver stays the same.")
@_switch("--no-early", "Accepted, and has no effect.")
@_switch("--check-all-ranks", "Accepted, and has no effect.")
@_help_option()
def convexify(package: str | None, tree: str | None, colors: str | None, **flags: Any) -> None:
    """Find the fewest leaves to cut so that each rank is convex."""
    from taxcord.rppr.convexify import Request, convexify_package, convexify_tree

    request = Request(
        ranks=tuple(name for names in flags["limit_rank"] for name in names.split(",")),
        cutoff=flags["cutoff"],
        strong=flags["rooted"] and not flags["naive"],
        cut_seqs=flags["cut_seqs"],
        discord=flags["discord"],
        node_numbers=flags["node_numbers"],
        alternates=flags["alternates"],
        all_alternates=flags["all_alternates"],
        timing=flags["timing"],
    )
    for path in (request.cut_seqs, request.discord, request.alternates, request.timing):
        if path is not None:
            check_file(path, filter(None, (package, tree, colors)))
    if package is not None:
        convexify_package(package, request, show_progress)
    elif tree is None or colors is None:
        raise click.UsageError("convexify needs -c, or both --tree and --colors")
    elif convexify_tree(tree, colors, request, show_progress):
        say("skipped: already convex")  # rppr prints this one even under --quiet


@click.command(context_settings={"allow_extra_args": True})
@_package_option()
@_output_options
@_help_option()
@click.pass_context
def reroot(
    context: click.Context, package: str, output: str | None, out_dir: str, prefix: str
) -> None:
    """Write the package's tree, rooted by its taxonomy at a node."""
    from taxcord.rppr import packages

    path = _output_path(output, out_dir, prefix)
    if path is None:
        raise taxcord.UsageError("reroot needs -o FILE; the package itself is never changed")
    if context.args:
        raise taxcord.UsageError(f"reroot takes only flags, and was given {context.args[0]!r}")
    packages.reroot(package, path, show_progress)


@click.command()
@_package_option()
@_switch("--taxonomic", "Give the number of taxa and the badness at each rank.")
@_switch("--csv", "Write CSV instead of padded columns.")
@_output_options
@_help_option()
def info(
    package: str, taxonomic: bool, csv: bool, output: str | None, out_dir: str, prefix: str
) -> None:
    """Describe a reference package."""
    from taxcord.rppr import packages

    if taxonomic:
        path = _output_path(output, out_dir, prefix)
        packages.tabulate_badness(package).deliver(path or show_result, padded=not csv)
    else:
        show_result(packages.describe(package))


@click.command("convex_taxids")
@_package_option()
@_switch("--no-csv", "Write padded columns instead of CSV.")
@_output_options
@_help_option()
def convex_taxids(
    package: str, no_csv: bool, output: str | None, out_dir: str, prefix: str
) -> None:
    """List the taxa that share no edge with another."""
    from taxcord.rppr import packages

    path = _output_path(output, out_dir, prefix)
    packages.tabulate_convex_taxa(package).deliver(path or show_result, padded=no_csv)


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
@_switch("--quiet", "No progress lines and no warnings.")
@click.option("--version", is_flag=True, help="Show the version.")
@click.option("--cmds", is_flag=True, help="List the subcommands.")
@_help_option(_BAD_USAGE)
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
