"""Newick, in the dialects that programs write.

    tree   = node [";"]
    node   = ["(" node {"," node} ")"] [label] [":" [length]]
    label  = text without ( ) , : [   |   '...' or "...", with the quote doubled (or \\') inside

- Blanks and `[comments]`, which nest, may stand between any two parts. Comments are kept (NHX,
  BEAST, ARB, RAxML's supports), and so are jplace's `{edge numbers}` after a length. Those before
  the tree, such as `[&R]`, and lines there that start with `#`, are dropped.
- Underscores stay underscores. Spaces, apostrophes and semicolons inside an unquoted label are part
  of it, and so are brackets inside it or next to an underscore: `[Clostridium]_innocuum`.
- A line break inside a label, a length or a comment of values is removed, with its indentation.
- A file may open with PHYLIP's or PAML's line of counts, and a tree with a title and `=` or a tab.
"""

import re
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from taxcord.model.arrays import Indices, where
from taxcord.model.errors import InputError
from taxcord.model.messages import counted, note, quietly, warn
from taxcord.model.texts import Texts
from taxcord.model.tree import Tree
from taxcord.read import limits
from taxcord.read.decoding import line_at
from taxcord.read.trees.entries import TreeSource
from taxcord.read.trees.newick_loops import ScanError, Scanner, comment_end, survey

_FILLER = re.compile(rb"(?:[\x00-\x20;]+|#[^\n]*)*+")
_LONE_LEAF = re.compile(rb"(?:'.{0,999}'|[^\s;,()]{1,999})(?:[:\[][^;\n]{0,999})?;\s*")
_BORDER = re.compile(rb";[ \t]*+\n\s*+(?:\[&\w\] ?)?\(")
_UNROOTED = re.compile(rb"\[&[Uu]\]\s*(?:\[[^\]]*\]\s*)*$")
_COUNTS = re.compile(rb"\d+(?:[ \t]+\d+)?[ \t]*\n\s*(?=[(\[])")
_TITLE = re.compile(rb"(\w[^\t\n=(),;\[]{0,200}+)[=\t][ \t]*(?=(?:\[&\w\] ?)?\(.*;[ \t]*$)", re.M)
_LOOK_BEHIND = 200  # for the [&U] before a tree
_MORE_TEXT = re.compile(rb"\s*+\S")
_PAST_LINE_OF_TREE = re.compile(rb"[^(]*+[^\n]*+\s*+\S")
_LATER_TREE = re.compile(rb";[ \t]*+\n\s*+\S|\)[ \t]*+\n\s*+\(")
_LINE_OF_NO_TREE = re.compile(rb"^(?!\()[^\S\n]*+\S", re.M)
_INDENTED = re.compile(rb"\n(?: ?\t|  )")
# One space also starts a line by chance, so it indents only if it starts them all.
_INDENTED_BY_ONE = re.compile(rb"(?!.*?\n[^\s);]).*?[(),][ \t]*+\n ", re.S)
_PADDED = re.compile(rb"[(),][ \t]++\n")
_SUPPORT = re.compile(r"[-+\d./eE\s]+(?::[^\n]*)?")
_VALUES = re.compile(r"\[\s*&|[\[{][-+\d./eE\s]+[\]}]")


