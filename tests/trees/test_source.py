import bz2
import gzip
import io
import lzma
import tarfile
import tracemalloc
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st
from xopen import xopen

from taxcord import InputError, UsageError
from taxcord.read import limits, source
from taxcord.read.archives import member_names, read_members
from taxcord.read.decoding import to_utf8
from taxcord.read.fasta import read_records
from taxcord.read.load import load
from taxcord.read.trees import parse_tree, read_tree
from taxcord.read.trees.stream import TreeStreams

TREE = "((Müller,b),\nc);\n"
NAMES = ["Müller", "b", "c"]


def zipped(members, method=zipfile.ZIP_DEFLATED):
    stored = io.BytesIO()
    with zipfile.ZipFile(stored, "w", method) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return stored.getvalue()


def tarred(members):
    stored = io.BytesIO()
    with tarfile.open(fileobj=stored, mode="w:gz") as archive:
        for name, content in members.items():
            member = tarfile.TarInfo(name)
            if content is None:
                member.type, member.linkname = tarfile.SYMTYPE, "../elsewhere"
            else:
                member.size = len(content)
            archive.addfile(member, io.BytesIO(content))
    return stored.getvalue()


def zstd(data):
    stored = io.BytesIO()
    with xopen(stored, "wb", format="zst", threads=0) as stream:
        stream.write(data)
    return stored.getvalue()


PACKERS = {
    "gzip": gzip.compress,
    "gzip in parts": lambda data: gzip.compress(data[:5]) + gzip.compress(data[5:]),
    "gzip twice": lambda data: gzip.compress(gzip.compress(data)),
    "bzip2": bz2.compress,
    "xz": lzma.compress,
    "zstd": zstd,
    "zip": lambda data: zipped({"t.nwk": data, "__MACOSX/._t.nwk": b"x"}),
    "zip in gzip": lambda data: gzip.compress(zipped({"t.nwk": data})),
    "tar": lambda data: tarred({"./t.nwk": data}),
    "qza": lambda data: zipped(
        {"u/metadata.yaml": b"", "u/data/tree.nwk": data, "u/provenance/data/tree.nwk": b"x"}
    ),
}


def names(data, **options):
    return list(parse_tree(data, "t", **options).tree.leaf_names)


@pytest.mark.parametrize("packer", PACKERS)
def test_packed_trees_open_whatever_their_name(packer, tmp_path):
    (tmp_path / "tree.txt").write_bytes(PACKERS[packer](TREE.encode()))
    assert list(read_tree(tmp_path / "tree.txt").tree.leaf_names) == NAMES


