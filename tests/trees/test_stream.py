import bz2
import gzip
import io
import logging
import lzma
import os
import pickle
import threading
import tracemalloc
import zlib
from contextlib import contextmanager
from unittest.mock import patch

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from taxcord import InputError, UsageError
from taxcord.model.messages import quietly
from taxcord.read import limits, source
from taxcord.read.trees import parse_tree, stream
from taxcord.read.trees.detect import split_text, split_trees
from taxcord.read.trees.newick import Cutter
from taxcord.read.trees.stream import TreeStreams, check_burn_in
from taxcord.write.trees.newick import format_newick
from tests.support.build import needs_compiled
from tests.trees.test_source import PACKERS, zstd

TRANSLATE = "begin trees;\n   translate\n      1 Müller,\n      2 'b; c',\n      3 [Cl]_d;\n"
TAXA = (
    "Begin taxa;\n\tDimensions ntax=3;\n\tTaxlabels\n\t\tMüller\n\t\t'b; c'\n\t\te\n\t\t;\nEnd;\n"
)
# The head of a file, a tree with a place for its number, and the end.
SHAPES = {
    "MrBayes": (
        "#NEXUS\n[ID: 0123456789]\n[Param: tree]\n" + TRANSLATE,
        "   tree gen.{} = [&U] ((1:2.0e-02,2:1.5e-02):2.0e-02,3:1.0e-01);\n",
        "end;\n",
    ),
    "MrBayes clock": (
        "#NEXUS\n" + TRANSLATE,
        "   tree gen.{} [&B Igr] = [&R] ((1:1e+00[&B Igr 1e+00],2:1e+00):5e-01,3:2[&B Igr 2]);\n",
        "end;\n",
    ),
    "BEAST 1": (
        "#NEXUS\n\n" + TAXA + TRANSLATE,
        "tree STATE_{} [&lnP=-8.2,joint=-8.2] = [&R] ((1:[&rate=1.0]0.1,2:1.7E-4):0.3,3:0.4);\n",
        "End;\n",
    ),
    "BEAST 2": (
        "#NEXUS\n\n" + TAXA + TRANSLATE,
        "tree STATE_{} = ((1[&rate=1.0]:0.1,2[&rate=1.0]:0.1)[&rate=1.0]:0.3,3:0.4):0.0;\n",
        "End;",
    ),
    "ufboot": ("", "(Müller,(b,c{}):0.1,d);\n", ""),
    "wrapped": ("(x,y);\n", "(\n(a,b{}),\n(c,d)\n);\n", ""),
    "semicolons in names": ("", "(a;size={};,('b; c',d));\n", ""),
}


def stream_trees(tree, encoding=None, burn_in=0):
    return TreeStreams(encoding, burn_in).of(tree)


def sample(shape, count):
    head, tree, end = SHAPES[shape]
    return (head + "".join(map(tree.format, range(count))) + end).encode()


@contextmanager
def blocks_of(size):
    with patch.object(stream, "_BLOCK", size), patch.object(source, "_HEAD", min(size, 300) + 6):
        yield


def described(entry):
    try:
        found = entry.parse()
    except InputError as error:
        return entry.title, entry.content(), str(error)
    return entry.title, entry.content(), format_newick(found.tree), found.marked_unrooted


def outcome(read):
    """All that can be seen of a reading: the trees with their lines, the error, the warnings."""
    found = []
    with quietly() as held:
        try:
            for entry in read():
                found.append((described(entry), getattr(entry, "newick", entry).first_line))
        except InputError as error:
            found.append(str(error))
    return found, [text for level, text in held if level == logging.WARNING]


def streamed(data, **options):
    return (entry for _, entry in stream_trees(data, **options))


def numbers(tree, burn_in=0):
    return [number for number, _ in stream_trees(tree, burn_in=burn_in)]


