import csv
import json
from dataclasses import replace
from pathlib import Path

import pytest

import taxcord
from taxcord.model.written import as_reviewed, as_written
from taxcord.read.load import load

OPEN = [
    *("Poa cf. annua", "Poa cf annua", "Poa cf.annua", "Poa aff. annua", "Poa nr. annua"),
    *("Poa near annua", "Poa gr. annua", "Poa annua cf.", "Poa annua?", "Poa ?annua"),
    *("Poa sp. ABC-2019", "Poa sp 2", "Poa sp.2", "Poa sp2", "Poa sp. nov.", "Poa n. sp. 2"),
    *("Poa sp. aff. annua", "Poa annua sp. B", "Poa (Ochlopoa) cf. annua", "Poa annua/supina"),
    *("Poa annua complex", "Poa annua species complex", "Poa annua group", "Poa annua-group"),
    *("Poa annua agg.", "Poa annua s.l.", "Poa annua L. s. lat.", "Poa annua sensu lato"),
    *("Poa annua x Poa supina", "Poa annua × supina", "Poa annua×supina", "Poa annua X P. supina"),
    *("Poa annua subsp. exilis x Poa supina", "Poa annua x Festuca rubra", "Poa hybrid"),
]
TRINOMIALS = [
    *("Poa annua exilis", "Poa annua subsp. exilis", "Poa annua ssp exilis"),
    *("Poa annua var. exilis", "Poa annua f. exilis", "Poa annua f. sp. exilis"),
]
REAL = [
    *("Poa sp002345675", "Escherichia coli_A", "Pseudomonas_F putida_X", "Clostridium_X cadaveris"),
    *("Hosta virus X variant", "Norwalk virus group"),
    *("Potato virus X", "Tobacco mosaic virus", "Anomala cuprea entomopoxvirus"),
    *("Candidatus Pelagibacter ubique", "Aedes (Stegomyia) aegypti", "Poa affinis", "Poa spicata"),
    *("Mentha x piperita", "Mentha × piperita", "x Triticosecale rimpaui", "Poa annua L. f."),
    *("Poa nova sp. nov.", "Poa annua sensu stricto", "Escherichia coli strain K12"),
    *("Plautia stali symbiont", "Wolbachia endosymbiont of Aedes sp. 2", "Microcystis_flos_aquae"),
    *("Western lowland gorilla", "Pseudomonas syringae group genomosp. 3", "Marine group II"),
    "Pseudomonas savastanoi (Pseudomonas syringae pv. savastanoi)",
]
TREE = "(((a,b),(c,d)),((e,f),(g,h)));"
TABLE = """\
name,genus,species
a,Poa,Poa annua exilis
b,Poa,Poa annua
c,Poa,Poa cf. annua
d,Poa,Poa alpina
e,Carex,Carex sp. 1
f,Carex,Carex sp. 1
g,Carex,Carex nigra var. recta
h,cf. Carex,
"""


@pytest.fixture
def species(read):
    """What becomes of a name beside `Poa annua`."""

    def species(name, other="Poa annua", **options):
        taxa = {"a": {"genus": "Poa", "species": name}, "b": {"genus": "Poa", "species": other}}
        ranks = dict(read(taxa, tree="(a,b);", **options))
        assert ranks["genus"] == ["Poa", "Poa"]
        return ranks["species"][0]

    return species


@pytest.mark.parametrize(
    "name", [*OPEN, "cf. Poa annua", "Candidatus Poa sp. 2", "Poa_A cf. annua"]
)
def test_an_open_name_is_no_species(species, name):
    assert species(name) == species(name.replace(" ", "_")) == ""
    assert species(name, literal=True) == species(name, real_names="*") == name


@pytest.mark.parametrize(
    "name", [*TRINOMIALS, "Poa annua exilis (L.) Asch.", "Poa annua cf. exilis"]
)
def test_a_trinomial_is_its_species(species, name):
    assert species(name) == "Poa annua"
    assert species(name.replace(" ", "_")) == "Poa_annua"
    assert species(name, literal=True) == species(name, real_names=name) == name


