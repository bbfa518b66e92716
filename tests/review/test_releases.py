"""From one release to the next: lists of records to drop, folders, notes and baselines."""

import hashlib
import html
import json
import random
import re
import shutil
from pathlib import Path

import markdown
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import taxcord
from tests.exporting.conftest import REVISE
from tests.support.command import run
from tests.support.data import PROJECT
from tests.support.trees import random_nested


@pytest.fixture
def work(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(PROJECT / "tests/release/v0.2.0/inputs", tmp_path / "work"))


@pytest.mark.parametrize(
    "text",
    [
        "AB000001.1\nAB000002.1\n",
        "accession\r\nAB000001\r\n\r\nAB000002.7\r\n",
        "# bad ones\nAB000001.1 chimeric, says AB000003.1\nAB000002.1\t\nZZ999999.1\n",
        'why,id\nshort,AB000001.1\n"odd, too",AB000002.1\n#no,AB000003.1\n',
        "id\tlike\nAB000001.1\tAB000003.1\nAB000002.1\t\n",
        ">AB000001.1\n>AB000002.1 Poa annua\n",
    ],
)
def test_the_forms_of_a_list_to_drop(inputs, tmp_path, text):
    names = [f"AB00000{number}.1" for number in range(1, 6)]
    files = inputs(f"({','.join(names[::-1][:4])});", [(name, "F", "G") for name in names])
    (tmp_path / "drop").write_bytes(text.encode())
    assert taxcord.export(*files, drop=tmp_path / "drop").dropped == tuple(names[:2])


@pytest.mark.parametrize(
    "text", ["", "id,like\nZ1,a1\nZ2,a2\n", "Z1\ta1\n", "Z1 a1\n", "like,id\na1,Z1\n"]
)
def test_a_list_of_records_that_are_gone_drops_none_that_its_notes_name(project, text):
    done = project.export("--drop", project.save("list", text))
    assert (project.outcome(done), "names 0 records to drop" in done.stderr) == ({}, True)


def test_a_listed_sequence_goes_though_the_taxonomy_lacks_it(project):
    fasta = project.save("in.fa", ">a1", "AC", ">XY123456.2 stray", "GG", ">b9", "TT", ">c1", "CC")
    done = project.export("--sequences", fasta, "--drop", project.save("l", "b9", "XY123456.1"))
    assert project.outcome(done) == {"b9": None, "XY123456.2": None}
    assert project.read("reference.fasta") == ">a1\nAC\n>c1\nCC\n"
    assert "b9" not in project.read("taxonomy.tsv")
    assert "Records dropped (2)" in project.read("release-notes.md")


def test_a_dropped_name_goes_however_often_it_is_listed(project):
    project.taxonomy.write_text(project.taxonomy.read_text() + "b9\tF\tB\tB b\n")
    assert project.export("--drop", project.save("list", "b9")).exit_code == 0
    assert "b9" not in project.read("taxonomy.tsv")


def test_the_notes_tell_each_kind_of_change_and_names_stay_text(project):
    name = "<b>*X*</b> [a](http://b) `c` _d_ &c"
    rows = (
        f"split|family|F|{name}|2|1|1|F|{name}|no|b1; b2|accept",
        "merge|genus|A|C|2|1|1|F;A|G;C|yes||accept",
        "move|genus|D|F|2|1|1|G;D|F;D|yes||drop",
    )
    assert project.apply(REVISE, *rows).exit_code == 0
    page = markdown.markdown(project.read("release-notes.md"), extensions=["tables"])
    assert not re.search("<(b|a|em)\\b", page)
    cells = html.unescape(page.replace("</td>\n<td>", "|"))
    for section, row in {
        "Taxa made (1)": f"family|{name}|2|F|",
        "Taxa merged (1)": "genus|A|2|F|C",
        "Taxa moved (2)": f"genus|B|2|F|{name}",
        "Taxa lost (3)": "genus|D|2|G",
        "Records dropped (2)": "d2|D d|",
        "Provenance": hashlib.sha256(project.tree.read_bytes()).hexdigest(),
    }.items():
        assert row in cells.partition(section)[2].partition("<h2>")[0], section


def test_a_folder_stands_for_its_inputs_and_flags_after_a_move(work, command, monkeypatch):
    Path("tree.nwk").write_text(Path("tree.nwk").read_text().replace("_1:", "_1-x:"))
    Path("types.txt").write_text("S_pyogenes_3\n")
    flags = "--leaf-pattern", "[^-]+", "--placeholder", "Shig*", "--protect", "types.txt"
    command("check", "tree.nwk", "taxonomy.tsv", *flags, "--rank", "genus", "-o", "a/b")
    command("export", "tree.nwk", "taxonomy.tsv", *flags, "--format", "qiime2", "-o", "plain")
    monkeypatch.chdir(Path.cwd().rename(Path.cwd().with_name("moved")).parent)
    assert command("export", "moved/a/b", "--format", "qiime2", "-o", "out").exit_code == 0
    for file in ("taxonomy.tsv", "tree.nwk"):
        assert Path("out", file).read_bytes() == Path("moved/plain", file).read_bytes()
    with pytest.raises(taxcord.InputError, match="--protect forbids"):
        taxcord.export("moved/a/b", drop=Path("moved/types.txt"))


