"""A column, or a place in a lineage, is a rank if it behaves like one."""

import json
import random
import shlex
from pathlib import Path

import pytest

from taxcord import InputError, check, export
from taxcord.read.load import prepare
from taxcord.read.trees import read_tree
from tests.support.data import SHARED, needs_shared
from tests.taxonomies.test_evidence import LEAVES, TREE, crossing, groups, table


def taxa(size, stem):
    return [f"{stem}{'aeiourstlmnpbcdg'[n // size]}a" for n in range(16)]


def rows(*columns, separator="\t"):
    return "".join(separator.join(row) + "\n" for row in zip(*columns, strict=True))


def lineages(*columns):
    return rows(LEAVES, rows(*columns, separator=";").split())


@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        ({"genus": groups(2), "Broad group": groups(8)}, ["Broad group", "genus"]),
        ({"Broad group": groups(8, "B"), "genus": groups(8)}, ["Broad group", "genus"]),
        ({"genus": groups(8), "serovar": groups(2)}, ["genus", "serovar"]),
        ({"genus": groups(1), "pair": groups(2)[:12] + groups(1, "U")[12:]}, ["pair", "genus"]),
        ({"big": groups(8), "genus": groups(2), "small": groups(4)}, ["big", "small", "genus"]),
        ({"genus": groups(1), "batch": crossing()}, ["genus"]),  # nests, but not with the tree
        ({"genus": groups(4), "batch": [f"B{(n + 2) // 4}" for n in range(16)]}, ["genus"]),
        ({"genus": groups(4), "voucher": groups(1)}, ["genus"]),
        ({"genus": groups(4), "marker": groups(16)}, ["genus"]),
        ({"genus": groups(4), "checked": groups(4)}, ["genus"]),
        ({"genus": groups(4), "country": groups(8)}, ["genus"]),
    ],
)
def test_columns_with_headings_of_one_s_own(read, columns, expected):
    assert [name for name, _ in read(table(columns), TREE)] == expected


def test_other_columns_stop_nothing_however_many_or_alike(read):
    others = {f"trait {n}": crossing() for n in range(250)} | {"Trait 1": groups(8)}
    found = read(table({"genus": groups(4), "other": groups(8, "g__G")} | others), TREE)
    assert found == [("genus", groups(4))]


def test_rank_names_tell_how_many_ranks_there_are(read):
    columns = table({"genus": groups(2), "Broad group": groups(8)})
    tail = lineages(["k__Bacteria;p__Alpha"] * 16, groups(8))
    tips = "(Poaceae_Poa_alba,Poaceae_Poa_nigra,Rosaceae_Rosa_alba);"
    for given, count in (((columns, TREE), 1), ((tail, TREE), 2), ((None, tips), 1)):
        for names in (["a", "b", "c"][:count], ["a", "b", "c"][: count + 1]):
            assert [name for name, _ in read(*given, rank_names=names)] == names


def test_two_sets_of_ranks_are_each_shown_with_flags_that_choose_it(read):
    columns = {f"{by} {r}": groups(n, by) for by in "AB" for r, n in (("family", 8), ("genus", 4))}
    with pytest.raises(InputError) as refusal:
        read(table(columns), TREE)
    for by, flags in zip(
        "AB", str(refusal.value).partition("choose")[2].split(" or "), strict=True
    ):
        assert read(table(columns), TREE, column=shlex.split(flags)[1::2])[1][1] == groups(4, by)


def test_each_tree_of_a_batch_is_asked(write):
    prepared = prepare(write("t", table({"genus": groups(1), "section of hall": groups(8)})))
    mixed = f"({','.join(leaf for n in range(8) for leaf in LEAVES[n::8])});"
    found = [len(prepared.bind(read_tree(t)).taxonomy.ranks) for t in (TREE, TREE, mixed, TREE)]
    assert found == [2, 2, 1, 2]


def test_a_trait_that_crosses_a_few_genera_does_not_split_them(read):
    names, genera = [f"t{n}" for n in range(60)], [f"G{n // 2}" for n in range(60)]
    text = rows(["name", *names], ["genus", *genera], ["diet", *"A" * 31, *"B" * 29])
    assert read(text, f"({','.join(names)});") == [("genus", genera)]


