"""The flags that say what agreement means and how hard to try."""

import click

from taxcord.cli.inputs import CommandT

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
time_limit_option = click.option(
    "--time-limit",
    type=click.FloatRange(min=0),
    metavar="SECONDS",
    help="Per rank. Past it the cut is valid but not proven, and the exit status is 3. "
    "It replaces the fixed amount of work that ties get; inf is no limit at all.",
)
split_cost_option = click.option(
    "--split-cost",
    type=float,
    metavar="X",
    help="Let a taxon keep further parts, each at the cost of X leaves. 2.5 is a good start.",
)
no_ties_option = click.option(
    "--no-ties",
    "ties",
    is_flag=True,
    flag_value=False,
    default=True,
    help="Take the first smallest cut found, and do not tell forced from tied leaves.",
)


def reading_options(command: CommandT) -> CommandT:
    return _strong(_polytomies(command))