def test_a_folder_that_moves_alone_finds_inputs_that_were_given_in_full(work):
    taxcord.check(Path("tree.nwk").absolute(), Path("taxonomy.tsv").absolute()).write("a")
    assert taxcord.export(Path("a").rename("../elsewhere")).leaves == 42


@pytest.mark.parametrize(
    ("inputs", "file"),
    [
        (("tree.nwk", "taxonomy.tsv"), "tree.nwk"),
        (("tree.nwk", "taxonomy.tsv"), "taxonomy.tsv"),
        (("small.refpkg",), "small.refpkg/seq_info.csv"),
    ],
)
def test_a_changed_input_is_refused_by_name(work, command, inputs, file):
    result = taxcord.check(*inputs)
    result.write("before")
    assert command("export", "before").exit_code == 0
    Path(file).write_text(Path(file).read_text() + "\n")
    result.write("after")
    for folder in ("before", "after"):
        done = command("export", folder, "-o", "out")
        assert f"error: {file}: has changed since {folder}" in done.stderr
    Path(file).unlink()
    assert (command("export", "before").exit_code, Path("out").exists()) == (1, False)


def test_folders_that_cannot_stand_for_their_inputs(work, command):
    run("check", "-", "taxonomy.tsv", "-o", "piped", input=Path("tree.nwk").read_text())
    assert "the tree came from no file" in command("export", "piped").stderr
    assert command("export", "piped", "taxonomy.tsv").exit_code == 2
    old = PROJECT / "tests/release/v0.2.0/stored/check"
    assert "has no project.json" in command("export", old).stderr
    for text, cause in (('{"schema_version": 2}', "a later version"), ("[]", "is not the")):
        Path("piped/project.json").write_text(text)
        assert cause in command("export", "piped").stderr


def test_options_that_can_be_read_only_once_are_both_used_and_noted(work):
    result = taxcord.check(
        "tree.nwk", "taxonomy.tsv", ranks=iter(["genus"]), time_limit=float("inf")
    )
    result.write("a")
    flags = json.loads(Path("a/project.json").read_text(), parse_constant=pytest.fail)["flags"]
    assert (len(result.ranks), flags["ranks"], flags["time_limit"]) == (1, ["genus"], "inf")


def compared(tmp_path, before, after, **options):
    """Leaves are named after their genus."""

    def check(newick, **more):
        leaves = newick.replace("(", "").replace(")", "").split(",")
        return taxcord.check(newick + ";", {leaf: leaf[0] for leaf in leaves}, **options, **more)

    (tmp_path / "summary.json").write_text(check(before).to_json())
    (rank,) = check(after, baseline=tmp_path / "summary.json").ranks
    return " ".join(rank.new), " ".join(rank.resolved)


SOUND = "((a1,a2),(a3,a4)),((b1,b2),(b3,b4))"
STRAY = "((a1,a2),(a3,a4)),((b1,a5),(b2,(b3,b4)))"
TIED = "((c1,d1),(c2,d2))"


@pytest.mark.parametrize("ties", [True, False])
@pytest.mark.parametrize(
    ("before", "after", "difference"),
    [
        (f"({SOUND})", f"({STRAY})", ("a5", "")),
        (f"({STRAY})", f"({SOUND})", ("", "a5")),
        (f"({STRAY})", f"({STRAY.replace('a5', 'a6')})", ("a6", "a5")),
        (f"({STRAY},{TIED})", f"(((d2,c2),(d1,c1)),{STRAY})", ("", "")),
    ],
)
def test_new_and_resolved_conflicts(tmp_path, before, after, difference, ties):
    assert compared(tmp_path, before, after, ties=ties) == difference


def test_a_tied_leaf_that_must_go_instead_is_not_new_but_one_that_must_go_too_is(tmp_path):
    (cut,) = taxcord.check(TIED + ";", {n: n[0] for n in ("c1", "c2", "d1", "d2")}).ranks[0].cut
    heavier = TIED.replace(cut, f"({cut},{cut[0]}3)")
    assert compared(tmp_path, TIED, heavier) == ("", "")
    new, _ = compared(tmp_path, TIED, "((c1,d1),((c2,d2),(c3,d3)))")
    assert len(new.split()) == 1


def test_a_part_that_grows_is_no_new_split(tmp_path):
    def tree(part):
        return f"((((a1,a2),(a3,a4)),(a8,a9)),((b1,b2),((b3,b4),({part},(b5,b6)))))"

    sound, parted, grown = (tree(part) for part in ("b7", "((a5,a6),a7)", "((a5,a6),(a7,a0))"))
    assert compared(tmp_path, sound, parted, split_cost=1.5) == ("a5 a6 a7", "")
    assert compared(tmp_path, parted, grown, split_cost=1.5) == ("", "")
    outgrown = tree(
        "(((a5,a6),(a7,a0)),((aa,ab),(ac,ad)))"
    )  # now the other part is the further one
    assert compared(tmp_path, parted, outgrown, split_cost=1.5)[0] == ""


