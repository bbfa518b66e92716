"""`--dereplicate`, and the format that keeps each species of a sequence."""

import os
import random

import pytest

import taxcord
from tests.exporting.conftest import BASES, LATIN, NAMES, latin

# a1 and a9 are one species; b1 and b2, once it is turned, too; c1 and d1 share only their family.
TWINS = BASES | {"a9": "a-a~gg.aa", "b1": "UUGGAA", "b2": "TTCCAA", "d1": BASES["c1"]}
LEFT = [name for name in NAMES if name not in ("a9", "b2", "d1")]


def relabel(curated, **lineages):
    rows = (f"{name}|{lineages[name]}" if name in lineages else latin(name) for name in NAMES)
    curated.save("in.tsv", "name|family|genus|species", *rows)


@pytest.mark.parametrize(
    ("format", "file", "line"),
    [
        (None, "taxonomy.tsv", "c1\tRosaceae\t\t"),
        ("qiime2", "taxonomy.tsv", "c1\tf__Rosaceae; g__; s__"),
        ("mothur", "taxonomy.tsv", "c1\tRosaceae;Rosaceae_unclassified;Rosaceae_unclassified;"),
        ("sintax", "reference.fasta", ">c1;tax=f:Rosaceae;"),
        ("dada2", "reference.fasta", ">Rosaceae;"),
    ],
)
def test_each_sequence_once_with_the_shared_lineage(curated, format, file, line):
    curated.fasta(TWINS)
    records = curated.records("--dereplicate", *(["--format", format] if format else []))
    assert [bases.replace("U", "T") for _, bases in records] == [
        TWINS[name].replace("U", "T") for name in LEFT
    ]
    lines = curated.read(file).splitlines()
    assert line in lines
    assert not any(one.startswith(("a9", "b2", "d1")) for one in lines)
    assert curated.read("tree.nwk") == "((a1:1,a2:1):1,b1:2,((c1:1,c2:1):1,d2:2):1);\n"


def test_the_log_says_whom_a_sequence_stands_for(curated):
    curated.fasta(TWINS)
    assert "dereplicated 12 records to 9; 1 lineage ends" in curated.export("--dereplicate").stderr
    log = curated.logged("dereplicate", "kept_as", "on_tree", "rank", "old", "new")
    assert log.keys() == {"a1", "a9", "b1", "b2", "c1", "d1"}
    assert log["a9"] == "a1|no||Poaceae;Poa;Poa annua|Poaceae;Poa;Poa annua"
    assert log["d1"] == "c1|yes|genus|Rosaceae;Malus;Malus pumila|Rosaceae"
    assert "Dereplicated 12 records to 9" in curated.read("release-notes.md")


def test_decisions_come_first(curated):
    curated.fasta(TWINS)
    flags = "--dereplicate", "--format", "sintax", "--drop", curated.save("drop.txt", "c1")
    assert ("d1;tax=f:Rosaceae,g:Malus,s:Malus_pumila;", BASES["c1"]) in curated.records(*flags)


def test_a_missing_name_contradicts_none(curated):
    relabel(curated, a1="Poaceae||", a2="Poaceae|Poa|")
    curated.fasta(BASES | dict.fromkeys(["a2", "a9", "0stranger"], BASES["a1"]))
    curated.records("--dereplicate")
    assert curated.read("taxonomy.tsv").splitlines()[1] == latin("a2").replace("|", "\t")
    assert set(curated.logged("dereplicate", "kept_as").values()) == {"a2"}


def test_a_gap_hides_no_disagreement(curated):
    relabel(curated, a1="Poaceae||", c1="|Rosa|Rosa canina")
    curated.fasta(BASES | {"c1": BASES["a1"]})
    assert ("Unassigned;", BASES["a1"]) in curated.records("--dereplicate", "--format", "dada2")


def test_a_protected_leaf_stands_for_the_others(curated):
    curated.fasta(TWINS)
    assert "d1" in dict(curated.records("--dereplicate", "--protect", curated.save("p.txt", "d1")))


def test_u_is_no_t_in_a_protein_and_empty_records_are_no_twins(curated):
    curated.fasta(BASES | {"a1": "MEULF", "a2": "METLF", "c1": "--", "d1": "-"})
    assert len(curated.records("--dereplicate")) == len(NAMES)


def test_the_order_of_records_does_not_matter(curated):
    results = set()
    for seed in range(3):
        curated.fasta(dict(random.Random(seed).sample(list(TWINS.items()), len(TWINS))))
        curated.finish()
        records, log = curated.records("--dereplicate"), curated.read("changes.tsv")
        results.add((*records, log, curated.read("taxonomy.tsv")))
    assert len(results) == 1


