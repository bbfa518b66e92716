"""Tell a tree's format from its content, and choose among the trees of a file."""

import io
import os
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext
from itertools import chain, islice
from typing import IO, Any

from taxcord.model.errors import InputError, UsageError
from taxcord.model.messages import counted, note, warn
from taxcord.read import limits
from taxcord.read.archives import is_archive, member_names, payload, read_members
from taxcord.read.decoding import as_text
from taxcord.read.json_text import parse_json
from taxcord.read.source import STANDARD_INPUT, as_bytes, open_file, read_whole
from taxcord.read.trees.auspice import is_auspice, split_auspice
from taxcord.read.trees.entries import TreeEntry, TreeSource
from taxcord.read.trees.newick import Cutter, split_newick
from taxcord.read.trees.objects import convert_object

_TREE_TEXT = re.compile(r"[\s\ufeff]*(?:[(\[].*[,;)]|#nexus\s|<.*>)", re.I | re.S)
_NEXUS = re.compile(rb"\s*#nexus|\s*begin\s+\w+\s*;", re.I)
_PAST_WORDS = re.compile(rb"[\w\s]*+.", re.S)  # enough to tell the format


def read_tree(tree: object, number: int | None = None, encoding: str | None = None) -> TreeSource:
    """A tree from a path, `-`, the text of a file, an open file or another library's object."""
    if not is_written(tree):
        entry = convert_object(tree)
        return _parse_one([entry], entry.file, number)
    with open_tree(tree) as (stream, file):
        data = read_whole(stream, file)
    return parse_tree(data, file, number, encoding)


def parse_tree(
    data: bytes, file: str, number: int | None = None, encoding: str | None = None
) -> TreeSource:
    """The first tree, or that of the given number, from the bytes of a file as they are stored."""
    return _parse_one(split_trees(data, file, encoding), file, number)


def split_trees(data: bytes, file: str, encoding: str | None = None) -> Sequence[TreeEntry]:
    """Every tree in the bytes of a file as they are stored. There is at least one."""
    if is_archive(data, file):
        data = tree_member(data, file)
    trees = split_text(Cutter(as_text(data, file, encoding), file))
    entries = list(islice(trees, limits.MAX_TREES + 1))
    limits.check_tree_count(len(entries), file)
    return entries


def split_text(cutter: Cutter) -> Iterator[TreeEntry]:
    """The trees of a text in any format. There is at least one."""
    entries = iter(_split_by_format(cutter))
    if (first := next(entries, None)) is None:
        raise InputError("holds no tree" if cutter.data.strip() else "is empty", cutter.file)
    return chain([first], entries)


def tree_path(tree: object) -> str | None:
    """The path of the file or folder that `tree` names, if it names one."""
    if isinstance(tree, os.PathLike):
        return os.fsdecode(tree)
    if not isinstance(tree, str) or tree == STANDARD_INPUT:
        return None
    return None if _TREE_TEXT.match(tree) and not os.path.lexists(tree) else tree


def path_or_pipe(tree: object) -> str | None:
    return tree if isinstance(tree, str) and tree == STANDARD_INPUT else tree_path(tree)


def is_written(tree: object) -> bool:
    """Whether it is a path, a text or an open file, and no object. Tree classes have `read` too."""
    return isinstance(tree, str | bytes | bytearray | os.PathLike) or hasattr(tree, "readline")


def open_tree(tree: Any) -> AbstractContextManager[tuple[IO[bytes], str]]:
    """A file of what `is_written`, and its name in messages."""
    if (path := path_or_pipe(tree)) is not None or hasattr(tree, "readline"):
        return open_file(tree if path is None else path, "tree text")
    return nullcontext((io.BytesIO(as_bytes(tree)), "tree text"))


def _parse_one(entries: Sequence[TreeEntry], file: str, number: int | None) -> TreeSource:
    check_number(number)
    if number is not None and number > len(entries):
        raise no_such_tree(number, len(entries), file)
    entry = entries[(number or 1) - 1]
    source = entry.parse()
    title = f" ({entry.title})" if entry.title else ""
    if len(entries) > 1 and number is None:
        warn(
            f"{file} holds {len(entries):,} trees; using the first{title}."
            " Choose another with --tree-number, or check them all with taxcord batch"
        )
    elif len(entries) > 1:
        note(f"{file}: using tree {number:,} of {len(entries):,}{title}")
    return source


def _split_by_format(cutter: Cutter) -> Iterable[TreeEntry]:
    start, file = cutter.skip(0), cutter.file
    cutter.read_until(_PAST_WORDS, start)
    if _NEXUS.match(cutter.data) or _NEXUS.match(cutter.data, start):
        from taxcord.read.trees.nexus import split_nexus

        return split_nexus(cutter)
    if not cutter.data.startswith((b"<", b"{"), start):
        return split_newick(cutter, start)
    while cutter.more():
        pass
    if cutter.data.startswith(b"<", start):
        return _split_xml(cutter.data, file)
    content = parse_json(cutter.data, file)
    if is_auspice(content):
        return split_auspice(content, file)
    cutter = Cutter(_jplace_tree(content, file), file)
    return split_newick(cutter, cutter.skip(0))


def _split_xml(data: bytes, file: str) -> Iterable[TreeEntry]:
    from taxcord.read.trees import nexml, phyloxml, xml_text

    events = xml_text.read_elements(data, file, {*nexml.TAGS, *phyloxml.TAGS})
    root, *_ = next(events)
    if root.tag == "nexml":
        return nexml.split_nexml(events, file)
    if root.tag.lower() in ("phyloxml", "phylogeny"):
        return phyloxml.split_phyloxml(events, file)
    cause = f"is XML, but not phyloXML or NeXML: its outermost element is <{root.tag}>"
    raise xml_text.error_at(root, cause, file)


def check_number(number: int | None) -> None:
    is_whole = hasattr(number, "__index__") and not isinstance(number, bool)
    if number is not None and not (is_whole and number >= 1):
        raise UsageError(f"trees are numbered from 1, so the tree number cannot be {number!r}")


def no_such_tree(number: int, count: int, file: str) -> InputError:
    return InputError(f"holds {counted(count, 'tree')}, so there is no tree {number:,}", file)


def tree_member(data: bytes, file: str) -> bytes:
    name = payload(member_names(data, file), file, "tree", "/data/tree.nwk")
    return read_members(data, file, name.__eq__)[name]


def _jplace_tree(content: Any, file: str) -> bytes:
    if not isinstance(tree := content.get("tree"), str):
        raise InputError("is JSON, but not a jplace file or Auspice JSON: it has no tree", file)
    note(f"{file}: using the reference tree of this jplace file, without the placements")
    return tree.encode(errors="replace")
