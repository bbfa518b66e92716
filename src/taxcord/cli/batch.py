"""`taxcord batch`."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

import taxcord
from taxcord.cli.console import Exit, emit, printable, tell
from taxcord.cli.inputs import INPUT_PATH, input_options
from taxcord.cli.outputs import exit_for, fail_option, json_option
from taxcord.cli.paths import OutputFolder
from taxcord.cli.solver_options import (
    no_ties_option,
    reading_options,
    split_cost_option,
    time_limit_option,
)

if TYPE_CHECKING:
    from concurrent.futures import Executor

_FAILURES_SHOWN = 10

_EXAMPLES = """\b
Examples:
  taxcord batch genes/*.nwk --taxonomy taxonomy.tsv --jobs 4 -o results
  taxcord batch bootstraps.nwk --taxonomy taxonomy.tsv --min-support 70 --json
"""


@click.command("batch", short_help="Check many trees against one taxonomy.", epilog=_EXAMPLES)
@click.argument("trees", metavar="TREE...", type=INPUT_PATH, nargs=-1, required=True)
@click.option(
    "--taxonomy", type=INPUT_PATH, metavar="FILE", help="Without it each tree must bring its own."
)
@click.option(
    "-o",
    "--output",
    metavar="DIR",
    type=OutputFolder("trees.tsv", "leaves.tsv", "summary.json", "checkpoint"),
    help="Save the tables here, and each tree's result at once, so that a rerun resumes.",
)
@json_option
@fail_option
@click.option(
    "-j", "--jobs", type=click.IntRange(min=1), default=1, metavar="N", help="Use N processes."
)
@click.option("--dask", metavar="ADDRESS", help="Use the Dask cluster with this scheduler.")
@reading_options
@split_cost_option
@no_ties_option
@time_limit_option
@input_options
def command(
    output: str | None, as_json: bool, fail_on_discord: bool, dask: str | None, **options: Any
) -> None:
    """Check gene trees or bootstrap replicates, and count how often each leaf is cut.

    Every tree in every TREE file is checked. A tree that cannot be is reported, the others go on,
    and the exit status is 1.
    """
    if dask is not None and options["jobs"] != 1:
        raise taxcord.UsageError("give either --jobs or --dask, not both")
    checkpoint = None if output is None else Path(output, "checkpoint")
    with nullcontext() if dask is None else _cluster(dask) as executor:
        result = taxcord.batch(executor=executor, checkpoint=checkpoint, **options)
    if output is not None:
        result.write(output)
    emit(result.to_json() if as_json else printable(str(result)))
    if output is not None:
        tell(f"Saved in {output}: trees.tsv, leaves.tsv and summary.json.")
    if _report_failures(result):
        sys.exit(Exit.BAD_INPUT)
    exit_for([rank for tree in result.trees for rank in tree.ranks], fail_on_discord)


def _report_failures(result: "taxcord.BatchResult") -> bool:
    """An error is shown once, however many trees it is about."""
    failed: dict[str, list[taxcord.TreeResult]] = {}
    for tree in result.trees:
        if tree.error is not None:
            failed.setdefault(tree.error, []).append(tree)
    for error, (tree, *others) in list(failed.items())[:_FAILURES_SHOWN]:
        if tree.number is not None:
            more = f" and {len(others):,} more" if others else ""
            error = f"{tree.file}, tree {tree.number}{more}" + (
                error.removeprefix(tree.file) if error.startswith(tree.file) else f": {error}"
            )
        tell(f"error: {error}")
    if len(failed) > _FAILURES_SHOWN:
        tell(f"error: and {len(failed) - _FAILURES_SHOWN:,} more; --json or -o lists them all")
    return bool(failed)


@contextmanager
def _cluster(address: str) -> Iterator["Executor"]:
    try:
        from distributed import Client
    except ImportError:
        raise taxcord.UsageError("--dask needs Dask: pip install 'taxcord[dask]'") from None
    try:
        client = Client(address, set_as_default=False)
    except (OSError, ValueError) as error:
        raise taxcord.InputError(f"no Dask scheduler answers at {address}: {error}") from None
    with client:
        if not client.nthreads():
            tell(f"warning: the cluster at {address} has no workers yet; waiting for them")
        yield client.get_executor(pure=False)
