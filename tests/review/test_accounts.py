"""What `export` and `check --baseline` tell of the decisions, worked out by hand."""

import json
from pathlib import Path

import pytest

import taxcord
from taxcord.review.cautions import few
from tests.exporting.conftest import PRUNE, RELABEL, REVISE
from tests.review.test_faults import A1, C1, FAMILY, GENUS, MERGE, with_tables

DROP = "drop|genus|A||1|1|1|F;A;A a||no|a1|"
MOVE = "move|genus|D|F|2|1|1|G;D|F;D|yes||"
STALE = "z1|genus|A|B|0.9|F;A;A a|F;B;B b|"


def told(project, done):
    assert done.exit_code == 0, done.stderr
    return done.stderr.replace(f"{project.folder}/", "")


NOTES = """\
# Release notes

- Decisions in 10 rows: 3 accept, 1 drop, 1 keep, 1 accepted by a confidence of 0.95 or more, \
1 decided by another row, 1 stale, 2 undecided.
- Of 8 leaves, 5 changed lineage and 2 were dropped.
- Kept 3 rows off the tree and dropped 1; 2 followed a taxon.

## Taxa made (1)

| Rank | Taxon | Leaves | From | In |
|---|---|---|---|---|
| species | B new | 1 | B b | B |

## Taxa merged (1)

| Rank | Taxon | Leaves | Was in | Merged into |
|---|---|---|---|---|
| genus | A | 2 | F | C |

## Taxa moved (2)

| Rank | Taxon | Leaves | Was in | Now in |
|---|---|---|---|---|
| genus | D | 2 | G | F |
| species | A a | 2 | A | C |

## Taxa lost (1)

| Rank | Taxon | Leaves | Was in |
|---|---|---|---|
| species | C c | 2 | C |

## Records dropped (3)

| Record | Taxon | Asked for by |
|---|---|---|
| b9 | B b | list, line 2 |
| c1 | C c | 1.tsv, line 5 |
| c2 | C c | 2.tsv, line 2; list, line 1 |

## Stale decisions, passed over (1)

| Row |
|---|
| 3.tsv, line 2: the tree has no leaf 'z1' |

## Notes on proposals (3)

| Row | Proposal | Decision | Note |
|---|---|---|---|
| 1.tsv, line 2 | merge A | accept | one \\* two &#38; three |
| 1.tsv, line 3 | move D | accepted by its confidence | sure |
| 1.tsv, line 5 | c1 | accept | short |

## Provenance
"""


def test_the_release_notes(project, monkeypatch):
    monkeypatch.chdir(project.folder)
    project.save(
        "1.tsv",
        REVISE + "|note",
        MERGE + "accept|one * two & three",
        MOVE + "|sure",
        "split|species|B b|B new|1|1|1|F;B;B b|F;B;B new|no|b2|accept|",
        "drop|genus|C||1|1|1|G;C;C c||no|c1|accept|short",
    )
    project.save("2.tsv", PRUNE, "c2|genus|C|drop", "b1|genus|B|keep", "z2|genus|B|")
    project.save("3.tsv", RELABEL, STALE + "keep", C1, A1)
    project.save("list", "c2", "b9")
    tables = [word for n in "123" for word in ("--changes", f"{n}.tsv")]
    project.export(*tables, "--drop", "list", "--accept", 0.95)
    notes, _, provenance = project.read("release-notes.md").partition("\nWritten by taxcord")
    assert notes == NOTES
    assert "\n\n| Input | File | SHA-256 |\n" in provenance
    assert "\n\n| Option | Value |\n" in provenance and provenance.endswith(" |\n")


def test_the_log_has_every_cause_of_a_change_but_only_the_drop_of_a_dropped_leaf(project):
    move = "move|genus|C|F|2|1|1|G;C|F;C|yes||accept"
    project.outcome(project.apply(REVISE, MERGE + "accept", move, DROP + "accept"))
    log = {row.pop("name"): "|".join(row.values()) for row in project.log()}
    lines = [f"{project.folder}/changes.tsv, line {n}" for n in (2, 3, 4)]
    assert log["a2"] == f"merge, move|genus|F;A;A a|F;C;A a|yes|{lines[0]}; {lines[1]}||"
    assert log["a1"] == f"drop||F;A;A a||yes|{lines[2]}||"


def test_a_genus_that_joins_its_namesake_has_moved_and_a_new_homonym_is_told_of(project):
    text = project.taxonomy.read_text().replace("G\tD\tD d", "G\tA\tA d")
    project.taxonomy.write_text(text)
    done = project.apply(REVISE, "move|genus|A|F|2|1|1|G;A|F;A|yes||accept")
    assert "| genus | A | 2 | G | F |" in project.read("release-notes.md").split("Taxa moved")[1]
    assert "several parents" not in told(project, done)
    done = project.apply(REVISE, "split|species|B b|C c|1|1|1|F;B;B b|F;B;C c|no|b1|accept")
    assert "leave one name under several parents: 'C c'\n" in told(project, done)