@pytest.mark.parametrize("name", REAL)
def test_names_that_only_look_so(species, name):
    assert species(name) == name


def test_a_column_of_epithets(species):
    names = ["cf. annua", "sp. 2", "annua complex", "annua x supina", "annua var. exilis"]
    assert [species(name, "annua") for name in names] == ["", "", "", "", "Poa annua"]


def test_numbered_species_of_gtdb_are_real(species):
    for name in ("Bacillus sp2", "Bacillus_A sp2"):
        assert species(name, "UBA184 sp1") == name


def test_ranks_below_and_above_the_species_keep_their_names(read):
    ranks = ["species_group", "species", "subspecies", "strain"]
    names = ["Poa annua group", "Poa annua", "Poa annua exilis", "cf. Poa sp. 2"]
    found = read({"a": dict(zip(ranks, names, strict=True))}, tree="(a,b);")
    assert [taxa[0] for _, taxa in found] == names


def test_a_rank_without_a_name_counts_if_it_holds_binomials(read):
    taxa = {"a": "Poa annua", "b": "Poa annua exilis", "c": "Poa cf. annua", "d": "Poa alpina"}
    assert read(taxa) == [("color", ["Poa annua", "Poa annua", "", "Poa alpina"])]
    assert read({"a": "Red fox group", "b": "Cats"})[0][1][0] == "Red fox group"


@pytest.mark.parametrize("name", [*OPEN, *TRINOMIALS])
def test_tip_names_and_fasta_descriptions(read, write, name):
    names = [name, "Poa annua", "Poa annua", "cf. Poa annua"]
    tips = [f"'AB{n}.1_{one.replace(' ', '_')}'" for n, one in enumerate(names)][:3]
    tree = f"({','.join(tips)},'cf._Poa_annua');"
    fasta = "".join(f">{leaf} {one}\nACGT\n" for leaf, one in zip("abcd", names, strict=True))
    first = "" if name in OPEN else "Poa annua"
    expected = [("genus", ["Poa"] * 3 + [""]), ("species", [first, "Poa annua", "Poa annua", ""])]
    assert read(tree=tree) == read(fasta) == expected
    found = taxcord.inspect(tree)
    assert (len(found.open_names), len(found.trinomials)) == ((1, 1) if first else (2, 0))


def test_tip_names_of_single_species_give_only_genera(read):
    tree = "(Poa_annua,Poa_alpina,Poa_sp_2_K1);"
    assert read(tree=tree) == read(tree=tree, rank_names="genus") == [("genus", ["Poa"] * 3)]
    assert [one.name for one in taxcord.inspect(tree).open_names] == ["Poa sp 2"]


def test_scientific_names_in_phyloxml(read, write):
    names = ("Poa annua exilis", "Poa annua", "Poa cf. annua")
    clade = (
        "<clade><name>{}</name><taxonomy><scientific_name>{}</scientific_name></taxonomy></clade>"
    )
    clades = "".join(map(clade.format, "abc", names))
    tree = write("t.xml", f"<phyloxml><phylogeny><clade>{clades}</clade></phylogeny></phyloxml>")
    assert read(tree=tree) == [("genus", ["Poa"] * 3), ("species", ["Poa annua"] * 2 + [""])]


def test_a_taxdump(read, write):
    names = ["Poa", "Poa annua exilis", "Poa annua", "Poa sp. ABC-2019", "Poa alpina"]
    rows = [(1, 1, "genus"), *((n, 1, "species") for n in range(2, 6))]
    write("dump/nodes.dmp", "".join("{}\t|\t{}\t|\t{}\t|\n".format(*row) for row in rows))
    lines = (f"{n}\t|\t{name}\t|\t\t|\tscientific name\t|\n" for n, name in enumerate(names, 1))
    write("dump/names.dmp", "".join(lines))
    ids = "name,tax_id\na,2\nb,3\nc,4\nd,5\n"
    assert read(ids, taxdump="dump")[1][1] == ["Poa annua", "Poa annua", "", "Poa alpina"]
    assert taxcord.check("((a,b),(c,d));", "taxonomy", taxdump="dump").ranks[1].taxa == 2


