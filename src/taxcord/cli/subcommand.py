"""What every command has: the flags for input, `--help` in groups, and a check of its paths."""

from collections.abc import Callable
from typing import Any

import click

from taxcord.cli.inputs import INPUT_OPTIONS
from taxcord.cli.paths import check_outputs, expand_trees

_READING = {option.name for option in INPUT_OPTIONS}
_GROUPS = {
    "What counts as agreement": {
        *("strong", "unrooted", "polytomies", "split_cost"),
        *("ranks", "min_support", "weights", "protect"),
    },
    "Time and cores": {"time_limit", "ties", "threads", "jobs", "dask"},
    "Reading the files (taxcord inspect shows what is assumed without these)": _READING,
}


def subcommand(name: str, summary: str, examples: str) -> Callable[[Any], click.Command]:
    epilog = f"\b\nExamples:{examples}"  # \b keeps click from wrapping the lines
    return click.command(name, _Subcommand, short_help=summary, epilog=epilog)


class _Subcommand(click.Command):
    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        self.params += INPUT_OPTIONS

    def invoke(self, ctx: click.Context) -> Any:
        expand_trees(ctx.params)
        check_outputs(self.params, ctx.params)
        return super().invoke(ctx)

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        """A flag that is in no group is the command's own, and comes first."""
        sections: dict[str, list[tuple[str, str]]] = {"Options": [], **{t: [] for t in _GROUPS}}
        for flag in self.get_params(ctx):
            if isinstance(flag, click.Option) and (record := flag.get_help_record(ctx)):
                titles = (title for title, names in _GROUPS.items() if flag.name in names)
                sections[next(titles, "Options")].append(record)
        for title, records in sections.items():
            if records:
                with formatter.section(title):
                    formatter.write_dl(records)
