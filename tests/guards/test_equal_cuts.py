"""Among equal cuts, the leaves that a higher rank has cut go first."""

import pytest

import taxcord
from taxcord.rppr.cli.main import run
from tests.guards.cases import TIED_HEADER, TIED_ROWS, TIED_TREE, SmallCase, save_package
from tests.support.brute_force import READINGS, all_optima


def test_a_cut_two_ranks_up_outweighs_a_long_branch(inputs):
    files = inputs(TIED_TREE, TIED_ROWS, TIED_HEADER)
    assert taxcord.check(*files, ranks="genus")["genus"].cut == ("a1",)
    result = taxcord.check(*files)
    assert [rank.cut for rank in result.ranks] == [("b1",), (), ("b1",)]
    assert result["genus"].tied == ("a1", "b1", "a2", "b2")


@pytest.mark.parametrize("seed", range(12))
def test_no_smallest_cut_holds_more_of_the_leaves_cut_above(seed):
    case, above = SmallCase(seed, leaves=10), set()
    result = taxcord.check(case.newick, case.taxonomy)
    for rank, colors in zip(result.ranks, case.colors, strict=True):
        cut = set(map(case.names.index, rank.cut))
        _, optima = all_optima(case.tree, colors, READINGS[0])
        assert cut in optima
        assert len(cut & above) == max(len(other & above) for other in optima)
        above |= cut


def test_rppr_chooses_in_the_same_way(tmp_path):
    package = save_package(tmp_path / "tied.refpkg", TIED_TREE, TIED_ROWS, TIED_HEADER)
    assert run(["convexify", "-c", str(package), "--cut-seqs", str(tmp_path / "cut.csv")]) == 0
    rows = [line.split(",")[:2] for line in (tmp_path / "cut.csv").read_text().splitlines()]
    assert rows == [["order", "b1"], ["genus", "b1"]]
