"""What `export` writes: the form that came in, or a classifier's."""

import gzip

import pytest

import taxcord
from tests.exporting.conftest import NAMES, PRUNE, RELABEL, REVISE


def save_fasta(project, text):
    (project.folder / "in.fa.gz").write_bytes(gzip.compress(text.encode()))
    return "--sequences", project.folder / "in.fa.gz"


def use(project, *lines, tree="(a,b,c);"):
    project.tree, project.taxonomy = project.save("in.nwk", tree), project.save("in.tsv", *lines)


TOP = "k__Bacteria; f__"
FORMS = {
    "Greengenes": (
        ("Feature ID|Taxon|Confidence", f"a|{TOP}F; g__Aa; s__one|-1.0"),
        (f"b|{TOP}G; g__Bb; s__two|0.90", f"c|{TOP}G; g__; s__|1"),
        {"Bacteria;G;Bb;Bb two": f"a|{TOP}G; g__Bb; s__two|-1.0"}
        | {"Bacteria;G;;Bb two": f"a|{TOP}G; g__; s__Bb two|-1.0"}
        | {"Bacteria;G": f"a|{TOP}G; g__; s__|-1.0"},
    ),
    "SILVA": (
        ("a|d__Bacteria;f__F;g__Aa;s__Aa_sp.",),
        ("b|d__Bacteria;f__uncultured;g__Bb", "c|d__Bacteria;f__G;g__Cc;s__Cc_c"),
        {"Bacteria;;Bb": "a|d__Bacteria;f__uncultured;g__Bb"},
    ),
    "mothur": (
        ("a|Bacteria;F;Aa;",),
        ("b|Bacteria;G;Bb;", "c|Bacteria(100);G(97);Cc(80);"),
        {"Bacteria;G;New": "a|Bacteria;G;New;"},
    ),
    "columns": (
        ("note|id|family|genus|species", "x y|a|f__F|g__Aa|s__Aa sp."),
        ("|b|f__G|g__Bb|s__Bb b", "-|c|f__G|NA|NA"),
        {"G;Bb": "x y|a|f__G|g__Bb|"},
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_the_form_that_came_in_goes_out(project, form):
    head, rest, rows = FORMS[form]
    use(project, *head, *rest)
    project.export()
    assert project.read("taxonomy.tsv") == project.taxonomy.read_text()
    for lineage, row in rows.items():
        project.apply("leaf|proposed_lineage|decision", f"a|{lineage}|accept")
        lines = project.read("taxonomy.tsv").replace("\t", "|").splitlines()
        assert lines == [*head[:-1], row, *rest]


def test_a_merge_keeps_what_is_below_it_even_where_no_leaf_has_that_rank(project):
    use(project, "a|f__F;g__A", "b|f__G;g__B", "c|f__G;g__B", "z|f__F;g__A;s__A z", "a|f__F;g__A")
    project.apply(REVISE, "merge|genus|A|B||||||||accept")
    lines = project.read("taxonomy.tsv").splitlines()
    assert lines[3:] == ["z\tf__G;g__B;s__A z", "a\tf__G;g__B"]


def test_leaves_that_shared_a_row_or_had_none_get_their_own(project):
    use(project, "name|genus|note", "x|A|n", "y|B|m", tree="(x_1,x_2,y_1,z_1);")
    rows = ("x_2|genus|A|B||A|B|accept", "z_1|genus||B|||B|accept")
    project.apply(RELABEL, *rows, flags=("--leaf-pattern", "^."))
    lines = project.read("taxonomy.tsv").replace("\t", "|").splitlines()
    assert lines[1:] == ["x_1|A|n", "x_2|B|n", "y_1|B|m", "z_1|B|"]


def test_sequences_are_copied_but_for_drops_and_outdated_lineages(project):
    kept = ">a2 about it\nAC-g\nu\n>other\nAA\n"
    headers = ">c1;tax=f:G,g:C,s:C_c;size=2\nA\n>c2 G;C;C c\nA\n>c9 f__G; g__C; s__C c [n=1]\nA\n"
    flags = (*save_fasta(project, ">a1\nAC\n" + kept + headers), "--changes")
    flags += (project.save("removed.tsv", PRUNE, "a1|genus|A|accept"),)
    done = project.apply(REVISE, "move|genus|C|F||||||||accept", flags=flags)
    assert project.read("reference.fasta") == kept + headers.replace("G", "F")
    assert "4 leaves have no sequence: 'b1'" in done.stderr
    assert "1 sequence is not in the taxonomy, and kept as found: 'other'" in done.stderr


@pytest.mark.parametrize(
    ("format", "fasta", "table"),
    [
        (
            "qiime2",
            ">a\nACGT\n>b\nAA\n>x\nCC\n",
            "Feature ID|Taxon\na|d__D; f__; g__A (x), y\nb|d__D; f__F; g__\nx|Unassigned\n"
            "c|d__D; f__F; g__C\n",
        ),
        (
            "mothur",
            ">a\nAC-GT\n>b\nAA\n>x\nCC\n",
            "a|D;D_unclassified;A__x_,_y;\nb|D;F;F_unclassified;\n"
            "x|Unassigned;Unassigned_unclassified;Unassigned_unclassified;\n",
        ),
        ("dada2", ">D;D_unclassified;A (x), y;\nACGT\n>D;F;\nAA\n>Unassigned;\nCC\n", None),
        (
            "sintax",
            ">a;tax=d:D,g:A_(x)__y;\nACGT\n>b;tax=d:D,f:F;\nAA\n>x;tax=d:Unassigned;\nCC\n",
            None,
        ),
    ],
)
def test_the_formats(project, format, fasta, table):
    use(project, "name|domain|family|genus", "a|D||A (x), y", "b|D|F|uncultured", "c|D|F|C")
    project.export()
    project.export("--format", format, *save_fasta(project, ">a note\nac-\nGU\n>b\nAA\n>x\nCC\n"))
    assert project.read("reference.fasta") == fasta
    if table:
        assert project.read("taxonomy.tsv") == table.replace("|", "\t")
    else:
        assert not (project.out / "taxonomy.tsv").exists()


@pytest.mark.parametrize("format", ["qiime2", "dada2", "sintax", "mothur"])
def test_two_taxa_never_become_one(project, format):
    genera = ["A;b", "A_b", "A b", "A,b", "A_b_2", "A(b", "A:b"]
    rows = (f"{name}|F|{genus}" for name, genus in zip(NAMES, genera, strict=False))
    use(project, "name|family|genus", *rows, tree="(a1,a2,b1);")
    sequences = save_fasta(project, "".join(f">{name}\nA\n" for name in NAMES[: len(genera)]))
    done = project.export("--format", format, *sequences)
    text = project.read("taxonomy.tsv" if format in ("qiime2", "mothur") else "reference.fasta")
    written = [line.rstrip(";") for line in text.splitlines() if "A_b" in line or "F" in line]
    separator = {"qiime2": "g__", "sintax": "g:"}.get(format, "F;")
    names = [line.partition(separator)[2] for line in written if separator in line]
    assert (len(set(names)), names[1], names[4]) == (len(genera), "A_b", "A_b_2")
    assert f"replaced characters that {format} reserves" in done.stderr
    assert (project.log()[0]["old"], project.log()[0]["new"]) == ("A;b", names[0])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (">x\nAC\n", "in.fa.gz: no sequence is named like a leaf"),
        (">a1\nAC\n>a1 again\nAC\n", "in.fa.gz, line 3: qiime2 needs an id of its own"),
        ("CLUSTAL\n", "in.fa.gz: is not FASTA"),
    ],
)
def test_bad_sequences_leave_no_output(project, text, message):
    done = project.export("--format", "qiime2", *save_fasta(project, text))
    assert message in project.refusal(done)


