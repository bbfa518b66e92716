"""Delivering a result, and the exit status that goes with it."""

import sys
from collections.abc import Sequence
from typing import Any

import taxcord
from taxcord.api.outputs import printable
from taxcord.cli.console import Exit, delivering, emit, tell
from taxcord.cli.paths import OutputFolder

CHECK_FOLDER = OutputFolder(
    *("summary.json", "report.html", "leaves.tsv", "taxa.tsv", "ties.tsv", "discord.xml"),
    *("figtree.nex", "itol/tree.nwk", "itol/*_taxa.txt", "itol/*_conflicts.txt"),
    *("itol/*_branches.txt", "itol/README.txt", "splits.tsv", "project.json"),
)


def show(result: Any, as_json: bool) -> None:
    emit(result.to_json() if as_json else printable(str(result)))


def deliver_folder(
    result: "taxcord.PruneResult | taxcord.ExportResult",
    output: str | None,
    as_json: bool,
    what: str,
) -> None:
    if output is not None:
        result.write(output)
    show(result, as_json)
    if output is not None:
        tell(f"Saved in {output}.")
    elif not as_json:
        tell(f"Nothing was written; -o DIR saves {what}.")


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
