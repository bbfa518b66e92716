import logging
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import taxcord
from taxcord.model.support import collapse_weak
from taxcord.model.texts import Texts
from taxcord.read.trees import parse_tree
from taxcord.write.trees.newick import format_newick
from tests.support.trees import trees


def parse(text):
    return parse_tree(text.encode(), "t").tree


def clades(tree):
    names = list(tree.leaf_names)
    spans = zip(tree.leaves_before[:-1], tree.leaves_before[tree.end], strict=True)
    return [frozenset(names[start:end]) for start, end in spans]


def groups(text, min_support):
    tree = collapse_weak(parse(text), min_support)
    return {"".join(sorted(clade)) for clade in clades(tree)[1:] if len(clade) > 1}


@pytest.mark.parametrize("min_support", [0.7, 70])
@pytest.mark.parametrize(
    ("weak", "strong"),
    [
        ("69", "70"),
        ("0.69", "0.70"),
        ("0", "1"),
        ("5e-1", "1.000"),
        ("69%", "70%"),
        ("95/60", "95/100"),
        ("60/95", "70/70"),
        ("0.5/95", "0.99/95"),
        ("80/0.6/99", "80/0.9/99"),
        ("-/60", "90/-"),
        ("Node2/60/95", "Node3/100/100"),
        ("Node2/60", "Node3/0.7e2"),
        ("'95:g__X|RED=0.5;label=Node2/60/95'", "'70|label=90/70'"),
        ("'60|label=old'", "'70|RED=0.5'"),
        ("0.600.3", "0.985.12"),
        ("'60:g__X; s__Y'", "'98.0:g__Z'"),
        (":1[60]", ":1[95]"),
        ("Node1:1[&&NHX:D=N:B=60:T=9]", "Node2:1[&&NHX:B=95]"),
        ("1[&rate=0.9,posterior=0.6]:1", "2[&posterior=0.95,posterior_range={0,1}]:1"),
        ('[&prob=6.0e-01,prob_stddev=0.9,prob(percent)="60"]', "[&prob=1.0e+00]"),
        ('[&label="60/90"]', '[&label="90/90"]'),
        ("'[q1=0.9;pp1=0.6;pp2=0.4]'", "'[q1=0.1;pp1=0.9;pp2=0.1]'"),
    ],
)
def test_every_way_to_write_a_support(weak, strong, min_support):
    assert groups(f"((a,b){weak},(c,d){strong},e);", min_support) == {"cd"}


def test_a_threshold_of_one_is_on_the_scale_of_the_tree():
    assert groups("((a,b)0.99,(c,d)1,e);", 1) == {"cd"}
    assert groups("((a,b)0,(c,d)5,e);", 1) == {"cd"}


def test_edge_numbers_are_no_supports():
    assert groups("((a:1[0],b:1[1])99:1[2],(c:1[3],d:1[4])50:1[95],e:1[6]);", 70) == {"ab"}


def test_counts_of_replicates():
    text = "((a,b)699,(c,d)1000,e);"
    assert groups(text, 700) == {"cd"}
    with pytest.raises(taxcord.InputError, match="numbers up to 1000"):
        groups(text, 70)
    with pytest.raises(taxcord.InputError, match="no support is above 90"):
        groups("((a,b)90,c,d);", 700)


def test_what_was_assumed_is_told(caplog):
    caplog.set_level(logging.INFO)
    assert groups("((a,b)0.5,(c,d)0.9,(e,f)Name);", 70) == {"cd", "ef"}
    assert groups("((a,b),c,d);", 70) == {"ab"}
    assert caplog.messages == [
        "collapsed 1 of 3 inner branches: support below 0.7 out of 1, read from the inner labels",
        "kept 1 inner branch without a support value",
        "--min-support collapses nothing, because the tree has no support values",
    ]


@pytest.mark.parametrize(
    ("left", "right", "expected"),
    [("50", "", set()), ("", "50", set()), ("90", "", {"ab", "cd"}), ("50", "90", {"cd"})],
)
def test_the_two_branches_at_the_root_are_one(left, right, expected):
    assert groups(f"((a,b){left},(c,d){right});", 70) == expected


def test_lengths_go_to_the_branches_below():
    tree = collapse_weak(parse("(((a:1,b:0.1)5:0.2,c:3)5:10,d:1.0,e:1);"), 70)
    assert format_newick(tree) == b"(a:11.2,b:10.3,c:13,d:1.0,e:1);\n"


@given(trees(min_leaves=4, max_leaves=12), st.randoms(use_true_random=True))
def test_just_the_weak_splits_go_wherever_their_support_is_written(tree, rng):
    everyone = frozenset(tree.leaf_names)

    def splits(tree):
        return [frozenset({clade, everyone - clade}) for clade in clades(tree)]

    inner = [split for split in dict.fromkeys(splits(tree)) if min(map(len, split)) > 1]
    support = {split: rng.choice([10, 69, 70, 100]) for split in inner}
    labels = list(tree.labels)
    for split, value in support.items():
        branches = [node for node, own in enumerate(splits(tree)) if own == split]
        for node in rng.sample(branches, rng.randint(1, len(branches))):
            labels[node] = str(value)
    collapsed = collapse_weak(replace(tree, labels=Texts.of(labels)), 70)
    assert set(splits(collapsed)) & set(inner) == {s for s in inner if support[s] >= 70}
    assert set(splits(collapsed)) <= set(splits(tree))
    assert list(collapsed.leaf_names) == list(tree.leaf_names)
    assert np.all(collapsed.parent < np.arange(len(collapsed)))


def test_only_well_supported_conflict_is_reported():
    tree, genera = (
        "((a1,b1)40,(a2,b2)55,c);",
        {"a1": "A", "a2": "A", "b1": "B", "b2": "B", "c": "C"},
    )
    assert len(taxcord.check(tree, genera, min_support=30).ranks[0].cut) == 1
    assert taxcord.check(tree, genera, min_support=60).ranks[0].cut == ()