NEWICK_PARTS = [
    *("(a,b);", "((a,b),c)", "(a,\n(b,c));", "((c,d", "('a;\n(',b);", "(a;b,c);", "(a,'b);"),
    *("gene 1 = ", "g\t", "[&U] ", "[(x,y);\n(z,w);]", "# (no);\n", "3 1\n", "a;", "text"),
    *"\n\n\n;()[]' ",
]
NEXUS_PARTS = [
    *("tree t = (1,2);\n", "TREE * 'a = b' [&p=1] = [&U] ((1,2),3);", "tree u = ((1,", "tre"),
    *("translate 1 x_[y], 2 [Cl]_z, 3 'it''s';", "translate 1 a\n2 b;", "tree t = ;", "end;\n"),
    *("begin trees;", "begin taxa; taxlabels 'a;\nb' \"c;\" 5'U; end;", "set a='; tree x=(1);';"),
    *("[tree no = (1,2);\ntree no = (2,1);]", 'set "; tree y=(2);";', *"\n;=[]'\"_ "),
]
TEXTS = st.one_of(
    st.lists(st.sampled_from(NEWICK_PARTS), max_size=12).map("".join),
    st.builds(
        lambda head, parts: head + "".join(parts),
        st.sampled_from(["#NEXUS\nbegin trees;\n", "[x]\nbegin  trees ;"]),
        st.lists(st.sampled_from(NEXUS_PARTS), max_size=12),
    ),
).map(str.encode)


class Sparing(Cutter):
    """Takes one block at a time, so that every end of a block is met."""

    def more(self):
        block = next(self.blocks, b"")
        self.data, self.stop = self.data + block, 0
        return bool(block)


@settings(max_examples=1500)
@given(TEXTS, st.integers(1, 9), st.sampled_from([Cutter, Sparing]), st.integers(1, 3))
def test_it_does_not_matter_where_blocks_end(text, size, cutter, copies):
    text *= copies
    blocks = (text[start : start + size] for start in range(0, len(text), size))
    whole = outcome(lambda: split_text(Cutter(text, "t")))
    assert outcome(lambda: split_text(cutter(b"", "t", blocks))) == whole


@given(
    st.sampled_from(sorted(SHAPES)),
    st.integers(1, 40),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    st.sampled_from(["\n", "\r\n", "\r", "\r\r\n"]),
    st.sampled_from(["", "\x1a", "\0\0"]),
    st.sampled_from([bytes, gzip.compress]),
)
def test_a_stream_gives_what_the_whole_file_does(shape, size, encoding, line_end, tail, pack):
    data = pack((sample(shape, 40).decode().replace("\n", line_end) + tail).encode(encoding))
    whole, warnings = outcome(lambda: split_trees(data, "tree text"))
    with blocks_of(size):
        found, seen = outcome(lambda: streamed(data))
    assert found == whole and len(found) >= 40
    assert len(seen) == len(warnings)
    if seen and line_end != "\r":  # the word that it shows may start in an earlier block
        assert seen[0].partition(" in line")[2] == warnings[0].partition(" in line")[2]


@pytest.mark.parametrize("packer", PACKERS)
def test_packed_files(packer):
    assert numbers(PACKERS[packer](sample("MrBayes", 4)), 0.5) == [3, 4]


@pytest.mark.parametrize(
    "text",
    [
        '{"tree": "(a:1{0},b:2{1}):0{2};"}',
        "<?xml version='1.0' encoding='mac-roman'?><phyloxml><phylogeny><clade><clade><name>ü"
        "</name></clade><clade><name>b</name></clade></clade></phylogeny></phyloxml>",
    ],
)
def test_other_formats(text):
    data = text.encode("mac-roman")
    whole = list(map(described, split_trees(data, "tree text")))
    with blocks_of(50):
        assert list(map(described, streamed(data))) == whole


