"""The trees of a file one after another, less a burn-in, in memory that does not grow with them."""

import io
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack, suppress
from fractions import Fraction
from numbers import Real
from typing import IO, Any

from taxcord.model.errors import InputError, UsageError
from taxcord.model.messages import counted, note, quietly, warn
from taxcord.read import limits
from taxcord.read.archives import is_tar, is_zip
from taxcord.read.decoding import utf8_chunks
from taxcord.read.source import (
    CUT_SHORT,
    MOST_LAYERS,
    STANDARD_INPUT,
    Chunks,
    checked,
    compression_of,
    decompress,
    display_name,
    gathered,
    joined,
    look_ahead,
    open_stored,
    salvaged,
)
from taxcord.read.trees.detect import (
    as_bytes,
    is_open_file,
    split_text,
    text_name,
    tree_member,
    tree_path,
)
from taxcord.read.trees.entries import TreeEntry
from taxcord.read.trees.newick import Cutter, NewickEntry, warn_of_break
from taxcord.read.trees.objects import convert_object, find_root

_BLOCK = 1 << 18
_FILES_NOTED = 4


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
            file, read = _open(tree, self.encoding, is_fraction, stack)
            total = _count(read()) if is_fraction else 0
            # By way of its decimals, since 0.29 * 100 is less than 29.
            burnt = int(Fraction(str(self.burn_in)) * total if is_fraction else self.burn_in)
            count = 0
            for entries, share in read():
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


# Successive trees, and the share of the file that is read with them.
_Groups = Iterator[tuple[list[TreeEntry], float]]


def _count(groups: _Groups) -> int:
    count = 0
    with quietly(), suppress(InputError):  # the second pass reports it all
        for entries, _ in groups:
            count += len(entries)
    return count


def _open(
    tree: object, encoding: str | None, twice: bool, stack: ExitStack
) -> tuple[str, Callable[[], _Groups]]:
    """The name of an input in messages, and how to read it."""
    stream: IO[Any]
    if (path := _path(tree)) is not None:
        file, stream = display_name(path), stack.enter_context(open_stored(path))
    elif isinstance(tree, str | bytes | bytearray):
        file, stream = text_name(tree), io.BytesIO(as_bytes(tree))
    elif is_open_file(tree):
        file, stream = text_name(tree), tree
    else:
        built = convert_object(tree)
        return built.file, lambda: iter([([built], 1.0)])
    # The caller's file may be one of text, or unpack as it goes.
    if stream is tree or not stream.seekable():
        if not twice:
            return file, _Pass(stream, None, file, encoding).groups
        stream = _spooled(stream, file, stack)
    # Both passes stop at this size, though a running analysis goes on writing.
    start = stream.tell()
    size = stream.seek(0, io.SEEK_END) - start

    def read() -> _Groups:
        stream.seek(start)
        return _Pass(stream, size, file, encoding).groups()

    return file, read


def _spooled(stream: IO[Any], file: str, stack: ExitStack) -> IO[bytes]:
    from tempfile import TemporaryFile

    try:
        copy = stack.enter_context(TemporaryFile(buffering=0))  # noqa: SIM115
        while chunk := as_bytes(stream.read(_BLOCK)):
            while chunk:
                chunk = chunk[copy.write(chunk) :]
    except OSError as error:
        cause = f"cannot be copied to a temporary file to count its trees: {error.strerror}"
        raise InputError(f"{cause}; give the burn-in as a number of trees", file) from None
    copy.seek(0)
    return copy


class _Pass:
    """Through a file once. A fault ends the text early, so that the trees before it are kept."""

    def __init__(self, stream: IO[Any], size: int | None, file: str, encoding: str | None) -> None:
        self.stream, self.size, self.file, self.encoding = stream, size, file, encoding
        self.taken = self.blocks = 0  # stored bytes, and blocks of text
        self.fault: InputError | None = None

    def groups(self) -> _Groups:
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
                    share = self.taken / self.size if self.size else 1.0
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
        if self.fault and (not blocks or self.fault.cause != CUT_SHORT):
            raise self.fault
        if self.fault:
            warn(f"{self.file} is cut short, and was unpacked as far as it goes")

    def _text(self) -> Chunks:
        text = self._until_fault(utf8_chunks(self._unpacked(), self.file, self.encoding))
        for block in gathered(text, _BLOCK):
            self.blocks += 1
            yield block

    def _unpacked(self) -> Chunks:
        head, chunks = look_ahead(self._stored())
        for _ in range(MOST_LAYERS):
            if compression_of(head):
                chunks = checked(salvaged(chunks, head, self.file), self._check_ratio)
                head, chunks = look_ahead(self._until_fault(chunks))
        if compression_of(head):
            raise InputError(f"is compressed more than {MOST_LAYERS} times over", self.file)
        if is_zip(head) or is_tar(head):
            archive = joined(checked(chunks, lambda size: limits.check_size(size, self.file)))
            chunks = iter([decompress(tree_member(archive, self.file), self.file)])
        yield from chunks

    def _check_ratio(self, size: int) -> None:
        limits.check_ratio(size, self.taken, self.file)

    def _stored(self) -> Chunks:
        while True:
            wanted = _BLOCK if self.size is None else min(_BLOCK, self.size - self.taken)
            if not (chunk := as_bytes(self.stream.read(wanted))):
                return
            self.taken += len(chunk)
            yield chunk

    def _until_fault(self, chunks: Chunks) -> Chunks:
        try:
            yield from filter(None, chunks)
        except InputError as error:
            self.fault = self.fault or error


def name_inputs(trees: object) -> list[tuple[str, object]]:
    """Each of the files, texts and objects once, with its name in results."""
    named: dict[str, object] = {}
    for name, tree in _named(trees):
        if name in named:
            warn(f"{name} is given more than once, and is counted once")
        else:
            named[name] = tree
    return list(named.items())


def _path(tree: object) -> str | None:
    return tree if isinstance(tree, str) and tree == STANDARD_INPUT else tree_path(tree)


def _named(trees: object) -> Iterator[tuple[str, object]]:
    if isinstance(trees, Mapping):
        yield from ((str(name), tree) for name, tree in trees.items())
        return
    # Open files and the trees of other libraries can be iterated too.
    is_one = isinstance(trees, str | bytes) or hasattr(trees, "readline")
    if is_one or not isinstance(trees, Iterable) or find_root(trees) is not None:
        trees = [trees]
    for number, tree in enumerate(trees, 1):
        path = _path(tree)
        yield (f"input {number}" if path is None else display_name(path)), tree
