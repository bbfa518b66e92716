"""What the tree readers hand over."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import PurePath
from typing import Protocol

from taxcord.model.tree import Tree


@dataclass(frozen=True)
class EmbeddedTaxon:
    """A phyloXML taxonomy element. What it leaves out is empty."""

    scientific_name: str = ""
    rank: str = ""
    code: str = ""
    id: str = ""
    provider: str = ""  # of the id
    common_name: str = ""


@dataclass(frozen=True, eq=False)
class TreeSource:
    tree: Tree
    file: str  # what messages call the input
    taxa: Mapping[int, tuple[EmbeddedTaxon, ...]] = field(default_factory=dict)  # by node
    format: str = "Newick"
    marked_unrooted: bool = False  # by [&U], or phyloXML's rooted="false"
    attributes: Sequence[Mapping[str, object]] = ()  # by leaf, in Auspice JSON

    @property
    def name(self) -> str:
        """The file without its folders, for titles."""
        return PurePath(self.file).name


class TreeEntry(Protocol):
    """One tree of a file, which can be sent to another process and parsed there."""

    @property
    def title(self) -> str:
        """The name that the file gives the tree, if any."""

    def content(self) -> tuple[bytes, ...]:
        """All that decides the tree: entries with equal content give equal trees."""

    def parse(self) -> TreeSource: ...