@pytest.mark.parametrize(
    ("tables", "line"),
    [
        (
            [(RELABEL, "b1|genus|B|C|1|F;B;B b|G;C|accept"), (REVISE, FAMILY + "accept")],
            "1.tsv, line 2 relabels 1 leaf of 2.tsv, line 2",
        ),
        (
            [(REVISE, "merge|genus|B|C|2|1|1|F;B|G;C|yes||drop", FAMILY + "accept")],
            "1.tsv, line 2 drops 2 leaves of 1.tsv, line 3",
        ),
        ([(REVISE, "relabel|genus|B|C|1|1|1|F;B;B b|G;C|no|b1|accept", FAMILY + "accept")], ""),
        ([(PRUNE, "b1|genus|B|drop"), (REVISE, FAMILY + "accept")], ""),
        ([(RELABEL, A1 + "accept"), (REVISE, MERGE + "accept")], ""),
        ([(RELABEL, "b1|genus|B|C|1|F;B;B b|G;C|accept"), (REVISE, FAMILY + "keep")], ""),
    ],
)
def test_a_row_that_takes_leaves_from_a_wider_one_is_pointed_out(project, tables, line):
    text = told(project, with_tables(project, *tables))
    assert text.partition("decides for its own:\n  ")[2].partition("\n")[0] == line


@pytest.mark.parametrize(("word", "warned"), [("accept", True), ("keep", False)])
def test_a_guess_and_a_wrong_count_are_told_of_if_the_row_is_made(project, word, warned):
    row = "merge|species|A a|B b|5|1|1|F;A;A a|G;C;C c|yes||"
    text = told(project, project.apply(REVISE, row + word))
    assert ("line 2: 'proposed' says 'B b'" in text, "'A a' has 2" in text) == (warned, warned)


@pytest.mark.parametrize(("word", "verb"), [("accept", "change the lineage of"), ("drop", "drop")])
def test_the_error_names_the_protected_leaves_of_one_row(project, word, verb):
    flags = "--protect", project.save("safe", "a1", "a2", "d1")
    done = project.apply(REVISE, MERGE + word, MOVE + word, flags=flags)
    assert project.refusal(done).endswith(
        f"line 2: this would {verb} 'a1', 'a2', which --protect forbids"
    )


@pytest.mark.parametrize(("count", "more"), [(9, ""), (10, ", ...")])
def test_ten_more_rows_that_stop_the_run_are_named(project, count, more):
    first = PRUNE, "z|genus|A|accept", *["z|genus|A|accept"] * count
    done = with_tables(project, first, (REVISE, "swap" + MERGE[5:] + "drop"))
    places = [*(f"line {n + 3}" for n in range(count)), "line 2 of 2.tsv"]
    assert project.refusal(done).endswith(
        f"1.tsv, line 2: the tree has no leaf 'z'; {count + 1} more rows do not fit either:"
        f" {', '.join(places[:10])}{more} (--skip-stale passes over the rows that no longer fit)"
    )


def test_a_long_list_is_cut_after_ten():
    assert few(range(10)).split("\n  ") == ["", *map(str, range(10))]
    assert few(range(12)).split("\n  ")[10:] == ["9", "and 2 more"]


def test_passing_over_an_accepted_row_is_a_warning(project):
    rows = STALE + "accept", STALE + "accept", STALE + "keep", STALE
    text = told(project, project.apply(RELABEL, *rows, flags=["--skip-stale"]))
    assert "warning: passed over 2 rows to accept" in text
    assert "\npassed over 1 row to keep" in text and text.count("passed over") == 2


@pytest.mark.parametrize(
    ("one", "other", "subject"),
    [
        (MERGE + "accept", MERGE + "keep", "A"),
        (GENUS + "keep", GENUS.replace("A_A", "Mine") + "accept", "a2"),
        (MERGE + "accept", MERGE.replace("C", "D") + "keep", None),
        ("merge|genus|A|C|1|1|1|F;A|G;C|no|a2|accept", GENUS + "accept", "a2"),
    ],
)
def test_two_rows_contradict_if_they_answer_one_question(project, one, other, subject):
    done = with_tables(project, (REVISE, one), (REVISE, other))
    ending = f"1.tsv, line 2 and 2.tsv, line 2 contradict each other about '{subject}'"
    assert project.refusal(done).endswith(ending) if subject else project.outcome(done)


def test_an_id_tells_that_an_edited_row_answers_the_same_question(project):
    rows = MERGE + "keep", MERGE.replace("C", "D") + "accept"
    lines = REVISE + "|id", *(f"{row}|merge-0123456789ab" for row in rows)
    done = with_tables(project, lines, (RELABEL, C1 + "accept", C1 + "keep"))
    assert "So do 1 more pair of rows:" in done.stderr and "about 'A'" in done.stderr


