"""From the inputs of a batch to one task per tree, reading a file only when its turn comes."""

import os
from collections.abc import Iterator
from dataclasses import dataclass, replace
from hashlib import sha256

from taxcord.model.errors import InputError, UsageError
from taxcord.model.memory_file import MemoryFile
from taxcord.project.batches.work import Job
from taxcord.read.load import Prepared
from taxcord.read.package import is_package, open_package, read_role
from taxcord.read.taxonomies.sources import package_source
from taxcord.read.trees.detect import check_number, no_such_tree, tree_path
from taxcord.read.trees.entries import TreeEntry
from taxcord.read.trees.stream import TreeStreams, check_burn_in, name_inputs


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

    def __init__(self, trees: object, burn_in: float = 0) -> None:
        self._given, self._burn_in = name_inputs(trees), check_burn_in(burn_in)
        if not self._given:
            raise UsageError("a batch needs at least one tree")
        self.trees = [tree for _, tree in self._given]
        self.paths = tuple(filter(None, map(tree_path, self.trees)))
        self.expected = len(self._given)  # about how many trees, with one for each unread file
        self.taxonomies: dict[str, Prepared] = {}  # by name, of those that were read with their own

    def tasks(self, job: Job) -> Iterator[Task | tuple[Place, InputError]]:
        order, only = 0, job.prepared.options.tree_number
        if only is not None and self._burn_in:
            raise UsageError("give either --tree-number or --burn-in, not both")
        check_number(only)
        streams = TreeStreams(job.prepared.options.encoding, self._burn_in)
        for name, tree in self._given:
            others, given = self.expected - 1, 0
            try:
                tree, own_job = _open(tree, job)
                if name in self.taxonomies:
                    own_job = Job.of(self.taxonomies[name], job.settings, job.unrooted)
                trees = streams.of(tree)
                for number, entry in trees if only is None else [_choose(trees, only, name)]:
                    given += 1
                    self.expected = others + (max(given, streams.expected) if only is None else 1)
                    yield Task(Place(order, name, number, entry.title), own_job, entry)
                    order += 1
            except InputError as error:
                self.expected = others + given + 1
                yield Place(order, name), error
                order += 1
            else:
                self.expected = others + given
        streams.finish()


def _choose(trees: Iterator[tuple[int, TreeEntry]], only: int, name: str) -> tuple[int, TreeEntry]:
    count = 0
    for count, entry in trees:
        if count == only:
            return count, entry
    raise no_such_tree(only, count, name)


def _open(tree: object, job: Job) -> tuple[object, Job]:
    path = tree_path(tree)
    if path is None or not is_package(path):
        return tree, job
    package, prepared = open_package(path), job.prepared
    if prepared.source is None and "seq_info" in package.files:
        source = package_source(package, prepared.taxdump, prepared.options)
        job = Job.of(replace(prepared, source=source), job.settings, job.unrooted)
    data, file = read_role(package, "tree")
    return MemoryFile(file, data), job
