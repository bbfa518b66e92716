"""`--replicates` on check, relabel and revise."""

import csv
import io
import json
import pickle
import random
import re
from dataclasses import replace

import pytest
from click.testing import CliRunner
from hypothesis import given, settings
from hypothesis import strategies as st

import taxcord
from taxcord.api.replicates import ReplicateFiles
from taxcord.cli.main import cli
from taxcord.concordance.proposals import weigh_proposals
from taxcord.read.load import load
from taxcord.repair.catalog import Catalog
from taxcord.repair.change import Change, Evidence, Proposal
from tests.support.genes import GENERA, gene, measured
from tests.support.sets import changes_and_gains, random_set_tree

STRAY = {"a1": "C"}


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text), delimiter="\t"))


def without(newick, *leaves):
    return re.sub("|".join(leaves), lambda match: f"other_{match[0]}_x", newick)


@pytest.fixture
def files(tmp_path, monkeypatch):
    """Of the replicates that have it, 3 in 4 show the stray a1, and 1 in 5 shows b1."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "tree.nwk").write_text(measured(gene(STRAY | {"b1": "E"})))
    rows = "".join(f"{leaf}\t{genus}\n" for leaf, genus in GENERA.items())
    (tmp_path / "taxa.tsv").write_text("name\tgenus\n" + rows)
    trees = [gene(STRAY | {"b1": "E"}), gene(STRAY), gene(STRAY), gene(), without(gene(), "a1")]
    (tmp_path / "boot.nwk").write_text("".join(trees))
    return "tree.nwk", "taxa.tsv", "--replicates", "boot.nwk"


@settings(max_examples=40)
@given(st.randoms(use_true_random=True), st.booleans())
def test_the_share_of_a_conflict_is_that_of_a_check_of_each_replicate(rng, strong):
    genera = {f"t{n}": rng.choice("AABBCD") for n in range(11)}
    main, *others = (random_set_tree(rng, 9, rooted=True) for _ in range(5))
    texts = [tree.newick for tree in others]
    [found] = taxcord.check(main.newick, genera, strong=strong, replicates=texts).ranks
    shared = {leaf: genera[leaf] for leaf in main.leaves}
    checks = [taxcord.check(text, shared, strong=strong).ranks[0] for text in texts]
    assert set(found.replicates) == {*found.cut, *found.tied}
    for leaf, share in found.replicates.items():
        kin = {other for other in shared if shared[other] == shared[leaf]} - {leaf}
        shown = [
            leaf in (*check.cut, *check.tied)
            for tree, check in zip(others, checks, strict=True)
            if leaf in tree.leaves and (not kin or kin & tree.leaves)
        ]
        assert share == (round(sum(shown) / len(shown), 4) if shown else None)


def shows_with_sets(tree, before, after, leaves, rooted):
    """None if it lacks the leaves. `after` has every change made, and "" for a leaf dropped."""
    undone = after | {leaf: before[leaf] for leaf in leaves}
    taxa = {names[leaf] for names in (before, after) for leaf in leaves} - {""}
    present = tree.leaves.intersection(before)
    needed = [{n for n in after if after[n] == taxon and n not in leaves} for taxon in taxa]
    if any(group and not group & present for group in (*needed, set(leaves))):
        return None

    def extra_changes(names):
        groups = (frozenset(n for n in present if names[n] == taxon) for taxon in taxa)
        return sum(max(changes_and_gains(tree, own, present, rooted)[0] - 1, 0) for own in groups)

    return extra_changes(after) < extra_changes(undone)


def test_the_share_of_a_proposal_is_that_of_plain_sets():
    rng, shares, actions = random.Random(5), set(), set()
    for number in range(40):
        strong, genera = number % 2 == 0, {f"t{n}": rng.choice("AABBCD") for n in range(10)}
        main, *others = (random_set_tree(rng, 8, rooted=True) for _ in range(4))
        others.append(main)
        options = {"strong": strong, "split_cost": 0.5}
        texts = [tree.newick for tree in others]
        result = taxcord.revise(main.newick, genera, replicates=texts, **options)
        before = {leaf: genera[leaf] for leaf in main.leaves}
        changed = [
            one.members or [leaf for leaf in before if before[leaf] == one.taxon]
            for one in result.revisions
        ]
        if sum(map(len, changed)) > len({leaf for leaves in changed for leaf in leaves}):
            continue  # the order of changes that overlap is the business of other tests
        pairs = list(zip(result.revisions, changed, strict=True))
        after = before | {leaf: one.proposed for one, leaves in pairs for leaf in leaves}
        for one, leaves in pairs:
            told = [shows_with_sets(tree, before, after, leaves, strong) for tree in others]
            known = [shown for shown in told if shown is not None]
            assert one.replicates == (round(sum(known) / len(known), 4) if told[-1] else None)
            shares.add(one.replicates)
            actions.add(one.action)
    assert len(shares) > 3 and {"split", "relabel"} <= actions


@pytest.mark.parametrize("name", ["relabel", "revise"])
def test_a_proposal_that_few_trees_show_loses_confidence(command, files, name):
    key = "leaf" if name == "relabel" else "members"
    plain, weighed = (
        {row[key]: row for row in rows_of(command(name, *given).stdout)}
        for given in (files[:2], files)
    )
    assert list(weighed["a1"]) == [*plain["a1"], "replicates"]
    assert weighed["a1"] == plain["a1"] | {"replicates": "0.75"}
    assert (weighed["b1"]["replicates"], weighed["b1"]["id"]) == ("0.2", plain["b1"]["id"])
    lowered = float(plain["b1"]["confidence"]) * 2 * 1.5 / 6
    assert float(weighed["b1"]["confidence"]) == pytest.approx(lowered, abs=1e-4)
    lists = (json.loads(command(name, *given, "--json").stdout) for given in (files[:2], files))
    records = [one.get("suspects") or one["revisions"] for one in lists]
    assert ["replicates" in own[0] for own in records] == [False, True]


def test_suspects_are_sorted_by_the_confidence_that_is_left():
    tree = measured(gene(STRAY | {"b1": "E"}))
    for shown, host in (("a1", "C"), ("b1", "E")):
        result = taxcord.relabel(tree, GENERA, replicates=gene({shown: host}) * 3)
        assert [(one.leaf == shown, one.replicates) for one in result.suspects] == [
            (True, 1),
            (False, 0),
        ]
        assert pickle.loads(pickle.dumps(result)) == result


def test_a_merge_is_shown_by_taxa_that_are_mixed_and_not_by_sisters():
    mixed = gene({"a1": "B", "a2": "B"}).replace("b3", "zz").replace("a3", "b3").replace("zz", "a3")
    replicates = [mixed, gene({"a1": "B"}), gene(), gene()]
    result = taxcord.revise(mixed, GENERA, strong=True, replicates=replicates)
    assert [(one.action, one.replicates) for one in result.revisions] == [("merge", 0.5)]


def test_a_move_is_tried_at_the_rank_of_the_parent():
    families = dict(zip("ABCDEF", ["Y", "X", "X", "X", "Y", "Y"], strict=True))
    lineages = {leaf: f"f__{families[genus]};g__{genus}" for leaf, genus in GENERA.items()}
    tree = measured(gene())
    agreeing = "(((b0,c0),d0),((a0,a1),(e0,f0)));"
    replicates = [tree, tree, agreeing, "((a0,a1),(e0,f0),e1);"]  # the last lacks family X
    result = taxcord.revise(tree, lineages, strong=True, replicates=replicates)
    found = [(one.action, one.taxon, one.replicates) for one in result.revisions]
    assert found == [("move", "A", 0.6667)]


def test_a_leaf_that_strays_elsewhere_shows_the_conflict_but_not_the_proposal():
    tree, elsewhere = measured(gene(STRAY)), gene({"a1": "E"})
    assert taxcord.check(tree, GENERA, replicates=elsewhere).ranks[0].replicates == {"a1": 1}
    assert taxcord.relabel(tree, GENERA, replicates=elsewhere).suspects[0].replicates == 0


def test_leaves_that_stray_together_do_not_hide_each_other():
    tree = gene(STRAY).replace("a1", "(a1,a9)100")
    result = taxcord.relabel(measured(tree), GENERA | {"a9": "A"}, replicates=tree)
    assert {one.leaf: one.replicates for one in result.suspects} == {"a1": 1, "a9": 1}


def test_a_leaf_that_is_split_off_shows_the_conflict():
    split = "(((((a1,a2),a8),c0),c1),((a0,a3),(a4,a9)),(c2,c3));"
    genera, weights = GENERA | {"a8": "A", "a9": "A"}, {"c0": 9, "c1": 9, "c2": 9}
    tree = gene(STRAY).replace("a3", "((a3,a8),a9)")
    [found] = taxcord.check(tree, genera, split_cost=1.5, replicates=split, weights=weights).ranks
    assert found.replicates == {"a1": 1}


def shares_by_hand(tree, lineages, changes, replicates, least_made=0):
    """Of changes that are given with their confidences."""
    catalog, proposals = Catalog(load(tree, lineages)), []
    for change, confidence in changes:
        if not change.members:
            change = replace(change, taxon=catalog.find(change.current)[0][-1])
        leaves = catalog.leaf_of[catalog.leaves_of(change)]
        proposals.append(Proposal(change, leaves, Evidence(reason=""), confidence))
    shelved = ReplicateFiles.of(replicates, 0).read(catalog.dataset, {}, rooted=False)
    found = weigh_proposals(catalog, proposals, shelved, rooted=False, least_made=least_made)
    return [one.evidence.replicates for one in found]


def test_an_unlikely_proposal_is_tried_without_being_made_for_the_others():
    changes = [
        (Change("relabel", 0, ("A",), ("C",), ("a1",)), 0.9),
        (Change("relabel", 0, ("B",), ("E",), ("b1",)), 0.1),
    ]
    tree = gene(STRAY | {"b1": "E"})
    assert shares_by_hand(tree, GENERA, changes, [tree, gene(STRAY)], least_made=0.5) == [1, 0.5]


def test_a_change_gets_no_credit_for_another_that_takes_its_leaves_along():
    """In the replicate a1 lies in family Y, where the move of C takes it, but not in C."""
    lineages = {leaf: f"f__{'XY'[genus > 'C']};g__{genus}" for leaf, genus in GENERA.items()}
    changes = [
        (Change("relabel", 1, ("X", "A"), ("X", "C"), ("a1",)), 1),
        (Change("move", 1, ("X", "C"), ("Y", "C")), 1),
    ]
    assert shares_by_hand(gene(STRAY), lineages, changes, gene({"a1": "E"})) == [0, 1]


def test_a_name_for_an_unlabeled_leaf():
    tree, beside = (
        measured(gene()),
        gene().replace("a1", "zz").replace("a4", "a1").replace("zz", "a4"),
    )
    replicates = [gene(), beside, gene(STRAY)]
    result = taxcord.relabel(tree, GENERA | {"a1": ""}, unlabeled=True, replicates=replicates)
    assert [(one.proposed, one.replicates) for one in result.suspects] == [("A", 0.6667)]


def test_the_folder_of_a_check(command, files, tmp_path):
    done = command("check", *files, "-o", "out", "--burn-in", "0")
    assert re.search(r"a1 +A +forced +in 75% of replicates .*\n +b1 .* in 20% of", done.stdout)
    assert "passed over 1 leaf of the replicates that tree.nwk lacks" in done.stderr
    rows = rows_of((tmp_path / "out" / "leaves.tsv").read_text())
    assert {row["leaf"]: row["replicates"] for row in rows} == {"a1": "0.75", "b1": "0.2"}
    summary, project = (
        json.loads((tmp_path / "out" / f"{name}.json").read_text())
        for name in ("summary", "project")
    )
    assert summary["ranks"][0]["replicates"] == {"a1": 0.75, "b1": 0.2}
    assert [one["role"] for one in project["inputs"]] == ["tree", "taxonomy", "replicates"]
    assert command("export", "out", "-o", "release").exit_code == 0


def test_a_burn_in_is_taken_from_each_file_and_from_a_pipe(files, tmp_path):
    piped = gene() * 2 + gene({"b1": "E"}) * 3
    arguments = ["check", *files, "--replicates", "-", "--burn-in", "0.4", "--json", "-o", "out"]
    done = CliRunner().invoke(cli, arguments, input=piped)
    assert json.loads(done.stdout)["ranks"][0]["replicates"] == {"a1": 0.2, "b1": 0.5}
    assert '"share":0.2' in (tmp_path / "out" / "report.html").read_text()


def test_replicates_without_a_root_get_that_of_the_tree():
    """Written from inside B, which the root as written would make paraphyletic."""
    genera = {leaf: leaf[0].upper() for leaf in ("a1", "a2", "b1", "b2", "b3", "c", "o1", "o2")}
    tree = "((o1,o2),((a1,a2),((b1,c),(b2,b3))));"
    shows, lacks = "(b2,b3,((b1,c),((a1,a2),(o1,o2))));", "(b2,b3,(b1,(c,((a1,a2),(o1,o2)))));"
    for replicate, share in ((shows, 1), (lacks, 0), (f"[&U]({lacks[:-1]});", 0)):
        [found] = taxcord.check(tree, genera, strong=True, replicates=replicate).ranks
        assert found.replicates == {"b1": share, "c": share}
        result = taxcord.revise(tree, genera, strong=True, split_cost=0.5, replicates=replicate)
        assert [one.replicates for one in result.revisions] == [share]


def test_weak_branches_of_replicates_are_collapsed_too():
    tree = "((a1,c1)90,(a2,c2)90,e1);"
    replicates = [tree, tree.replace("90", "50")]
    [found] = taxcord.check(tree, GENERA, min_support=70, replicates=replicates).ranks
    assert set(found.replicates.values()) == {0.5}


def test_a_conflict_with_a_protected_leaf_is_shown_by_the_tree_itself():
    [found] = taxcord.check(gene(STRAY), GENERA, protect=["a1"], replicates=gene(STRAY)).ranks
    assert "a1" not in found.replicates and set(found.replicates.values()) == {1}


def test_the_column_is_no_note_but_a_persons_own_is(command, files, tmp_path):
    table = tmp_path / "suspects.tsv"
    command("relabel", *files, "-o", table)
    table.write_text(table.read_text().replace("\t\trelabel-", "\tkeep\trelabel-"))
    command("relabel", *files[:2], "-o", table)
    header, *rows = table.read_text().splitlines()
    assert header.endswith("\tid") and all("\tkeep\t" in row for row in rows)
    table.write_text(f"{header}\treplicates\n" + "".join(f"{row}\t3 plates\n" for row in rows))
    for _ in range(2):
        command("relabel", *files, "-o", table)
        assert table.read_text().splitlines()[1].endswith("\t0.75\t3 plates")


@pytest.mark.parametrize(
    ("text", "flags", "status", "cause"),
    [
        (None, [], 1, "boot.nwk: no such file"),
        (gene() + "(x,y,z);", [], 1, "boot.nwk: tree 2 has no leaf of tree.nwk: it has 'x'"),
        ("(a1,a1,b1);", [], 1, "tree 1 has the leaf 'a1' twice"),
        ("(a1,(b1;\n" + gene(), [], 1, "boot.nwk, line 1"),
        (gene(), ["--burn-in", "1"], 1, "leaves none"),
        (gene(), ["--burn-in", "1.5"], 2, "whole number of trees"),
        (gene(), ["-o", "boot.nwk"], 1, "boot.nwk: is an input"),
    ],
)
def test_bad_replicates(command, files, tmp_path, text, flags, status, cause):
    file = tmp_path / "boot.nwk"
    file.write_text(text) if text else file.unlink()
    done = command("relabel", *files, *flags)
    assert done.exit_code == status and cause in done.stderr


def test_a_burn_in_needs_replicates(command, files):
    done = command("check", *files[:2], "--burn-in", "0.1")
    assert done.exit_code == 2 and "--replicates" in done.stderr
