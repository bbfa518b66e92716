"""The folder that `check -o` writes."""

from collections.abc import Callable, Collection, Iterator, Mapping

from taxcord.concordance.replicates import Shares
from taxcord.cut.per_rank import Discord
from taxcord.model.messages import progress
from taxcord.model.paths import StrPath
from taxcord.write.files import staged_folder
from taxcord.write.results.check_tables import cut_leaf_table, format_splits, format_ties
from taxcord.write.tsv import format_tsv
from taxcord.write.viewers.discord_xml import format_discord
from taxcord.write.viewers.figtree import format_figtree
from taxcord.write.viewers.itol import itol_files

_WRITERS: dict[str, Callable[[Discord], str | bytes]] = {
    "discord.xml": format_discord,
    "figtree.nex": format_figtree,
}


# Files that only some runs write. Left over from an earlier run they would mislead.
_OCCASIONAL = (
    "ties.tsv",
    "splits.tsv",
    "unmatched-*.tsv",
    "itol/README.txt",
    "itol/*_taxa.txt",
    "itol/*_conflicts.txt",
    "itol/*_branches.txt",
)
_OF_SOME_SEQUENCES = ("alignment.fasta", "tree-model.json", "sequences.fasta")


def write_check(
    discord: Discord,
    shares: Shares,
    made: Mapping[str, str],
    folder: StrPath,
    carried: Collection[str] = (),
) -> None:
    """`made` has the files that show further analyses, by name."""
    inputs = discord.dataset.input_paths
    outdated = (*_OCCASIONAL, *(_OF_SOME_SEQUENCES if "records.tsv" in made else ()))
    with staged_folder(folder, inputs, outdated, carried) as scratch:
        for name, content in _files(discord, shares, made):
            (scratch / name).parent.mkdir(exist_ok=True)
            (scratch / name).write_bytes(content.encode() if isinstance(content, str) else content)


def _files(
    discord: Discord, shares: Shares, made: Mapping[str, str]
) -> Iterator[tuple[str, str | bytes]]:
    yield from made.items()
    if discord.settings.split_cost is not None:
        yield "splits.tsv", format_splits(discord)
    if discord.settings.ties:
        yield "ties.tsv", format_ties(discord, shares)
    progress("writing leaves.tsv")
    yield "leaves.tsv", format_tsv(*cut_leaf_table(discord, shares))
    for name, writer in _WRITERS.items():
        progress(f"writing {name}")
        yield name, writer(discord)
    yield from itol_files(discord).items()
