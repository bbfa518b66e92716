"""Tell a tree's format from its content, and choose among the trees of a file."""

import os
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import IO, Any, TypeGuard

from taxcord.model.errors import InputError, UsageError
from taxcord.model.messages import counted, examples, note, warn
from taxcord.model.package import MANIFEST
from taxcord.read import limits
from taxcord.read.archives import is_archive, member_names, read_members
from taxcord.read.decoding import as_text
from taxcord.read.json_text import parse_json
from taxcord.read.source import STANDARD_INPUT, display_name, read_stored
from taxcord.read.trees.auspice import is_auspice, split_auspice
from taxcord.read.trees.entries import TreeEntry, TreeSource
from taxcord.read.trees.newick import Cutter, split_newick

_TREE_TEXT = re.compile(r"[\s\ufeff]*(?:[(\[].*[,;)]|#nexus\s|<.*>)", re.I | re.S)
_NEXUS = re.compile(rb"\s*#nexus|\s*begin\s+\w+\s*;", re.I)
_PAST_WORDS = re.compile(rb"[\w\s]*+.", re.S)  # enough to tell the format


def read_tree(tree: object, number: int | None = None, encoding: str | None = None) -> TreeSource:
    """A tree from a path, `-`, the text of a file, an open file or another library's object."""
    return _parse_one(*list_trees(tree, encoding), number)


def parse_tree(
    data: bytes, file: str, number: int | None = None, encoding: str | None = None
) -> TreeSource:
    """The first tree, or that of the given number, from the bytes of a file as they are stored."""
    return _parse_one(split_trees(data, file, encoding), file, number)


def list_trees(tree: object, encoding: str | None = None) -> tuple[Sequence[TreeEntry], str]:
    """Every tree of what `read_tree` takes, and the name of that input in messages."""
    if content := _read_content(tree):
        return split_trees(*content, encoding), content[1]
    from taxcord.read.trees.objects import convert_object

    entry = convert_object(tree)
    return [entry], entry.file


def split_trees(data: bytes, file: str, encoding: str | None = None) -> Sequence[TreeEntry]:
    """Every tree in the bytes of a file as they are stored. There is at least one."""
    if is_archive(data, file):
        data = tree_member(data, file)
    entries = []
    for entry in split_text(Cutter(as_text(data, file, encoding), file)):
        entries.append(entry)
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


def _read_content(tree: object) -> tuple[bytes, str] | None:
    """The stored bytes of an input and its name in messages; None for another library's tree."""
    path = tree_path(tree)
    if path is not None:
        return read_stored(path), path
    if isinstance(tree, str) and tree == STANDARD_INPUT:
        return read_stored(tree), display_name(tree)
    content = tree.read() if is_open_file(tree) else tree
    if isinstance(content, str | bytes | bytearray):
        return as_bytes(content), text_name(tree)
    return None


def is_open_file(tree: object) -> TypeGuard[IO[Any]]:
    return hasattr(tree, "read") and hasattr(tree, "readline")  # tree classes have `read` too


def as_bytes(text: str | bytes | bytearray) -> bytes:
    return text.encode(errors="replace") if isinstance(text, str) else bytes(text)


def text_name(tree: object) -> str:
    """What messages call a text or an open file."""
    name = getattr(tree, "name", None)
    return name if isinstance(name, str) else "tree text"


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
        from taxcord.read.trees.phyloxml import split_phyloxml

        return split_phyloxml(cutter.data, file)
    content = parse_json(cutter.data, file)
    if is_auspice(content):
        return split_auspice(content, file)
    cutter = Cutter(_jplace_tree(content, file), file)
    return split_newick(cutter, cutter.skip(0))


def check_number(number: int | None) -> None:
    if number is None:
        return
    if isinstance(number, bool) or not hasattr(number, "__index__") or number < 1:
        raise UsageError(f"trees are numbered from 1, so the tree number cannot be {number!r}")


def no_such_tree(number: int, count: int, file: str) -> InputError:
    return InputError(f"holds {counted(count, 'tree')}, so there is no tree {number:,}", file)


def tree_member(data: bytes, file: str) -> bytes:
    """The tree of a QIIME 2 artifact, or the only file of an archive."""
    names = member_names(data, file)
    payload = [name for name in names if re.fullmatch(r"[^/]+/data/.+", name)]
    if payload and any(name.partition("/")[2] == "metadata.yaml" for name in names):
        names = [name for name in payload if name.endswith("/data/tree.nwk")]
        if not names:
            held = examples((name.rpartition("/")[2] for name in payload), len(payload))
            raise InputError(f"is a QIIME 2 artifact without a tree: it holds {held}", file)
    if len(names) != 1:
        held = f" ({examples(names, len(names))})" if names else ""
        is_package = any(name.endswith(MANIFEST) for name in names)
        raise InputError(
            f"is an archive of {counted(len(names), 'file')}{held}; unpack it and name the "
            + ("package's folder" if is_package else "tree"),
            file,
        )
    return read_members(data, file, names[0].__eq__)[names[0]]


def _jplace_tree(content: Any, file: str) -> bytes:
    if not isinstance(tree := content.get("tree"), str):
        raise InputError("is JSON, but not a jplace file or Auspice JSON: it has no tree", file)
    note(f"{file}: using the reference tree of this jplace file, without the placements")
    return tree.encode(errors="replace")