@settings(max_examples=40)
@given(seed=st.integers(0, 10**6))
def test_the_same_tree_in_another_order_has_nothing_new(tmp_path_factory, seed):
    chance = random.Random(seed)

    def spell(nested):
        return (
            nested
            if isinstance(nested, str)
            else f"({','.join(map(spell, chance.sample(nested, len(nested))))})"
        )

    nested, baseline = random_nested(chance, 16, 3), tmp_path_factory.mktemp("b") / "summary.json"
    labels = {f"t{number}": chance.choice("abcd") for number in range(16)}
    options = {"ties": chance.random() < 0.5, "strong": chance.random() < 0.5}
    baseline.write_text(taxcord.check(spell(nested) + ";", labels, **options).to_json())
    (rank,) = taxcord.check(spell(nested) + ";", labels, baseline=baseline, **options).ranks
    assert (rank.new, rank.resolved) == ((), ())


@pytest.mark.parametrize("version", ["v0.1.0", "v0.2.0"])
def test_only_a_new_conflict_fails_the_check(work, command, version):
    baseline = "--baseline", PROJECT / "tests/release" / version / "stored/check/summary.json"
    check = "check", "tree.nwk", "taxonomy.tsv", *baseline, "--fail-on-discord"
    done = command(*check)
    assert (done.exit_code, "no conflict is new" in done.stdout) == (0, True)
    assert "another choice of --strong" in command(*check, "--strong").stderr
    text = Path("tree.nwk").read_text()
    Path("tree.nwk").write_text(
        text.replace("B_cereus_2", "x")
        .replace("S_mitis_1", "B_cereus_2")
        .replace("x:", "S_mitis_1:")
    )
    done = command(*check, "--rank", "genus", "--json")
    assert done.exit_code == 4
    assert sorted(json.loads(done.stdout)["ranks"][0]["new"]) == ["B_cereus_2", "S_mitis_1"]
    assert (
        "is not the summary.json"
        in command(*check, "--baseline", "small.refpkg/CONTENTS.json").stderr
    )


def test_the_log_has_the_notes_of_the_rows_behind_each_change(project):
    merge = "merge|genus|A|C|2|1|1|F;A|G;C|yes||accept"
    rows = (
        f"{merge}|one genus|Ann",
        "move|genus|C|F|2|1|1|G;C|F;C|yes||accept|=1+1|Ann",
        "drop|genus|D||1|1|1|G;D;D d||no|d1|accept|chimera|Ann",
        "drop|genus|D||1|1|1|G;D;D d||no|d2|accept|NA|Ann",
    )
    second = project.save("second.tsv", f"{REVISE}|note|note", f"{merge}|I agree|truly")
    done = project.apply(f"{REVISE}|NOTE|by", *rows, flags=["--changes", second])
    assert done.exit_code == 0, done.stderr
    notes = {row["name"]: row["note"] for row in project.log()}
    assert list(project.log()[0])[-1] == "note"
    assert (notes["d1"], notes["d2"], notes["c1"]) == ("chimera", "", "'=1+1")
    assert notes["a1"] == "one genus; I agree; truly; =1+1"
    result = taxcord.export(project.tree, project.taxonomy, changes=project.folder / "changes.tsv")
    assert result.to_frame().set_index("name")["note"]["c1"] == "=1+1"


def test_the_release_notes_have_every_note_as_text(project):
    note = "<b>*see*</b> [a](http://b)"
    rows = (
        f"merge|genus|A|C|2|1|0.5|F;A|G;C|yes||no|{note}",
        "move|genus|B|G|2|1|0.5|F;B|G;B|yes|||ask Bo",
        "move|genus|Z|G|2|1|0.5|F;Z|G;Z|yes||keep|long gone",
        "move|genus|C|F|2|1|0.5|G;C|F;C|yes||keep|",
        "split|genus|D|E|2|1|1|G;D|G;E|no|d1||sure",
        "split|genus|D|E|||||||d2||of both",
    )
    assert project.apply(f"{REVISE}|Note", *rows, flags=["--accept", "1"]).exit_code == 0
    page = markdown.markdown(project.read("release-notes.md"), extensions=["tables"])
    assert not re.search("<(b|a|em)\\b", page)
    section = page.partition("Notes on proposals (4)")[2].partition("<h2>")[0]
    assert re.findall(
        "tsv, line (.*)</td>", html.unescape(section.replace("</td>\n<td>", "|"))
    ) == [
        f"2|merge A|keep|{note}",
        "3|move B|none|ask Bo",
        "4|move Z|stale|long gone",
        "6|split D|accepted by its confidence|sure; of both",
    ]
