"""A pruning as text for people, as a folder of files, and as a reference package."""

from collections.abc import Iterable, Iterator
from itertools import islice

import numpy as np

from taxcord.model.arrays import Flags, where
from taxcord.model.dataset import Dataset
from taxcord.model.errors import InputError
from taxcord.model.messages import counted, examples, warn
from taxcord.model.package import Package
from taxcord.model.paths import StrPath
from taxcord.model.written import as_written
from taxcord.pruning.removal import Pruning
from taxcord.write.alignments import filter_alignment, filter_sequence_table
from taxcord.write.files import staged_folder
from taxcord.write.lineages import format_lineages
from taxcord.write.reference.caches import refuse_stale_caches
from taxcord.write.sequences import write_fasta

Records = Iterable[tuple[str, bytes]]  # the header and the lines of each sequence

REMOVED, REMOVED_COLUMNS = "removed.tsv", ("leaf", "rank", "taxon", "decision")
_SEQUENCES = "sequences.fasta"
_MOST_SHOWN = 20
_FILTERS = {
    "aln_fasta": filter_alignment,
    "aln_sto": filter_alignment,
    "seq_info": filter_sequence_table,
}


def removed_rows(pruning: Pruning) -> Iterator[tuple[str, str, str, str]]:
    """Each removed leaf, with the highest rank at which it conflicts and its taxon there."""
    ranks, leaves = pruning.dataset.chosen_ranks, where(pruning.removed)
    names, places = pruning.dataset.tree.leaf_names.take(leaves), pruning.obstacle[leaves]
    for name, leaf, place in zip(names, leaves.tolist(), places.tolist(), strict=True):
        yield name, ranks[place].name, ranks[place].taxon_of(leaf), ""


def describe_pruning(pruning: Pruning, *, with_leaves: bool = True) -> str:
    count, leaves = int(pruning.removed.sum()), counted(len(pruning.removed), "leaf", "leaves")
    ranks = pruning.dataset.chosen_ranks
    scope = ranks[0].name if len(ranks) == 1 else f"all {len(ranks)} ranks"
    if not count:
        return f"Removed 0 of {leaves}: tree and taxonomy already agree at {scope}.\n"
    weighed = "" if pruning.dataset.weights is None else f" (weight {pruning.cost:,.10g})"
    lines = [f"Removed {count:,} of {leaves}{weighed}; the rest agree at {scope}."]
    lines += _describe_bound(pruning)
    if with_leaves:
        shown = list(islice(removed_rows(pruning), _MOST_SHOWN))
        width = max(len(name) for name, *_ in shown)
        lines += [f"  {name:{width}}  {rank} {taxon}" for name, rank, taxon, _ in shown]
        if count > len(shown):
            lines.append(f"  and {count - len(shown):,} more (--json lists them all)")
    return "\n".join([*lines, *_describe_losses(pruning)]) + "\n"


def _describe_bound(pruning: Pruning) -> Iterator[str]:
    bound = f"The lower bound is {pruning.lower_bound:,.10g}"
    if pruning.spared:
        bound += f" for keeping this many taxa at {pruning.spared.name}"
    if pruning.optimal:
        yield f"{bound}, so this is minimal."
        return
    yield f"{bound}, and no removed leaf can be put back alone."
    if pruning.is_finished:
        yield "The weights have too many digits for a closer bound."
    elif pruning.settings.time_limit is None:
        yield "The search used up its budget; --time-limit SECONDS lets it go on."
    else:
        yield "The search reached the time limit."


def _describe_losses(pruning: Pruning) -> Iterator[str]:
    if pruning.lost:
        yield "Taxa that lose all their leaves:"
    width = max((len(rank.name) for rank, _ in pruning.lost), default=0)
    for rank, lost in pruning.lost:
        names = examples(rank.taxon_names.take(lost), len(lost), 3)
        yield f"  {rank.name:{width}}  {len(lost):,} of {np.count_nonzero(rank.sizes()):,}: {names}"
    spared = pruning.spared
    if spared is None:
        if pruning.lost:
            yield "--keep-taxa RANK keeps a leaf of each where that is possible."
        return
    count = sum(len(lost) for rank, lost in pruning.lost if rank.name == spared.name)
    if not count:
        yield f"Every taxon at {spared.name} keeps a leaf."
    elif count == pruning.fewest_lost:
        yield f"No pruning keeps more taxa at {spared.name}."
    else:
        fewest = f"at least {pruning.fewest_lost:,} must go"
        yield f"No way was found to keep more taxa at {spared.name}; {fewest}."


def write_pruned_files(
    pruning: Pruning,
    newick: str,
    removed: str,
    records: Records | None,
    path: StrPath,
    *,
    is_carried: bool,
) -> None:
    """`is_carried` says that the table `removed` has the work of the one in the folder now."""
    dataset, kept = pruning.dataset, ~pruning.removed
    taxonomy = dataset.taxonomy.take(where(kept), dataset.tree.leaf_names.take(kept))
    files = {
        "tree.nwk": newick,
        "lineages.tsv": format_lineages(as_written(taxonomy, dataset, dataset.source_rows[kept])),
        REMOVED: removed,
    }
    if records is not None:
        refuse_stale_caches(path, _SEQUENCES, "lineages.tsv")
    with staged_folder(
        path, dataset.input_paths, [_SEQUENCES], carried=[REMOVED] * is_carried
    ) as folder:
        for name, text in files.items():
            (folder / name).write_bytes(text.encode())
        if records is not None:
            with (folder / _SEQUENCES).open("wb") as stream:
                write_fasta(stream, records)


def write_pruned_package(pruning: Pruning, package: Package, newick: str, path: StrPath) -> None:
    from taxcord.write.package import write_package

    dataset = pruning.dataset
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
    ranks = ", ".join(rank.name for rank in dataset.chosen_ranks)
    entry = f"Pruned {leaves} with taxcord, for agreement at {ranks}"
    write_package(package, path, replacements, entry, dataset.input_paths)


def _sequence_names(dataset: Dataset, leaves: Flags) -> set[str]:
    """A leaf may be spelled one way in the tree and another in the package's tables."""
    rows = dataset.source_rows[leaves]
    listed = dataset.source_taxonomy.row_names.take(rows[rows >= 0])
    return {*dataset.tree.leaf_names.take(leaves), *listed}
