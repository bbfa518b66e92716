"""The trees of a NEXUS file, as MrBayes, BEAST, PAUP*, FigTree, Mesquite and TreeBASE write them.

    file    = "#NEXUS" {"BEGIN" name ";" {command ";"} "END;"}
    command = "TAXLABELS" {name} | "TRANSLATE" key name {"," key name} | "TREE" [*] title "=" newick

Keywords have any case, and other commands and blocks are skipped. A leaf is a key of the TRANSLATE
table, a name, or a number in the list of TAXLABELS. Case is ignored in all of these, and an
underscore is a space. Inner labels are never translated, since
numbers there are supports. The last block need not be closed, as a running analysis leaves it.
"""

import pickle
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from taxcord.model.arrays import where
from taxcord.model.errors import InputError
from taxcord.model.messages import examples
from taxcord.model.texts import Texts
from taxcord.read.trees.entries import TreeSource
from taxcord.read.trees.newick import Cutter, NewickEntry, warn_of_break
from taxcord.read.trees.newick_loops import comment_end

_QUOTED = rb"'(?:[^']++|'')*+'|\"(?:[^\"\n]++|\"\")*+\""
_TOKEN = re.compile(
    rb"(?P<mark>[,;=])|(?P<quoted>" + _QUOTED + rb")(?![^\s,;=\[\]()])"
    # As in Newick, a bracket next to an underscore is part of a name.
    rb"|(?P<word>(?:[^\s,;=\[]++|(?<=_)\[[^&\[\]][^\[\]]*+\]|\[[^&\[\]][^\[\]]*+\](?=_))++)|\["
)
_SKIPPING = re.compile(rb"(?<![^\s,=(])(?:" + _QUOTED + rb"|['\"])|[;\[]")
# The end of the text so far, or a quote or bracket whose meaning depends on what follows that.
_UNDECIDED = re.compile(rb"(?:'(?:[^']++|'')*+|\"(?:[^\"\n]++|\"\")*+|\[[^\[\]]*+\]?)?\Z")
_ENDED_LINE = re.compile(rb";[ \t]*+\n")
_BORDER = re.compile(rb";[ \t]*+\n\s*+(?:u?tree\s|end;)", re.I)
_STARTS_OF_TREE = ("t", "tr", "tre", "u", "ut", "utr", "utre")
_HEADER = re.compile(rb"\s*#nexus", re.I)


@dataclass(frozen=True, eq=False)
class _Names:
    """What the leaves of a block's trees stand for."""

    translations: dict[str, str]
    taxa: list[str]

    def __reduce__(self) -> tuple[object, tuple[bytes]]:
        """Each tree takes the names along to its worker, which unpacks and indexes them once."""
        return _unpack_names, (self._packed,)

    @cached_property
    def _packed(self) -> bytes:
        return pickle.dumps((self.translations, self.taxa))

    @cached_property
    def content(self) -> bytes:
        return repr((self.translations, self.taxa)).encode()

    @cached_property
    def table(self) -> tuple[Texts, Texts]:
        """Keys and their names. Where a key is repeated the first counts."""
        known = [*self.translations.values(), *self.taxa]
        numbers = (str(number + 1) for number in range(len(self.taxa)))
        return (
            Texts.of([*self.translations, *known, *numbers]),
            Texts.of([*self.translations.values(), *known, *self.taxa]),
        )

    @cached_property
    def rows_by_folded_key(self) -> dict[str, int]:
        """-1 for a key that could mean two names."""
        rows: dict[str, int] = {}
        keys, names = self.table
        for row, (key, name) in enumerate(zip(keys, names, strict=True)):
            first = rows.setdefault(_folded(key), row)
            if first >= 0 and _folded(names[first]) == _folded(key) and names[first] != name:
                rows[_folded(key)] = -1
        return rows

    def row_in_another_spelling(self, leaf: str) -> int:
        """A name that differs only by its underscores stays as the tree spells it."""
        row = self.rows_by_folded_key.get(_folded(leaf), -1)
        is_same = row >= 0 and self.table[1][row].replace("_", " ") == leaf.replace("_", " ")
        return -1 if is_same else row


@lru_cache(maxsize=4)
def _unpack_names(packed: bytes) -> _Names:
    return _Names(*pickle.loads(packed))


def _folded(word: str) -> str:
    """NEXUS ignores case, and takes an underscore for a space."""
    return word.casefold().replace("_", " ")


@dataclass(frozen=True, eq=False)
class NexusEntry:
    newick: NewickEntry
    names: _Names
    title: str

    def content(self) -> tuple[bytes, ...]:
        return *self.newick.content(), self.names.content

    def parse(self) -> TreeSource:
        source = replace(self.newick.parse(), format="NEXUS")
        tree, (keys, names) = source.tree, self.names.table
        if not len(keys):
            return source
        rows = keys.find(tree.leaf_names)
        lost = where(rows < 0)
        rows[lost] = [self.names.row_in_another_spelling(n) for n in tree.leaf_names.take(lost)]
        unknown = tree.leaf_names.take(rows < 0).tolist()
        if numbers := [name for name in unknown if name.isdecimal()]:
            command = "TRANSLATE" if self.names.translations else "TAXLABELS"
            raise InputError(
                f"{command} has no name for the leaves {examples(numbers, len(numbers))}",
                source.file,
                self.newick.first_line,
            )
        known = where(rows >= 0)
        choice = np.arange(len(tree))
        choice[tree.leaves[known]] = len(tree) + rows[known]
        labels = Texts.concatenate([tree.labels, names]).take(choice)
        return replace(source, tree=replace(tree, labels=labels))


