"""`taxcord batch`."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

import taxcord
from taxcord.cli import flags
from taxcord.cli.console import Exit, tell
from taxcord.cli.outputs import show
from taxcord.cli.paths import INPUT_PATH, OutputFolder
from taxcord.cli.subcommand import subcommand

if TYPE_CHECKING:
    from concurrent.futures import Executor

_FAILURES_SHOWN = 10

_EXAMPLES = """
  taxcord batch genes/*.nwk --taxonomy taxonomy.tsv --jobs 4 -o results
  taxcord batch run1.t run2.t --taxonomy taxonomy.tsv --burn-in 0.25 --json
"""


@subcommand("batch", "Check many trees against one taxonomy.", _EXAMPLES)
@click.argument("trees", metavar="TREE...", type=INPUT_PATH, nargs=-1, required=True)
@flags.input_file("--taxonomy", "FILE", "Without it each tree must bring its own.")
@flags.output(
    OutputFolder(
        *("trees.tsv", "leaves.tsv", "taxa.tsv", "summary.json", "checkpoint"),
        *("report.html", "figure.svg", "figure.pdf"),
    ),
    "Save the tables, a report and a figure here. A rerun resumes from what is done.",
)
@flags.burn_in
@click.option(
    "--unrooted",
    is_flag=True,
    help="Judge taxa without the root in every tree, as when some lack the outgroup.",
)
@flags.as_json
@flags.fail_on_discord
@click.option(
    "-j", "--jobs", type=click.IntRange(min=1), default=1, metavar="N", help="Use N processes."
)
@click.option("--dask", metavar="ADDRESS", help="Use the Dask cluster with this scheduler.")
@flags.reading
@flags.split_cost
@flags.no_ties
@flags.time_limit
def command(
    output: str | None, as_json: bool, fail_on_discord: bool, dask: str | None, **options: Any
) -> None:
    """Tell which taxa fail in most of many trees, and where a stray sample lies.

    Every tree in every TREE file is checked: gene trees, bootstrap replicates or a posterior
    sample. A tree that cannot be is reported, the others go on, and the exit status is 1.
    """
    if dask is not None and options["jobs"] != 1:
        raise taxcord.UsageError("give either --jobs or --dask, not both")
    checkpoint = None if output is None else Path(output, "checkpoint")
    with nullcontext() if dask is None else _cluster(dask) as executor:
        result = taxcord.batch(executor=executor, checkpoint=checkpoint, **options)
    if output is not None:
        result.write(output)
    show(result, as_json)
    if output is not None:
        tell(f"Saved in {output}. Open {Path(output, 'report.html')} in a browser.")
    # Not from `result.trees`, which would bring every tree's result into memory.
    if _report_failures(result):
        sys.exit(Exit.BAD_INPUT)
    ranks = result._outcomes.cut_sizes.values()
    if fail_on_discord and any(rank.agree < rank.sizes.total() for rank in ranks):
        sys.exit(Exit.DISCORD)
    if any(rank.proven < rank.sizes.total() for rank in ranks):
        sys.exit(Exit.LIMIT_REACHED)


def _report_failures(result: "taxcord.BatchResult") -> bool:
    """An error is shown once, however many trees it is about."""
    errors = result._outcomes.errors()
    for one in errors[:_FAILURES_SHOWN]:
        text, file = one.text, one.first.file
        if one.first.number is not None:
            more = f" and {one.trees - 1:,} more" if one.trees > 1 else ""
            cause = text.removeprefix(file) if text.startswith(file) else f": {text}"
            text = f"{one.first}{more}{cause}"
        tell(f"error: {text}")
    if len(errors) > _FAILURES_SHOWN:
        tell(f"error: and {len(errors) - _FAILURES_SHOWN:,} more; --json or -o lists them all")
    return bool(errors)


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