def test_one_of_the_sequences_of_a_row_is_shared(project):
    fasta = project.save("in.fasta", ">a1~1", "AAAA", ">a1~2", "CCCC", ">b1~1", "CCCC")
    assert (
        project.export("--sequences", fasta, "--dereplicate", "--format", "qiime2").exit_code == 0
    )
    lines = project.read("taxonomy.tsv").splitlines()
    assert lines[1:3] == ["a1~1\tf__F; g__A; s__A a", "a1~2\tf__F; g__; s__"]
    assert project.export("--sequences", fasta, "--dereplicate").exit_code == 0
    lines = project.read("taxonomy.tsv").splitlines()
    assert (lines[1], lines[-1]) == ("a1\tF\tA\tA a", "a1~2\tF\t\t")


def test_a_table_cannot_give_one_id_two_lineages(project):
    fasta = project.save("in.fasta", ">a1", "AAAA", ">a1", "CCCC", ">b1", "CCCC")
    message = project.refusal(project.export("--sequences", fasta, "--dereplicate"))
    assert "in.fasta, line 3: 'a1' needs an id for each of its sequences" in message


def test_lineages_in_the_headers_are_shared_too(curated):
    headers = {f"{n} Plantae;{LATIN[n[0]].replace('|', ';')}": own for n, own in TWINS.items()}
    curated.fasta(headers)
    curated.taxonomy = curated.folder / "in.fasta"
    records = curated.records("--dereplicate")
    assert [header.split()[0] for header, _ in records] == LEFT
    assert ("c1 Plantae;Rosaceae", BASES["c1"]) in records


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="no pipes by name")
def test_the_sequences_are_read_once(project):
    reading, writing = os.pipe()
    os.write(writing, b">a2\nACGT\n>a1\nACGT\n")
    os.close(writing)
    files = project.tree, project.taxonomy
    taxcord.export(*files, sequences=f"/dev/fd/{reading}", dereplicate=True).write(project.out)
    os.close(reading)
    assert project.read("reference.fasta") == ">a1\nACGT\n"


@pytest.mark.parametrize("flags", [["--dereplicate"], ["--format", "dada2-species"]])
def test_sequences_are_needed(project, flags):
    done = project.export(*flags)
    assert (done.exit_code, f"{flags[-1]} needs --sequences" in done.stderr) == (2, True)


def test_each_species_of_a_sequence_keeps_a_record(curated):
    relabel(curated, a1="Poaceae|Poa|Poa sp.", a2="Poaceae|Poa|")
    curated.fasta(TWINS | {"stranger": "ACGT"})
    records = curated.records("--dereplicate", "--format", "dada2-species")
    assert records[:2] == [("a9 Poa annua", BASES["a1"]), ("b1 Zea mays", "TTGGAA")]
    twins = [header for header, bases in records if bases == BASES["c1"]]
    assert twins == ["c1 Rosa canina", "d1 Malus pumila"]
    assert curated.logged("dereplicate", "kept_as") == {"b1": "b1", "b2": "b1"}
    source = "dada2-species: without a binomial"
    assert curated.logged("omit", "source") == dict.fromkeys(["a1", "a2", "stranger"], source)


@pytest.mark.parametrize(
    ("genus", "species", "name"),
    [
        ("Poa", "Poa_trivialis", "Poa trivialis"),
        ("Poa", "trivialis", "Poa trivialis"),
        ("Poa", "Poa trivialis subsp. sylvicola", "Poa trivialis"),
        ("Poa_A", "Poa_A trivialis_B", "Poa_A trivialis_B"),
        ("Escherichia-Shigella", "Escherichia coli", "Escherichia coli"),
        ("Candidatus Poa", "Candidatus Poa alba", "Candidatus_Poa alba"),
    ],
)
def test_a_species_is_two_words(curated, genus, species, name):
    relabel(curated, a1=f"Poaceae|{genus}|{species}")
    assert curated.records("--format", "dada2-species")[0][0] == f"a1 {name}"


def test_a_species_follows_its_merged_genus(curated):
    merge = "action|rank|taxon|proposed|decision", "merge|genus|Malus|Rosa|accept"
    flags = "--changes", curated.save("merge.tsv", *merge), "--format", "dada2-species"
    assert curated.records(*flags)[-1][0] == "d9 Rosa pumila"


def test_no_species_at_all(project):
    flags = "--sequences", project.save("in.fasta", ">a1", "ACGT"), "--format", "dada2-species"
    assert "named like 'Poa annua', and no sequence" in project.refusal(project.export(*flags))
    project.save("in.tsv", "name|genus", "a1|Poa")
    assert "needs the rank species" in project.refusal(project.export(*flags))