def test_a_decision_on_a_label_also_decides_that_the_leaf_stays(project):
    tables = (RELABEL, A1 + "accept"), (PRUNE, "a1|genus|A|", "a2|genus|A|")
    assert "1 decided by another row, 1 undecided" in with_tables(project, *tables).stdout


def test_a_list_to_drop_may_have_lost_some_of_its_members(project):
    done = project.apply(REVISE, "split|genus|A|A_A|3|1|1|F;A|F;A_A|no|a2; gone; a9|drop")
    assert project.outcome(done) == {"a2": None, "a9": None}


@pytest.mark.parametrize(
    ("lines", "changed"),
    [
        ((REVISE, "merge|genus|A|C|2|1|1|X;A|G;C|yes||keep"), set()),
        ((REVISE, "merge|genus|A|C|2|1|1|X;A|G;C|yes||drop"), {"a1"}),
        ((PRUNE, "a1|genus|B|keep"), {"a1"}),
    ],
)
def test_only_a_stale_refusal_guards_its_leaves(project, lines, changed):
    done = with_tables(project, lines, (RELABEL, A1), flags=("--accept", 0.9))
    assert project.outcome(done).keys() == changed


def test_accept_does_not_empty_a_genus_so_that_a_kept_leaf_moves_with_it(project):
    """Without c2, the label of c1 would move all of C, where a written merge has put a1."""
    tables = (
        (RELABEL, "c1|family|G|F|1|G;C;C c|F;C;C c|accept"),
        (REVISE, "drop|genus|C||1|1|1|G;C;C c||no|c2|", MERGE + "accept"),
        (RELABEL, A1 + "keep"),
    )
    found = project.outcome(with_tables(project, *tables, flags=("--accept", 0.9)))
    assert (found["a1"], "c2" in found) == ("G;C;A a", False)


@pytest.mark.parametrize(
    ("text", "flags", "dropped", "message"),
    [
        ("s1\n", ("--leaf-pattern", "[^-]+"), ["s1-x"], "\nlist names 1 record to drop\n"),
        (
            "t\n",
            ("--leaf-pattern", "[^-]+"),
            ["t-1", "t-2"],
            "\nlist names 2 records to drop\n",
        ),
        ("u, v\n# s1-x\ns1-x bad\n", (), ["s1-x", "u, v"], "names 2 records to drop\n"),
        ("why,name\nodd,s1-x\nold,Z9\n", (), ["s1-x"], " in column 2; not in the taxonomy: 'Z9'\n"),
        ("Z9\n", (), [], "warning: list names 0 records to drop; not in the taxonomy: 'Z9'\n"),
    ],
)
def test_what_a_list_to_drop_names(project, monkeypatch, text, flags, dropped, message):
    monkeypatch.chdir(project.folder)
    names = ["s1", "t", "u, v", "w"] if flags else ["s1-x", "t-1", "t-2", "u, v", "w"]
    project.save("in.nwk", "(s1-x,t-1,t-2,'u, v',w);")
    project.save("in.tsv", "name|genus", *(f"{name}|Poa" for name in names))
    Path("list").write_text(text)
    done = project.export("--drop", "list", *flags)
    assert (sorted(project.outcome(done)), message in done.stderr) == (dropped, True)


def test_a_name_in_the_taxonomy_drops_the_one_leaf_that_it_was_matched_to(inputs, tmp_path):
    files = inputs("('x|AB1|y',c,d);", [(name, "F", "G") for name in ("AB1", "c", "d")])
    (tmp_path / "one").write_text("AB1\n")
    assert taxcord.export(*files, drop=tmp_path / "one").dropped == ("x|AB1|y",)


def test_decisions_that_fit_no_proposal_are_saved_beside_a_new_table(project, command):
    old = project.save("old.tsv", RELABEL, A1 + "accept")
    new = project.folder / "new.tsv"
    command("relabel", project.tree, project.taxonomy, "--decisions", old, "-o", new)
    assert project.folder.joinpath("new.unmatched.tsv").read_text() == old.read_text()


@pytest.mark.parametrize(
    ("content", "kept"),
    [
        (b"PK\3\4", True),
        ("x accept".encode("utf-16"), True),
        (b"other", False),
        (b"\x1f\x8b\10", False),
    ],
)
def test_an_unreadable_output_is_kept_if_it_may_hold_decisions(project, command, content, kept):
    (path := project.folder / "t.tsv").write_bytes(content)
    assert command("relabel", project.tree, project.taxonomy, "-o", path).exit_code == 0
    assert [one.read_bytes() for one in project.folder.glob("t.old*")] == [content] * kept


