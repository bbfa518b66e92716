"""Reviews that could go wrong without a word."""

import json

import pytest

import taxcord
from tests.exporting.conftest import PRUNE, RELABEL, REVISE
from tests.review.tables import exported, marked, rows_of
from tests.revision.test_any_input import make_case
from tests.support.data import PROJECT, corpus_files, needs_shared

A1 = "a1|genus|A|B|0.9|F;A;A a|F;B;B b|"
C1 = "c1|family|G|F|0.6|G;C;C c|F;A|"
MERGE = "merge|genus|A|C|2|1|0.95|F;A|G;C|yes||"
FAMILY = "split|family|F|F_A|3|1|1|F|F_A|no|a2; b1; b2|"
GENUS = "split|genus|A|A_A|1|1|1|F;A|F_A;A_A|no|a2|"
SPECIES = "split|species|A a|A_A a|1|1|1|F;A;A a|F_A;A_A;A_A a|no|a2|"
EXAMPLE = PROJECT / "examples" / "revise.nwk", PROJECT / "examples" / "revise.tsv"


def with_tables(project, *tables, flags=()):
    paths = [project.save(f"{number}.tsv", *lines) for number, lines in enumerate(tables, 1)]
    return project.export(*(word for path in paths for word in ("--changes", path)), *flags)


def test_accept_takes_no_row_that_has_a_kept_leaf(project):
    done = with_tables(project, (RELABEL, A1 + "keep"), (REVISE, MERGE), flags=("--accept", 0.9))
    assert (project.outcome(done), "--accept left 1 row undecided" in done.stderr) == ({}, True)


def test_accept_does_not_reach_a_kept_leaf_through_a_written_row(project):
    move = "move|genus|C|F|2|1|1|G;C|F;C|yes||"
    tables = (RELABEL, A1 + "keep"), (REVISE, MERGE + "accept", move)
    done = with_tables(project, *tables, flags=("--accept", 0.9))
    assert project.outcome(done) == dict.fromkeys(["a1", "a2", "a9"], "G;C;A a")
    assert "'a1' (" in done.stderr.partition("still follow their taxon")[2]


def test_accept_alters_no_written_split_or_label(project):
    tables = (RELABEL, "b1|genus|B|C|1|F;B;B b|G;C|"), (REVISE, FAMILY + "accept")
    done = with_tables(project, *tables, flags=("--accept", 0.9))
    assert project.outcome(done)["b1"] == "F_A;B;B b"
    tables = (RELABEL, A1), (RELABEL, A1.replace(";B b", "") + "accept")
    assert project.outcome(with_tables(project, *tables, flags=("--accept", 0))) == {"a1": "F;B"}


def test_to_drop_one_leaf_leaves_the_question_of_its_taxon_open(project):
    done = with_tables(project, (PRUNE, "a2|genus|A|drop"), (REVISE, GENUS + "keep"))
    assert project.outcome(done) == {"a2": None}


@pytest.mark.parametrize(("explanation", "family"), [("Call it A_A, in F_A.", "F"), ("", "F_A")])
def test_without_ids_the_explanation_tells_a_deleted_part_from_a_typed_name(
    project, explanation, family
):
    done = project.apply(f"{REVISE}|explanation", f"{GENUS}accept|{explanation}")
    assert project.outcome(done) == {"a2": f"{family};A_A"}


def test_na_is_a_name_if_the_input_has_it_for_one(project):
    project.taxonomy.write_text(project.taxonomy.read_text().replace("\tC\t", "\tNA\t"))
    done = project.apply(REVISE, "merge|genus|A|NA|2|1|1|F;A||yes||accept", flags=["--literal"])
    assert project.outcome(done)["a1"] == "G;NA;A a"


def test_a_row_that_shows_fewer_leaves_than_its_taxon_has_is_pointed_out(project):
    done = project.apply(REVISE, MERGE.replace("|2|", "|1|") + "accept")
    assert "line 2: 'leaves' says 1, and 'A' has 2" in done.stderr


