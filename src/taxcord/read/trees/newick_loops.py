"""The compiled Newick scanner. `newick.py` gives the grammar.

Texts are spans of the input. The few that differ from their spelling there are appended to
`rewritten`, and their spans count on from the end of the input.
"""

import re

import numpy as np

from taxcord.model.arrays import Bytes, Ints, Offsets

try:
    import cython
except ImportError:
    from taxcord.model import no_cython as cython

# The rows of `Scanner.starts` and `Scanner.ends`.
_LABEL = 0
_LENGTH = 1
_NODE_COMMENT = 2
_BRANCH_COMMENT = 3

_NEWLINE = ord("\n")
_SPACE = ord(" ")
_OPEN = ord("(")
_CLOSE = ord(")")
_COMMA = ord(",")
_COLON = ord(":")
_SEMICOLON = ord(";")
_BRACKET = ord("[")
_END_BRACKET = ord("]")
_BRACE = ord("{")
_QUOTE = ord("'")
_DOUBLE_QUOTE = ord('"')
_BACKSLASH = ord("\\")
_UNDERSCORE = ord("_")
_AMPERSAND = ord("&")

# Compiled, the second name of each table is a pointer, which can be read without the GIL.
_TEXT_BYTES = bytes([byte > 32 and byte not in b"(),:;[" for byte in range(256)])
_IS_TEXT = _TEXT_BYTES
_PLAIN_BYTES = bytes([byte > 32 and byte not in b"(),:;['\"" for byte in range(256)])
_IS_PLAIN = _PLAIN_BYTES
NUMBER = re.compile(rb"[-+]?(?:(?:\d++\.?\d*+|\.\d+)(?:e[-+]?\d+)?|inf|infinity|nan?)", re.I)
_EDGE_NUMBER = re.compile(rb"\{\s*+(?:\d\s*+)++\}")
_STRUCTURE = re.compile(rb"[(),]")
_MISPLACED = {
    _CLOSE: "this ')' closes no '('",
    _COMMA: "this ',' is outside all parentheses: a '(' is missing or a ')' is one too many",
    _COLON: "a second ':' on one branch (a name that holds a colon must be in single quotes)",
    _OPEN: "a ',' is missing before this '(' (or a name that holds one needs single quotes)",
}


class ScanError(Exception):
    """Its arguments are the cause and the position."""


def comment_end(data: bytes, start: int, size: int) -> int:
    """The position after the comment that opens at `start`, or -1. Comments nest."""
    depth = 0
    for position in range(start, size):
        if data[position] == _BRACKET:
            depth += 1
        elif data[position] == _END_BRACKET:
            depth -= 1
            if depth == 0:
                return position + 1
    return -1


def quote_end(data: bytes, start: int, size: int) -> int:
    """The position after the quoted text that opens at `start`, or -1."""
    position = start + 1
    while position < size:
        if data[position] == data[start]:
            position += 1
            if position == size:
                return position
            if data[position] != data[start]:
                # pplacer writes 'it\'s'. Elsewhere a backslash is plain, even at the end.
                goes_on = _IS_TEXT[data[position]] or data[position] == _SPACE
                if data[position - 2] != _BACKSLASH or not goes_on:
                    return position
        position += 1
    return -1


def _ends_tree(data: bytes, position: int, size: int) -> bool:
    """Whether a semicolon inside parentheses ends a broken tree, and is not part of a label."""
    position += 1
    while position < size and data[position] == _SPACE:
        position += 1
    return position == size or data[position] in b"\n(["


