import shutil

import pytest

from taxcord import InputError
from taxcord.read.load import load

TAXA = [
    (1, 1, "no rank", "root"),
    (2, 1, "domain", "Bacteria"),
    (3, 2, "clade", "Outer group"),
    (4, 3, "clade", "Inner group"),
    (5, 4, "family", "Bacillaceae"),
    (6, 2, "megagroup", "New"),
    (7, 6, "family", "Listeriaceae"),
    (10, 5, "genus", "Bacillus"),
    (20, 7, "genus", "Listeria"),
    (21, 20, "species", "Listeria grayi"),
    (30, 7, "genus", "Bacillus"),
]
EXPECTED = [
    ("domain", ["Bacteria", "Bacteria"]),
    ("megagroup", ["", "New"]),
    ("family", ["Bacillaceae", "Listeriaceae"]),
    ("genus", ["Bacillus", "Listeria"]),
    ("species", ["", "Listeria grayi"]),
]


@pytest.fixture
def dump(write):
    def dump(taxa=TAXA):
        names = [(t[0], name, "", kind) for t in taxa for name, kind in _names(t[3])]
        parts = {"nodes": [t[:3] for t in taxa], "names": names, "merged": [(98, 99), (99, 21)]}
        for part, rows in parts.items():
            write(f"dump/{part}.dmp", "".join("\t|\t".join(map(str, r)) + "\t|\n" for r in rows))
        return "dump"

    return dump


def _names(name):
    return [(name, "scientific name"), (f'"old {name}', "synonym")]


@pytest.mark.parametrize("form", [None, "zip", "gztar"])
def test_forms_of_a_dump(read, dump, form):
    path = shutil.make_archive("packed", form, dump()) if form else dump()
    assert read("a\t10\nb\t21\n", tree="(a,b);", taxdump=path) == EXPECTED


@pytest.mark.parametrize(
    ("taxonomy", "tree", "options"),
    [
        ("name,length,ncbi_taxid\na,5,10.0\nb,6,98\n", "(a,b);", {}),
        ("name,organism\na,txid10\nb,Listeria_grayi\n", "(a,b);", {}),
        ({"a": 10, "b": 99}, "(a,b);", {}),
        (None, "(a:1[&&NHX:D=N:T=10],b[&&NHX:T=21]);", {}),
        (None, "(10.x,21.y);", {"leaf_pattern": r"^\d+"}),
    ],
)
def test_places_of_taxids(read, dump, taxonomy, tree, options):
    assert read(taxonomy, tree=tree, taxdump=dump(), **options) == EXPECTED


def test_tip_names_are_looked_up_unless_they_are_ambiguous(read, dump, caplog):
    ranks = read(tree="(Listeria_grayi_7,Listeria_nova,Bacillus_cereus);", taxdump=dump())
    assert ranks[-2:] == [
        ("genus", ["Listeria", "Listeria", ""]),
        ("species", ["Listeria grayi", "", ""]),
    ]
    assert "'Bacillus_cereus'" in caplog.text


def test_the_files_of_a_dump_count_as_inputs(dump):
    assert "dump/names.dmp" in load("(10,21);", taxdump=dump()).input_paths


def test_unknown_taxids_are_reported(read, dump, caplog):
    assert read("a,10\nb,404\n", tree="(a,b);", taxdump=dump())[-1] == ("genus", ["Bacillus", ""])
    assert "lacks their taxids: '404' (leaves 'b')" in caplog.text


def test_the_data_order_the_ranks(read, dump):
    taxa = [(1, 1, "order", "O"), (2, 1, "section", "S"), (3, 2, "family", "F")]
    assert [name for name, _ in read("a,3\n", taxdump=dump(taxa))] == ["order", "section", "family"]


def test_broken_dumps(read, dump, write, caplog):
    with pytest.raises(InputError, match="runs in a circle"):
        read("a,1\n", taxdump=dump([(1, 2, "genus", "G"), (2, 1, "family", "F")]))
    read("a,1\n", taxdump=dump([(1, 2, "genus", "G")]))
    assert "lacks the parent of 1 taxon" in caplog.text
    write("dump/nodes.dmp", "1\t|\t1\t|\tgenus\t|\n2\n")
    with pytest.raises(InputError, match=r"nodes\.dmp, line 2: needs 3 fields"):
        read("a,1\n", taxdump="dump")
    with pytest.raises(InputError, match=r"it has no nodes\.dmp"):
        read("a,1\n", taxdump=".")
