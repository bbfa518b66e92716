"""`--help` with its flags in groups, which are the same on every command."""

import click

from taxcord.cli.inputs import input_options

_READING = {option.name for option in click.command()(input_options(lambda: None)).params}
_GROUPS = {
    "What counts as agreement": {
        *("strong", "unrooted", "polytomies", "split_cost"),
        *("ranks", "min_support", "weights", "protect"),
    },
    "Time and cores": {"time_limit", "ties", "threads", "jobs", "dask"},
    "Reading the files (taxcord inspect shows what is assumed without these)": _READING,
}


class GroupedCommand(click.Command):
    """A flag that is in no group is the command's own, and comes first."""

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        sections: dict[str, list[tuple[str, str]]] = {"Options": [], **{t: [] for t in _GROUPS}}
        for flag in self.get_params(ctx):
            if isinstance(flag, click.Option) and (record := flag.get_help_record(ctx)):
                titles = (title for title, names in _GROUPS.items() if flag.name in names)
                sections[next(titles, "Options")].append(record)
        for title, records in sections.items():
            if records:
                with formatter.section(title):
                    formatter.write_dl(records)


def grouped(command: click.Command) -> GroupedCommand:
    return GroupedCommand(
        command.name,
        callback=command.callback,
        params=command.params,
        help=command.help,
        short_help=command.short_help,
        epilog=command.epilog,
    )
