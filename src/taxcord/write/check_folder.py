"""The folder that `check -o` writes."""

from collections.abc import Callable

from taxcord.convexity.discord import Discord
from taxcord.model.messages import progress
from taxcord.write.check_tables import format_leaves, format_taxa, format_ties
from taxcord.write.figtree import format_figtree
from taxcord.write.files import StrPath, staged_folder
from taxcord.write.itol import itol_files
from taxcord.write.phyloxml import format_discord
from taxcord.write.report import format_report

_WRITERS: dict[str, Callable[[Discord], str | bytes]] = {
    "leaves.tsv": format_leaves,
    "taxa.tsv": format_taxa,
    "ties.tsv": format_ties,
    "discord.xml": format_discord,
    "figtree.nex": format_figtree,
    "report.html": format_report,
}


def write_check(discord: Discord, summary: str, folder: StrPath) -> None:
    with staged_folder(folder, discord.dataset.input_paths) as scratch:

        def save(name: str, content: str | bytes) -> None:
            (scratch / name).parent.mkdir(exist_ok=True)
            (scratch / name).write_bytes(content.encode() if isinstance(content, str) else content)

        save("summary.json", summary)
        for name, writer in _WRITERS.items():
            progress(f"writing {name}")
            save(name, writer(discord))
        for name, content in itol_files(discord).items():
            save(name, content)
