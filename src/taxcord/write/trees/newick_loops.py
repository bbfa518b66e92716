"""The compiled loop that writes Newick."""

import numpy as np

from taxcord.model.arrays import Bytes, Ints, Offsets

_QUOTE = ord("'")
_NEEDS_QUOTES = bytes([byte <= 32 or byte in b"()[]':;,\"" for byte in range(256)])


class Column:
    """The fields of a `Texts`, typed."""

    def __init__(self, data: bytes, starts: Offsets, ends: Offsets) -> None:
        self.data, self.starts, self.ends = data, starts, ends


class Writer:
    """Writes into a buffer of `capacity` bytes, which the caller must make large enough."""

    def __init__(
        self,
        labels: Column,
        quotes: Bytes,
        lengths: Column,
        node_comments: Column,
        branch_comments: Column,
        capacity: int,
    ) -> None:
        self.labels, self.quotes, self.lengths = labels, quotes, lengths
        self.node_comments, self.branch_comments = node_comments, branch_comments
        self.buffer: Bytes = np.empty(capacity, np.uint8)
        self.size = 0

    def write(self, parent: Ints) -> bytes:
        count = len(parent)
        for node in range(count):
            next_parent = int(parent[node + 1]) if node + 1 < count else -1
            if next_parent == node:
                self._put(ord("("))
                continue
            self._put_node(node)
            above = int(parent[node])
            while above > next_parent:
                self._put(ord(")"))
                self._put_node(above)
                above = int(parent[above])
            self._put(ord(",") if next_parent >= 0 else ord(";"))
        self._put(ord("\n"))
        return np.asarray(self.buffer)[: self.size].tobytes()

    def _put(self, byte: int) -> None:
        self.buffer[self.size] = byte
        self.size += 1

    def _put_node(self, node: int) -> None:
        self._put_label(node)
        self._put_text(self.node_comments, node)
        comments = self.branch_comments
        start, end = comments.starts[node], comments.ends[node]
        has_edge_number = end > start and comments.data[start] == ord("{")
        if self.lengths.ends[node] > self.lengths.starts[node] or has_edge_number:
            self._put(ord(":"))
            self._put_text(self.lengths, node)
        self._put_text(comments, node)

    def _put_text(self, column: Column, node: int) -> None:
        data, size = column.data, self.size
        for position in range(column.starts[node], column.ends[node]):
            self.buffer[size] = data[position]
            size += 1
        self.size = size

    def _put_label(self, node: int) -> None:
        quote = int(self.quotes[node])
        if not quote and not self._needs_quotes(node):
            self._put_text(self.labels, node)
            return
        data, quote = self.labels.data, quote or _QUOTE
        self._put(quote)
        for position in range(self.labels.starts[node], self.labels.ends[node]):
            self._put(data[position])
            if data[position] == quote:
                self._put(quote)
        self._put(quote)

    def _needs_quotes(self, node: int) -> bool:
        data, start, end = self.labels.data, self.labels.starts[node], self.labels.ends[node]
        for position in range(start, end):
            if _NEEDS_QUOTES[data[position]]:
                return True
        if start == end or data[end - 1] != ord("_"):
            return False
        # In `name_[text]` the bracket would be read as part of the name.
        before, after = self.node_comments, self.branch_comments
        return bool(
            before.ends[node] > before.starts[node] or after.ends[node] > after.starts[node]
        )
