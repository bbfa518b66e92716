"""The trees of a file one after another, less a burn-in, in memory that does not grow with them."""

import io
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, suppress
from fractions import Fraction
from functools import partial
from numbers import Real
from typing import IO

from taxcord.model.errors import InputError, UsageError
from taxcord.model.messages import counted, note, quietly, warn
from taxcord.read import limits, source
from taxcord.read.archives import starts_archive
from taxcord.read.decoding import utf8_chunks
from taxcord.read.source import Chunks
from taxcord.read.trees.detect import is_written, open_tree, path_or_pipe, split_text, tree_member
from taxcord.read.trees.entries import TreeEntry
from taxcord.read.trees.newick import Cutter, NewickEntry, warn_of_break
from taxcord.read.trees.objects import convert_object, find_root

_BLOCK = 1 << 18
_FILES_NOTED = 4

_Group = tuple[list[TreeEntry], float]  # successive trees, and the share of the file read with them


def check_burn_in(value: object) -> float:
    """A number of trees, or below 1 a fraction of them."""
    if isinstance(value, Real) and not isinstance(value, bool):
        number = float(value)
        if 0 < number < 1:
            return number
        if number >= 0 and number.is_integer():
            return int(number)
    raise UsageError(
        "the burn-in must be a whole number of trees, such as 1000, or a fraction below 1, such as"
        f" 0.25 for the first quarter of each file, not {value!r}"
    )


class TreeStreams:
    """Reads files in turn, each less the burn-in. Past a few files, `finish` notes it for all."""

    def __init__(self, encoding: str | None = None, burn_in: float = 0) -> None:
        self.encoding, self.burn_in = encoding, check_burn_in(burn_in)
        self.expected = 0  # an estimate of how many trees the present file will give in all
        self._files = self._burnt = self._count = 0  # the last two, of the files without a note

    def of(self, tree: object) -> Iterator[tuple[int, TreeEntry]]:
        """Each tree after the burn-in, with its number in the file. A fault comes after them."""
        with ExitStack() as stack:
            is_fraction = 0 < self.burn_in < 1
            file, groups = _open(tree, self.encoding, is_fraction, stack)
            total = count = 0
            if is_fraction:
                with quietly(), suppress(InputError):  # the second pass reports it all
                    for entries, _ in groups:
                        total += len(entries)
            # By way of its decimals, since 0.29 * 100 is less than 29.
            burnt = int(Fraction(str(self.burn_in)) * total if is_fraction else self.burn_in)
            for entries, share in groups:
                self.expected = (total or round((count + len(entries)) / share)) - burnt
                yield from list(enumerate(entries, count + 1))[max(0, burnt - count) :]
                count += len(entries)
        if burnt >= count:
            held = counted(count, "tree")
            raise InputError(f"holds {held}, so a burn-in of {burnt:,} leaves none", file)
        if self.burn_in:
            self._files += 1
            if self._files <= _FILES_NOTED:
                note(f"{file}: {_dropped(burnt, count)}")
            else:
                self._burnt, self._count = self._burnt + burnt, self._count + count

    def finish(self) -> None:
        if self._files > _FILES_NOTED:
            files = counted(self._files - _FILES_NOTED, "more file")
            note(f"{files}: {_dropped(self._burnt, self._count)}")


def _dropped(burnt: int, count: int) -> str:
    return f"dropped {burnt:,} of {counted(count, 'tree')} as burn-in"


def _open(
    tree: object, encoding: str | None, twice: bool, stack: ExitStack
) -> tuple[str, Iterable[_Group]]:
    """The name of an input in messages, and its trees."""
    if not is_written(tree):
        built = convert_object(tree)
        return built.file, [([built], 1.0)]
    stream, file = stack.enter_context(open_tree(tree))
    if twice and not stream.seekable():
        stream = _spooled(stream, file, stack)
    return file, _File(stream, file, encoding)


