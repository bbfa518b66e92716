"""A classifier gets only the letters that it reads."""

import pytest

FORMATS = ["qiime2", "dada2", "dada2-species", "sintax", "mothur"]
PROTEIN = "MKVLAAGIUGLLEQPFWSTRHX"


@pytest.mark.parametrize("format", FORMATS)
def test_what_is_no_base_becomes_n(curated, format):
    curated.fasta({"a1": "acguXuuRY?u", "a2": "ACGUIACGUEACGU*", "b1": "ACGTRYKMSWBDHVN"})
    written = [bases for _, bases in curated.records("--format", format)]
    assert written == ["ACGTNTTRYNT", "ACGTNACGTNACGTN", "ACGTRYKMSWBDHVN"]
    assert curated.logged("mask", "old", "new") == {"a1": "?X|N", "a2": "*EI|N"}
    assert "Masked unknown letters in 2 sequences" in curated.read("release-notes.md")


def test_sequences_that_are_written_alike_are_twins(curated):
    curated.fasta({"a1": "ACGUXACGU", "a2": "ACGTNACGT"})
    assert curated.records("--format", "qiime2", "--dereplicate") == [("a1", "ACGTNACGT")]


def test_qiime_takes_proteins(curated):
    curated.fasta({"a1": f"{PROTEIN.lower()}-?*", "a2": "MAUX"})
    assert curated.records("--format", "qiime2") == [("a1", f"{PROTEIN}X*"), ("a2", "MAUX")]


@pytest.mark.parametrize("format", FORMATS)
def test_a_protein_among_nucleotides_is_refused(curated, format):
    curated.fasta({"a1": "ACGT" * 10, "a2": PROTEIN})
    message = curated.refusal(curated.export("--format", format))
    assert all(part in message for part in ("in.fasta, line 3: ", "'a2'", "protein"))


def test_what_is_no_residue_is_refused(curated):
    curated.fasta({"a1": "ACGT\nACGT>a2\nACGT"})
    message = curated.refusal(curated.export("--format", "sintax"))
    assert "in.fasta, line 3: the sequence of 'a1' has '>'" in message
