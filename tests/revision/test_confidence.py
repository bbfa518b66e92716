"""What makes a proposal more or less sure."""

import math

import numpy as np
import pytest

import taxcord
from taxcord.read.load import load
from taxcord.repair.records.confidence import temper
from taxcord.repair.taxa import weights
from tests.revision.cases import clade, joined, revise, save
from tests.support.build import needs_compiled
from tests.support.data import SHARED, needs_shared

OTHERS = [clade(genus, 4) for genus in ("Ab", "Ac", "Ad", "Ae")]


def two_places(support="", length=0.1, between=1, part=None):
    far = part or clade("Aa", 3, 7)
    for other in OTHERS[1 : 1 + between]:
        far = f"({far},{other}){support}:{length}"
    return f"(({clade('Aa', 6)},{OTHERS[0]}){support}:{length},{far})"


def sureness(folder, newick):
    (row,) = revise(folder, newick, strong=True).revisions
    return row.confidence


def test_weak_support_lowers_a_split(tmp_path):
    none, full, weak = (sureness(tmp_path, two_places(support)) for support in ("", "100", "40"))
    assert (full, weak) == pytest.approx((none, 0.4 * none), abs=1e-4)


def test_few_or_short_branches_lower_a_split(tmp_path):
    usual = sureness(tmp_path, two_places())
    assert (
        sureness(tmp_path, two_places(length=0.001))
        < usual
        < sureness(tmp_path, two_places(between=3))
    )


def test_a_long_branch_lowers_a_split(tmp_path):
    usual, long = (
        sureness(tmp_path, two_places(part=f"(Aa7:0.01,Aa8:0.01,Aa9:0.01):{n}")) for n in (0.05, 3)
    )
    assert long < usual / 2


def test_weak_support_lowers_a_merge(tmp_path):
    def mixed(support):
        pairs = [f"(Ax{n}:0.01,Ay{n}:0.01){support}:0.01" for n in range(8)]
        return sureness(tmp_path, joined(joined(*pairs), *OTHERS))

    assert mixed(30) == pytest.approx(0.3 * mixed(100), abs=1e-4)


def test_the_confidence_is_a_regression_on_the_evidence(tmp_path):
    (proposal,) = revise(tmp_path, two_places(between=2), strong=True)._proposals
    features, tree = proposal.evidence.features, load(*save(tmp_path, two_places(between=2))).tree
    assert features["branches"] == pytest.approx(math.log(1 + 3))
    assert features["length"] == pytest.approx(
        math.log(1 + 0.3 / tree.metric[~tree.is_leaf].mean())
    )
    assert features["size"] == pytest.approx(math.log(1 + 6))
    score = sum(weight * features[name] for name, weight in weights.PART.items())
    assert proposal.confidence == pytest.approx(1 / (1 + math.exp(-score)), abs=1e-4)


def test_a_split_is_surer_if_what_is_left_is_old(tmp_path):
    young = two_places()
    old = young.replace(clade("Aa", 6), f"({clade('Aa', 3)},{clade('Aa', 3, 4)}):0.01")
    assert sureness(tmp_path, old) > sureness(tmp_path, young) * 1.2


def stray(support):
    host = f"((Ba1:0.05,Ab9:0.05){support}:0.02,{clade('Ba', 7, 2)}){support}:0.1"
    return f"({joined(*OTHERS)},({host},{clade('Bb', 4)}){support}:0.1)"


def test_weak_support_lowers_a_new_label_in_both_commands(tmp_path):
    def both(support):
        inputs = save(tmp_path, stray(support))
        (row,), (suspect,) = taxcord.revise(*inputs).revisions, taxcord.relabel(*inputs).suspects
        assert row.confidence == suspect.confidence
        return row.confidence

    assert both(60) == pytest.approx(0.6 * both(100), abs=1e-4)


@pytest.mark.parametrize(("explained", "near"), [(0.2, 0.54), (0.5, 0.7), (0.8, 0.9)])
def test_other_discord_draws_a_near_call_towards_a_half(tmp_path, explained, near):
    rows = ["name\tclass\torder\tfamily\tgenus\tspecies"]
    rows += [
        f"{leaf}\tC\tO\tF\tG\tG {species}" for leaf, species in zip("abcdef", "abcddd", strict=True)
    ]
    (tmp_path / "names.tsv").write_text("\n".join(rows))
    (tmp_path / "tree.nwk").write_text("(a,b,c,d,e,f);")
    dataset, confidence = (
        load(tmp_path / "tree.nwk", tmp_path / "names.tsv"),
        np.array([0.9, 0.9, 0.3, 0.9]),
    )
    temper(dataset, confidence, np.arange(4), np.array([1, 0, 3, 3]), explained)
    assert confidence == pytest.approx([near, 0.9, 0.3, 0.9])


@needs_compiled
@needs_shared
def test_among_the_birds_where_experts_upheld_half_a_call_is_a_toss_up():
    inputs = (SHARED / "revisions" / "birds" / name for name in ("tree.nwk.gz", "earlier.tsv.gz"))
    confidences = [one.confidence for one in taxcord.relabel(*inputs).suspects]
    assert len(confidences) > 50 and np.median(confidences) < 0.6


def test_an_ordinary_change_is_less_likely_than_not_as_in_real_revisions(tmp_path):
    pairs = [f"(Ax{n}:0.01,Ay{n}:0.01):0.01" for n in range(8)]
    merge = sureness(tmp_path, joined(joined(*pairs), *OTHERS))
    assert 0.05 < merge < 0.3 and 0.15 < sureness(tmp_path, two_places()) < 0.5
