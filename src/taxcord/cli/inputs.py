"""The flags for input. Every command has them, under the names of `InputOptions`."""

import click

from taxcord.cli.paths import INPUT_PATH

INPUT_OPTIONS = (
    click.Option(
        ["--rank", "ranks"], metavar="NAME", multiple=True, help="Use only this rank. Repeatable."
    ),
    click.Option(
        ["--taxdump"],
        type=INPUT_PATH,
        help="Look up taxids in this NCBI taxdump: a folder, zip or tar.gz.",
    ),
    click.Option(
        ["--column"],
        metavar="NAME",
        multiple=True,
        help="The column of lineages or taxids, by heading or number. Repeat it to list ranks.",
    ),
    click.Option(
        ["--name-column"], metavar="NAME", help="The column of leaf names, by heading or number."
    ),
    click.Option(["--sheet"], metavar="NAME", help="The sheet of an Excel workbook."),
    click.Option(
        ["--rank-names"], metavar="A,B,...", help="Names for the ranks, from general to specific."
    ),
    click.Option(
        ["--leaf-pattern"],
        metavar="REGEX",
        help="Look each leaf up by the part of its name that this matches, or its first group.",
    ),
    click.Option(
        ["--placeholder", "placeholders"],
        metavar="NAME",
        multiple=True,
        help="Take this name for no taxon, like 'uncultured'. * is any text. Repeatable.",
    ),
    click.Option(
        ["--real-name", "real_names"],
        metavar="NAME",
        multiple=True,
        help="Keep this placeholder, open name or trinomial as a taxon. * is any text. Repeatable.",
    ),
    click.Option(
        ["--literal"],
        is_flag=True,
        help="Guess nothing: each column after the name is a rank, each filled cell a taxon.",
    ),
    click.Option(
        ["--weights"],
        type=INPUT_PATH,
        metavar="FILE",
        help="A table of leaf names and positive weights. Leaves not listed weigh 1.",
    ),
    click.Option(
        ["--protect"],
        type=INPUT_PATH,
        metavar="FILE",
        help="Never cut, remove or relabel these leaves, such as type strains: one to a line.",
    ),
    click.Option(
        ["--min-support"],
        type=float,
        metavar="X",
        help="Collapse branches with support below X first. 0.7 and 70 mean the same.",
    ),
    click.Option(
        ["--encoding"],
        metavar="NAME",
        help="The encoding of files that are not Unicode: cp1250, ...",
    ),
    click.Option(
        ["--tree-number"],
        type=int,
        metavar="N",
        help="In a file of several trees, take tree N and not the first.",
    ),
    click.Option(
        ["--threads"],
        type=int,
        metavar="N",
        help="Use N threads. By default, all usable cores. No result depends on it.",
    ),
)
