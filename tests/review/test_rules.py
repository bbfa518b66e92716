"""The five rules of a decision, on random trees with random subsets of decisions."""

import random
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import taxcord
from tests.review.tables import exported, marked, rows_of
from tests.revision.test_any_input import RANKS, make_case
from tests.support.build import COMPILED

on_random_trees = settings(max_examples=25 if COMPILED else 3)
seeds = given(seed=st.integers(0, 10**6))


class Case:
    def __init__(self, seed, folder):
        tree, table, lineages, _, reading, _ = make_case(seed, folder)
        self.chance, self.inputs = random.Random(seed), (tree, table)
        ranks = [rank.rank for rank in taxcord.check(tree, table, ties=False).ranks]
        self.lineages = {
            name: tuple(lineage[RANKS.index(rank)] for rank in ranks)
            for name, lineage in lineages.items()
        }
        self.ranks, self.leaves = ranks, {name for name in lineages if name.startswith("t")}
        self.revisions = rows_of(taxcord.revise(tree, table, **reading).to_tsv())
        suspects = rows_of(taxcord.relabel(tree, table, min_confidence=0.2).to_tsv())
        self.suspects = [r for r in suspects if r["proposed_lineage"] != r["current_lineage"]]

    def shown(self, row):
        if "leaf" in row or row["members"]:
            return set(row.get("leaf", row.get("members")).split("; "))
        depth = self.ranks.index(row["rank"])
        return {leaf for leaf in self.leaves if self.lineages[leaf][depth] == row["taxon"]}

    def some(self, rows, *decisions):
        share = self.chance.choice([0.2, 0.5, 0.8])
        words = (self.chance.choice(decisions) * (self.chance.random() < share) for _ in rows)
        return [row | {"decision": word} for row, word in zip(rows, words, strict=True)]

    def after(self, *tables, **options):
        """Every lineage that is left."""
        changed = exported(self.inputs, *tables, **options)
        lineages = {
            name: new and (*new.split(";"), *[""] * len(self.ranks))[: len(self.ranks)]
            for name, new in changed.items()
        }
        blank = ("",) * len(self.ranks)
        return {n: own or blank for n, own in (self.lineages | lineages).items() if own is not None}

    def changed(self, lineages):
        return {leaf for leaf in self.leaves if lineages.get(leaf) != self.lineages[leaf]}


def assert_nests(lineages):
    parents = {}
    for lineage in lineages.values():
        for depth, name in enumerate(lineage):
            assert not name or parents.setdefault(name, lineage[:depth]) == lineage[:depth], name


def accepted(rows):
    return [row for row in rows if row["decision"] == "accept"]


def check_shown_leaves(case):
    for row in case.chance.sample(case.revisions, min(len(case.revisions), 6)):
        assert len(case.shown(row)) == int(row["leaves"])
        alone = [one | {"decision": "accept" * (one is row)} for one in case.revisions]
        assert case.changed(case.after(alone)) == case.shown(row)
    for table in (case.revisions, case.revisions, case.suspects):
        rows = case.some(table, "accept", "accept", "keep")
        changed, shown = (
            case.changed(case.after(rows)),
            set().union(*map(case.shown, accepted(rows))),
        )
        # A leaf can go to a taxon that another row merges into the one that it came from.
        merged_into = {row["proposed"] for row in accepted(rows) if row.get("action") == "merge"}
        assert changed <= shown
        assert all(merged_into & set(case.lineages[leaf]) for leaf in shown - changed)


def check_names(case):
    rows = case.some(case.revisions, "accept", "accept", "keep")
    for number, row in enumerate(rows):
        if row["action"] == "split" and case.chance.random() < 0.5:
            parents, name = row["proposed_lineage"].rpartition(";")[:2], f"Mine{number}"
            edits = {"proposed": name, "proposed_lineage": "".join([*parents, name])}
            row.update(case.chance.sample(sorted(edits.items()), case.chance.randint(1, 2)))
            row["name"] = name
    splits = [row for row in accepted(rows) if row["action"] == "split"]
    allowed = {name for lineage in case.lineages.values() for name in lineage}
    allowed |= {row.get("name", row["proposed"]) for row in splits} | {""}
    after = case.after(rows)
    assert {name for lineage in after.values() for name in lineage} <= allowed
    assert_nests(after)
    if all(row["decision"] != "keep" for row in rows):  # a deleted row is one that is not accepted
        plain = case.some(case.revisions, "accept")
        assert case.after(accepted(plain)) == case.after(plain)


def check_nesting(case):
    assert_nests(case.after(case.some(case.revisions, "accept")))
    assert_nests(case.after(case.some(case.suspects, "accept")))
    both = (case.some(rows, "") for rows in (case.revisions, case.suspects))
    if case.revisions or case.suspects:
        assert_nests(case.after(*both, accept=case.chance.choice([0, 0.6, 0.9])))


def check_kept_leaves(case):
    if not (case.revisions and case.suspects):
        return
    tables = [case.some(rows, *["keep"] * 3, "accept") for rows in (case.revisions, case.suspects)]
    kept = set().union(*(case.shown(r) for t in tables for r in t if r["decision"] == "keep"))
    try:
        without = case.after(*tables)
    except taxcord.InputError as error:
        lines = re.match(
            r"changes (\d), line (\d+) and changes (\d), line (\d+) contra", str(error)
        )
        one, other = (tables[int(lines[n]) - 1][int(lines[n + 1]) - 2] for n in (1, 3))
        assert one["decision"] and other["decision"] and lines[1] != lines[3]
        assert case.shown(one) & case.shown(other)
        return
    with_accept = case.after(*tables, accept=0)
    for leaf in kept:  # where a written row changes it, it may get to keep more of its names
        assert (leaf in with_accept) == (leaf in without)
        ways = zip(
            *(one.get(leaf, ()) for one in (with_accept, without, case.lineages)), strict=False
        )
        assert all(name == written or (name, written) == (own, "") for name, written, own in ways)
    assert_nests(with_accept)


def check_depths(case):
    for table in (case.suspects, [row for row in case.revisions if row["action"] == "relabel"]):
        deep, shallow = marked([r for r in table if "_" not in r["proposed_lineage"]], "accept"), []
        for row in deep:
            names = row["proposed_lineage"].split(";")
            lineage = ";".join(names[: case.chance.randrange(len(names) + 1)]).rstrip(";")
            if row.get("cause") != "misfiled":
                leaf = row.get("leaf", row.get("members"))
                shallow.append({"leaf": leaf, "proposed_lineage": lineage, "decision": "accept"})
        assert case.after(shallow, deep) == case.after(deep, shallow) == case.after(deep)


RULES = {
    "a row shows the leaves that it changes": check_shown_leaves,
    "a row brings along no name of another": check_names,
    "any subset nests": check_nesting,
    "--accept changes no leaf that is kept": check_kept_leaves,
    "labels that differ in depth agree": check_depths,
}


@pytest.mark.parametrize("rule", RULES)
@on_random_trees
@seeds
def test_rule(tmp_path_factory, rule, seed):
    RULES[rule](Case(seed, tmp_path_factory.mktemp("case")))


@pytest.mark.parametrize(
    ("check", "seed"),
    [
        (check_kept_leaves, 390),
        (check_kept_leaves, 1099),
        (check_names, 1127),
        (check_nesting, 196),
        (check_nesting, 2598),
    ],
)
def test_rules_on_the_trees_that_tried_them_hardest(tmp_path, check, seed):
    check(Case(seed, tmp_path))
