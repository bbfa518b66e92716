"""The `taxcord` command."""

import gc
import os
import sys
from importlib import import_module
from importlib.util import find_spec

import click

import taxcord
from taxcord.api.outputs import is_closed_pipe
from taxcord.cli.console import Exit, reporting
from taxcord.cli.progress import say

# In the order of the work, which is how --help lists them.
COMMANDS = (
    "inspect",
    "check",
    "root",
    "relabel",
    "revise",
    "export",
    "curate",
    "prune",
    "decorate",
    "plot",
    "batch",
)
_M_ARENA_MAX = -8  # from malloc.h
_EXAMPLES = """\b
Examples:
  taxcord curate reference.fasta taxonomy.tsv -o results
  taxcord check tree.nwk taxonomy.tsv -o results
  taxcord revise tree.nwk taxonomy.tsv -o changes.tsv
  taxcord export tree.nwk taxonomy.tsv --changes changes.tsv -o curated
"""


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = import_module(f"taxcord.cli.{cmd_name}").command
        return command

    def invoke(self, ctx: click.Context) -> object:
        _share_heap()
        with reporting():
            return super().invoke(ctx)


def _share_heap() -> None:
    """glibc gives each thread its own heap, so that none can reuse what another has freed."""
    if sys.platform == "linux":
        import ctypes

        if mallopt := getattr(ctypes.CDLL(None), "mallopt", None):
            mallopt(_M_ARENA_MAX, 1)


def _show_version(context: click.Context, _: click.Parameter, wanted: bool) -> None:
    if not wanted or context.resilient_parsing:
        return
    loops = find_spec("taxcord.model.tree_loops")
    compiled = loops is not None and not str(loops.origin).endswith(".py")
    build = "compiled" if compiled else "uncompiled: reinstall with a C compiler for full speed"
    click.echo(f"taxcord {taxcord.__version__} ({build})")
    context.exit()


@click.group(
    cls=_Commands, epilog=_EXAMPLES, context_settings={"help_option_names": ["-h", "--help"]}
)
@click.option(
    "--version",
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=_show_version,
    help="Show the version, and whether the inner loops are compiled.",
)
def cli() -> None:
    """Reconcile a phylogenetic tree with a taxonomy.

    The commands stand in the order of the work: find where the two disagree, list repairs, review
    them, and write the result. If you have sequences and no tree, start with curate. Each command
    has its own --help.
    """


def main() -> None:
    # Nothing here multiplies matrices, and starting a thread per core slows NumPy's import.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # A large table is many small objects with no cycles, which the collector would scan in vain.
    gc.set_threshold(200_000)
    try:
        cli(sys.argv[1:], prog_name="taxcord")
    except OSError as error:  # such as --help on a full disk, which click prints by itself
        if not is_closed_pipe(error):
            say(f"error: {error}")
        os._exit(Exit.BAD_INPUT)