def test_neither_sequences_nor_decisions_are_replaced(project):
    table = project.save("changes.tsv", PRUNE)
    project.out = project.folder
    assert "changes.tsv: is an input" in project.export("--changes", table).stderr


def test_a_taxonomy_in_the_headers_is_changed_there(project):
    text = (
        ">a;tax=d:D,f:F,g:A;\nAC\n>b;tax=d:D,f:G,g:B;\nAA\n>c;tax=d:D,g:C;\nCC\n>ab;tax=d:D;\nT\n"
    )
    use(project, text)
    rows = ("leaf|proposed_lineage|decision", "a|D;;C|accept")
    project.apply(*rows, flags=("--sequences", project.taxonomy))
    assert project.read("reference.fasta") == text.replace("f:F,g:A", "g:C")


def test_open_names_outlive_a_taxonomy_that_came_in_no_table(tmp_path):
    species = ["Poa annua", "Poa cf. annua", "Poa annua subsp. exilis"]
    names = [f"{name.replace(' ', '_')}_{n}" for name in species for n in (1, 2)]
    taxcord.export(f"({','.join(names)});").write(tmp_path)
    lines = (tmp_path / "taxonomy.tsv").read_text().splitlines()[1::2]
    assert [line.split("\t")[-1].split(" ")[:3] for line in lines] == [
        name.split(" ")[:3] for name in species
    ]


def test_a_table_that_has_an_open_name_as_a_taxon_still_applies(project):
    project.save("in.tsv", "name|genus|species", "a1|Poa|Poa cf. annua", "b1|Zea|Zea mays")
    rows = "leaf|current_lineage|proposed_lineage|decision", "a1|Poa;Poa cf. annua|Zea;Zea mays|y"
    assert project.outcome(project.apply(*rows)) == {"a1": "Zea;Zea mays"}
