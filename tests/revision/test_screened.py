"""What `curate` adds to the proposals from its screen and from shared sequences."""

from dataclasses import replace

import numpy as np
import pytest

from taxcord.cut.answers import Settings
from taxcord.cut.per_rank import find_discord
from taxcord.repair import screened
from taxcord.repair.catalog import Catalog
from taxcord.repair.change import Change, Evidence, Part, Proposal
from taxcord.repair.records.propose import Verdicts
from taxcord.repair.shared import find_shared
from taxcord.repair.taxa.propose import Plan
from tests.relabeling.cases import dataset_of, tree_of

RANKS = ("genus", "species")


def judge(monkeypatch, calls=(), proposals=(), faults=(), rows=range(7)):
    """The records x and y are off the tree. Two species of A have the same sequence."""
    lineages = [tuple(n.strip("-") for n in w) for w in ("B-", "Aa", "Ab", "Ac", "Bd", "Bd", "Ac")]
    listed = dataset_of(tree_of("(x,a,b,c,d,e,y);"), lineages, RANKS)
    tree, on_tree = tree_of("(((a,b),c),(d,e));"), np.arange(1, 6)
    taxonomy = listed.taxonomy.take(on_tree, tree.leaf_names)
    dataset = replace(listed, tree=tree, supported_tree=tree, source_rows=on_tree)
    dataset = replace(dataset, taxonomy=taxonomy, chosen_ranks=taxonomy.ranks)
    discord = find_discord(dataset, Settings())
    verdicts = Verdicts({int(one.leaves[0]): one for one in calls}, np.zeros(5))

    def propose_revisions(*_, cuts, verdicts):
        assert cuts is discord and all(one.confidence >= 0.5 for one in verdicts.proposals.values())
        return Plan(Catalog(dataset), proposals, discord, False)

    monkeypatch.setattr(screened, "propose", lambda *_: verdicts)
    monkeypatch.setattr(screened, "propose_revisions", propose_revisions)
    sequences = [b"T", b"A", b"A", b"C", b"G", b"G", b"TT"]
    listed = replace(listed, source_rows=np.array(rows))
    return screened.judge_records(listed, discord, sequences, faults or [{}] * 7)


def proposal(action, depth, leaves, confidence=0.9, reason="displaced", name="n", parts=()):
    change = Change(action, depth, ("A", "a"), (name, name), tuple(map(str, leaves)), parts)
    return Proposal(change, np.array(leaves), Evidence(reason=reason), confidence)


@pytest.mark.parametrize(
    ("action", "depth", "leaves", "stands"),
    [
        ("merge", 1, [0], False),
        ("split", 1, [0, 1], False),
        ("split", 1, [0, 2], True),
        ("move", 1, [0], True),
        ("split", 0, [0], True),
    ],
)
def test_species_that_the_marker_cannot_tell_apart_are_left_alone(
    monkeypatch, action, depth, leaves, stands
):
    one = proposal(action, depth, leaves)
    assert judge(monkeypatch, proposals=[one]).plan.proposals == (one,) * stands
    into_part = proposal("relabel", 0, [4], parts=(Part(depth, one.change.id, ()),))
    assert judge(monkeypatch, proposals=[one, into_part]).plan.proposals == (one, into_part)


def test_a_likely_call_that_revise_has_no_row_for_is_added(monkeypatch):
    split, added = proposal("split", 0, [3]), proposal("relabel", 0, [2], 0.5)
    calls = [proposal("relabel", 1, [0]), proposal("relabel", 0, [3]), added]
    for left_out in {"confidence": 0.4}, {"reason": "misfiled"}, {"name": ""}:
        judged = judge(monkeypatch, [*calls, proposal("relabel", 0, [4], **left_out)], [split])
        assert (judged.plan.proposals, sorted(judged.calls)) == ((split, added), [3, 4, 5])


def test_a_flagged_record_off_the_tree_is_dropped_if_it_has_a_row_to_itself(monkeypatch, caplog):
    faults = [
        {"short": "is short", "odd": "is odd"},
        {"odd": "is odd"},
        *[{}] * 4,
        {"odd": "is odd"},
    ]
    x, y = judge(monkeypatch, faults=faults).plan.proposals
    assert x.change == Change("drop", 0, ("B", ""), ("", ""), ("x",))
    assert x.evidence == Evidence(reason="odd", finding="is short and is odd", observed=0)
    assert (y.change.depth, y.confidence, len(y.leaves), caplog.text) == (1, 1, 0, "")
    assert not judge(monkeypatch, faults=faults, rows=[-1, 1, 2, 3, 4, 5, 3]).plan.proposals
    assert "2 flagged records have no row of their own" in caplog.text
    assert "--drop for 'x', 'y'" in caplog.text


@pytest.mark.parametrize(("second", "verdict"), [(b"C", "inseparable"), (b"G", "copy")])
def test_several_records_are_no_accident_if_the_species_share_another_sequence(second, verdict):
    lineages = [("A", name) for name in "abbba"]
    taxonomy = dataset_of(tree_of("(p,q,r,s,t);"), lineages, RANKS).taxonomy
    calls = {n: proposal("relabel", 1, [n], reason="misidentified") for n in (1, 2)}
    shared = find_shared(taxonomy, [b"T", b"T", b"T", b"C", second], calls, np.zeros(5, np.bool_))
    most = shared[-1][0]
    assert (most.species, most.records, most.verdict) == ("b", (1, 2), verdict)
