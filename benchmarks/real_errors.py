"""Score `taxcord relabel --corrected` on real errors, beside the bare smallest cuts.

    python -m benchmarks.real_errors TREE GIVEN CURATED

GIVEN and CURATED are two taxonomies of the same leaves, such as NCBI's and GTDB's. CURATED only
judges. The home of a given taxon is the curated taxon that has over half of its leaves.

recall      of the leaves that the curators moved to another taxon's home, the share that is parted
            from its own taxon, by a new name or by none
precision   of the leaves that are parted, the share that the curators have away from their home
names lost  leaves with the same genus name in both taxonomies, which end without that name
"""

import logging
import tempfile
from collections import Counter, defaultdict
from pathlib import Path

import click

import taxcord
from benchmarks.timing import print_table
from taxcord.read.load import load

Names = dict[str, str]  # by leaf, where it has a name at that rank

_RANKS = ("order", "family", "genus")
_NO_TAXON = ("unclassified", "uncultured", "incertae")
_PATH = click.Path(exists=True, path_type=Path)


def read_names(tree: Path, taxonomy: Path) -> dict[str, Names]:
    dataset = load(tree, taxonomy, literal=True)
    leaves = dataset.tree.leaf_names.tolist()
    return {
        rank.name: {leaf: name for row, leaf in enumerate(leaves) if (name := rank.taxon_of(row))}
        for rank in dataset.taxonomy.ranks
    }


def judge(given: Names, repaired: Names, curated: Names) -> tuple[float, float]:
    """Recall and precision at one rank."""
    taxa = defaultdict(list)
    for leaf, name in given.items():
        if leaf in curated and not any(word in name.lower() for word in _NO_TAXON):
            taxa[name].append(leaf)
    homes, away, parted = set(), set(), set()
    for leaves in taxa.values():
        ((home, count),) = Counter(curated[leaf] for leaf in leaves).most_common(1)
        if count > len(leaves) / 2:
            homes.add(home)
            at_home = Counter(repaired.get(leaf) for leaf in leaves if curated[leaf] == home)
            ((usual, _),) = at_home.most_common(1)
            away.update(leaf for leaf in leaves if curated[leaf] != home)
            parted.update(leaf for leaf in leaves if not usual or repaired.get(leaf) != usual)
    moved = {leaf for leaf in away if curated[leaf] in homes}
    return len(moved & parted) / max(len(moved), 1), len(parted & away) / max(len(parted), 1)


@click.command(help=__doc__)
@click.argument("tree", type=_PATH)
@click.argument("taxonomy", metavar="GIVEN", type=_PATH)
@click.argument("curation", metavar="CURATED", type=_PATH)
def main(tree: Path, taxonomy: Path, curation: Path) -> None:
    logging.getLogger("taxcord").setLevel(logging.ERROR)
    given, curated = read_names(tree, taxonomy), read_names(tree, curation)
    with tempfile.TemporaryDirectory() as folder:
        corrected = Path(folder) / "corrected.tsv"
        taxcord.relabel(tree, taxonomy).write_corrected(corrected)
        relabeled = read_names(tree, corrected)
    cuts = {rank.rank: set(rank.cut) for rank in taxcord.check(tree, taxonomy).ranks}
    uncut = {
        rank: {leaf: name for leaf, name in given[rank].items() if leaf not in cuts[rank]}
        for rank in _RANKS
    }
    confirmed = {
        leaf for leaf, name in given["genus"].items() if curated["genus"].get(leaf) == name
    }
    rows: list[list[object]] = []
    for method, repaired in (("relabel", relabeled), ("the cut", uncut)):
        lost = sum(repaired["genus"].get(leaf) != given["genus"][leaf] for leaf in confirmed)
        for rank in _RANKS:
            recall, precision = judge(given[rank], repaired[rank], curated[rank])
            f1 = 2 * recall * precision / (recall + precision or 1)
            rows.append([method, rank, recall, precision, f1, lost if rank == "genus" else ""])
    print_table(["method", "rank", "recall", "precision", "F1", "names lost"], rows)


if __name__ == "__main__":
    main()
