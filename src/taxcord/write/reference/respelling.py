"""Names and ids without the characters that a format reserves."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import count

import numpy as np

from taxcord.model.messages import counted, examples, note
from taxcord.model.tree import Tree

Respelled = list[tuple[str, str, str]]  # the rank of a name if it has one, its old and new spelling


class Respeller:
    """Replaces reserved characters by `_`, with a number at the end where two names would meet."""

    def __init__(self, reserved: str, names: Iterable[str], rank: str = "") -> None:
        self._reserved, self._rank = re.compile(reserved), rank
        self._taken = set(names)
        self._spellings: dict[str, str] = {}

    def spell(self, name: str) -> str:
        if not self._reserved.search(name):
            return name
        if name not in self._spellings:
            stem = self._reserved.sub("_", name)
            choices = (f"{stem}_{number}" if number > 1 else stem for number in count(1))
            self._spellings[name] = next(choice for choice in choices if choice not in self._taken)
            self._taken.add(self._spellings[name])
        return self._spellings[name]

    def spell_leaves(self, tree: Tree) -> Tree:
        names = tree.leaf_names.tolist()
        places = [n for n, name in enumerate(names) if name and self._reserved.search(name)]
        if not places:
            return tree
        nodes, quotes = tree.leaves[np.array(places)], tree.quotes.copy()
        quotes[nodes] = 0
        labels = tree.labels.replace(nodes, [self.spell(names[place]) for place in places])
        return replace(tree, labels=labels, quotes=quotes)

    @property
    def respelled(self) -> Respelled:
        return [(self._rank, *pair) for pair in self._spellings.items()]


def tell_of_respelled(respelled: Sequence[tuple[str, str, str]], format: str) -> None:
    names = [new for rank, _, new in respelled if rank]
    ids = [new for rank, _, new in respelled if not rank]
    for kind, spellings in (("name", names), ("id", ids)):
        if spellings:
            note(
                f"replaced characters that {format} reserves in {counted(len(spellings), kind)},"
                f" now {examples(spellings, len(spellings), 3)}"
            )
