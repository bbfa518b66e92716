"""From the inputs of a batch to one task per tree, reading a file only when its turn comes."""

import io
import os
from collections.abc import Iterator
from dataclasses import dataclass, replace
from hashlib import sha256

from taxcord.model.errors import InputError, UsageError
from taxcord.project.batches.work import Job
from taxcord.read.package import is_package, open_package, read_role
from taxcord.read.taxonomies.sources import package_source
from taxcord.read.trees.detect import check_number, tree_path
from taxcord.read.trees.entries import TreeEntry
from taxcord.read.trees.stream import check_burn_in, name_inputs, stream_trees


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
        self.expected = len(self._given)  # the number of trees, taking one for each unread file

    def tasks(self, job: Job) -> Iterator[Task | tuple[Place, InputError]]:
        order, only = 0, job.prepared.options.tree_number
        if only is not None and self._burn_in:
            raise UsageError("give either --tree-number or --burn-in, not both")
        for name, tree in self._given:
            try:
                tree, own_job = _open(tree, job)
                trees = list(stream_trees(tree, job.prepared.options.encoding, self._burn_in))
                check_number(only, len(trees), name)
            except InputError as error:
                yield Place(order, name), error
                order += 1
                continue
            trees = trees if only is None else [trees[only - 1]]
            self.expected += len(trees) - 1
            for number, entry in trees:
                yield Task(Place(order, name, number, entry.title), own_job, entry)
                order += 1


def _open(tree: object, job: Job) -> tuple[object, Job]:
    path = tree_path(tree)
    if path is None or not is_package(path):
        return tree, job
    package, prepared = open_package(path), job.prepared
    if prepared.source is None and "seq_info" in package.files:
        source = package_source(package, prepared.taxdump, prepared.options)
        job = Job.of(replace(prepared, source=source), job.settings)
    data, file = read_role(package, "tree")
    stored = io.BytesIO(data)
    stored.name = file
    return stored, job