@pytest.mark.parametrize("shape", SHAPES)
def test_a_file_may_break_off_at_any_byte(shape):
    head, tree, _ = SHAPES[shape]
    before, last = (head + tree.format(0) + tree.format(1)).encode(), tree.format(2).encode()
    *earlier, complete = outcome(lambda: streamed(before + last))[0]
    line = before.count(b"\n") + 1
    for size in range(len(last)):
        found, warnings = outcome(lambda: streamed(before + last[:size]))  # noqa: B023
        if len(found) > len(earlier):
            assert size > last.rindex(b")") and not warnings
            assert found.pop()[0][2].startswith(complete[0][2].rpartition(b")")[0])
        elif last[:size].strip():
            assert size < len(last) - 2
            assert len(warnings) == 1 and warnings[0].startswith(f"tree text, line {line}: ")
        assert found == earlier


def test_a_title_that_breaks_off_is_no_tree_of_one_leaf(caplog):
    assert numbers(b"#NEXUS\nbegin trees;\ntree a = (a,b);\ntree 'lnL = 12") == [1]
    assert "line 4: the file breaks off" in caplog.text


def test_the_first_tree_of_a_running_analysis_can_be_checked(caplog):
    data = sample("BEAST 1", 2).removesuffix(b"End;\n") + b"tree STATE_2 [&ln"
    assert list(parse_tree(data, "t").tree.leaf_names) == ["Müller", "b; c", "[Cl]_d"]
    assert "breaks off" in caplog.text


@pytest.mark.parametrize(
    "text",
    [
        "((a,b",
        "(a,b);\n((c,d);",
        "(a,b);\n((c,d\n(e,f);\n",
        "((c,d\n(e,f);\n(a,b);\n",
        "(a,b)\n(c,'d)\n(e,f)\n",
        "#NEXUS\nbegin trees;\ntree a = (a,b);\ntree b = ((c,d\nend;",
    ],
)
def test_other_broken_trees_are_errors_of_their_own(text, caplog):
    found = [described(entry) for entry in streamed(text.encode())]
    assert found == list(map(described, split_trees(text.encode(), "tree text")))
    assert sum(isinstance(tree[2], str) for tree in found) == 1 and not caplog.text


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        (b"tree t (1,2);\n", "line 12: this TREE command has no '='"),
        (b"tree t [&p=1 = (1,2);\n", "line 12: this '\\[' opens a comment"),
        (b"\0\n", "line 12: is not text"),
        (b"[\x81]\n", "line 12: is not UTF-8"),
    ],
)
@pytest.mark.parametrize("size", [7, 10_000])
def test_a_fault_comes_after_the_trees_before_it(fault, cause, size):
    data = sample("MrBayes", 3).replace("ü".encode(), b"u")
    data = data.replace(b"end;", fault + b"tree z = (1,2);\nend;")
    with blocks_of(size):
        trees = stream_trees(data, burn_in=0.4)
        assert [next(trees)[0], next(trees)[0]] == [2, 3]
        with pytest.raises(InputError, match=cause):
            next(trees)


def test_gzip_may_break_off_at_any_byte(caplog):
    data = gzip.compress(sample("ufboot", 30))
    for size in range(2, len(data)):
        text = zlib.decompressobj(31).decompress(data[:size])
        caplog.clear()
        if count := text.count(b",d)"):
            assert len(numbers(data[:size])) == count and "is cut short" in caplog.text
        else:
            with pytest.raises(InputError, match="cut short"):
                numbers(data[:size])


@pytest.mark.parametrize("pack", [lzma.compress, zstd, lambda data: bz2.compress(data, 1)])
def test_other_compression_may_break_off(pack):
    assert len(numbers(pack(sample("ufboot", 7000))[:-200])) > 3000


def test_damaged_compression_is_an_error():
    data = gzip.compress(sample("ufboot", 3))
    with pytest.raises(InputError, match="damaged"):
        numbers(data[:-8] + bytes(8))