def survey(data: bytes, start: int, size: int) -> tuple[int, int, int]:
    """Where the tree at `start` ends, and its numbers of leaves and of inner nodes.

    Here and above, only the first `size` bytes of `data` count.
    """
    text, whole, position = data, len(data), start
    leaves, inner, depth, label_may_start, new_line = 1, 0, 0, True, False
    with cython.nogil:
        while position < size:
            byte = text[position]
            after = position + 1
            if _IS_TEXT[byte]:
                if label_may_start and (byte == _QUOTE or byte == _DOUBLE_QUOTE):  # noqa: SIM109
                    after = quote_end(text, position, size)
                while 0 <= after < size and _IS_TEXT[text[after]]:
                    after += 1
                label_may_start = False
            elif byte == _COMMA:
                leaves += 1
                label_may_start = True
            elif byte == _OPEN:
                if depth == 0 and inner and new_line:  # one tree per line, without semicolons
                    size = position
                    break
                inner += 1
                depth += 1
                label_may_start = True
            elif byte == _CLOSE:
                depth -= 1
                label_may_start, new_line = True, False
            elif byte == _BRACKET:
                after = comment_end(text, position, size)
            elif byte == _NEWLINE:
                new_line = True
            elif byte == _SEMICOLON:
                if depth <= 0 or _ends_tree(text, position, whole):
                    size = after
                    break
                label_may_start = False
            if after < 0:
                break
            position = after
    return size, leaves, inner


