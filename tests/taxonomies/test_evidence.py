"""The rows and the tree decide which columns are ranks, and in what order."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from taxcord import InputError
from taxcord.read.load import load, prepare
from taxcord.read.trees import read_tree

LEAVES = [f"t{n}" for n in range(16)]
TREE = f"({','.join(LEAVES)});"


def groups(size, stem="T"):
    return [f"{stem}{size}x{n // size}" for n in range(16)]


def crossing(stem="X"):
    return [f"{stem}{n % 2}" for n in range(16)]


def table(columns):
    rows = [["name", *columns], *zip(LEAVES, *columns.values(), strict=True)]
    return "".join("\t".join(row) + "\n" for row in rows)


@pytest.fixture
def ranks(read):
    return lambda columns, **options: [name for name, _ in read(table(columns), TREE, **options)]


FISHES = {"class": 16, "division": 8, "series": 4, "order": 2, "genus": 1}
PLANTS = {"division": 16, "class": 8, "genus": 4, "series": 2, "species": 1}
PROTISTS = {"kingdom": 16, "supergroup": 8, "division": 4, "class": 2}


@pytest.mark.parametrize("sizes", [FISHES, PLANTS, PROTISTS])
@settings(max_examples=15)
@given(data=st.data())
def test_the_rows_give_the_order_however_the_columns_stand(sizes, data):
    shuffled = data.draw(st.permutations(list(sizes)))
    taxonomy = {"name": LEAVES} | {name: groups(sizes[name]) for name in shuffled}
    assert [rank.name for rank in load(TREE, taxonomy).taxonomy.ranks] == list(sizes)


def test_where_the_rows_cannot_tell_the_columns_do(ranks):
    names = ["class", "division", "subdivision", "series", "order"]
    assert ranks({name: groups(8, name) for name in names}) == names
    assert ranks({name: groups(8, name) for name in names[::-1]}) == names


def test_many_rows_outweigh_even_well_known_names(ranks):
    assert ranks({"family": groups(2), "genus": groups(8)}) == ["genus", "family"]
    assert ranks({"family": groups(8), "genus": groups(16)}) == ["family", "genus"]  # a homonym


def test_one_slip_turns_no_ranks_around(ranks):
    columns = {"class": ["Avess", *["Aves"] * 15], "division": groups(16), "order": groups(4)}
    assert ranks(columns) == list(columns)


def test_a_sparse_rank_keeps_its_place(ranks):
    series = groups(2)[:8] + [""] * 8
    columns = {"class": groups(8), "series": series, "order": groups(1)}
    assert ranks(columns) == list(columns)


def test_given_columns_stay_in_their_order(ranks, caplog):
    columns = {"class": groups(8), "series": groups(4), "order": groups(2)}
    assert ranks(columns, column=list(columns)) == list(columns)
    assert "seems to lie below" not in caplog.text
    assert ranks(columns, column=["order", "class"]) == ["order", "class"]
    assert "'order' seems to lie below 'class'" in caplog.text


@pytest.mark.parametrize(
    ("heading", "cells", "kept"),
    [
        ("legion", groups(4), True),
        ("legion", crossing(), False),
        ("voucher", groups(1), False),
        ("group", [f"small {name.lower()}" for name in groups(4)], True),
        ("group", ["bony fishes"] * 16, False),
        ("common_name", groups(4), False),
        ("host_family", groups(4), False),
        ("division", crossing(), False),
        ("realm", crossing(), False),
        ("cohort", crossing(), False),
        ("family", crossing(), True),  # a principal rank is never dropped
    ],
)
def test_a_column_between_two_ranks(ranks, heading, cells, kept):
    found = ranks({"class": groups(8), heading: cells, "genus": groups(2)})
    assert found == ["class", *[heading] * kept, "genus"]


def test_places_are_no_ranks(ranks):
    places = {"region": groups(8), "country": groups(4), "division": groups(2)}
    assert ranks(places | {"pango_lineage": groups(4)}) == ["pango_lineage"]
    with pytest.raises(InputError, match="choose with --column from 'region', 'country'"):
        ranks(places)
    apart = {"country": groups(8), "date": groups(1), "division": groups(2), "lineage": groups(4)}
    assert ranks(apart) == ["lineage"]
    assert ranks({"country": groups(4)}) == ["country"]


def test_own_headings_that_cross_are_told_apart_by_the_tree(ranks, caplog):
    assert ranks({"batch": crossing(), "serovar": groups(4)}) == ["serovar"]
    assert "taking those that follow the tree" in caplog.text


def test_a_reading_that_asked_one_tree_does_not_bind_the_next(write):
    prepared = prepare(write("t", table({"batch": crossing(), "serovar": groups(4)})))
    other = f"({','.join(leaf for start in (0, 2, 1, 3) for leaf in LEAVES[start::4])});"
    with pytest.raises(InputError, match="cannot tell"):
        prepared.bind(read_tree(f"({','.join(LEAVES[::4])});"))
    found = [prepared.bind(read_tree(tree)).taxonomy.ranks[0].name for tree in (TREE, other)]
    assert found == ["serovar", "batch"]


def lineages(families):
    return [f"f__{family};g__{family}g" for family in families]


@pytest.mark.parametrize("prefix", ["host_", "plant_", ""])
def test_the_ranks_of_another_organism_do_not_beat_the_lineage(read, prefix):
    others = {f"{prefix}family": crossing(), f"{prefix}genus": crossing("Y")}
    assert read(table({"taxonomy": lineages(groups(4))} | others), TREE)[0] == ("family", groups(4))


def test_of_several_lineages_the_plain_one_is_the_leaf_s_own(read):
    columns = {"closest_taxonomy": lineages(crossing()), "classification": lineages(groups(4))}
    assert read(table(columns), TREE)[0] == ("family", groups(4))


@pytest.mark.parametrize("header", ["Feature ID\tTaxon\tConfidence\n", "id\tTaxon\tx\n", ""])
def test_a_confidence_is_never_a_rank(read, header):
    with pytest.raises(InputError, match="has names but no taxonomy"):
        read(header + "a\t\t0.9\nb\t\t0.75\nc\t\t1\nd\t\t0.9\n")


@pytest.mark.parametrize("namespace", ["", "dwc:"])
def test_darwin_core(read, namespace):
    terms = ["catalogNumber", "family", "genus", "genericName", "specificEpithet", "taxonRank"]
    text = ",".join(namespace + term for term in terms) + "\n"
    text += "a,F,Poa,Poa,annua,species\nb,F,Poa,Poa,,genus\n"
    assert read(text, "(a,b);")[1:] == [("genus", ["Poa", "Poa"]), ("species", ["Poa annua", ""])]


def test_the_column_that_names_the_most_leaves(read, caplog):
    text = "old,new,genus\na,a,G\nb,b,G\nc,d,H\nx,c,I\n"
    assert read(text) == [("genus", ["G", "G", "I", "H"])]
    assert "finding the leaves in column 'new'" in caplog.text


def test_the_separator_that_names_the_most_leaves(read, caplog):
    text = "name,genus\n" + "".join(f"x {n}\n" for n in range(9)) + "x a,G\nx b,H\n"
    assert read(text, "(x_a,x_b);") == [("genus", ["G", "H"])]
    assert "read as a table with commas" in caplog.text


@pytest.mark.parametrize(
    "rows", ["NA\tf__X;g__Y\nNA\tf__Z;g__W\n", "z\tf__F;g__G;g__H\n", "z\tf__F\tand more\n"]
)
def test_rows_that_are_not_on_the_tree_stop_nothing(read, rows):
    text = "name\ttaxonomy\na\tf__F;g__G\nb\tf__F;g__H\n"
    assert read(text + rows, "(a,b);") == [("family", ["F", "F"]), ("genus", ["G", "H"])]
    with pytest.raises(InputError, match=r"line [45]"):
        read(text + rows, f"(a,b,{rows.split()[0]});")


@pytest.mark.parametrize(
    ("leaf", "names", "found"),
    [
        ("A_cow_2020", ["A|cow|2020"], True),
        ("Aus_sp.__K_1_", ["Aus sp. (K:1)"], True),
        ("M__ller_1", ["Müller/1"], True),
        ("AB123456", ["AB123456.1"], True),
        ("AB123456.2", ["AB123456.1"], True),
        ("bin.1.fa.gz", ["bin.1"], True),
        ("RS_GCF_000005845.2", ["GCF_000005845.2_ASM584v2_genomic.fna"], True),
        ("Poa_annua", ["Poa annua L."], True),
        ("Zea_perennis", ["Zea perennis (Hitchc.) Reeves & Mangelsd."], True),
        ("Pica_pica", ["Pica pica (Linnaeus, 1758)"], True),
        ("Poa_annua", ["Poa annua L.", "Poa annua Cham."], False),
        ("Poa_annua", ["Poa annua K.12"], False),
        ("A_cow", ["A|cow", "A/cow"], False),
        ("AB123456", ["AB123456.1", "AB123456.2"], False),
        ("bin.1", ["bin.2"], False),
        ("AB123456.1.1480", ["AB123456.2.1480"], False),
        ("K+", ["K-"], False),
        ("Müller", ["Möller"], False),
    ],
)
def test_names_in_another_spelling(read, leaf, names, found):
    taxa = dict.fromkeys(names, "G") | {"z": "H"}
    assert read(taxa, f"({leaf},z);") == [("color", ["G" * found, "H"])]
    assert read(taxa, f"({leaf},z);", literal=True) == [("color", ["", "H"])]


def test_without_a_match_the_closest_column_is_shown(read):
    with pytest.raises(InputError, match="column 'accession' comes closest, with 'ZZ100', 'ZZ200'"):
        read("id,accession,genus\n1,ZZ100,G\n2,ZZ200,H\n", "(ZZ1001,ZZ2002);")
