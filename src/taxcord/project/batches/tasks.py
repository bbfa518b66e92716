"""From the inputs of a batch to one task per tree, reading a file only when its turn comes."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from hashlib import sha256

from taxcord.model.errors import InputError, UsageError
from taxcord.model.messages import warn
from taxcord.project.batches.work import Job
from taxcord.read.package import is_package, open_package, read_role
from taxcord.read.source import STANDARD_INPUT, display_name
from taxcord.read.taxonomies.sources import package_source
from taxcord.read.trees.detect import check_number, list_trees, split_trees, tree_path
from taxcord.read.trees.entries import TreeEntry
from taxcord.read.trees.objects import find_root


@dataclass(frozen=True)
class Place:
    """Which tree of the batch."""

    order: int
    file: str
    number: int | None = None  # None for a file that could not be read
    title: str = ""

    def __str__(self) -> str:
        return self.file if self.number is None else f"{self.file}, tree {self.number}"


@dataclass(frozen=True, eq=False)
class Task:
    place: Place
    job: Job
    entry: TreeEntry

    def key(self) -> str:
        """Differs whenever the outcome might. Its messages name the file, so that counts too."""
        digest = sha256(self.job.digest.encode())
        for part in (os.fsencode(self.place.file), *self.entry.content()):
            digest.update(sha256(part).digest())
        return digest.hexdigest()


class Inputs:
    """The files, texts and objects of a batch."""

    def __init__(self, trees: object) -> None:
        self._given = list(_without_repeats(_name_inputs(trees)))
        if not self._given:
            raise UsageError("a batch needs at least one tree")
        self.trees = [tree for _, tree in self._given]
        self.paths = tuple(filter(None, map(tree_path, self.trees)))
        self.expected = len(self._given)  # the number of trees, taking one for each unread file

    def tasks(self, job: Job) -> Iterator[Task | tuple[Place, InputError]]:
        order, only = 0, job.prepared.options.tree_number
        for name, tree in self._given:
            try:
                entries, own_job = _open(tree, job)
                check_number(only, len(entries), name)
            except InputError as error:
                yield Place(order, name), error
                order += 1
                continue
            numbers = range(1, len(entries) + 1) if only is None else [only]
            self.expected += len(numbers) - 1
            for number in numbers:
                entry = entries[number - 1]
                yield Task(Place(order, name, number, entry.title), own_job, entry)
                order += 1


def _open(tree: object, job: Job) -> tuple[Sequence[TreeEntry], Job]:
    path, encoding = tree_path(tree), job.prepared.options.encoding
    if path is None or not is_package(path):
        return list_trees(tree, encoding)[0], job
    package, prepared = open_package(path), job.prepared
    if prepared.source is None and "seq_info" in package.files:
        source = package_source(package, prepared.taxdump, prepared.options)
        job = Job.of(replace(prepared, source=source), job.settings)
    return split_trees(*read_role(package, "tree"), encoding), job


def _name_inputs(trees: object) -> Iterator[tuple[str, object]]:
    if isinstance(trees, Mapping):
        yield from ((str(name), tree) for name, tree in trees.items())
        return
    # Open files and the trees of other libraries can be iterated too.
    is_one = isinstance(trees, str | bytes) or hasattr(trees, "readline")
    if is_one or not isinstance(trees, Iterable) or find_root(trees) is not None:
        trees = [trees]
    for number, tree in enumerate(trees, 1):
        path = tree if isinstance(tree, str) and tree == STANDARD_INPUT else tree_path(tree)
        yield (f"input {number}" if path is None else display_name(path)), tree


def _without_repeats(inputs: Iterable[tuple[str, object]]) -> Iterator[tuple[str, object]]:
    seen = set()
    for name, tree in inputs:
        if name in seen:
            warn(f"{name} is given more than once, and is counted once")
        else:
            seen.add(name)
            yield name, tree