def test_a_split_takes_along_whole_each_lower_taxon_whose_name_goes_with_it():
    inputs = [
        PROJECT / "tests/release/v0.2.0/inputs" / one for one in ("tangled.nwk", "tangled.tsv")
    ]
    rows = marked(rows_of(taxcord.revise(*inputs, strong=True).to_tsv()), "accept")
    together, taken_along = (
        exported(inputs, rows),
        [row for row in rows if "along" in row["explanation"]],
    )
    given = {row["name"]: row for row in rows_of(inputs[1].read_text())}
    splits = [row for row in taken_along if row["action"] == "split"]
    for row in splits:
        alone, depth = exported(inputs, [row]), row["proposed_lineage"].count(";")
        for leaf in row["members"].split("; "):
            final = together[leaf].split(";")
            if final[depth : depth + 1] == [row["proposed"]]:
                own = set(final[depth + 1 :]) & set(given[leaf].values())
                assert own - {""} <= set(alone[leaf].split(";"))
    assert splits


def test_a_leaf_that_a_person_lists_in_a_second_split_is_a_contradiction():
    rows = marked(rows_of(taxcord.revise(*EXAMPLE).to_tsv()), "accept")
    copy = rows[1] | {"proposed": "Novum", "members": "C_bolteae; C_tetani", "leaves": 2}
    with pytest.raises(taxcord.InputError, match="line 3 and changes, line 6 contradict"):
        exported(EXAMPLE, [*rows, copy])


def test_two_splits_never_list_the_same_leaves(tmp_path):
    tree, table, _, _, reading, _ = make_case(299, tmp_path)
    rows = taxcord.revise(tree, table, **reading).revisions
    assert len({row.id for row in rows}) == len(rows)


@pytest.mark.parametrize(
    ("words", "lineage"),
    [
        (("accept", "accept", "accept"), "F_A;A_A;A_A a"),
        (("keep", "accept", "accept"), "F;A_A;A_A a"),
        (("", "keep", "accept"), "F;A;A a_A"),
        (("accept", "", "accept"), "F_A;;A a_A"),
        (("accept", "keep", ""), "F_A"),
    ],
)
def test_a_row_gets_the_part_of_another_only_if_that_is_made(project, words, lineage):
    done = project.apply(REVISE, *map(str.__add__, (FAMILY, GENUS, SPECIES), words))
    assert project.outcome(done)["a2"] == lineage
    assert ("1 leaf loses the genus 'A'" in done.stderr) == (words[0] == "accept" != words[1])


@pytest.mark.parametrize("count", [1, 2])
def test_a_row_gets_the_name_that_was_given_to_a_part(project, count):
    family, genus = FAMILY.replace("F_A", "Mine", count), GENUS.replace("A_A", "Yours", count)
    done = project.apply(REVISE, *(row + "accept" for row in (family, genus, SPECIES)))
    assert project.outcome(done)["a2"] == "Mine;Yours;Yours a"


@pytest.mark.parametrize(
    "other", [(RELABEL, A1), (REVISE, GENUS), (REVISE, MERGE.replace("|C|", "|D|"))]
)
@pytest.mark.parametrize("word", ["accept", "keep"])
def test_a_dropped_taxon_contradicts_a_decision_on_its_leaves(project, other, word):
    done = with_tables(project, (REVISE, MERGE + "drop"), (other[0], other[1] + word))
    assert "1.tsv, line 2 and 2.tsv, line 2 contradict each other" in project.refusal(done)


def test_a_narrower_drop_is_an_exception_from_a_wider_row(project):
    done = project.apply(REVISE, FAMILY + "accept", GENUS + "drop")
    assert project.outcome(done) == {"a2": None} | dict.fromkeys(["b1", "b2", "b9"], "F_A;B;B b")
    assert "line 3 drops 1 leaf of" in done.stderr


