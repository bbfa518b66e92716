"""The arguments and flags that several commands have."""

from collections.abc import Callable
from typing import Any

import click

from taxcord.cli.paths import INPUT_PATH, OutputFile

Function = Callable[..., Any]
Flag = Callable[[Function], Function]


def input_file(name: str, metavar: str, help: str, *, multiple: bool = False) -> Flag:
    return click.option(name, type=INPUT_PATH, metavar=metavar, multiple=multiple, help=help)


def output_file(name: str, help: str) -> Flag:
    return click.option(name, type=OutputFile(), help=help)


def output(kind: click.Path, help: str, **settings: Any) -> Flag:
    return click.option("-o", "--output", type=kind, help=help, **settings)


def tree_and_taxonomy(command: Function) -> Function:
    command = click.argument("taxonomy", type=INPUT_PATH, required=False)(command)
    return click.argument("tree", type=INPUT_PATH)(command)


def replicates(command: Function) -> Function:
    help = (
        "Bootstraps, posterior samples or gene trees. Each finding gets the share of them that"
        " show it. Repeatable."
    )
    return input_file("--replicates", "FILE", help, multiple=True)(burn_in(command))


def reading(command: Function) -> Function:
    return _strong(_polytomies(command))


decisions = click.option(
    "--decisions",
    type=INPUT_PATH,
    metavar="FILE",
    multiple=True,
    help="Fill in the decisions, names and notes of this earlier table where they fit. Repeatable.",
)
burn_in = click.option(
    "--burn-in",
    type=float,
    default=0,
    metavar="X",
    help="Pass over the first X trees of each file of trees, or below 1 that fraction, as in 0.25.",
)
as_json = click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")
fail_on_discord = click.option(
    "--fail-on-discord", is_flag=True, help="Exit with status 4 if any leaf is cut or taxon split."
)
_strong = click.option(
    "--strong", is_flag=True, help="Require every taxon to be monophyletic in the rooted tree."
)
_polytomies = click.option(
    "--polytomies",
    type=click.Choice(["soft", "hard"]),
    default="soft",
    show_default=True,
    help="Soft lets taxa meet at a polytomy; hard counts that as a conflict.",
)
time_limit = click.option(
    "--time-limit",
    type=click.FloatRange(min=0),
    metavar="SECONDS",
    help="Per rank. Past it the cut is valid but not proven, and the exit status is 3. "
    "It replaces the fixed amount of work that ties get; inf is no limit at all.",
)
split_cost = click.option(
    "--split-cost",
    type=float,
    metavar="X",
    help="Let a taxon keep further parts, each at the cost of X leaves. 2.5 is a good start.",
)
no_ties = click.option(
    "--no-ties",
    "ties",
    is_flag=True,
    flag_value=False,
    default=True,
    help="Take the first smallest cut found, and do not tell forced from tied leaves.",
)
