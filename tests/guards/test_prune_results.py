"""What `prune` removes, and what it claims about that."""

import json
import re

import pytest

import taxcord
from tests.guards.cases import TIED_HEADER, TIED_ROWS, TIED_TREE, SmallCase, save_package, scrambled
from tests.support.brute_force import READINGS


def test_a_pruning_that_ran_out_of_time_is_not_called_minimal(command, inputs):
    files = inputs(*scrambled())
    result = taxcord.prune(*files, time_limit=0)
    assert result.lower_bound < result.cost == len(result.removed)
    assert (result.optimal, result.limit_reached) == (False, True)
    assert "is minimal" not in str(result)
    done = command("prune", *files, "--time-limit", 0, "--json")
    assert (done.exit_code, json.loads(done.stdout)["optimal"]) == (3, False)


@pytest.mark.parametrize(
    ("newick", "flags", "cost"),
    [
        ("(a1,(a2,(b1,b2)));", [], 0),
        ("(a1,(a2,(b1,b2)));", ["--strong"], 1),
        ("(a1,a2,b1,b2);", [], 0),
        ("(a1,a2,b1,b2);", ["--polytomies", "hard"], 1),
        ("(a1,a2,b1,b2);", ["--strong"], 0),
        ("(a1,a2,b1,b2);", ["--strong", "--polytomies", "hard"], 2),
    ],
)
def test_the_reading_decides_the_cost(command, inputs, newick, flags, cost):
    rows = [(name, "F", name[0].upper()) for name in ("a1", "a2", "b1", "b2")]
    done = command("prune", *inputs(newick, rows), *flags, "--json")
    assert json.loads(done.stdout)["cost"] == cost


@pytest.mark.parametrize("reading", READINGS)
@pytest.mark.parametrize("seed", range(5))
def test_a_pruning_and_its_bound_enclose_the_true_least_cost(seed, reading):
    case = SmallCase(seed, leaves=7, widest=3)
    options = {"strong": reading.strong, "polytomies": "hard" if reading.hard else "soft"}
    result = taxcord.prune(case.newick, case.taxonomy, weights=case.weights, **options)
    removed = set(result.removed)
    assert case.agrees_without(removed, reading)
    assert not any(case.agrees_without(removed - {leaf}, reading) for leaf in removed)
    assert result.cost == sum(map(case.weights.get, removed))
    assert result.lower_bound <= case.least_cost(reading, case.weights) <= result.cost
    assert result.optimal == (result.lower_bound == result.cost)


# In these cases the ranks cut different leaves, and there is room to keep only some of them.
@pytest.mark.parametrize("seed", [98, 153, 258, 270])
def test_heavy_leaves_are_kept_rather_than_light_ones(seed):
    case = SmallCase(seed)
    result = taxcord.prune(case.newick, case.taxonomy, weights=case.weights)
    assert result.cost == case.least_cost(READINGS[0], case.weights)


def test_weak_branches_are_collapsed_for_the_choice_but_stay_in_the_tree(inputs):
    weak = "((a1:1,b1:1)10:1,(a2:1,b2:1)10:1)100:1"
    rows = [(name, "F", name[0].upper()) for name in ("a1", "a2", "b1", "b2")]
    result = taxcord.prune(*inputs(f"({weak},c:1);", [*rows, ("c", "F", "C")]), min_support=50)
    assert (result.removed, result.newick.strip()) == ((), f"({weak},c:1);")


@pytest.mark.parametrize("seed", range(12))
def test_collapsing_weak_branches_is_like_pruning_a_tree_without_them(seed):
    case = SmallCase(seed, leaves=20, widest=4)
    resolved = re.sub(r"\((t\d+,t\d+),", r"((\1)10,", case.newick)
    resolved = re.sub(r",(t\d+,t\d+)\)", r",(\1)10)", resolved)
    result = taxcord.prune(resolved, case.taxonomy, min_support=50)
    assert case.agrees_without(result.removed, READINGS[0])
    for leaf in result.removed:
        assert not case.agrees_without(set(result.removed) - {leaf}, READINGS[0])


def test_a_package_keeps_its_log_and_loses_a_leaf_that_its_tables_spell_otherwise(tmp_path):
    rows = [(f"seq {name}", *lineage) for name, *lineage in TIED_ROWS]
    newick = re.sub(r"(\w+):", r"seq_\1:", TIED_TREE)
    old = save_package(tmp_path / "old.refpkg", newick, rows, TIED_HEADER, log=["second", "first"])
    new = tmp_path / "new.refpkg"
    result = taxcord.prune(old)
    result.write(new)
    assert result.removed == ("seq_b1",)
    for role, entry in {"seq_info": "seq b1,B\n", "aln_fasta": ">seq b1\nACGT\n"}.items():
        assert (new / role).read_text() == (old / role).read_text().replace(entry, "")
    assert json.loads((new / "CONTENTS.json").read_text())["log"][1:] == ["second", "first"]