def _spooled(stream: IO[bytes], file: str, stack: ExitStack) -> IO[bytes]:
    from tempfile import TemporaryFile

    try:
        copy = stack.enter_context(TemporaryFile(buffering=0))  # noqa: SIM115
        for chunk in source.chunks_of(stream, _BLOCK):
            while chunk:
                chunk = chunk[copy.write(chunk) :]
    except OSError as error:
        cause = f"cannot be copied to a temporary file to count its trees: {error.strerror}"
        raise InputError(f"{cause}; give the burn-in as a number of trees", file) from None
    copy.seek(0)
    return copy


class _File:
    """A fault ends the text early, so that the trees before it are kept."""

    def __init__(self, stream: IO[bytes], file: str, encoding: str | None) -> None:
        self.stream, self.file, self.encoding = stream, file, encoding
        self.start, self.size = 0, sys.maxsize
        if stream.seekable():  # every pass stops at this size, though a running analysis goes on
            self.start = stream.tell()
            self.size = stream.seek(0, io.SEEK_END) - self.start

    def __iter__(self) -> Iterator[_Group]:
        self.taken = self.blocks = 0  # stored bytes, and blocks of text
        self.fault: InputError | None = None
        group: list[TreeEntry] = []
        previous: NewickEntry | None = None
        last: NewickEntry | None = None
        blocks, share = 0, 1.0
        try:
            for entry in split_text(Cutter(b"", self.file, self._text())):
                if self.blocks > blocks:
                    if group:
                        yield group, share
                    group, blocks = [], self.blocks
                    share = self.taken / self.size if self.stream.seekable() else 1.0
                group.append(entry)
                newick = getattr(entry, "newick", entry)
                previous, last = last, newick if isinstance(newick, NewickEntry) else None
        except InputError as error:
            self.fault = self.fault or error
        if last and (previous or self.fault) and last.breaks_off(previous):
            group.pop()
            if previous is None and self.fault:
                raise self.fault
            warn_of_break(self.file, last.first_line)
        yield group, 1.0
        if self.fault and (not blocks or self.fault.cause != source.CUT_SHORT):
            raise self.fault
        if self.fault:
            warn(f"{self.file} is cut short, and was unpacked as far as it goes")

    def _text(self) -> Chunks:
        unpack = partial(source.decompressed, file=self.file)
        head, stored = source.look_inside(self._stored(), unpack)
        if starts_archive(head):
            stored = iter([tree_member(source.joined(stored, self.file), self.file)])
        content = unpack(stored, watch=self._watch, salvage=True)
        text = self._until_fault(utf8_chunks(content, self.file, self.encoding))
        for block in source.chunks_of(source.as_file(text), _BLOCK):
            self.blocks += 1
            yield block

    def _watch(self, chunks: Chunks) -> Chunks:
        return self._until_fault(
            source.checked(chunks, lambda size: limits.check_ratio(size, self.taken, self.file))
        )

    def _stored(self) -> Chunks:
        if self.stream.seekable():
            self.stream.seek(self.start)
        while chunk := self.stream.read(min(_BLOCK, self.size - self.taken)):
            self.taken += len(chunk)
            yield chunk

    def _until_fault(self, chunks: Chunks) -> Chunks:
        try:
            yield from chunks
        except InputError as error:
            self.fault = self.fault or error


def name_inputs(trees: object) -> list[tuple[str, object]]:
    """Each of the files, texts and objects once, with its name in results."""
    named: dict[str, object] = {}
    # Open files and the trees of other libraries can be iterated too.
    if is_written(trees) or not isinstance(trees, Iterable) or find_root(trees) is not None:
        trees = [trees]
    for number, tree in enumerate(trees, 1):
        if isinstance(trees, Mapping):
            name, tree = str(tree), trees[tree]
        else:
            path = path_or_pipe(tree)
            name = f"input {number}" if path is None else source.display_name(path)
        if name in named:
            warn(f"{name} is given more than once, and is counted once")
        named.setdefault(name, tree)
    return list(named.items())