def split_nexus(cutter: Cutter) -> Iterator[NexusEntry]:
    reader, entry = _Reader(cutter), None
    try:
        for entry in reader.trees():
            yield entry
    except InputError as error:
        if entry is None or not reader.breaks_off:
            raise
        warn_of_break(cutter.file, error.line)
    if entry is None:
        cause = "is a NEXUS file without a tree: no TREES block has a TREE command"
        raise InputError(cause, cutter.file)


class _Reader:
    def __init__(self, cutter: Cutter) -> None:
        header = _HEADER.match(cutter.data)
        self.cutter, self.position = cutter, header.end() if header else 0
        self.breaks_off = False  # whether the error is only that the file ends
        cutter.border = _BORDER

    @property
    def data(self) -> bytes:
        return self.cutter.data

    def trees(self) -> Iterator[NexusEntry]:
        block, title, names = "", "", _Names({}, [])
        taxa: list[str] = []
        taxa_by_title: dict[str, list[str]] = {}
        while token := self._command():
            command = _text(token).lower()
            if command == "#nexus" or token["mark"] == b";":
                continue
            if command == "begin":
                block, title, names = "".join(self._words()).lower(), "", _Names({}, taxa)
            elif command == "title":
                title = _folded(" ".join(self._words()))
            elif command == "taxlabels":
                taxa = taxa_by_title[title] = self._words()
            elif block != "trees":
                self._skip_command()
            elif command == "link":
                words = [_folded(word) for word in self._words()]
                linked = dict(zip(words[::2], words[1::2], strict=False)).get("taxa")
                if linked in taxa_by_title:
                    names = _Names(names.translations, taxa_by_title[linked])
                elif linked and len(taxa_by_title) > 1:
                    raise self._error(f"no TAXA block has the title {linked!r}", token.start())
            elif command == "translate":
                names = _Names(self._translations(), names.taxa)
            elif command in ("tree", "utree", "tree*"):
                yield self._tree(names, token.start())
            elif command in _STARTS_OF_TREE and self.position == len(self.data):
                self.breaks_off = True
                raise self._error("the file is cut short inside a TREE command", token.start())
            else:
                self._skip_command()

    def _command(self) -> re.Match[bytes] | None:
        self.position = self.cutter.forget(self.position)
        return self._token()

    def _tree(self, names: _Names, command_start: int) -> NexusEntry:
        title = []
        while (token := self._token()) and token["mark"] not in (b"=", b";"):
            title.append(_text(token))
        if token is None or token["mark"] == b";":
            self.breaks_off = token is None
            raise self._error("this TREE command has no '=' before its tree", command_start)
        start = self.cutter.skip(self.position)
        newick = self.cutter.cut(start)
        is_ended = b";" in self.data[self.position : start].rpartition(b"]")[2]
        if is_ended or not newick.text:
            self.breaks_off = not is_ended
            raise self._error("this TREE command has no tree", command_start)
        self.position = start + len(newick.text)
        return NexusEntry(newick, names, " ".join(title).lstrip("* "))

    def _translations(self) -> dict[str, str]:
        table: dict[str, str] = {}
        pair: list[re.Match[bytes]] = []
        while token := self._token():
            if token["mark"] not in (b",", b";"):
                pair.append(token)
                continue
            if pair:
                self._add_translation(table, pair)
            if token["mark"] == b";":
                return table
            pair = []
        raise self._error("the file is cut short inside TRANSLATE", len(self.data.rstrip()))

    def _add_translation(self, table: dict[str, str], pair: list[re.Match[bytes]]) -> None:
        key = _text(pair[0])
        if len(pair) == 1:
            raise self._error(f"TRANSLATE gives no name for {key!r}", pair[0].start())
        name = _text(pair[1])
        if len(pair) > 2:
            name = self.data[pair[1].start() : pair[-1].end()].decode()
            if "\n" in name or all(token["quoted"] for token in pair[1::2]):
                cause = f"a ',' or ';' is missing in TRANSLATE after {_text(pair[1])!r}"
                raise self._error(cause, pair[1].start())
        if table.setdefault(key, name) != name:
            cause = f"TRANSLATE gives {key!r} two names, {table[key]!r} and {name!r}"
            raise self._error(cause, pair[0].start())

    def _words(self) -> list[str]:
        """The rest of the command."""
        words = []
        while (token := self._token()) and token["mark"] != b";":
            if not token["mark"]:
                words.append(_text(token))
        return words

    def _skip_command(self) -> None:
        while (token := self._token(_SKIPPING)) and token[0] != b";":
            pass

    def _token(self, pattern: re.Pattern[bytes] = _TOKEN) -> re.Match[bytes] | None:
        """The next match outside comments."""
        while True:
            data = self.cutter.data
            match = pattern.search(data, self.position)
            if self.cutter.blocks and not _is_sure(match) and self.cutter.more():
                continue
            if match is None or match[0] != b"[":
                self.position = match.end() if match else len(data)
                return match
            if (end := comment_end(data, match.start(), len(data))) >= 0:
                self.position = end
            elif not self.cutter.more():
                self.breaks_off = not _ENDED_LINE.search(data, match.start())
                raise self._error("this '[' opens a comment that is never closed", match.start())

    def _error(self, cause: str, position: int) -> InputError:
        return InputError(cause, self.cutter.file, self.cutter.line_at(position))


def _is_sure(match: re.Match[bytes] | None) -> bool:
    """Whether a longer text would give the same match."""
    return bool(match and not any(_UNDECIDED.match(match.string, edge) for edge in match.span()))


def _text(token: re.Match[bytes]) -> str:
    text = token[0].decode()
    return text[1:-1].replace(text[0] * 2, text[0]) if token["quoted"] else text
