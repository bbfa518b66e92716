import json
import shutil
from pathlib import Path

import pytest

from taxcord import InputError
from taxcord.read.load import load
from taxcord.rppr.inputs import read_colored_tree

TAXONOMY = """tax_id,parent_id,rank,tax_name,root,class,genus,species
1,1,root,root,1,,,
10,1,genus,Poa,1,NA,10,
11,10,species,"Poa, one",1,,10,11
12,10,species,Poa sp.,1,,10,12
"""
SEQUENCES = "tax_id,seqname\n11,a\n12,b\n10,c\n404,d\nNA,e\n405,z\n"
FILES = {"tree_file": "t", "seq_info": "s", "taxonomy": "x"}


@pytest.fixture
def package(write):
    def package(files=FILES, taxonomy=TAXONOMY):
        for name, text in {"t": "((a,b),(c,d),e);", "s": SEQUENCES, "x": taxonomy}.items():
            write(f"outer/p/{name}", text)
        write("outer/p/CONTENTS.json", json.dumps({"files": files, "md5": {"seq_info": "0"}}))
        return "outer/p"

    return package


def zipped(folder):
    return shutil.make_archive("p", "zip", Path(folder).parent, Path(folder).name)


@pytest.mark.parametrize("form", [str, zipped, "{}/CONTENTS.json".format, lambda _: "outer"])
def test_a_package_opens_with_its_faults_as_warnings(package, read, caplog, form):
    assert read(tree=form(package())) == [
        ("root", ["root", "root", "root", "", ""]),
        ("genus", ["Poa", "Poa", "Poa", "", ""]),
        ("species", ["Poa, one", "", "", "", ""]),
    ]
    assert "/s has changed since the package was made" in caplog.text
    assert "the taxonomy lacks their taxids: '404' (leaves 'd')" in caplog.text


def test_literal_keeps_every_tax_id(package):
    dataset = load(package(), literal=True)
    species = dataset.taxonomy.ranks[-1]
    assert species.taxon_ids.take(species.colors[:2]).tolist() == ["11", "12"]
    assert (dataset.name, dataset.package.files["tree"]) == ("p", "t")
    listed = [f"outer/p{name}" for name in ("", "/CONTENTS.json", "/s", "/x", "/t")]
    assert sorted(dataset.input_paths) == sorted(listed)
    assert sorted(load("(a,b);", package()).input_paths) == sorted(listed)


def test_a_package_can_be_either_input(package, read):
    assert read(Path(package()), tree="(c,a);")[-1] == ("species", ["", "Poa, one"])
    assert read({"e": "G"}, tree=package()) == [("color", ["", "", "", "", "G"])]


@pytest.mark.parametrize("form", [str, zipped])
def test_no_path_leads_outside(package, write, tmp_path, form):
    write("outer/secret", "(a,b);")
    for name in ("../secret", str(tmp_path / "outer" / "secret")):
        with pytest.raises(InputError, match="lies outside the package"):
            load(form(package(FILES | {"tree": name})))


def test_no_link_leads_outside(package, write, tmp_path):
    folder = package(FILES | {"tree": "link"})
    Path(folder, "link").symlink_to(tmp_path / write("secret", "(a,b);"))
    with pytest.raises(InputError, match="lies outside the package"):
        load(folder)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"files": []}, 'does not list the package\'s "files"'),
        ({"files": {}}, "has no tree"),
        ({"files": FILES | {"taxonomy": "gone"}}, "lists 'gone', but has no such file"),
        ({"files": FILES | {"seq_info": "x"}}, "has no column 'seqname'"),
        ({"taxonomy": SEQUENCES}, "needs the columns tax_id, parent_id"),
        (
            {"taxonomy": TAXONOMY + "11,1,species,x,1,,,11\n"},
            "line 6: tax_id '11' is listed before",
        ),
    ],
)
def test_broken_packages(package, changes, message):
    with pytest.raises(InputError, match=message):
        load(package(**changes))


def test_color_files_by_the_rules_of_rppr(write):
    def colors(text):
        dataset = read_colored_tree(str(write("t", "(a,b,c,d);")), str(write("c", text)))
        return dataset.taxonomy.ranks[0].colors.tolist()

    assert colors("a,x\r\na , none\r\na,-\r\nb,\r\nc,-\r\nd,none\r\n") == [0, 1, -1, 0]
    with pytest.raises(InputError, match="line 1: leaf 'name' not found on tree"):
        colors("name,color\na,x\n")
    with pytest.raises(InputError, match="line 2: malformed colors csv file"):
        colors("a,x\n\nb,x\n")
