"""One rank or one tree is enough to set the exit status, whatever the others say."""

import json

import pytest

from tests.guards.cases import newick_of, scrambled
from tests.support.data import EXAMPLE_TAXONOMY, EXAMPLE_TREE


def test_check_with_one_rank_unproven(command, inputs):
    done = command("check", *inputs(*scrambled()), "--time-limit", 0, "--json")
    assert [rank["optimal"] for rank in json.loads(done.stdout)["ranks"]] == [True, False]
    assert done.exit_code == 3


def test_relabel_with_one_rank_unproven(command, inputs):
    done = command("relabel", *inputs(*scrambled()), "--time-limit", 0, "--json")
    assert (done.exit_code, json.loads(done.stdout)["limit_reached"]) == (3, True)


def test_discord_at_some_ranks_only(command):
    done = command("check", EXAMPLE_TREE, EXAMPLE_TAXONOMY, "--fail-on-discord", "--json")
    assert json.loads(done.stdout)["ranks"][0]["cut"] == []
    assert done.exit_code == 4


@pytest.mark.parametrize(("flags", "status"), [([], 3), (["--fail-on-discord"], 4)])
def test_batch_with_one_bad_tree_between_good_ones(command, inputs, flags, status):
    hard, rows = scrambled()
    star = newick_of([name for name, *_ in rows])
    trees, table = inputs("\n".join([star, hard, star]), rows)
    done = command("batch", trees, "--taxonomy", table, "--time-limit", 0, "--json", *flags)
    proven = [tree["ranks"][-1]["optimal"] for tree in json.loads(done.stdout)["trees"]]
    assert (proven, done.exit_code) == ([True, False, True], status)