@pytest.mark.parametrize(
    ("burn_in", "count", "dropped"),
    [(0, 3, 0), (1, 3, 1), (1.0, 3, 1), (0.29, 100, 29), (0.25, 101, 25), (0.999, 3, 2)],
)
@pytest.mark.parametrize("size", [50, 10_000])
def test_burn_in(burn_in, count, dropped, size, caplog):
    caplog.set_level(logging.INFO)
    with blocks_of(size):
        found = list(stream_trees(sample("MrBayes", count), burn_in=burn_in))
    assert [(n, entry.title) for n, entry in found] == [
        (n + 1, f"gen.{n}") for n in range(dropped, count)
    ]
    notes = [f"tree text: dropped {dropped} of {count} trees as burn-in"]
    assert caplog.messages == (notes if burn_in else [])


def test_an_unfinished_tree_does_not_count_for_the_fraction(caplog):
    assert numbers("(a,b);\n" * 3 + "((a,", 0.5) == [2, 3]
    assert len(caplog.messages) == 1


def test_a_burn_in_must_leave_a_tree():
    with pytest.raises(InputError, match="tree text: holds 3 trees, so a burn-in of 3 leaves none"):
        numbers(sample("ufboot", 3), 3)


@pytest.mark.parametrize("value", [True, -1, -0.1, 2.5, float("nan"), float("inf"), "10", None])
def test_impossible_burn_ins(value):
    with pytest.raises(UsageError, match="whole number of trees"):
        check_burn_in(value)


@contextmanager
def piped(data):
    def write():
        with open(inlet, "wb") as pipe:  # noqa: PTH123
            pipe.write(data)

    outlet, inlet = os.pipe()
    threading.Thread(target=write, daemon=True).start()
    with open(outlet) as pipe, patch("sys.stdin", pipe):  # noqa: PTH123
        yield "-"


@pytest.mark.parametrize("burn_in", [2, 0.5])
def test_pipes_and_open_files(burn_in):
    data = sample("BEAST 2", 4)
    with piped(gzip.compress(data)) as path:
        assert numbers(path, burn_in) == [3, 4]
    assert numbers(io.StringIO(data.decode()), burn_in) == [3, 4]


def test_what_is_written_after_the_count_is_not_read(tmp_path):
    path = tmp_path / "run.ufboot"
    path.write_bytes(sample("ufboot", 100))
    with blocks_of(20):
        trees = stream_trees(path, burn_in=0.1)
        assert next(trees)[0] == 11
        path.write_bytes(sample("ufboot", 200))
        assert max(number for number, _ in trees) == 100


@pytest.mark.parametrize(
    ("head", "tree"),
    [
        (SHAPES["BEAST 1"][0], "tree t = {};\n"),
        *[("", tree) for tree in ("{};\n", "{};", "{}\n", "gene = {};\n", "[lnL=-1]{};\r\n")],
    ],
)
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@needs_compiled
def test_memory_does_not_grow(head, tree, pack):
    data = pack((head + tree.format(f"({'ü' * 2000},b)") * 1000).encode())
    with blocks_of(10_000), piped(data) as path:
        tracemalloc.start()
        try:
            assert len(numbers(path, 0.5)) == 500
            assert tracemalloc.get_traced_memory()[1] < 2_000_000
        finally:
            tracemalloc.stop()


def test_only_one_tree_is_limited_in_size(monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", 200_000)
    monkeypatch.setattr(limits, "MAX_TREES", 10)
    with blocks_of(1000):
        assert len(numbers(gzip.compress(sample("MrBayes", 5000)))) == 5000
        with pytest.raises(InputError, match="in one tree, the limit"):
            numbers(b"(a,b);\n(" + b"a," * 200_000)


def test_bombs_are_refused(monkeypatch):
    monkeypatch.setattr(limits, "FREE_EXPANSION_BYTES", 100_000)
    with pytest.raises(InputError, match="archive bomb"):
        numbers(bz2.compress(b"(a,b);" + b" " * 500_000))


def test_a_worker_unpacks_the_names_once():
    entries = list(streamed(sample("BEAST 1", 2)))
    size = len(pickle.dumps(entries[0]))
    expected = list(map(described, entries))
    first, second = (pickle.loads(pickle.dumps(entry)) for entry in entries)
    assert [described(first), described(second)] == expected
    assert first.names is second.names and len(pickle.dumps(entries[0])) == size
