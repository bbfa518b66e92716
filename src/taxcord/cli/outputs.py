"""The flags, files and exit statuses that go with a result."""

import sys
from collections.abc import Sequence

import click

import taxcord
from taxcord.cli.console import Exit, delivering, emit
from taxcord.cli.paths import OutputFolder

CHECK_FOLDER = OutputFolder(
    *("summary.json", "report.html", "leaves.tsv", "taxa.tsv", "ties.tsv", "discord.xml"),
    *("figtree.nex", "itol/tree.nwk", "itol/*_taxa.txt", "itol/*_conflicts.txt"),
    *("itol/*_branches.txt", "itol/README.txt", "splits.tsv", "project.json"),
)
json_option = click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")
fail_option = click.option(
    "--fail-on-discord", is_flag=True, help="Exit with status 4 if any leaf is cut or taxon split."
)


def deliver_proposals(
    result: "taxcord.RelabelResult | taxcord.ReviseResult",
    output: str,
    corrected: str | None,
    as_json: bool,
) -> None:
    with delivering():
        if corrected is not None:
            result.write_corrected(corrected)
        if output != "-":
            result.write(output)
        if as_json:
            emit(result.to_json())
        elif output == "-":
            emit(result.to_tsv())


def exit_for(ranks: "Sequence[taxcord.RankResult]", fail_on_discord: bool = False) -> None:
    # A cut that is not proven may be larger than needed, but discord there is.
    if fail_on_discord and any(
        (rank.cut or rank.splits) if rank.new is None else rank.new for rank in ranks
    ):
        sys.exit(Exit.DISCORD)
    if not all(rank.optimal for rank in ranks):
        sys.exit(Exit.LIMIT_REACHED)