def test_inspect_counts_them(write, command, caplog):
    files = write("tree", TREE), write("table", TABLE)
    found = json.loads(command("inspect", *files, "--json").stdout)
    assert [tuple(one.values()) for one in found["open_names"]] == [
        *(("species", "Carex sp. 1", 2), ("genus", "cf. Carex", 1), ("species", "Poa cf. annua", 1))
    ]
    assert [one["name"] for one in found["trinomials"]] == [
        *("Poa annua exilis", "Carex nigra var. recta")
    ]
    done = command("inspect", *files)
    assert "Open names, which count as no taxon: 3 names in 4 labels" in done.stdout
    assert "Trinomials, which count as their species: 2 names in 2 labels" in done.stdout
    assert "took 4 labels for open names" in done.stderr
    assert "took 2 labels for trinomials" in done.stderr


def rows_of(path):
    return list(csv.reader(Path(path).read_text(encoding="utf-8").splitlines(), delimiter="\t"))


def test_writers_keep_what_was_written(write):
    table = write("table", TABLE)
    taxcord.export(TREE, table).write("export")
    taxcord.prune(TREE, table).write("prune")
    taxcord.relabel(TREE, table).write_corrected("relabel.tsv")
    taxcord.revise(TREE, table).write_corrected("revise.tsv")
    for path in ("export/taxonomy.tsv", "prune/lineages.tsv", "relabel.tsv", "revise.tsv"):
        assert rows_of(path) == list(csv.reader(TABLE.splitlines())), path


def test_a_name_comes_back_only_while_the_species_is_the_same(write):
    dataset = load(TREE, write("table", TABLE))
    genus, species = dataset.taxonomy.ranks
    alpina = replace(species, colors=species.colors[[3] * 8])
    changed = replace(dataset.taxonomy, ranks=(genus, alpina))
    written = as_written(changed, dataset, dataset.source_rows)
    assert written.lineage(0) == written.lineage(2) == ("Poa", "Poa alpina")


def test_a_relabeled_record_takes_no_subspecies_of_another(write):
    changes = "leaf\trank\tcurrent\tproposed\tdecision\nd\tspecies\tPoa alpina\tPoa annua\taccept\n"
    taxcord.export(TREE, write("table", TABLE), changes=write("changes.tsv", changes)).write("out")
    assert [row[2] for row in rows_of("out/taxonomy.tsv")[1:5]] == [
        *("Poa annua exilis", "Poa annua", "Poa cf. annua", "Poa annua")
    ]


def test_a_corrected_table_has_no_open_name_of_the_genus_that_a_record_left(write):
    def clade(prefix, count):
        return (
            "(" * (count - 1)
            + f"{prefix}0:.01"
            + "".join(f",{prefix}{n}:.01):.01" for n in range(1, count))
        )

    taxa = {f"p{n}": {"genus": "Poa", "species": "Poa sp. 1"} for n in range(8)}
    taxa |= {f"c{n}": {"genus": "Carex", "species": "Carex sp. 1"} for n in range(8)}
    taxa["c0"], taxa["p0"] = taxa["p0"], {"genus": "Poa", "species": "Poa annua"}
    tree = f"(({clade('p', 8)}):1,({clade('c', 8)}):1);"
    taxcord.relabel(tree, taxa).write_corrected("out.tsv")
    rows = {name: lineage for name, *lineage in rows_of("out.tsv")}
    assert (rows["c0"], rows["c1"]) == (["Carex", ""], ["Carex", "Carex sp. 1"])


def test_a_review_that_has_them_as_taxa_gets_that_reading(write):
    dataset = load(TREE, write("table", TABLE))
    assert as_reviewed(dataset, ["Poa;Poa annua"]) is dataset
    former, real = as_reviewed(dataset, ["Poa;Poa cf. annua"]), load(TREE, "table", real_names="*")
    for leaf in range(8):
        written = tuple(own.rank.taxon_of(leaf) for own in former.origin.ranks)
        assert former.taxonomy.lineage(leaf) == written == real.taxonomy.lineage(leaf)
