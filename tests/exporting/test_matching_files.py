"""Names and ids mean the same in every file of a folder, and to the programs that read them."""

import csv

import pytest

import taxcord
from tests.exporting.conftest import NAMES

RANKS = ["domain", "phylum", "class", "order", "family", "genus"]
ABOVE = ["Bacteria", "Bacillota", "Bacilli", "Bacillales", "Bacillaceae"]


def joined(form, separator):
    return lambda names: separator.join(
        form.format(name=name, rank=rank, letter=rank[0], depth=depth)
        for depth, (rank, name) in enumerate(zip(RANKS, names, strict=True))
    )


# The header, its lineage, and what becomes of the genus "N;e:w,x|y".
STYLES = {
    "SILVA": ("{} {}", joined("{name}", ";"), "N_e:w,x_y"),
    "SILVA 132": ("{} {}", joined("D_{depth}__{name}", ";"), "N_e:w,x_y"),
    "GTDB": ("{} {} [ssu_len=4]", joined("{letter}__{name}", ";"), "N_e:w,x_y"),
    "UNITE": ("X_sp|{}|SH1|reps|{}", joined("{letter}__{name}", ";"), "N_e:w,x_y"),
    "PR2": ("{}|18S_rRNA|nucleus||{}", joined("{name}", "|"), "N_e:w,x_y"),
    "RDP": ("{} x\tLineage=Root;rootrank;{}", joined("{name};{rank}", ";"), "N_e:w,x_y"),
    "SINTAX": ("{};tax={};size=2", joined("{letter}:{name}", ","), "N_e_w_x_y"),
    "MIDORI": ("{}###root_1;{}", joined("{rank}_{name}", ";"), "N_e:w,x_y"),
    "BOLD": ("{}|COI-5P|Peru|{}", joined("{name}", ","), "N_e:w_x_y"),
}


@pytest.mark.parametrize("taxonomy", ["in.fasta", "in.tsv"])
@pytest.mark.parametrize("style", STYLES)
def test_a_rewritten_header_keeps_its_style(project, style, taxonomy):
    header, lineage, escaped = STYLES[style]

    def fasta(genera):
        headers = (header.format(name, lineage([*ABOVE, own])) for name, own in genera.items())
        return "".join(f">{one}\nACGT\n" for one in headers)

    genera = {"a": "Aa", "b": "Aa", "c": "Cc"}
    rows = ("|".join([name, *ABOVE, genus]) for name, genus in genera.items())
    project.save("in.tsv", "|".join(["id", *RANKS]), *rows)
    project.save("in.nwk", "(a,b,c);")
    (project.folder / "in.fasta").write_text(fasta(genera))
    project.taxonomy, changes = project.folder / taxonomy, project.folder / "changes.tsv"
    changes.write_text("leaf\trank\tproposed\tdecision\na\tgenus\tN;e:w,x|y\taccept\n")
    project.export("--changes", changes, "--sequences", project.folder / "in.fasta")
    assert project.read("reference.fasta") == fasta(genera | {"a": escaped})
    assert [row["new"] for row in project.log() if row["action"] == "respell"] == [escaped]


def test_escaping_joins_no_taxa_and_a_rank_without_a_letter_takes_no_other(project):
    project.save("in.tsv", "id|family|subfamily|genus", "a1|F|S|A", "a2|F|S|B_b", "b1|F|S|B:b")
    fasta = project.save("in.fasta", ">a1;tax=f:F,g:A;", "ACGT")
    project.apply("leaf|rank|proposed|decision", "a1|genus|B:b|y", flags=("--sequences", fasta))
    assert project.read("reference.fasta") == ">a1;tax=f:F,g:B_b_2;\nACGT\n"


def test_a_name_of_the_input_stays_as_the_other_headers_have_it(project):
    text = ">a1;tax=f:F,g:A;\nAC\n>a2;tax=f:F,g:O1:H7;\nAC\n"
    project.save("in.tsv", text)
    rows = "leaf|rank|proposed|decision", "a1|genus|O1:H7|y"
    project.apply(*rows, flags=("--sequences", project.taxonomy))
    assert project.read("reference.fasta") == text.replace("g:A", "g:O1:H7")


