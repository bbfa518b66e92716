"""The arguments and flags for input, which are the same on every command."""

from collections.abc import Callable
from typing import Any, TypeVar

import click

CommandT = TypeVar("CommandT", bound=Callable[..., Any])

# The readers check paths themselves, so that a missing file is bad input and not bad usage.
INPUT_PATH = click.Path(readable=False, allow_dash=True)

decisions_option = click.option(
    "--decisions",
    type=INPUT_PATH,
    metavar="FILE",
    multiple=True,
    help="Fill in the decisions, names and notes of this earlier table where they fit. Repeatable.",
)

burn_in_option = click.option(
    "--burn-in",
    type=float,
    default=0,
    metavar="X",
    help="Pass over the first X trees of each file of trees, or below 1 that fraction, as in 0.25.",
)

_replicates_option = click.option(
    "--replicates",
    type=INPUT_PATH,
    metavar="FILE",
    multiple=True,
    help="Bootstraps, posterior samples or gene trees. Each finding gets the share of them that"
    " show it. Repeatable.",
)


def replicates_options(command: CommandT) -> CommandT:
    return _replicates_option(burn_in_option(command))


_OPTIONS = (
    click.option(
        "--rank", "ranks", metavar="NAME", multiple=True, help="Use only this rank. Repeatable."
    ),
    click.option(
        "--taxdump",
        type=INPUT_PATH,
        help="Look up taxids in this NCBI taxdump: a folder, zip or tar.gz.",
    ),
    click.option(
        "--column",
        metavar="NAME",
        multiple=True,
        help="The column of lineages or taxids, by heading or number. Repeat it to list ranks.",
    ),
    click.option(
        "--name-column", metavar="NAME", help="The column of leaf names, by heading or number."
    ),
    click.option("--sheet", metavar="NAME", help="The sheet of an Excel workbook."),
    click.option(
        "--rank-names", metavar="A,B,...", help="Names for the ranks, from general to specific."
    ),
    click.option(
        "--leaf-pattern",
        metavar="REGEX",
        help="Look each leaf up by the part of its name that this matches, or its first group.",
    ),
    click.option(
        "--placeholder",
        "placeholders",
        metavar="NAME",
        multiple=True,
        help="Take this name for no taxon, like 'uncultured'. * is any text. Repeatable.",
    ),
    click.option(
        "--real-name",
        "real_names",
        metavar="NAME",
        multiple=True,
        help="Keep this placeholder, open name or trinomial as a taxon. * is any text. Repeatable.",
    ),
    click.option(
        "--literal",
        is_flag=True,
        help="Guess nothing: each column after the name is a rank, each filled cell a taxon.",
    ),
    click.option(
        "--weights",
        type=INPUT_PATH,
        metavar="FILE",
        help="A table of leaf names and positive weights. Leaves not listed weigh 1.",
    ),
    click.option(
        "--protect",
        type=INPUT_PATH,
        metavar="FILE",
        help="Never cut, remove or relabel these leaves, such as type strains: one to a line.",
    ),
    click.option(
        "--min-support",
        type=float,
        metavar="X",
        help="Collapse branches with support below X first. 0.7 and 70 mean the same.",
    ),
    click.option(
        "--encoding", metavar="NAME", help="The encoding of files that are not Unicode: cp1250, ..."
    ),
    click.option(
        "--tree-number",
        type=int,
        metavar="N",
        help="In a file of several trees, take tree N and not the first.",
    ),
    click.option(
        "--threads",
        type=int,
        metavar="N",
        help="Use N threads. By default, all usable cores. No result depends on it.",
    ),
)


def input_arguments(command: CommandT) -> CommandT:
    """TREE [TAXONOMY]."""
    command = click.argument("taxonomy", type=INPUT_PATH, required=False)(command)
    return click.argument("tree", type=INPUT_PATH)(command)


def input_options(command: CommandT) -> CommandT:
    """The flags, which arrive under the names of `InputOptions`."""
    for option in reversed(_OPTIONS):
        command = option(command)
    return command