def test_a_column_in_which_the_rows_of_a_leaf_differ_is_no_rank(read):
    text = table({"genus": groups(8), "plate": groups(2)}) + f"t0\t{groups(8)[0]}\tother\n"
    assert read(text, TREE) == [("genus", groups(8))]


@pytest.mark.parametrize(
    "cells",
    [
        ["".join(random.Random(n).choices("ACGT", k=60)) for n in range(16)],
        ["".join(random.Random(n // 2).choices("acgu-", k=30)) for n in range(16)],
        ["".join(random.Random(n // 2).choices("MKLVEDP", k=90)) for n in range(16)],
        [f"ZZ{n}.1" for n in range(16)],
    ],
)
def test_sequences_and_codes_are_no_ranks(read, cells):
    found = read(rows(LEAVES, taxa(8, "Al"), taxa(4, "Be"), cells), TREE)
    assert [own for _, own in found] == [taxa(8, "Al"), taxa(4, "Be")]


def test_names_that_differ_in_each_row_or_fill_gaps_are_ranks(read):
    columns = *[taxa(8, "Al")] * 3, taxa(1, "Be")
    assert len(read(rows(LEAVES, *columns), TREE, real_names="*")) == 4


def test_a_place_without_prefixes_is_left_out_where_the_prefixes_shift(read, caplog):
    found = read({"a": "d__B;T;p__P;g__G", "b": "d__B;T;c__C;g__G", "c": "d__B;T;p__P;g__H"})
    assert [name for name, _ in found] == ["domain", "phylum", "class", "genus"]
    assert "left out 1 name with no rank prefix: 'T'" in caplog.text


def test_a_lineage_that_ends_in_the_genus_of_its_row_keeps_its_names(read):
    taxonomy = "".join(f"{genus}\tBacteria;P;C;O;F;{genus}\n" for genus in ("Poa", "Zea"))
    assert [name for name, _ in read(taxonomy, "(Poa_alba,Zea_alba);")][-2:] == ["family", "genus"]


def test_a_column_that_comes_again_counts_in_its_place(read):
    columns = taxa(8, "Al"), taxa(4, "Be"), taxa(2, "Ce")
    assert [own for _, own in read(rows(LEAVES, columns[2], *columns), TREE)] == [*columns]


@pytest.mark.parametrize("sizes", [(16, 16, 8), (8, 4, 2), (8, 2), (16, 8, 4, 1)])
def test_lineages_are_read_the_way_that_they_nest(read, sizes):
    columns = [
        taxa(size, stem) for size, stem in zip(sizes, ("Al", "Be", "Ce", "Do"), strict=False)
    ]
    for order in (columns, columns[::-1]):
        assert [own for _, own in read(lineages(*order), TREE)] == columns


@pytest.mark.parametrize(("size", "last"), [(8, "Unclassified"), (8, "alba"), (2, "COI")])
def test_one_word_at_the_end_turns_no_lineage_around(read, size, last):
    found = read(lineages(taxa(8, "Al"), taxa(size, "Be"), [last] * 16), TREE)
    assert found[0][1] == taxa(8, "Al")


def test_prefixes_and_endings_name_the_levels_of_a_reversed_lineage(read):
    assert read({"a": "g__G;f__F", "b": "g__H;f__F"}, "(a,b);")[0] == ("family", ["F", "F"])
    found = read({"a": "Aus;Ainae;Aidae;Aales", "b": "Bus;Binae;Aidae;Aales"}, "(a,b);")
    assert [name for name, _ in found] == ["order", "family", "subfamily", "genus"]


@pytest.mark.parametrize("mark", ";|")
def test_endings_show_the_way_where_nesting_does_not(read, mark):
    stems = taxa(1, "Po")
    cells = [mark.join([stem, f"{stem}ceae", f"{stem}les"]) for stem in stems]
    assert read(rows(LEAVES, groups(1), cells), TREE)[2] == ("genus", stems)


def test_places_without_prefixes_among_those_with_them(read):
    cells = (
        ["Root"] * 16,
        groups(16),
        ["p__Alpha"] * 16,
        groups(8),
        groups(4, "f__F"),
        groups(2, "g__G"),
    )
    names = [name for name, _ in read(lineages(*cells), TREE)]
    assert names == ["level_2", "phylum", "level_4", "family", "genus"]


def test_qiime_2_gets_the_prefixes_that_a_lineage_with_a_tail_had(write):
    taxa = write("t.tsv", lineages(["k__Bacteria;p__Alpha"] * 16, groups(8)))
    export(TREE, taxa, format="qiime2").write("out")
    assert "t0\tk__Bacteria; p__Alpha; T8x0\n" in Path("out/taxonomy.tsv").read_text()


def test_a_tail_without_prefixes(read, caplog):
    start = ["k__Bacteria;p__Alpha"] * 16
    found = read(lineages(start, groups(8), groups(4), groups(1, "K")), TREE)
    assert found[2:] == [("level_3", groups(8)), ("level_4", groups(4))]
    assert "left out 16 names with no rank prefix: 'K1x0'" in caplog.text


@pytest.mark.parametrize("depth", [6, 7])
def test_the_last_places_above_a_genus_are_not_taken_for_it(read, depth):
    genera = taxa(1, "Gen")
    above = [["Eukaryota"] * 16, *(taxa(8, stem) for stem in ("Al", "Be", "Ce", "Do", "El", "Fa"))]
    cells = rows(*above[:depth], separator=";").split()
    found = read(rows(genera, cells), f"({','.join(f'{genus}_alba' for genus in genera)});")
    assert found[-2:] == [(f"level_{depth}", above[depth - 1]), ("genus", genera)]


@pytest.mark.parametrize(
    ("short", "full"),
    [
        ("Aviridae", "Bvirales;Bviridae"),
        ("Felidae", "Carnivora;Canidae"),
        ("Poaceae", "B;Rosaceae"),
    ],
)
def test_a_family_at_two_places_is_a_skipped_rank(read, caplog, short, full):
    read({"a": f"Top;Middle;{short}", "b": f"Top;Middle;{full}"}, "(a,b);")
    assert f"seem to skip or add one, as at {short!r}" in caplog.text


def test_of_a_lineage_and_its_trusted_start_the_start_counts(read, caplog):
    text = "a\td:Bacteria(1.00),f:F(0.9),g:G(0.9)\t+\td:Bacteria,f:F,g:G\n"
    text += "b\td:Bacteria(1.00),f:F(0.9),g:H(0.4)\t-\td:Bacteria,f:F\n"
    assert read(text, "(a,b);")[2] == ("genus", ["G", ""])
    assert "reading lineages from column 'column 4'" in caplog.text
    curated = text * 2 + "c\td:Bacteria(1.00),f:F(0.9)\t+\td:Bacteria,f:E\n"
    assert read(curated, "(a,c);")[1] == ("family", ["F", "E"])
    with pytest.raises(InputError, match="from 'column 2', 'column 4', which hold 'd:Bacteria"):
        read(text.replace("f:F\n", "f:E\n"), "(a,b);")


@pytest.mark.parametrize(
    "filler", ["un_f_Poaceae", "un_g_Poa", "uncl. Poaceae", "Poaceae_uc", "f_Poaceae", "Poales_X"]
)
def test_fillers_are_known_without_the_rank_above(read, filler):
    found = read(f"name,genus\na,{filler}\nb,Poa_X\nc,Uncaria\n", "(a,b,c);")
    assert found == [("genus", ["", "Poa_X", "Uncaria"])]


def reported_cases():
    path = SHARED / "cases.json"
    cases = json.loads(path.read_text("utf-8")) if path.exists() else {}
    plain = {name: case for name, case in cases.items() if "-" not in "".join(case["args"])}
    return [pytest.param(case, id=name) for name, case in plain.items()]


@needs_shared
@pytest.mark.parametrize("case", reported_cases())
def test_inputs_that_users_reported(write, case):
    for name, content in case["files"].items():
        write(name, content if isinstance(content, str) else content[0].encode(content[1]))
    if case.get("refused"):
        with pytest.raises(InputError, match=case.get("stderr")):
            check(*case["args"])
        return
    ranks = check(*case["args"]).ranks
    found = {rank.rank.lower(): rank for rank in ranks} | {"last": ranks[-1]}
    for name, expected in case["ranks"].items():
        assert [found[name].labeled, found[name].taxa, sorted(found[name].cut)] == expected
