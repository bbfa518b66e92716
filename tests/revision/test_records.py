"""A wrong record is one question, and a taxon that needs revising another."""

import pytest

import taxcord
from benchmarks.revise import read_lineages
from taxcord.model.suffixes import without_suffixes
from taxcord.repair.change import lowest_name
from tests.review.tables import exported, marked, rows_of
from tests.revision.cases import clade, joined
from tests.support.build import needs_compiled
from tests.support.data import SHARED, corpus_files, needs_shared

SPECIES = ("Aa", "Ab", "Ba", "Bb", "Ca", "Cb")


def barcodes(folder, host="Cb", stray="Aa9:3", others=6):
    """Two species to a genus, named like their leaves, and one more record among `host`."""
    clades = {name: clade(name, others if name == "Aa" else 6) for name in SPECIES}
    clades[host] = clades[host].replace(f"{host}2:0.012", f"({host}2:0.01,{stray}):0.002")
    pairs = (
        f"({clades[one]},{clades[other]}):0.1"
        for one, other in zip(SPECIES[::2], SPECIES[1::2], strict=True)
    )
    leaves = [f"{name}{n + 1}" for name in SPECIES for n in range(others if name == "Aa" else 6)]
    lines = [f"{leaf}\tLife\t{leaf[0]}us\t{leaf[0]}us {leaf[1]}\n" for leaf in [*leaves, "Aa9"]]
    (folder / "tree.nwk").write_text(joined(*pairs) + ";")
    (folder / "names.tsv").write_text("name\tfamily\tgenus\tspecies\n" + "".join(lines))
    return folder / "tree.nwk", folder / "names.tsv"


@pytest.fixture
def blameless(monkeypatch):
    """As where long branches are known to stray, so that the model does not blame the label."""
    monkeypatch.setattr("taxcord.repair.records.fitting.share_of_labels", lambda *_: 0.1)


def doubts(inputs):
    return {one.leaf: one.confidence for one in taxcord.relabel(*inputs, min_confidence=0).suspects}


@pytest.mark.parametrize("strong", [False, True])
def test_a_record_among_another_species_gets_the_row_of_relabel(tmp_path, strong):
    inputs = barcodes(tmp_path, stray="Aa9:0.01")
    (row,), (suspect,) = (
        taxcord.revise(*inputs, strong=strong).revisions,
        taxcord.relabel(*inputs).suspects,
    )
    assert (row.action, row.proposed_lineage) == ("relabel", ("Life", "Cus", "Cus b"))
    assert (row.confidence, row.id) == (suspect.confidence, suspect.id)


@pytest.mark.parametrize("strong", [False, True])
def test_a_far_stray_whose_label_is_not_to_blame_is_dropped(tmp_path, blameless, strong):
    inputs = barcodes(tmp_path)
    result = taxcord.revise(*inputs, strong=strong)
    (row,) = result.revisions
    assert (row.action, row.members, row.proposed) == ("drop", ("Aa9",), "")
    assert row.confidence == doubts(inputs)["Aa9"] < 0.5
    assert "check the sequence or drop it" in row.explanation
    assert "Proposed 1 drop." in str(result)
    result.write_corrected(tmp_path / "new.tsv")
    assert read_lineages(tmp_path / "new.tsv")[1]["Aa9"] == ("", "", "")


def test_a_stray_within_its_genus_only_loses_its_species(tmp_path, blameless):
    (row,) = taxcord.revise(*barcodes(tmp_path, host="Ab")).revisions
    assert (row.action, row.proposed_lineage) == ("relabel", ("Life", "Aus", ""))


def test_a_type_is_not_relabeled(tmp_path):
    rows = taxcord.revise(*barcodes(tmp_path, stray="Aa9:0.01"), types=["Aa9"]).revisions
    assert rows and "relabel" not in {row.action for row in rows}


def test_a_type_is_never_dropped(tmp_path, blameless):
    rows = taxcord.revise(*barcodes(tmp_path), types=["Aa9"]).revisions
    assert rows and not any(row.action in ("drop", "relabel") for row in rows)


def test_one_of_two_records_is_not_taken_for_the_bad_one(tmp_path, blameless):
    rows = taxcord.revise(*barcodes(tmp_path, others=1)).revisions
    assert rows and "drop" not in {row.action for row in rows}


def test_a_drop_is_decided_like_any_row(tmp_path, blameless):
    inputs = barcodes(tmp_path)
    rows = rows_of(taxcord.revise(*inputs).to_tsv())
    for word in ("accept", "drop"):
        assert exported(inputs, marked(rows, word)) == {"Aa9": None}
    assert (exported(inputs, rows, accept=0), exported(inputs, rows, accept=0.9)) == (
        {"Aa9": None},
        {},
    )
    label = {"leaf": "Aa9", "proposed_lineage": "Life;Cus", "confidence": "1", "decision": ""}
    assert exported(inputs, marked(rows, "keep"), [label], accept=0) == {}


@pytest.mark.parametrize(("word", "genus"), [("accept", ""), ("drop", ""), ("keep", "Aus")])
def test_the_decision_on_a_drop_is_carried_over(tmp_path, blameless, word, genus):
    inputs, table = barcodes(tmp_path), tmp_path / "rows.tsv"
    table.write_text(taxcord.revise(*inputs).to_tsv().replace("\t\tdrop-", f"\t{word}\tdrop-"))
    result = taxcord.revise(*inputs, decisions=table)
    result.write_corrected(tmp_path / "new.tsv")
    assert [row.decision for row in result.revisions] == [word]
    assert read_lineages(tmp_path / "new.tsv")[1]["Aa9"][1] == genus


@needs_shared
def test_real_barcodes():
    inputs = SHARED / "barcodes" / "tree.nwk.gz", SHARED / "barcodes" / "tax.tsv.gz"
    rows, said = taxcord.revise(*inputs).revisions, doubts(inputs)
    (perch,) = (row for row in rows if "JQ999985.1" in row.members)
    assert (perch.action, perch.confidence < 0.1) == ("drop", True)
    records = [row for row in rows if row.action in ("relabel", "drop") and row.members[0] in said]
    assert len(records) > 30
    assert all(row.confidence == said[row.members[0]] for row in records)
    assert max(row.confidence for row in rows if row.action == "split") < 0.9
    gobies = [row for row in rows if {"AF508063.1", "MW399037.1"} & set(row.members)]
    assert [row.action for row in gobies] == ["relabel"] * 2


@needs_compiled
@needs_shared
def test_the_two_commands_agree_on_the_web_of_life():
    inputs = corpus_files("wol_astral_ncbi")
    suspects = {one.leaf: one for one in taxcord.relabel(*inputs).suspects}
    rows = taxcord.revise(*inputs, strong=True).revisions
    single = [
        (row, suspects[row.members[0]])
        for row in rows
        if row.leaves == 1 == len(set(row.members) & suspects.keys())
    ]
    assert all(row.confidence == suspect.confidence for row, suspect in single)
    assert sum(row.action == "split" and row.rank == "genus" for row, _ in single) > 10
    agree = [
        without_suffixes(lowest_name(row.proposed_lineage))
        in suspect.proposed_lineage + suspect.current_lineage
        for row, suspect in single
        if row.action == "relabel"
    ]
    assert len(agree) > 50 and all(agree)
