import gzip
import io
import lzma
import stat
import tarfile
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st

from taxcord import InputError
from taxcord.read import limits
from taxcord.read.fasta import Record, read_records, split_header
from taxcord.read.fasta.records import scan

TEXT = "; made by hand\n>a é>x\nAC\nGT\n\n>b\n>c\nA-A"
RECORDS = [Record("a é>x", b"AC\nGT\n", 2), Record("b", b"", 6), Record("c", b"A-A\n", 7)]


def zipped(*names):
    saved = io.BytesIO()
    with zipfile.ZipFile(saved, "w") as archive:
        for name in names:
            archive.writestr(name, TEXT)
    return saved.getvalue()


def tarred():
    saved, member = io.BytesIO(), tarfile.TarInfo("a.fa")
    member.size = len(TEXT.encode())
    with tarfile.open(fileobj=saved, mode="w:gz") as archive:
        archive.addfile(member, io.BytesIO(TEXT.encode()))
    return saved.getvalue()


FORMS = {
    "plain": TEXT.encode(),
    "Windows": TEXT.replace("\n", "\r\n").encode("utf-8-sig"),
    "old Mac": TEXT.replace("\n", "\r").encode("cp1252"),
    "UTF-16": TEXT.encode("utf-16"),
    "compressed twice": gzip.compress(lzma.compress(TEXT.encode())),
    "zip": zipped("a.fa"),
    "QIIME 2": zipped("0a/metadata.yaml", "0a/data/dna-sequences.fasta"),
    "tar": tarred(),
}


@pytest.mark.parametrize("stored", FORMS.values(), ids=FORMS)
def test_one_file_in_many_forms(write, stored):
    assert list(read_records(write("f", stored))) == list(read_records(stored)) == RECORDS
    assert RECORDS[0].sequence == b"ACGT"


@pytest.mark.parametrize("form", ["compressed twice", "zip", "tar"])
def test_a_stream_may_be_larger_than_what_can_be_held(form, monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", 20)  # more than any record, and less than the file
    assert list(read_records(FORMS[form])) == RECORDS


def test_a_link_in_a_zip_file_is_no_second_file():
    link = zipfile.ZipInfo("b.fa")
    link.external_attr = stat.S_IFLNK << 16
    assert list(read_records(zipped("a.fa", link))) == RECORDS


@pytest.mark.parametrize(
    ("stored", "cause"),
    [
        (b"", "is empty"),
        (b"@read\nAC\n", "is not FASTA: it starts with '@read'"),
        (gzip.compress(TEXT.encode())[:-9], "cut short"),
        (zipped("a.fa", "b.fa"), "an archive of 2 files"),
    ],
    # The compressed bytes hold the time, and parallel workers must agree on the ids.
    ids=["empty", "FASTQ", "truncated", "two files"],
)
def test_refusals(stored, cause):
    with pytest.raises(InputError, match=cause):
        list(read_records(stored))


@given(st.text(">A\n", max_size=30), st.integers(1, 7))
def test_records_do_not_depend_on_where_chunks_end(tail, size):
    text = (">first\n" + "A" * 4096 + tail).encode()
    expected = []
    for number, line in enumerate(text.split(b"\n"), 1):
        if line.startswith(b">"):
            expected.append([line[1:], b"", number])
        else:
            expected[-1][1] += line
    chunks = [text[:4096], *(text[n : n + size] for n in range(4096, len(text), size))]
    found = scan(iter(chunks), "f", with_sequences=True)
    assert [[header, lines.replace(b"\n", b""), n] for header, lines, n in found] == expected


@pytest.mark.parametrize(
    ("form", "name", "lineage"),
    [
        ("AB1.1.1480 {}", "AB1.1.1480", "Bacteria;Bacillota;Bacillus sp. 1"),
        ("G~C {} [location=1..9] [ssu_len=9]", "G~C", "d__Bacteria;s__Bacillus cereus"),
        ("Aus_sp|UDB1|SH1.10FU|reps|{}", "Aus_sp|UDB1|SH1.10FU|reps", "k__Fungi;p__Ascomycota"),
        ("UDB1|{}|SH1.10FU", "UDB1", "k__Fungi;p__Ascomycota"),
        ("A_U|18S_rRNA|nucleus||{}", "A_U|18S_rRNA|nucleus", "Eukaryota|TSAR|Alveolata"),
        ("S1 Aus sp.; K12\tLineage={}", "S1", "Root;rootrank;Bacteria;domain"),
        ("AB1;size=3;tax={};", "AB1", "d:Bacteria,p:Bacillota"),
        ("MG1.1.<1.>690###{}", "MG1.1.<1.>690", "root_1;Eukaryota_2759"),
        ("AA1-10|COI-5P|Peru|{}", "AA1-10|COI-5P|Peru", "Animalia,Arthropoda,Insecta"),
        ("{}", "", "Bacteria;Bacillota;"),
        ("NR_1.1 Bacillus cereus 16S rRNA, partial; K12{}", "NR_1.1", ""),
    ],
)
def test_headers(form, name, lineage):
    header = split_header(form.format(lineage))
    assert (header.id, header.lineage) == (name, lineage)
    assert header.before + header.lineage + header.after == form.format(lineage)