def since(tmp_path, earlier, newick, version=1, **options):
    """The new and the resolved leaves. The letter of a leaf is its genus."""
    leaves = newick.translate(str.maketrans("(),;", "    ")).split()
    labels = {leaf: {"genus": leaf[:1].upper()} for leaf in leaves}
    summary = json.loads(taxcord.check(newick, labels, **options).to_json())
    summary |= {"ranks": [{"rank": "genus"} | earlier], "schema_version": version}
    (tmp_path / "summary.json").write_text(json.dumps(summary))
    (rank,) = taxcord.check(newick, labels, baseline=tmp_path / "summary.json", **options).ranks
    return " ".join(sorted(rank.new)), " ".join(rank.resolved)


B_IN_A = "(((a1,b1),a2),((a3,a4),(b2,b3)),(c1,c2));"
MORE = {"cut": ["c1"], "tied": ["b1", "c1"]}


@pytest.mark.parametrize(
    ("earlier", "options", "expected"),
    [
        (MORE, {}, ("b1", "c1")),
        (MORE | {"conflicts": {"c1": ["B"]}}, {}, ("", "")),
        ({"cut": ["c1"], "undecided": ["b1", "c1"], "conflicts": {"c1": ["B"]}}, {}, ("", "")),
        ({"cut": ["c1"], "tied": ["c1"], "conflicts": {"c1": ["B"]}}, {}, ("b1", "c1")),
        (MORE | {"conflicts": {"c1": ["B"]}}, {"weights": {"b1": 1.5}}, ("b1", "c1")),
        ({"cut": ["b1", "gone"]}, {}, ("", "gone")),
    ],
)
def test_a_tied_leaf_stands_in_for_another_of_its_conflict(tmp_path, earlier, options, expected):
    assert since(tmp_path, earlier, B_IN_A, **options) == expected


@pytest.mark.parametrize("ties", [True, False])
@pytest.mark.parametrize("cut", [["a1"], ["b2"], ["a1", "b2"]])
def test_any_smallest_cut_is_the_same_conflict(tmp_path, cut, ties):
    new, resolved = since(tmp_path, {"cut": cut}, "((a1,b1),(a2,b2));", ties=ties)
    assert (new, bool(resolved)) == ("", len(cut) > 1 and not ties)


def test_a_baseline_of_other_versions_and_ranks(tmp_path, caplog):
    caplog.set_level("INFO")
    assert since(tmp_path, {"cut": ["BB123456.1"]}, B_IN_A.replace("b1", "BB123456.2")) == ("", "")
    assert "baseline has no" not in caplog.text
    assert since(tmp_path, {"rank": "tribe", "cut": ["b1"]}, B_IN_A) == ("b1", "")
    assert "the baseline has no genus" in caplog.text
    with pytest.raises(taxcord.InputError, match="is from a later version"):
        since(tmp_path, {"cut": []}, B_IN_A, version=2)


def test_to_accept_a_drop_contradicts_a_new_label_for_the_leaf(project):
    done = with_tables(project, (REVISE, DROP + "accept"), (RELABEL, A1 + "accept"))
    assert project.refusal(done).endswith("contradict each other about 'a1'")


def test_every_list_names_sequences_to_drop_and_the_log_gives_them_no_lineage(project):
    fasta = project.save("in.fa", ">a1", "AC", ">X1", "GG", ">Y1", "TT")
    lists = "--drop", project.save("one", "X1"), "--drop", project.save("two", "Y1")
    project.outcome(project.export("--sequences", fasta, *lists))
    assert [(row["name"], row["rank"], row["old"]) for row in project.log()] == [
        ("X1", "", ""),
        ("Y1", "", ""),
    ]


def test_the_notes_have_the_first_genus_if_it_moves_and_a_lost_one_of_a_single_leaf(project):
    project.tree.write_text("((a1,a2),(b1,(c1,c2)));")
    rows = "move|genus|A|G|2|1|1|F;A|G;A|yes||accept", "drop|genus|B||1|1|1|F;B;B b||no|b1|accept"
    project.outcome(project.apply(REVISE, *rows))
    notes = project.read("release-notes.md")
    assert "| genus | A | 2 | F | G |\n" in notes and "| genus | B | 1 | F |\n" in notes
    assert "## Taxa made (0)\n\nNone.\n" in notes


def test_tied_leaves_are_of_one_conflict_by_way_of_a_third(tmp_path):
    newick = "((((a1,b1),a2),((a3,a4),(b2,b3))),((c1,c2),(d1,d2)));"
    rivals = {"c1": ["B", "E"], "d1": ["C"]}
    earlier = {"cut": ["c1", "d1"], "tied": ["b1", "c1", "d1"], "conflicts": rivals}
    assert since(tmp_path, earlier, newick, weights={"b1": 1.5, "a1": 9}) == ("", "")
