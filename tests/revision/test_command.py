import json

import pytest

import taxcord
from taxcord.review import tables
from tests.revision.cases import save
from tests.revision.test_actions import SMALL_PART, TWO_PLACES
from tests.support.data import PROJECT

EXAMPLE = (PROJECT / "examples" / "revise.nwk", PROJECT / "examples" / "revise.tsv")


def test_the_table_json_and_frame_agree(command, tmp_path):
    header, *rows = (line.split("\t") for line in command("revise", *EXAMPLE).stdout.splitlines())
    assert header[:6] == ["action", "rank", "taxon", "proposed", "leaves", "saves"]
    assert (header[-2:], {row[-2] for row in rows}) == (["decision", "id"], {""})
    assert [row[:4] for row in rows] == [
        ["merge", "genus", "Ensifer", "Sinorhizobium"],
        ["split", "genus", "Clostridium", "Clostridium_A"],
        ["move", "genus", "Lysinibacillus", "Planococcaceae"],
        ["relabel", "family", "Planococcaceae", "Bacillaceae"],
    ]
    found = json.loads(command("revise", *EXAMPLE, "--json", "-o", tmp_path / "out.tsv").stdout)
    assert [list(one) for one in found["revisions"]] == [header] * 4
    assert found["ranks"][-1] == {"rank": "genus", "cut_before": 4, "cut_after": 0, "optimal": True}
    result = taxcord.revise(*EXAMPLE)
    assert (tmp_path / "out.tsv").read_text() == result.to_tsv()
    assert result.to_frame()["explanation"].tolist() == [row[-3] for row in rows]


def test_a_long_list_of_members_continues_and_is_read_back(tmp_path, monkeypatch):
    monkeypatch.setattr(tables, "_MOST_IN_CELL", 12)
    files = save(tmp_path, TWO_PLACES)
    result = taxcord.revise(*files, strong=True)
    result.write(tmp_path / "changes.tsv")
    assert len(result.to_tsv().splitlines()) == 3
    taxcord.export(*files, changes=tmp_path / "changes.tsv", accept=0).write(tmp_path / "out")
    lines = (tmp_path / "out" / "taxonomy.tsv").read_text().splitlines()
    assert {line.split("\t")[0] for line in lines if line.endswith("Aa_A")} == set(SMALL_PART)


@pytest.mark.parametrize(
    "text",
    [
        "Aa8\n",
        "# type strains\nleaf\nAa8\r\nelsewhere\n",
        "taxon\ttype\nAa\tAa8\n",
        "Aa8,Aa\n",
        '"Aa"\t"Aa8"\n',
        "Aa1\nAa\tAa8\n",
    ],
)
def test_the_forms_of_a_file_of_types(tmp_path, text):
    (tmp_path / "types.txt").write_text(text)
    result = taxcord.revise(*save(tmp_path, TWO_PLACES), strong=True, types=tmp_path / "types.txt")
    assert [one.leaves for one in result.revisions] == [6]
    with pytest.raises(taxcord.InputError, match="is an input"):
        result.write_corrected(tmp_path / "types.txt")


@pytest.mark.parametrize(
    ("text", "message"),
    [("Aa\tAa8\nAb\tAa1\n", "line 2: neither of 'Ab' and 'Aa1'"), ("Zz\n", "no type that is on")],
)
def test_bad_types_are_refused(command, tmp_path, text, message):
    (tmp_path / "types.txt").write_text(text)
    done = command("revise", *save(tmp_path, TWO_PLACES), "--types", tmp_path / "types.txt")
    assert (done.exit_code != 0, done.stdout) == (True, "")
    assert message in done.stderr


def test_strong_warns_of_a_tree_without_a_root(tmp_path, caplog):
    taxcord.revise(*save(tmp_path, "((Aa1,Aa2),(Ab1,Ab2),(Ac1,Ac2))"), strong=True)
    assert "depends on the root" in caplog.text