@pytest.mark.parametrize("packer", PACKERS)
def test_a_download_cut_short_is_refused(packer):
    data = PACKERS[packer](b"".join(b"(a%d,b);\n" % number for number in range(3000)))
    with pytest.raises(InputError, match="t: cannot be unpacked"):
        names(data[: len(data) * 2 // 3])


@given(st.sampled_from(sorted(PACKERS)), st.randoms(use_true_random=True))
def test_a_damaged_byte_gives_the_tree_or_an_input_error(packer, rng):
    data = bytearray(PACKERS[packer](TREE.encode()))
    data[rng.randrange(10, len(data))] ^= 1 << rng.randrange(8)
    try:
        found = names(bytes(data))
    except InputError as error:
        assert error.file == "t"
    else:
        assert found == NAMES or packer == "zstd"  # which has no checksum unless asked


@pytest.mark.parametrize("packer", PACKERS)
@pytest.mark.parametrize(
    ("limit", "cause"), [("MAX_BYTES", "GB of data"), ("FREE_EXPANSION_BYTES", "archive bomb")]
)
def test_bombs_are_refused(packer, limit, cause, monkeypatch):
    data = PACKERS[packer](b"(a,b);" + b" " * 500_000)
    monkeypatch.setattr(limits, "MAX_EXPANSION", 100)
    assert names(data) == ["a", "b"]
    monkeypatch.setattr(limits, limit, 100_000)
    with pytest.raises(InputError, match=cause):
        names(data)


def folder(name):
    member = tarfile.TarInfo(name)
    member.type = tarfile.DIRTYPE
    return member.tobuf()


TAR_HEADERS = {
    "GNU": lambda: tarfile.TarInfo("a" * 10**7).tobuf(tarfile.GNU_FORMAT),
    "pax": lambda: tarfile.TarInfo("a" * 10**7).tobuf(tarfile.PAX_FORMAT),
    "many": lambda: folder("a" * 50_000) * 200,
    "global": lambda: (
        tarfile.TarInfo.create_pax_global_header(dict.fromkeys(map(str, range(2000)), ""))
        + folder("a") * 200
    ),
}
READERS = {
    "tree": read_tree,
    "batch": lambda path: list(TreeStreams().of(path)),
    "taxonomy": lambda path: load("(a,b);", path),
    "sequences": lambda path: list(read_records(path)),
}


@pytest.mark.parametrize("headers", TAR_HEADERS)
def test_the_headers_of_a_tar_file_are_refused_before_they_are_held(headers, monkeypatch, tmp_path):
    first = gzip.decompress(tarred({"._skipped": b"x"}))[:1024]
    (path := tmp_path / "t").write_bytes(gzip.compress(first + TAR_HEADERS[headers](), 1))
    monkeypatch.setattr(limits, "MAX_TAR_HEADERS", 500_000)
    for read in READERS.values():
        tracemalloc.start()
        try:
            with pytest.raises(InputError, match="MB of tar headers, the limit"):
                read(path)
            assert tracemalloc.get_traced_memory()[1] < 8_000_000
        finally:
            tracemalloc.stop()


def test_the_content_of_a_tar_file_does_not_count_as_headers(monkeypatch):
    monkeypatch.setattr(limits, "MAX_TAR_HEADERS", 600_000)
    data = tarred({"._skipped": bytes(10**6), "a": b"1" * 10**6, "b": b"2"})
    assert read_members(data, "t", "b".__eq__) == {"b": b"2"}


def test_the_checksum_after_a_tar_file_counts():
    data = gzip.compress(gzip.decompress(tarred({"a": b">a\nA\n"})) + bytes(10**6))
    with pytest.raises(InputError, match="damaged"):
        list(read_records(data[:-8] + bytes(8)))


def test_a_large_file_is_measured_and_then_read_whole(monkeypatch):
    monkeypatch.setattr(source, "_HELD_UNMEASURED", 10)
    data = TREE.replace("\n", " " * 3 * source._CHUNK).encode()
    assert source.decompress(gzip.compress(data), "t") == data


def test_members_that_lead_outside_do_not_count():
    members = {"a/b": b"1", "../c": b"2", "/d": b"3", "a/../../e": b"4"}
    assert member_names(zipped(members), "t") == ["a/b"]
    assert read_members(tarred(members | {"link": None}), "t", bool) == {"a/b": b"1"}


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (zipped({"a": b"", "b": b""}), "archive of 2 files"),
        (zipped({"u/metadata.yaml": b"", "u/data/taxonomy.tsv": b""}), "holds 'taxonomy.tsv'"),
        (zipped({"a": b"(a,b);"}, zipfile.ZIP_BZIP2), "not compressed with Deflate"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "is not text"),
        ("(a,b);".encode("utf-16")[:-1], "not valid utf-16"),
        (b"(a\x81,b);", "--encoding"),
    ],
    ids=range(6),
)
def test_errors(data, cause):
    with pytest.raises(InputError, match=cause):
        names(data)


def test_paths_that_are_no_file(tmp_path):
    with pytest.raises(InputError, match="missing: no such file"):
        read_tree(tmp_path / "missing")
    with pytest.raises(InputError, match="is a folder"):
        read_tree(tmp_path)


def test_standard_input(monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(TREE.encode()))))
    found = read_tree("-")
    assert (found.file, list(found.tree.leaf_names)) == ("standard input", NAMES)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_unicode_needs_no_option_and_overrules_it(encoding, line_end, caplog):
    data = TREE.replace("\n", line_end).encode(encoding)
    assert to_utf8(data, "t") == to_utf8(data, "t", "cp1251") == TREE.encode()
    assert not caplog.text


def test_code_pages(caplog):
    assert names(TREE.encode("mac-roman"), encoding="mac-roman") == NAMES
    assert not caplog.text
    assert names(TREE.encode("cp1252")) == NAMES
    assert "Windows-1252, which gives 'Müller' in line 1" in caplog.text
    with pytest.raises(UsageError, match="unknown encoding"):
        names(b"(a,b);", encoding="klingon")