IDS = ["-a", "_a", "=f(1)", "@b|c", "-5", "c:1"]


@pytest.mark.parametrize(
    ("format", "written"),
    [
        (None, ["_a_2", "_a", "_f(1)", "_b|c", "-5", "c:1"]),
        ("qiime2", ["-a", "_a", "_f(1)", "_b|c", "-5", "c:1"]),
        ("mothur", ["-a", "_a", "_f(1)", "_b|c", "-5", "c_1"]),
    ],
)
def test_ids_are_the_same_in_all_files(project, format, written):
    project.tree.write_text("(" + ",".join(f"'{name}'" for name in IDS) + ");")
    project.taxonomy.write_text("id\tgenus\n" + "".join(f"{name}\tG\n" for name in IDS))
    (fasta := project.folder / "in.fasta").write_text("".join(f">{n} about\nACGT\n" for n in IDS))
    project.export("--sequences", fasta, *(["--format", format] if format else []))
    table = list(csv.reader(project.read("taxonomy.tsv").splitlines(), delimiter="\t"))
    assert [row[0] for row in table[-len(IDS) :]] == written
    assert [
        one[1:].split()[0] for one in project.read("reference.fasta").splitlines()[::2]
    ] == written
    leaves = taxcord.check(project.out / "tree.nwk", dict.fromkeys(written, "G"), literal=True)
    assert leaves.ranks[0].labeled == len(IDS)
    logged = [row["new"].lstrip("'") for row in project.log() if row["action"] == "respell"]
    assert logged == [new for old, new in zip(IDS, written, strict=True) if new != old]


def test_an_id_within_a_header_follows_its_leaf(project):
    project.save("in.nwk", "(-a,b);")
    project.save("in.tsv", "id|genus", "-a|G", "b|G")
    (fasta := project.folder / "in.fasta").write_text(">gb|-a|16S\nACGT\n")
    project.export("--sequences", fasta)
    assert project.read("reference.fasta") == ">gb|_a|16S\nACGT\n"


def test_without_sequences_an_id_stays_and_is_guarded(project):
    project.save("in.nwk", "(-a,b);")
    project.save("in.tsv", "id|genus", "-a|G", "b|G")
    assert "1 id has an apostrophe in the table" in project.export().stderr
    assert (project.read("tree.nwk"), project.read("taxonomy.tsv").split()[2]) == (
        "(-a,b);\n",
        "'-a",
    )


@pytest.mark.parametrize(
    "line",
    ["export", "prune", *(f"export --format {f}" for f in ("sintax", "dada2", "dada2-species"))],
)
def test_a_duplicate_id_is_told_of(curated, line):
    fasta = curated.save("twice.fasta", ">a1 one", "AC", ">a2", "AC", ">a1 other", "GG")
    files = curated.tree, curated.taxonomy, "--sequences", fasta, "-o", curated.out
    done = curated.command(*line.split(), *files)
    assert done.exit_code == 0
    assert "twice.fasta: 1 sequence has a duplicate id" in done.stderr
    assert "'a1' (line 5 repeats line 1)" in done.stderr


@pytest.mark.parametrize(
    ("verb", "cache"),
    [
        ("export", "reference.8mer"),
        ("export", "mine.reference.8mer.prob"),
        ("export", "taxonomy.tree.train"),
        ("prune", "sequences.8mer"),
    ],
)
def test_a_folder_with_caches_of_mothur_is_left_as_it_is(project, verb, cache):
    fasta = project.save("in.fasta", *(f">{name}\nACGT" for name in NAMES))
    line = verb, project.tree, project.taxonomy, "--sequences", fasta, "-o", project.out
    project.out.mkdir()
    project.save("out/taxonomy.tree.nwk", "mine")
    assert project.command(*line).exit_code == 0
    project.save(f"out/{cache}", "#1.48.0")
    before = {file: file.read_bytes() for file in project.out.iterdir()}
    project.save("in.fasta", ">a1", "GGGG")
    done = project.command(*line)
    assert (done.exit_code, done.stderr.split()[-1]) == (1, cache)
    assert {file: file.read_bytes() for file in project.out.iterdir()} == before
