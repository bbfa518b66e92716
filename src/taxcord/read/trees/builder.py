"""Gather a tree node by node, for the sources that are not Newick."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from taxcord.model.errors import InputError
from taxcord.model.messages import counted, examples, note
from taxcord.model.texts import Texts
from taxcord.model.tree import Tree
from taxcord.read import limits
from taxcord.read.trees.entries import EmbeddedTaxon, TreeSource

_SUPPORTED_LABEL = re.compile(r"[\d.]+(?:/[\d.]+)*:|[\d.]+(?:/[\d.]+)+$")  # 95:g__Bacillus, 80/95


class TreeBuilder:
    """A `TreeEntry` to which nodes are added in preorder."""

    fault: InputError | None = None  # of a broken tree among others

    def __init__(self, file: str, format: str) -> None:
        self.file, self.format, self.title = file, format, ""
        self.marked_unrooted = False
        self.parent: list[int] = []
        self.labels: list[str] = []
        self.lengths: list[str] = []
        self.supports: dict[int, list[str]] = {}
        self.comments: dict[int, str] = {}  # with their brackets
        self.attributes: list[dict[str, object]] = []  # by leaf
        self.taxa: dict[int, tuple[EmbeddedTaxon, ...]] = {}
        self.sequence_names: dict[int, str] = {}
        self._leaves = 0

    def add(self, parent: int) -> int:
        node = len(self.parent)
        self._leaves += node == 0 or parent != node - 1
        limits.check_tree_size(self._leaves, node + 1, self.file)
        self.parent.append(parent)
        self.labels.append("")
        self.lengths.append("")
        return node

    def walk(self, root: Any, children: Callable[[Any], Any]) -> Iterator[tuple[int, Any]]:
        """Add a node for each item under `root`, and give both."""
        todo = [(root, -1)]
        while todo:
            item, parent = todo.pop()
            yield (node := self.add(parent)), item
            todo += [(child, node) for child in reversed(children(item))]

    def add_taxon(self, node: int, taxon: EmbeddedTaxon) -> None:
        self.taxa[node] = (*self.taxa.get(node, ()), taxon)

    def content(self) -> tuple[bytes, ...]:
        return (repr(vars(self)).encode(),)

    def parse(self) -> TreeSource:
        if self.fault:
            raise self.fault
        labels = self.labels.copy()
        inner = set(self.parent[1:])
        self._name_leaves(labels, [node for node in range(len(self.parent)) if node not in inner])
        comments = [self.comments.get(node, "") for node in range(len(self.parent))]
        supports = {node: "/".join(parts) for node, parts in self.supports.items() if node in inner}
        # All supports go to one place: the inner labels, or else comments as RAxML writes them.
        named = [labels[node] for node in inner if labels[node]]
        in_labels = not named or any(map(_SUPPORTED_LABEL.match, named))
        for node, support in supports.items():
            if not in_labels:
                comments[node] = f"[{support}]{comments[node]}"
            elif not _SUPPORTED_LABEL.match(labels[node]):
                labels[node] = f"{support}:{labels[node]}".removesuffix(":")
        tree = Tree.build(self.parent, labels, self.lengths)
        tree = replace(tree, branch_comments=Texts.of(comments))
        return TreeSource(
            tree, self.file, self.taxa, self.format, self.marked_unrooted, self.attributes
        )

    def _name_leaves(self, labels: list[str], leaves: Sequence[int]) -> None:
        """Call a nameless leaf after its sequence or taxon, with a number if that is taken."""
        taken = {labels[leaf] for leaf in leaves}
        uses: Counter[str] = Counter()
        numbered = []
        for leaf in leaves:
            if labels[leaf] or not (stem := self._stand_in(leaf)):
                continue
            name = stem
            while name in taken:
                uses[stem] += 1
                name = f"{stem} #{uses[stem] + 1}"
            if name != stem:
                numbered.append(name)
            labels[leaf] = name
            taken.add(name)
        if numbered:
            note(
                f"{self.file}: leaves without a name are called after their sequence or taxon;"
                f" {counted(len(numbered), 'repeat')} got a number:"
                f" {examples(numbered, len(numbered), 3)}"
            )

    def _stand_in(self, leaf: int) -> str:
        names = [self.sequence_names.get(leaf, "")]
        for taxon in reversed(self.taxa.get(leaf, ())):
            names += [taxon.scientific_name, taxon.code, taxon.id, taxon.common_name]
        return next(filter(None, names), "")
