"""Which of NCBI's ranks a classifier gets."""

import pytest

from tests.exporting.conftest import NAMES

BELOW = "phylum P,class C,order O,family F,genus G,species S"
CELL = "cellular root cellular-organisms,domain Bacteria,kingdom K," + BELOW
PATHS = {
    "a": CELL + ",serotype O157",
    "b": CELL + ",strain K12",
    "v": "acellular root Viruses,realm Riboviria,kingdom Kv," + BELOW.replace(",", "v,") + "v",
}


@pytest.fixture
def ncbi(project):
    """Gives the lineages that an export writes for leaves with taxids."""
    ids, nodes, names = {(): 1}, ["1|!|1|!|no rank|!"], ["1|!|root|!||!|scientific name|!"]
    for path in (tuple(one.split(",")) for one in PATHS.values()):
        for end in range(1, len(path) + 1):
            if path[:end] not in ids:
                ids[path[:end]] = own = len(ids) + 1
                rank, name = path[end - 1].rsplit(" ", 1)
                nodes.append(f"{own}|!|{ids[path[: end - 1]]}|!|{rank}|!")
                names.append(f"{own}|!|{name}|!||!|scientific name|!")
    (project.folder / "dump").mkdir()
    for file, lines in (("nodes", nodes), ("names", names)):
        saved = project.save(f"dump/{file}.dmp", *lines)
        saved.write_text(saved.read_text().replace("!", "|"))
    project.save(
        "in.tsv", "id|taxid", *(f"{k}|{ids[tuple(v.split(','))]}" for k, v in PATHS.items())
    )
    project.save("in.nwk", "(a,b,v);")
    fasta = project.save("in.fasta", *(f">{name}\nACGT" for name in PATHS))

    def lineages(format, *flags):
        given = "--taxdump", project.folder / "dump", "--sequences", fasta, "--format", format
        done = project.export(*given, *flags)
        assert done.exit_code == 0, done.stderr
        if format in ("dada2", "sintax"):
            return project.read("reference.fasta").splitlines()[::2]
        return project.read("taxonomy.tsv").replace("\t", " ").splitlines()[-3:]

    return lineages


@pytest.mark.parametrize(
    ("format", "strain", "virus"),
    [
        ("dada2", ">Bacteria;P;C;O;F;G;S;", ">Viruses;Pv;Cv;Ov;Fv;Gv;Sv;"),
        ("mothur", "b Bacteria;P;C;O;F;G;S;", "v Viruses;Pv;Cv;Ov;Fv;Gv;Sv;"),
        (
            "qiime2",
            "b d__Bacteria; p__P; c__C; o__O; f__F; g__G; s__S",
            "v d__Viruses; p__Pv; c__Cv; o__Ov; f__Fv; g__Gv; s__Sv",
        ),
        (
            "sintax",
            ">b;tax=d:Bacteria,k:K,p:P,c:C,o:O,f:F,g:G,s:S,t:K12;",
            ">v;tax=d:Viruses,k:Kv,p:Pv,c:Cv,o:Ov,f:Fv,g:Gv,s:Sv;",
        ),
    ],
)
def test_the_usual_ranks(ncbi, format, strain, virus):
    assert ncbi(format)[1:] == [strain, virus]


@pytest.mark.parametrize("tree", ["(a,b);", "(v,unlisted);"])
def test_a_virus_has_a_domain_whatever_is_on_the_tree(project, tree):
    rows = "a|Bacteria||G", "b|Bacteria||H", "v||Viruses|Gv"
    project.save("in.tsv", "id|domain|acellular root|genus", *rows)
    project.save("in.nwk", tree)
    project.export("--format", "qiime2")
    assert "v\td__Viruses; g__Gv\n" in project.read("taxonomy.tsv")


def test_chosen_ranks_are_written_and_keep_their_prefixes(ncbi):
    lines = ncbi("qiime2", "--rank", "domain,kingdom,serotype")
    assert lines[::2] == ["a d__Bacteria; k__K; serotype__O157", "v d__Viruses; k__Kv; serotype__"]


def test_the_ranks_of_a_table_of_ones_own_are_all_written(project):
    project.save("in.tsv", "id|family|tribe|genus", *(f"{name}|F|T|G" for name in NAMES))
    project.export("--format", "qiime2")
    assert "a1\tf__F; tribe__T; g__G\n" in project.read("taxonomy.tsv")


def test_a_superkingdom_is_the_domain_of_that_name(project):
    rows = "a1|cellular organisms|Bacteria||G", "a2|cellular organisms||Bacteria|H"
    project.save("in.tsv", "id|cellular root|domain|superkingdom|genus", *rows)
    project.save("in.nwk", "(a1,a2);")
    project.export("--format", "mothur")
    assert project.read("taxonomy.tsv") == "a1\tBacteria;G;\na2\tBacteria;H;\n"


def test_a_package_has_the_usual_ranks(curated):
    rows = (f"{name}|cellular organisms|Eukaryota|G{name[0]}" for name in NAMES)
    curated.save("in.tsv", "id|cellular root|domain|genus", *rows)
    curated.export("--format", "refpkg")
    assert curated.read("taxonomy.csv").splitlines()[0].endswith(",root,domain,genus")
