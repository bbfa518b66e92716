"""A tree with its leaves matched to a taxonomy: what readers make and analyses take."""

from dataclasses import dataclass, replace

from taxcord.model.arrays import Flags, Floats, Ints
from taxcord.model.origin import Origin
from taxcord.model.package import Package
from taxcord.model.taxonomy import Rank, Taxonomy
from taxcord.model.tree import Tree


@dataclass(frozen=True, eq=False)
class Dataset:
    tree: Tree  # as read: for distances, and for writing
    supported_tree: Tree  # the same leaves in the same order, with weak branches collapsed
    taxonomy: Taxonomy  # one row per leaf; every rank at which some leaf has a taxon
    chosen_ranks: tuple[Rank, ...]  # those of `taxonomy.ranks` that were asked for
    source_taxonomy: Taxonomy  # every row that was read, with the ranks and colors of `taxonomy`
    source_rows: Ints  # by leaf: its row in `source_taxonomy`, or -1
    weights: Floats | None = None  # by leaf, positive
    package: Package | None = None
    name: str = "tree"  # the tree's file name, for titles and messages
    input_paths: tuple[str, ...] = ()  # every file or folder read, which no output may replace
    tree_format: str = "Newick"
    marked_unrooted: bool = False  # whether the file says so, as with [&U]
    origin: Origin | None = None  # how the taxonomy was written; None in taxcord-rppr
    protected: Flags | None = None  # by leaf: never to be cut, removed or relabeled
    threads: int = 1  # that an analysis may use; no result depends on it

    def also_from(self, *paths: str) -> "Dataset":
        return replace(self, input_paths=(*self.input_paths, *paths))