@pytest.mark.parametrize(
    ("other", "is_refused"),
    [
        ((RELABEL, A1.replace("a1", "a2")), True),
        ((REVISE, "split|genus|A|A_B|2|1|1|F;A|F;A_B|no|a1; a2|"), True),
        ((REVISE, "split|genus|B|A_A|1|1|1|F;B|G;A_A|no|b1|"), True),
        ((RELABEL, "a2|genus|A||1|F;A;A a|F|"), False),
    ],
)
def test_a_split_is_made_or_else_contradicted(project, other, is_refused):
    split = GENUS.replace("F_A", "F") + "accept"
    done = with_tables(project, (REVISE, split), (other[0], other[1] + "accept"))
    if is_refused:
        assert sorted(project.refusal(done).split()[1:8:4]) == ["1.tsv,", "2.tsv,"]
    else:
        assert project.outcome(done) == {"a2": "F;A_A"}


def test_labels_agree_where_a_merge_unites_their_taxa_and_else_accept_takes_neither(project):
    other, merge = (
        "relabel|genus|A|C|1|1|1|F;A;A a|G;C|no|a1|",
        "merge|genus|B|C|2|1|0|F;B|G;C|yes||",
    )
    done = with_tables(
        project, (RELABEL, A1), (REVISE, other, merge + "accept"), flags=("--accept", 0.9)
    )
    assert project.outcome(done)["a1"] == "G;C;B b"
    done = with_tables(project, (RELABEL, A1), (REVISE, other, merge), flags=("--accept", 0.9))
    assert (project.outcome(done), "took neither of 1 pair" in done.stderr) == ({}, True)


@pytest.mark.parametrize(
    ("leaves", "outcome"),
    [("a1", {"a1": "G"}), ("a1 a2", dict.fromkeys(["a1", "a2", "a9"], "G;A;A a"))],
)
def test_a_misfiled_genus_moves_whole_or_its_leaves_go_without_it(project, leaves, outcome):
    rows = (f"{leaf}|family|F|G|1|F;A;A a|G;A;A a|accept" for leaf in leaves.split())
    assert project.outcome(project.apply(RELABEL, *rows)) == outcome
    assert {row["action"] for row in project.log() if row["on_tree"] == "yes"} == {"relabel"}


def test_a_heading_that_was_sorted_in_among_the_rows(project):
    above = [A1 + "accept", *[C1] * 30]
    done = project.apply("Reviewed|in May", *above, RELABEL, "d1|genus|D|C|1|G;D;D d|G;C|drop")
    assert project.outcome(done) == {"a1": "F;B;B b", "d1": None}
    assert "Decisions in 32 rows" in done.stdout


def test_a_split_without_its_lineage_is_refused_unless_its_id_vouches_for_the_parent():
    rows = marked(rows_of(taxcord.revise(*EXAMPLE).to_tsv()), "accept")
    bare = [{key: cell for key, cell in row.items() if key != "proposed_lineage"} for row in rows]
    with pytest.raises(taxcord.InputError, match="line 3: a split needs its 'proposed_lineage'"):
        exported(EXAMPLE, bare)
    assert exported(EXAMPLE, bare[:1], bare[2:3]) == exported(EXAMPLE, rows[:1], rows[2:3])


def test_a_table_from_r_has_na_in_every_empty_cell(project):
    rows = MERGE + "accept", "relabel|family|G||1|1|1|G;D;D d||no|d1|accept", GENUS
    cells = ("|".join(cell or "NA" for cell in row.split("|")) for row in rows)
    assert project.outcome(project.apply(REVISE, *cells)) == {"d1": ""} | dict.fromkeys(
        ["a1", "a2", "a9"], "G;C;A a"
    )


@pytest.mark.parametrize(("word", "count"), [("yes", 1), ("Y", 1), ("x", 1), ("No", 0)])
def test_other_words_for_a_decision(project, word, count):
    assert len(project.outcome(project.apply(RELABEL, A1 + word, flags=("--accept", 0)))) == count


