from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from taxcord.model.texts import Texts
from taxcord.read.lineages.homonyms import split_homonyms
from taxcord.read.lineages.ranks import rank_of_cells
from taxcord.read.load import load


@pytest.mark.parametrize(
    "name",
    [
        *("uncultured", "Uncultured bacterium", "g__", "Listeriaceae_unclassified", "NA", "n/a"),
        *("Bacillus sp.", "Bacillus_sp", "Incertae Sedis", "Fungi_gen_Incertae_sedis", "-"),
        *("Unassigned", "gut metagenome", "Lachnospiraceae bacterium", "unidentified", "Other"),
    ],
)
def test_placeholders(read, caplog, name):
    assert read({"a": {"genus": name}, "b": {"genus": "G"}}, tree="(a,b);") == [
        ("genus", ["", "G"])
    ]
    assert name == "g__" or repr(name) in caplog.text


@pytest.mark.parametrize(
    "name",
    [
        *("UBA1234 sp002345675", "Bacillus sp. SG-1", "Naja", "Nannospalax", "Mycobacterium"),
        *("Clostridiales Family XIII. Incertae Sedis", "[Ruminococcus]", "Aspergillus", "SAR11"),
        "Bacteroidetes_Order_II_Incertae_sedis",
    ],
)
def test_real_names(read, name):
    assert read({"a": {"genus": name}}, tree="(a,b);") == [("genus", [name, ""])]


def test_the_list_can_be_changed(read):
    taxa = {"a": "NA", "b": "Bacillus_X", "c": "tbd", "d": "uncultured"}
    changed = read(taxa, placeholders=["bac* x", "TBD"], real_names="na")
    assert changed == [("color", ["NA", "", "", ""])]
    assert read(taxa, real_names="*") == [("color", list(taxa.values()))]


def groups(*lineages):
    """Which of the lineages end in the same taxon, with - for none."""
    taxonomy = {f"n{n}": lineage.split("/") for n, lineage in enumerate(lineages)}
    taxonomy = {
        name: dict(zip(("order", "family", "genus"), names, strict=True))
        for name, names in taxonomy.items()
    }
    colors = load(f"({','.join(taxonomy)});", taxonomy).taxonomy.ranks[-1].colors.tolist()
    return "".join("-" if color < 0 else str(colors.index(color)) for color in colors)


@pytest.mark.parametrize(
    ("lineages", "expected"),
    [
        (["O/F/G", "O/E/G", "O/F/G"], "010"),
        (["O/F/G", "P/F/G"], "01"),
        (["O/F/G", "O//G", "//G", "/F/G", "O/uncultured/G"], "00000"),
        (["O/F/G", "P//G"], "01"),
        (["O/F/G", "P/E/G", "P//G"], "011"),
        (["O/F/G", "O/E/G", "O//G"], "01-"),
        (["O/F/H", "/F/G", "P//G"], "012"),
    ],
)
def test_homonyms(caplog, lineages, expected):
    assert groups(*lineages) == expected
    assert ("under different parents" in caplog.text) == (expected != "00000")
    assert ("too many gaps" in caplog.text) == ("-" in expected)


def settle(rows):
    columns = (Texts.of(column) for column in zip(*rows, strict=True))
    return split_homonyms([rank_of_cells("rank", cells) for cells in columns])[0]


def lineages_of(names):
    return st.lists(st.tuples(*[st.sampled_from(names)] * 4), min_size=1, max_size=12)


@given(lineages_of(["x", "y"]))
def test_without_gaps_a_taxon_is_its_whole_lineage(rows):
    for depth, rank in enumerate(settle(rows), 1):
        for one, other in combinations(range(len(rows)), 2):
            same = rows[one][:depth] == rows[other][:depth]
            assert (rank.colors[one] == rank.colors[other]) == same


@given(lineages_of(["x", "y", ""]))
def test_with_gaps_no_taxon_has_two_parents_and_row_order_is_of_no_account(rows):
    ranks, backwards = settle(rows), settle(rows[::-1])
    for depth, rank in enumerate(ranks):
        assert all(rank.taxon_of(n) in ("", row[depth]) for n, row in enumerate(rows))
        mirrored = backwards[depth].colors[::-1]
        for one, other in combinations(range(len(rows)), 2):
            together = rank.colors[one] == rank.colors[other] >= 0
            assert together == (mirrored[one] == mirrored[other] >= 0)
            for upper in ranks[:depth] if together else ():
                assert len({upper.colors[one], upper.colors[other]} - {-1}) <= 1


def test_epithets_get_their_genus(read, caplog):
    ranks = read(
        "a\tg__Aus; s__alba\nb\tg__Bus; s__alba\nc\tg__Aus; s__Aus alba\nd\tg__Aus; s__sp."
    )
    assert ranks[1] == ("species", ["Aus alba", "Bus alba", "Aus alba", ""])
    assert "different parents" not in caplog.text


def test_slips_of_typing(read, caplog):
    ranks = read({"a": "Isoëtes", "b": "Isoe\u0308tes", "c": "Poa annua", "d": "poa_annua."})
    assert ranks == [("color", ["Isoëtes", "Isoëtes", "Poa annua", "poa_annua."])]
    assert "count as two taxa: 'Poa annua / poa_annua.'" in caplog.text


@pytest.mark.parametrize(("one", "other"), [("Bacillus", "Ｂａｃｉｌｌｕｓ"), ("Évax", "évax")])
def test_near_twins_beyond_ascii(read, caplog, one, other):
    assert read({"a": one, "b": other}, tree="(a,b);") == [("color", [one, other])]
    assert f"count as two taxa: '{one} / {other}'" in caplog.text