class Scanner:
    """Reads one tree of at most `capacity` nodes into arrays in preorder."""

    def __init__(self, data: bytes, capacity: int) -> None:
        self.data, self.size, self.position, self.count = data, len(data), 0, 0
        self.plain_data = self.data
        self.has_comments = False
        self.parent: Ints = np.empty(capacity, np.int32)
        self.quotes: Bytes = np.zeros(capacity, np.uint8)
        # Untouched zeros cost no memory.
        self.starts: Offsets = np.zeros((4, capacity), np.int64)
        self.ends: Offsets = np.zeros((4, capacity), np.int64)
        self.rewritten = bytearray()

    def scan(self) -> None:
        node = self._open_nodes(-1)
        with cython.nogil:
            node = self._scan_plain(node)
        while True:
            self._read_label(node)
            self._read_branch(node)
            byte, above = self._peek(), int(self.parent[node])
            if above < 0 and (byte < 0 or (byte == _SEMICOLON and self.position + 1 == self.size)):
                return
            if above < 0 or (byte != _COMMA and byte != _CLOSE):
                raise ScanError(self._explain(node), self.position)
            self.position += 1
            node = self._open_nodes(above) if byte == _COMMA else above

    def _scan_plain(self, node: int) -> int:
        """Read on while there are only plain names and numbers, as in most large trees.

        Returns the node at whose label it stopped.
        """
        data, size = self.plain_data, self.size
        while self.parent[node] >= 0:
            label_end = self.position
            while label_end < size and _IS_PLAIN[data[label_end]]:
                label_end += 1
            end = label_end
            if end < size and data[end] == _COLON:
                end = _number_end(data, end + 1, size)
            if not 0 <= end < size or (data[end] != _COMMA and data[end] != _CLOSE):
                break
            following, added = end + 1, 0
            if data[end] == _COMMA:
                while following < size and data[following] == _OPEN:
                    following += 1
                added = following - end
                if following == size or not _IS_PLAIN[data[following]]:
                    break
                if self.count + added > len(self.parent):
                    break
            self.starts[_LABEL, node], self.ends[_LABEL, node] = self.position, label_end
            if end > label_end:
                self.starts[_LENGTH, node], self.ends[_LENGTH, node] = label_end + 1, end
            self.position, node = following, self.parent[node]
            for _ in range(added):
                self.parent[self.count] = node
                node = self.count
                self.count += 1
        return node

    def _peek(self) -> int:
        """Skip blanks and give the next byte, or -1 at the end."""
        while self.position < self.size:
            if self.data[self.position] > _SPACE:
                return self.data[self.position]
            self.position += 1
        return -1

    def _open_nodes(self, above: int) -> int:
        """Add a child of `above` and its first descendants, down to a leaf."""
        while True:
            node = self.count
            if node == len(self.parent):
                raise ScanError("a quote or bracket before this place is misplaced", self.position)
            self.parent[node] = above
            self.count += 1
            while self._peek() == _BRACKET and not self._starts_name(self.position):
                self._read_comment(_NODE_COMMENT, node)
            if self._peek() != _OPEN:
                return node
            self.position += 1
            above = node

    def _starts_name(self, position: int) -> bool:
        """Whether the bracket is that of a name such as `[Clostridium]_innocuum`."""
        after = comment_end(self.data, position, self.size)
        if after < 0 or self.data[self._past_break(position + 1)] == _AMPERSAND:
            return False
        after = self._past_break(after)
        return after < self.size and self.data[after] == _UNDERSCORE

    def _past_break(self, position: int) -> int:
        """The position after any blanks at this place, if a line break is among them."""
        after, is_break = position, False
        while after < self.size and self.plain_data[after] <= _SPACE:
            is_break |= self.plain_data[after] == _NEWLINE
            after += 1
        return after if is_break else position

    def _read_label(self, node: int) -> None:
        while self._peek() == _BRACKET and not self._starts_name(self.position):
            self._read_comment(_NODE_COMMENT, node)
        byte = self._peek()
        if byte == _QUOTE or byte == _DOUBLE_QUOTE:  # noqa: SIM109
            self._read_quoted(node)
        elif byte >= 0:
            self._read_unquoted(node, self.position)
        while self._peek() == _BRACKET:
            self._read_comment(_NODE_COMMENT, node)

    def _read_quoted(self, node: int) -> None:
        start = self.position
        end = quote_end(self.data, start, self.size)
        if end < 0:
            raise ScanError("this quote is never closed", start)
        self.position = end
        byte = self._peek()
        if byte >= 0 and _IS_TEXT[byte]:
            self._read_partly_quoted(node, start, end)
            return
        quote = self.data[start]
        self.quotes[node] = quote
        self.starts[_LABEL, node], self.ends[_LABEL, node] = start + 1, end - 1
        for position in range(start + 1, end - 1):
            if self.data[position] == quote:
                self._rewrite(_LABEL, node, _unescape(self.data[start:end]))
                break

    def _read_partly_quoted(self, node: int, start: int, end: int) -> None:
        """`'Nostoc azollae' 0708` is a name as it stands, and `'O'Neil'` is O'Neil."""
        if _STRUCTURE.search(self.data, start, end):
            raise ScanError("this quote is not closed where its label ends", start)
        self._read_unquoted(node, start)
        text = self._text(_LABEL, node)
        if text.endswith(text[:1]):
            if re.search(rb"%c\s++%c" % (text[0], text[0]), text):
                raise ScanError("a comma is missing between two quoted labels", end)
            self.quotes[node] = text[0]
            self._rewrite(_LABEL, node, text[1 : len(text) - 1])

    def _read_unquoted(self, node: int, start: int) -> None:
        """Line breaks stay in the label, as in a quoted one."""
        data = self.plain_data
        position = end = self.position
        while position < self.size:
            byte = data[position]
            if byte <= _SPACE:
                position += 1
                continue
            if byte == _BRACKET:
                position = self._name_bracket_end(start, end, position)
                if position < 0:
                    break
            elif _IS_TEXT[byte] or (
                byte == _SEMICOLON and node and not _ends_tree(data, position, self.size)
            ):
                position += 1
            else:
                break
            end = position
        self.position = end
        self.starts[_LABEL, node], self.ends[_LABEL, node] = start, end

    def _name_bracket_end(self, start: int, end: int, position: int) -> int:
        """The position after a bracket that is part of the name so far; -1 for a comment."""
        data = self.plain_data
        after = comment_end(data, position, self.size)
        if after < 0 or data[self._past_break(position + 1)] == _AMPERSAND:
            return -1
        if end > start and data[end - 1] == _UNDERSCORE and self._past_break(end) == position:
            return after
        following = after
        while following < self.size and data[following] <= _SPACE:
            following += 1
        return after if following < self.size and _IS_TEXT[data[following]] else -1

    def _read_branch(self, node: int) -> None:
        if self._peek() != _COLON:
            return
        self.position += 1
        self._read_branch_comments(node)
        data, start = self.plain_data, self.position
        plain_end = end = max(start, _number_end(data, start, self.size))
        position = self._past_break(end)
        while position < self.size and _IS_TEXT[data[position]] and data[position] != _BRACE:
            end = position + 1
            position = self._past_break(end)
        self.position = end
        self.starts[_LENGTH, node], self.ends[_LENGTH, node] = start, end
        if end > plain_end:
            text = b"".join(self.data[start:end].split())
            if _number_end(text, 0, len(text)) != len(text) and not NUMBER.fullmatch(text):
                raise ScanError(
                    f"the branch length {text.decode(errors='replace')[:40]!r} is not a number"
                    " (a name that holds a colon must be in single quotes)",
                    start,
                )
            if len(text) < end - start:
                self._rewrite(_LENGTH, node, text)
        self._read_branch_comments(node)

    def _read_branch_comments(self, node: int) -> None:
        while True:
            byte = self._peek()
            if byte == _BRACKET:
                self._read_comment(_BRANCH_COMMENT, node)
            elif byte == _BRACE:
                number = _EDGE_NUMBER.match(self.data, self.position)
                if number is None:
                    raise ScanError("expected an edge number such as {12}", self.position)
                self._add_comment(_BRANCH_COMMENT, node, number.end())
            else:
                return

    def _read_comment(self, row: int, node: int) -> None:
        end = comment_end(self.data, self.position, self.size)
        if end < 0:
            raise ScanError("this '[' opens a comment that is never closed", self.position)
        self._add_comment(row, node, end)

    def _add_comment(self, row: int, node: int, end: int) -> None:
        start, self.position, self.has_comments = self.position, end, True
        if self.starts[row, node] == self.ends[row, node]:
            self.starts[row, node], self.ends[row, node] = start, end
            return
        if self.starts[row, node] < self.size or self.ends[row, node] < self._rewritten_end():
            self._rewrite(row, node, self._text(row, node))
        self.rewritten += self.data[start:end]
        self.ends[row, node] = self._rewritten_end()

    def _rewritten_end(self) -> int:
        return self.size + len(self.rewritten)

    def _rewrite(self, row: int, node: int, text: bytes) -> None:
        self.starts[row, node] = self._rewritten_end()
        self.rewritten += text
        self.ends[row, node] = self._rewritten_end()

    def _text(self, row: int, node: int) -> bytes:
        start, end = self.starts[row, node], self.ends[row, node]
        if start < self.size:
            return self.data[start:end]
        return bytes(self.rewritten[start - self.size : end - self.size])

    def _explain(self, node: int) -> str:
        """Why the next byte cannot follow `node`."""
        byte, unclosed = self._peek(), 0
        while self.parent[node] >= 0:
            node = int(self.parent[node])
            unclosed += 1
        if byte < 0:
            return f"the tree is cut short: it ends with {unclosed:,} '(' still open"
        if byte == _SEMICOLON:
            return f"the tree ends with {unclosed:,} '(' still open"
        return _MISPLACED.get(byte, "expected ',' or ')'" if unclosed else "expected ';'")


def _number_end(data: bytes, position: int, size: int) -> int:
    """The position after a number such as 12, 0.5 or 1.5e-06, or -1."""
    position = _digits_end(data, position, size)
    if 0 <= position < size and data[position] == 46:
        position = _digits_end(data, position + 1, size)
    if 0 <= position < size - 1 and data[position] in b"eE" and data[position + 1] in b"+-":
        position = _digits_end(data, position + 2, size)
    return position


def _digits_end(data: bytes, start: int, size: int) -> int:
    position = start
    while position < size and 48 <= data[position] <= 57:
        position += 1
    return position if position > start else -1


def _unescape(quoted: bytes) -> bytes:
    mark, text = quoted[:1], quoted[1 : len(quoted) - 1]
    if mark in text.replace(mark * 2, b""):
        return re.sub(rb"\\(.)", rb"\1", text)
    return text.replace(mark * 2, mark)
