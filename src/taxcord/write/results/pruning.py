"""A pruning as text for people, as a folder of files, and as a reference package."""

from collections.abc import Iterator

import numpy as np

from taxcord.model.arrays import Flags, where
from taxcord.model.dataset import Dataset
from taxcord.model.errors import InputError
from taxcord.model.messages import counted, warn
from taxcord.model.package import Package
from taxcord.model.paths import StrPath
from taxcord.pruning.removal import Pruning
from taxcord.write.alignments import filter_alignment, filter_sequence_table
from taxcord.write.files import staged_folder
from taxcord.write.lineages import format_lineages
from taxcord.write.tsv import format_tsv

REMOVED_COLUMNS = ("leaf", "rank", "taxon")
_MOST_SHOWN = 20
_FILTERS = {
    "aln_fasta": filter_alignment,
    "aln_sto": filter_alignment,
    "seq_info": filter_sequence_table,
}


def removed_rows(pruning: Pruning) -> Iterator[tuple[str, str, str]]:
    """Each removed leaf, with the highest rank at which it is cut and its taxon there."""
    ranks, leaves = pruning.discord.ranks, where(pruning.removed)
    if not len(leaves):
        return
    highest = np.argmax([solved.subcoloring.cut[leaves] for solved in ranks], axis=0)
    names = pruning.discord.dataset.tree.leaf_names.take(leaves)
    for name, leaf, place in zip(names, leaves.tolist(), highest.tolist(), strict=True):
        yield name, ranks[place].rank.name, ranks[place].rank.taxon_of(leaf)


def describe_pruning(pruning: Pruning) -> str:
    count, leaves = int(pruning.removed.sum()), counted(len(pruning.removed), "leaf", "leaves")
    ranks = pruning.discord.ranks
    scope = ranks[0].rank.name if len(ranks) == 1 else f"all {len(ranks)} ranks"
    if not count:
        return f"Removed 0 of {leaves}: tree and taxonomy already agree at {scope}.\n"
    weighed = "" if pruning.discord.dataset.weights is None else f" (weight {pruning.cost:,.10g})"
    if pruning.cost == pruning.lower_bound:
        verdict = "so this is minimal"
    else:
        verdict = "and no removed leaf can be put back alone"
    lines = [
        f"Removed {count:,} of {leaves}{weighed}; the rest agree at {scope}.",
        f"The lower bound is {pruning.lower_bound:,.10g}, {verdict}.",
    ]
    shown = [row for row, _ in zip(removed_rows(pruning), range(_MOST_SHOWN), strict=False)]
    width = max(len(name) for name, _, _ in shown)
    lines += [f"  {name:{width}}  {rank} {taxon}" for name, rank, taxon in shown]
    if count > len(shown):
        lines.append(f"  and {count - len(shown):,} more (--json lists them all)")
    return "\n".join(lines) + "\n"


def write_pruned_files(pruning: Pruning, newick: str, path: StrPath) -> None:
    dataset, kept = pruning.discord.dataset, ~pruning.removed
    taxonomy = dataset.taxonomy.take(where(kept), dataset.tree.leaf_names.take(kept))
    files = {
        "tree.nwk": newick,
        "lineages.tsv": format_lineages(taxonomy),
        "removed.tsv": format_tsv(REMOVED_COLUMNS, removed_rows(pruning)),
    }
    with staged_folder(path, dataset.input_paths) as folder:
        for name, text in files.items():
            (folder / name).write_bytes(text.encode())


def write_pruned_package(pruning: Pruning, package: Package, newick: str, path: StrPath) -> None:
    from taxcord.write.package import write_package

    dataset = pruning.discord.dataset
    removed = _sequence_names(dataset, pruning.removed) - _sequence_names(dataset, ~pruning.removed)
    replacements = {"tree": newick.encode()}
    for role in _FILTERS.keys() & package.files.keys():
        file = f"{package.path}/{package.files[role]}"
        try:
            stored = package.read(package.files[role])
        except InputError:
            continue  # `write_package` warns of a file that is missing
        data = package.decompress(stored, file)
        replacements[role] = _FILTERS[role](data, removed, file)
        if removed and replacements[role] == data:
            warn(f"{file} names none of the removed leaves, and is copied whole")
    leaves = counted(int(pruning.removed.sum()), "leaf", "leaves")
    ranks = ", ".join(solved.rank.name for solved in pruning.discord.ranks)
    entry = f"Pruned {leaves} with taxcord, for agreement at {ranks}"
    write_package(package, path, replacements, entry, dataset.input_paths)


def _sequence_names(dataset: Dataset, leaves: Flags) -> set[str]:
    """A leaf may be spelled one way in the tree and another in the package's tables."""
    rows = dataset.source_rows[leaves]
    listed = dataset.source_taxonomy.row_names.take(rows[rows >= 0])
    return {*dataset.tree.leaf_names.take(leaves), *listed}