def test_the_summary_counts_what_is_left_and_names_the_taxa_that_vanish(project):
    drops = PRUNE, "c1|genus|C|drop", "d1|genus|D|drop", "d2|genus|D|drop", "b1|genus|B|"
    tables = (RELABEL, A1, C1), (RELABEL, A1 + "keep"), drops, (REVISE, MERGE + "accept")
    done = with_tables(project, *tables)
    assert "2 decided by another row, 1 undecided" in done.stdout
    assert "lose all their leaves:\n  genus    'A', 'D'\n  species  'D d'\n" in done.stdout
    found = json.loads(with_tables(project, *tables, flags=["--json"]).stdout)
    assert (found["undecided"], found["lost_taxa"]["genus"]) == (1, ["A", "D"])


@pytest.mark.parametrize("row", ["z" + A1, A1.replace("F;A;A a", "F;Z;A a")])
def test_only_a_stale_accept_stops_the_run(project, row):
    assert "--skip-stale" in project.refusal(project.apply(RELABEL, row + "accept"))
    for word, flags in (("keep", ()), ("drop", ()), ("accept", ["--skip-stale"])):
        done = project.apply(RELABEL, row + word, C1 + "accept", flags=flags)
        assert project.outcome(done) == {"c1": "F;A"}
        assert f"passed over 1 row to {word}" in done.stderr
        assert "changes.tsv, line 2" in project.read("release-notes.md")


def test_a_stale_keep_still_guards_its_leaf(project):
    tables = (RELABEL, A1.replace("F;A;A a", "F;Z;A a") + "keep"), (REVISE, MERGE)
    assert project.outcome(with_tables(project, *tables, flags=("--accept", 0))) == {}


def test_a_destination_that_has_left_the_input_does_not_come_back(tmp_path):
    rows = marked(rows_of(taxcord.revise(*EXAMPLE).to_tsv()), "accept")
    (table := tmp_path / "new.tsv").write_text(
        EXAMPLE[1].read_text().replace("Sinorhizobium", "Other one")
    )
    with pytest.raises(taxcord.InputError, match=r"no longer has '.*;Sinorhizobium'"):
        exported((EXAMPLE[0], table), rows)


def test_a_merge_into_a_part_that_ends_up_empty(tmp_path):
    tree, table, *_ = make_case(153, tmp_path)
    rows = rows_of(taxcord.revise(tree, table, strong=True).to_tsv())
    parts = {row["proposed"] for row in rows if row["action"] == "split"}
    assert {row["proposed"] for row in rows if "_" in row["proposed"]} == parts != set()


@needs_shared
def test_the_web_of_life():
    inputs = corpus_files("wol_astral_ncbi")
    suspects, revisions = (rows_of(f(*inputs).to_tsv()) for f in (taxcord.relabel, taxcord.revise))
    changed = exported(inputs, marked(suspects, "keep"), revisions, accept=0.3)
    assert changed and changed.keys().isdisjoint(row["leaf"] for row in suspects)
    assert all(row["current_lineage"] != row["proposed_lineage"] for row in revisions)
    moves = [row for row in revisions if (row["action"], row["taxon"]) == ("move", "Eubacterium")]
    assert len(exported(inputs, marked(moves, "accept"))) == int(moves[0]["leaves"]) == 29


@needs_shared
def test_each_suspect_gets_the_lineage_that_its_row_shows():
    """Here the model sends the leaves of some genera to different families."""
    inputs = corpus_files("treesapp_AckA")
    rows = marked(rows_of(taxcord.relabel(*inputs).to_tsv()), "accept")
    assert exported(inputs, rows) == {row["leaf"]: row["proposed_lineage"] for row in rows}


def test_a_bad_quote_is_named_whatever_delimiter_was_guessed(tmp_path):
    rows = 'merge,genus,A,B,accept,"a\tb\n\tc\n\td"\n' * 5
    (table := tmp_path / "t.csv").write_text(f"action,rank,taxon,proposed,decision,note\n{rows}")
    with pytest.raises(taxcord.InputError, match="line 2: a cell opens with a double quote"):
        taxcord.export(*EXAMPLE, changes=table)