@dataclass(frozen=True, eq=False)
class NewickEntry:
    text: bytes
    file: str
    first_line: int
    leaves: int
    inner_nodes: int
    title: str = ""
    marked_unrooted: bool = False

    def content(self) -> tuple[bytes, ...]:
        return (self.text, b"[&U]") if self.marked_unrooted else (self.text,)

    def parse(self) -> TreeSource:
        limits.check_tree_size(self.leaves, self.leaves + self.inner_nodes, self.file)
        scanner = Scanner(self.text, self.leaves + self.inner_nodes)
        try:
            scanner.scan()
        except ScanError as error:
            raise self._error(*error.args) from None
        tree = _assemble(scanner, self.text)
        self._refuse_decimal_commas(tree)
        if 0 <= self.text.find(b"\n") < len(self.text) - 1:
            line_break = _line_break(self.text)
            tree = replace(
                tree,
                labels=self._join_labels(tree, line_break),
                node_comments=_join_comments(tree.node_comments, line_break),
                branch_comments=_join_comments(tree.branch_comments, line_break),
            )
        return TreeSource(tree, self.file, marked_unrooted=self.marked_unrooted)

    def breaks_off(self, previous: "NewickEntry | None") -> bool:
        """Whether this, the last tree of a file, is one that was still being written."""
        has_end = self.text.rstrip().endswith(b";")
        names_hold_semicolons = previous is not None and previous.text.count(b";") > 1
        if (has_end and not names_hold_semicolons) or _LATER_TREE.search(self.text):
            return False
        try:
            with quietly():
                self.parse()
        except InputError:
            return True
        return not has_end and not self.inner_nodes

    def _join_labels(self, tree: Tree, line_break: re.Pattern[str]) -> Texts:
        nodes = _wrapped(tree.labels)
        labels = tree.labels.take(nodes).tolist()
        breaks = sum(label.count("\n") for label in labels)
        if not breaks or (tree.quotes[nodes].all() and breaks == self.text.rstrip().count(b"\n")):
            return tree.labels  # any breaks are the names' own
        note(f"{self.file}: joined {counted(len(nodes), 'label')} split over lines")
        joined = tree.labels.replace(nodes, (line_break.sub("", label) for label in labels))
        if line_break.pattern == "\n":
            return joined
        # Indentation hides a space at the break, which matters where names may hold spaces.
        has_spaces = any(" " in label for label in joined.take(tree.quotes == 0))
        for node, label in zip(nodes, labels, strict=True):
            # A break without blanks hides nothing, nor does one after a space that stays.
            is_unsure = re.search(rf"\S(?!\n\S){line_break.pattern}\S", label)
            if is_unsure and (has_spaces or tree.quotes[node]) and not _SUPPORT.fullmatch(label):
                cause = "a line break splits this name, and the indentation may hide a space in it"
                spelled = label.replace(quote := chr(tree.quotes[node]), 2 * quote).encode()
                raise self._error(cause, self.text.find(spelled) + spelled.find(b"\n"))
        return joined

    def _error(self, cause: str, position: int) -> InputError:
        position = min(position, len(self.text.rstrip()))
        shown = self.text[max(0, position - 25) : position + 15].decode(errors="ignore")
        line = self.first_line + line_at(self.text, position) - 1
        return InputError(f"{cause}, near {' '.join(shown.split())!r}", self.file, line)

    def _refuse_decimal_commas(self, tree: Tree) -> None:
        """`(a:0,1,b:0,2)` is valid Newick with four leaves, but is never meant that way."""
        lengths, has_length = tree.length_texts, tree.length_texts.filled
        if has_length[1:].all() or not has_length.any() or np.any(np.modf(tree.lengths)[0] > 0):
            return
        could_be_decimals = tree.is_leaf & ~has_length & (tree.labels.numbers() >= 0)
        split = where(has_length & np.append(could_be_decimals, False)[tree.end])
        if len(split) > max(1, has_length.sum() // 2):
            cause = "branch lengths have decimal commas, which must be points"
            raise self._error(cause, int(lengths.starts[split].min()))


class Cutter:
    """Cuts trees out of a text, from its start to its end.

    The text is `data` and then the `blocks`. A step whose result could depend on what follows
    `data` asks for `more` and is done again, so it does not matter where the blocks end.

    No tree runs past a match of `border`, so a quote or comment left open spoils only its own.
    """

    def __init__(self, data: bytes, file: str, blocks: Iterator[bytes] | None = None) -> None:
        self.data, self.file, self.blocks, self.border = data, file, blocks, _BORDER
        self.line, self.start, self.stop = 1, 0, 0  # `line` is that of the position `start`
        self.has_open_comment = False

    def more(self) -> bool:
        """Make `data` twice as long, so that steps are seldom repeated. False at the end."""
        parts, size = [self.data], 0
        for block in self.blocks or ():
            parts.append(block)
            size += len(block)
            limits.check_size(len(self.data) + size, self.file, " in one tree")
            if size > len(self.data):
                break
        else:
            self.blocks = None
        if size:
            self.data, self.stop = b"".join(parts), 0
        return size > 0

    def read_until(self, pattern: re.Pattern[bytes], position: int) -> None:
        while self.blocks and not pattern.match(self.data, position) and self.more():
            pass

    def forget(self, position: int) -> int:
        """Let go of the text before `position`, and give its new value. Others lose theirs."""
        gone = position - _LOOK_BEHIND
        if not self.blocks or 2 * gone < len(self.data):
            return position
        self.line = self.line_at(position)
        self.data, self.start, self.stop = self.data[gone:], position - gone, self.stop - gone
        return self.start

    def line_at(self, position: int) -> int:
        after = self.data.count(b"\n", self.start, position)
        return self.line + after - self.data.count(b"\n", position, self.start)

    def skip(self, position: int) -> int:
        """Where the next tree starts."""
        while True:
            # Comments may hold whole trees, but searching the rest in vain once is enough.
            size = self._stop_after(position) if self.has_open_comment else len(self.data)
            start = _skip_filler(self.data, position, size)
            if self.data[start : start + 1] not in b"[" or not self.more():
                self.has_open_comment |= self.data.startswith(b"[", start)
                return start

    def cut(self, start: int) -> NewickEntry:
        self.line, self.start = self.line_at(start), start
        while True:
            end, leaves, inner_nodes = survey(self.data, start, self._stop_after(start))
            if _MORE_TEXT.match(self.data, end) or not self.more():
                break
        unrooted = bool(_UNROOTED.search(self.data, max(0, start - _LOOK_BEHIND), start))
        text = self.data[start:end]
        return NewickEntry(text, self.file, self.line, leaves, inner_nodes, "", unrooted)

    def _stop_after(self, position: int) -> int:
        if self.stop <= position:
            first = self.data.find(b";", position)  # every border starts so, and this is faster
            border = self.border.search(self.data, first) if first >= 0 else None
            self.stop = border.start() + 1 if border else len(self.data)
        return self.stop


def split_newick(cutter: Cutter, start: int) -> Iterator[NewickEntry]:
    """The trees from `start`, which is past any filler."""
    # A broken tree waits with its parts until it is clear whether trees stand one to a line.
    waiting: deque[tuple[NewickEntry, list[NewickEntry]]] = deque()
    one_to_a_line = has_semicolons = False
    for entry in _cut_all(cutter, start):
        one_to_a_line = one_to_a_line or b"\n" not in entry.text.strip()
        has_end = entry.text.rstrip().endswith(b";")
        # The lines of a last tree that breaks off could pass for small trees.
        parts = _part_unfinished(entry) if has_end or not has_semicolons else [entry]
        has_semicolons |= has_end
        waiting.append((entry, parts))
        while waiting and (one_to_a_line or len(waiting[0][1]) == 1):
            yield from waiting.popleft()[1]
    yield from (entry for entry, _ in waiting)


def warn_of_break(file: str, line: int | None) -> None:
    warn(f"{file}, line {line}: the file breaks off here, and the unfinished tree is left out")


def _cut_all(cutter: Cutter, start: int) -> Iterator[NewickEntry]:
    start, is_first = _first_tree(cutter, start), True
    while start < len(cutter.data):
        if not cutter.data.startswith(b"(", start):
            cutter.read_until(_PAST_LINE_OF_TREE, start)
        if not is_first and cutter.data.find(b"(", start) < 0:
            line = cutter.line_at(start)
            warn(f"{cutter.file}, line {line}: ignored the text after the last tree")
            break
        if title := _TITLE.match(cutter.data, start):
            start = cutter.skip(title.end())
        entry = cutter.cut(start)
        yield replace(entry, title=title[1].decode().strip()) if title else entry
        start, is_first = cutter.skip(cutter.forget(start + len(entry.text))), False


def _first_tree(cutter: Cutter, start: int) -> int:
    if counts := _COUNTS.match(cutter.data, start):
        start = cutter.skip(counts.end())
    if cutter.data[start : start + 1] not in b"([":
        cutter.read_until(_PAST_LINE_OF_TREE, start)
        data = cutter.data
        if not _TITLE.match(data, start) and not _LONE_LEAF.fullmatch(data, start):
            cause = _describe_other_content(data[start : start + 200])
            raise InputError(cause, cutter.file, cutter.line_at(start))
    return start


def _part_unfinished(entry: NewickEntry) -> list[NewickEntry]:
    """Where trees stand one to a line, one that breaks off must not take the next with it."""
    if b"\n" not in entry.text or _LINE_OF_NO_TREE.search(entry.text):
        return [entry]
    lines = entry.text.split(b"\n")
    filled = [(place, line) for place, line in enumerate(lines) if line.strip()]
    if (
        len(filled) < 2
        or lines[0].count(b"(") <= lines[0].count(b")")
        or filled[-1][1].count(b"(") != filled[-1][1].count(b")")
    ):
        return [entry]
    return [
        NewickEntry(line, entry.file, entry.first_line + place, *survey(line, 0, len(line))[1:])
        for place, line in filled
    ]


def _skip_filler(data: bytes, position: int, size: int) -> int:
    """Pass the blanks before a tree, and the comments that end in the first `size` bytes."""
    while True:
        filler = _FILLER.match(data, position)
        position = filler.end() if filler else position
        after = comment_end(data, position, size) if data.startswith(b"[", position) else -1
        if after < 0:
            return position
        position = after


def _describe_other_content(start: bytes) -> str:
    first_line = start.decode(errors="ignore").partition("\n")[0]
    hint = ""
    if first_line.startswith(">"):
        hint = "; it looks like FASTA, and taxcord curate starts from sequences"
    elif "\t" in first_line or ("," in first_line and ")" not in first_line):
        hint = "; it looks like a table (the tree comes first, then the taxonomy)"
    return (
        f"is not a Newick, NEXUS, phyloXML or NeXML tree: it starts with {first_line[:40]!r}{hint}"
    )


def _assemble(scanner: Scanner, text: bytes) -> Tree:
    count = scanner.count
    data = text + scanner.rewritten if scanner.rewritten else text
    starts, ends = np.asarray(scanner.starts)[:, :count], np.asarray(scanner.ends)[:, :count]
    labels, lengths, node_comments, branch_comments = (
        Texts(data, starts[row], ends[row])
        if (row < 2 or scanner.has_comments) and (ends[row, -1] or ends[row].any())
        else Texts.blank(count)
        for row in range(4)
    )
    parent, quotes = np.asarray(scanner.parent)[:count], np.asarray(scanner.quotes)[:count]
    return Tree(parent, labels, quotes, lengths, node_comments, branch_comments)


def _line_break(text: bytes) -> re.Pattern[str]:
    """With the blanks around it that are layout in this tree, and no part of a name."""
    if not (_INDENTED.search(text) or _INDENTED_BY_ONE.match(text)):
        return re.compile("\n")
    return re.compile(r"[ \t]*\n\s*" if _PADDED.search(text) else r"\n\s*")


def _wrapped(texts: Texts) -> Indices:
    """Which of them hold a line break."""
    breaks = where(np.frombuffer(texts.data, np.uint8) == ord("\n"))
    return where(breaks.searchsorted(texts.starts) < breaks.searchsorted(texts.ends))


def _join_comments(comments: Texts, line_break: re.Pattern[str]) -> Texts:
    """Prose keeps its lines."""
    nodes = [node for node in _wrapped(comments) if _VALUES.match(comments[node])]
    joined = (line_break.sub("", comments[node]) for node in nodes)
    return comments.replace(np.array(nodes), joined) if nodes else comments
