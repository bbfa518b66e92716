"""What a check says of taxa: their standing, their splits, and protected leaves."""

import csv
import json

import pytest

import taxcord

# Each of two genera is a clade in both halves of the tree.
FAR = (
    "((((a1,a2),(a3,(a4,(a5,a6)))),((b1,b2),(b3,(b4,(b5,(b6,b7)))))),"
    "(((b8,b9),(b10,(b11,(b12,b13)))),((a7,a8),(a9,(a10,(a11,(a12,a13)))))));"
)
FAR_TAXA = {f"{genus}{n}": genus.upper() for genus in "ab" for n in range(1, 14)}


def only_rank(result):
    return result.ranks[0].rank


def test_each_standing_is_named():
    tree = "((((a1,b1)80,a2)90,(c1,c2)),(((d1,e1)55,e2)75,((f1,d2)65,f2)));"
    result = taxcord.check(
        tree,
        {
            name: name[0].upper()
            for name in ["a1", "a2", "b1", "c1", "c2", "d1", "d2", "e1", "e2", "f1", "f2"]
        },
    )
    found = {
        one.taxon: (one.standing, one.parts, one.encloses, one.conflict_support)
        for one in result.taxa(only_rank(result))
    }
    assert found["A"] == ("paraphyletic", 1, ("B",), 80)
    assert found["B"] == ("alone", 1, (), None)
    assert found["C"] == ("monophyletic", 1, (), None)
    assert found["D"] == ("polyphyletic", 2, (), 75)


def test_a_standing_that_rests_on_no_root_is_said_to(caplog):
    taxa = {"a1": "A", "a2": "A", "b1": "B", "b2": "B"}
    rooted = taxcord.check("(a1,(a2,(b1,b2)));", taxa)
    rooted.taxa(only_rank(rooted))
    assert "root" not in caplog.text
    unrooted = taxcord.check("(a1,b1,(b2,a2));", taxa)
    unrooted.taxa(only_rank(unrooted))
    assert "depends on the root" in caplog.text


def test_a_split_takes_the_place_of_a_cut_clade(tmp_path):
    plain = taxcord.check(FAR, FAR_TAXA)
    assert len(plain.ranks[0].cut) == 6
    assert "1 split of taxa would leave 0 leaves to cut; see taxcord revise" in str(plain)
    assert "cost" not in json.loads(plain.to_json())["ranks"][0]
    result = taxcord.check(FAR, FAR_TAXA, split_cost=2.5)
    (rank,) = json.loads(result.to_json())["ranks"]
    assert (rank["cost"], rank["cut"], rank["optimal"]) == (2.5, [], True)
    ((taxon, (part,)),) = rank["splits"].items()
    assert len(part) == 6
    assert "revise" not in str(result)
    assert f"split from {taxon}" in str(result)
    result.write(tmp_path / "out")
    with (tmp_path / "out" / "splits.tsv").open() as table:
        assert [row["leaf"] for row in csv.DictReader(table, delimiter="\t")] == part
    assert taxcord.batch([FAR], FAR_TAXA, split_cost=2.5).trees[0].ranks == result.ranks


@pytest.mark.parametrize("cost", [0, -1, float("inf"), float("nan")])
def test_an_impossible_split_cost_is_refused(cost):
    with pytest.raises(taxcord.UsageError, match="positive"):
        taxcord.check(FAR, FAR_TAXA, split_cost=cost)


def test_protected_leaves_are_kept_and_their_conflicts_named():
    for spared in ("a1", "b8"):
        assert spared not in taxcord.check(FAR, FAR_TAXA, protect=[spared, "a7", "b1"]).ranks[0].cut
    with pytest.raises(taxcord.InputError, match="protected leaves conflict") as caught:
        taxcord.check(FAR, FAR_TAXA, protect=["a1", "a7", "b1", "b8"])
    assert all(name in str(caught.value) for name in ("a1", "a7", "b1", "b8"))
