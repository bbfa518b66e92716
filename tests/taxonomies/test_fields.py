"""A name is a row of fields: for finding its row, and for the taxa that it holds."""

import re
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import taxcord
from taxcord import InputError
from taxcord.model.texts import Texts
from taxcord.read.fasta.lookup import HeaderIndex
from taxcord.read.load import load
from taxcord.read.matching import match_fields

GENERA = ["Poa"] * 4 + ["Carex"] * 4
FAMILIES = ["Poaceae"] * 4 + ["Cyperaceae"] * 4
EPITHETS = ["alba", "annua", "minor", "supina", "alba", "nigra", "lata", "acuta"]


def names(form):
    return [
        form.format(n=n + 1, code=f"ZZ10000{n}", family=family, genus=genus, epithet=epithet)
        for n, (family, genus, epithet) in enumerate(zip(FAMILIES, GENERA, EPITHETS, strict=True))
    ]


def tree(tips):
    return "(" + ",".join(f"'{tip}'" for tip in tips) + ");"


def table(header, form):
    return "\n".join([header, *names(form)[::-1]])


@pytest.mark.parametrize(
    ("tip", "row"),
    [
        ("OTU_{n};size={n}0;", "OTU_{n}"),
        ("OTU_{n}", "OTU_{n};size=3"),
        ("_R_s{n}", "s{n}"),
        ("_R_{code}.1_{genus}_{epithet};size=2", "{code}.1"),
        ("{family}|{code}.2|x", "{code}"),
        ("{genus}_{epithet}_K{n}_Norway", "K{n}"),
        ("s{n}/1-900", "s{n}"),
        ("{code}", "{code}.1.1480"),
        ("{code}", "gi|7|gb|{code}.1|"),
        ("{genus}_{epithet}_{code}", "{code}.1 16S rRNA"),
        ("{n}_rpoB", "{n}"),
        ("{n}", "SGB{n}"),
        ("K{n}_rpoB", "Norway K{n}"),
    ],
)
def test_a_leaf_finds_its_row_by_a_field(read, tip, row):
    assert read(table("name\tgenus", row + "\t{genus}"), tree(names(tip))) == [("genus", GENERA)]


def test_the_match_is_told_and_serves_other_files(write, caplog):
    taxonomy = write("t", table("id,accession,genus", "r{n},{code},{genus}"))
    tips = names("{code}_rpoB")
    dataset = load(tree(tips), taxonomy, weights={"ZZ100001": 2}, protect=["ZZ100002"])
    assert "8 by a part of the name, as 'ZZ100000_rpoB' did 'ZZ100000'" in caplog.text
    assert (dataset.weights[1], np.flatnonzero(dataset.protected).tolist()) == (2, [2])
    with pytest.raises(InputError, match="no name matches"):
        load(tree(tips), taxonomy, literal=True)


@pytest.mark.parametrize(
    ("tips", "rows", "expected"),
    [
        (["a_b_c_d"], ["a_b_c", "c_d"], [-1]),
        (["a_b_c"], ["a_b", "b"], [0]),
        (["a_1_x"], ["a|1", "a/1"], [-1]),
        (["x_ZZ100001", "x_ZZ100002"], ["ZZ100001 a", "ZZ100001 b", "ZZ100002 a"], [-1, 2]),
        (["ZZ1_1234567", "ZZ2_2345678", "ZZ3_345"], ["1234567", "2345678", "345"], [0, 1, 2]),
    ],
)
def test_the_way_that_serves_the_most_and_leaves_no_doubt(tips, rows, expected):
    nowhere = np.full(len(tips), -1, np.int32)
    assert (
        match_fields(Texts.of(tips), Texts.of(rows), nowhere, lambda _: True).tolist() == expected
    )


def test_a_whole_name_among_the_fields_beats_the_species(read):
    taxa = table("name,family", "{genus}_{epithet}_K{n},{family}") + "\nPoa_alba,Poaceae"
    assert read(taxa, tree(names("{genus}_{epithet}_K{n}_rpoB"))) == [("family", FAMILIES)]


def test_a_few_leaves_may_have_more_fields_than_the_rest(read):
    tips = [f"{tip} (reversed)" if tip in ("s2", "s7") else tip for tip in names("s{n}")]
    assert read(table("name,genus", "s{n},{genus}"), tree(tips)) == [("genus", GENERA)]


def test_a_row_that_a_leaf_has_by_its_whole_name_serves_no_other(read):
    taxa = "name,genus\nbin.1,G\nbin.1,G\nbin.2,H\nbin.3,H\n"
    assert read(taxa, "(bin.1,bin.1.2,bin.2);") == [("genus", ["G", "", "H"])]


def test_a_few_fields_that_are_names_by_chance_match_nothing(read):
    taxa = table("name,genus", "s{n},{genus}") + "\nx,G"
    assert read(taxa, "(x,own_s1,own_a,own_b,own_c);") == [("genus", ["G", "", "", "", ""])]


def test_short_numbers_match_only_if_the_tree_bears_them_out(read):
    shuffled = [f"sample_{n}" for n in (1, 5, 2, 6, 3, 7, 4, 8)]
    with pytest.raises(InputError, match="no name matches"):
        read(table("name,genus", "{n},{genus}"), tree(shuffled))


def test_two_columns_that_match_differently_are_both_shown(read):
    taxa = "id,old,new,genus\n" + "".join(f"{n}0,a{n},b{9 - n},G{n}\n" for n in range(1, 9))
    tips = tree(names("a{n}_b{n}"))
    with pytest.raises(InputError) as refusal:
        read(taxa, tips)
    assert str(refusal.value).endswith(
        "'a1_b1' is 'a1' on line 2 (--name-column old) or 'b1' on line 9 (--name-column new)"
    )
    firsts = [read(taxa, tips, name_column=column)[0][1][0] for column in ("old", "new")]
    assert firsts == ["G1", "G8"]


FIELDS = st.lists(st.sampled_from(["a", "b", "c1", "7"]), min_size=1, max_size=4).map("_".join)


@given(FIELDS, FIELDS, st.lists(st.slices(6), min_size=1, max_size=4))
def test_the_longest_run_of_fields_is_the_row(start, end, parts):
    fields, spans = (key := f"{start}_{end}").split("_"), {}
    rows = sorted({"_".join(fields[part.start : part.stop]) or "z" for part in parts})
    for start in range(len(fields)):
        for end in range(start + 1, len(fields) + 1):
            run = "_".join(fields[start:end])
            if run in rows and run != key and re.search("[a-z]", run):
                spans[start, end] = rows.index(run)
    longest = {
        row
        for (start, end), row in spans.items()
        if not any(a <= start and end <= b and (a, b) != (start, end) for a, b in spans)
    }
    # Two other leaves have their rows, so that no other way to match is tried.
    keys, known = Texts.of([key, "x", "y"]), np.array([-1, len(rows), len(rows) + 1], np.int32)
    found = match_fields(keys, Texts.of([*rows, "x", "y"]), known)
    assert found[0] == (longest.pop() if len(longest) == 1 else -1)


@pytest.mark.parametrize(
    "header",
    [
        "id,Family,Genus,Species",
        "catalogNumber,family,genus,specificEpithet",
        "id,ncbi_family,ncbi_genus,ncbi_species",
        "id,family,genus,epithet",
        "",
    ],
)
@pytest.mark.parametrize("tip", ["{genus}_{epithet}", "{code}_{genus}_{epithet}_x"])
def test_genus_and_epithet_in_two_columns(read, header, tip):
    found = read(table(header, "r{n},{family},{genus},{epithet}"), tree(names(tip)))
    assert [taxa for _, taxa in found] == [FAMILIES, GENERA, names("{genus} {epithet}")]


def test_an_epithet_alone_finds_no_row(read):
    taxa = "id,genus,species\nr1,Poa,annua\nr2,Poa,alba\nr3,Carex,nigra\n"
    found = read(taxa, "(Poa_annua,Zea_alba,Carex_nigra);")
    assert found[0] == ("genus", ["Poa", "", "Carex"])


@pytest.mark.parametrize(
    "tip",
    [
        "{code}.1_{family}_{genus}_{epithet}",
        "{family}_{genus}_{epithet}",
        "_R_{family}_{genus}_{epithet}_{code};size=3",
        "{genus}_{epithet}_{code}_{family}",
        "{genus} {epithet} ({family})",
        "{code}|{family}|{genus}_{epithet}|2020",
        "{code}_{family}_{genus}_{genus}_{epithet}-*",
        "{family}-{genus}_{epithet}",
    ],
)
def test_a_family_in_any_field(read, tip):
    assert read(tree=tree(names(tip))) == [("family", FAMILIES), ("genus", GENERA)]


def test_another_field_is_a_rank_if_it_nests_and_follows_the_tree(read):
    def ranks(words):
        tips = map("{}_{}".format, names("{genus}_{epithet}"), words)
        return read(tree=tree(tips))

    groups = ["Grasses"] * 4 + ["Sedges"] * 4
    assert ranks(groups) == [("level_1", groups), ("genus", GENERA)]
    assert ranks(["Norway", "Chile"] * 4) == [("genus", GENERA)]
    assert ranks(["Norway"] * 2 + ["Chile"] * 4 + ["Peru"] * 2) == [("genus", GENERA)]
    pairs = names("{genus}_alba_{n}")
    places = ["Oslo", "Oslo", "Bergen", "Bergen", "Lima", "Lima", "Cusco", "Cusco"]
    assert [name for name, _ in read(tree=tree(map("{}_{}".format, pairs, places)))][
        -1
    ] == "species"
    assert len(read(tree=tree(map("{}_{}".format, pairs, places)))) == 2
    assert ranks(["Norway"] * 8) == [("genus", GENERA)]


def test_a_lineage_between_bars_keeps_its_gaps_and_its_species(read):
    tips = names("{code}|Poales|{family}|{genus}|{genus}_{epithet}")
    tips[1] = "ZZ1|Poales||Poa|Poa_annua"
    _, family, genus, species = read(tree=tree(tips))
    assert (family[1][:2], genus) == (["Poaceae", ""], ("genus", GENERA))
    assert species == ("species", names("{genus}_{epithet}"))
    found = read(tree=tree(names("{code}|Poales|{family}|{genus}_{epithet}")))
    assert found[1:] == [("family", FAMILIES), ("genus", GENERA)]


def test_a_family_is_a_rank_without_a_binomial_if_it_groups_any_tips(read):
    assert read(tree=tree(names("{code}_{family}"))) == [("family", FAMILIES)]
    with pytest.raises(InputError, match="holds no taxonomy"):
        read(tree="(Poaceae,Rosaceae,Fagaceae);")


def test_a_field_for_the_genus_serves_tips_without_a_species(read):
    tips = names("{code}|{genus}|{genus}_{epithet}")
    tips[1:4] = "Z1|Poa|Poa_A6_sp.", "Z2|Poa|Pao_B_sp.", "Z3|Poa|Poa_alba-*"
    genus, species = read(tree=tree(tips))
    assert genus == ("genus", GENERA)
    assert species[1][:4] == ["Poa alba", "", "", "Poa alba"]


@pytest.mark.parametrize(
    "words",
    [
        ("rotavirus_A", "coronavirus"),
        ("mosaic_virus", "yellow_leaf_curl_virus"),
        ("velmor_virus_1", "litura_nucleopolyhedrovirus_isolate_2"),
        ("phage_T4", "bacteriophage"),
        ("actin", "myosin"),
    ],
)
def test_a_host_is_no_genus(read, words):
    tips = [f"{host}_{word}" for word in words for host in ("Bovine", "Canine", "Mouse", "Tomato")]
    with pytest.raises(InputError, match="holds no taxonomy"):
        read(tree=tree(tips))


def test_words_that_are_not_latin_are_genera_if_they_follow_the_tree(read):
    tips = [f"{word}_{word.lower()}_{n}" for word in ("Grass", "Reed") for n in range(5)]
    assert read(tree=tree(tips))[0] == ("genus", ["Grass"] * 5 + ["Reed"] * 5)


def test_words_after_a_genus_are_no_binomial(read):
    assert read(tree="(Poa_annua,Poa_alba,Carex_North_bank);")[0][1] == ["Poa", "Poa", "Carex"]


def test_a_star_after_a_species_in_a_table(read):
    assert read("name,species\na,Poa alba-*\nb,Poa alba\n", "(a,b);")[0][1] == ["Poa alba"] * 2


def test_genera_hold_however_badly_they_follow_the_tree(read):
    tips = [f"{genus}_{word}" for word in ("alba", "nigra") for genus in ("Poa", "Zea", "Morus")]
    assert read(tree=tree(tips))[0] == ("genus", ["Poa", "Zea", "Morus"] * 2)
    tips = ["Alphavirus_eastern", "Alphavirus_western", "Mus_musculus_macrophage_receptor"]
    assert read(tree=tree(tips))[0] == ("genus", ["Alphavirus", "Alphavirus", "Mus"])


def test_a_binomial_below_a_family_is_no_genus(read):
    assert read(tree=tree(names("{code};{family};{genus}_{epithet}")))[1][0] == "species"


def test_an_abundance_is_no_part_of_a_lineage_in_a_name(read):
    assert read(tree=tree(names("{genus}_alba;size={n};")))[0] == ("genus", GENERA)
    assert read(tree=tree(names("{code};tax=d:Plantae,g:{genus};size={n};")))[1] == (
        "genus",
        GENERA,
    )


def test_ca_is_candidatus(read):
    tips = "(Ca._Poa_alba,Candidatus_Poa_minor,Ca_Poa_lata);"
    assert read(tree=tips) == [("genus", ["Candidatus Poa"] * 3)]
    cells = "name,genus\na,Ca. Poa\nb,Candidatus Poa\nc,Ca.Poa\nd,Carex\n"
    assert read(cells) == [("genus", ["Candidatus Poa"] * 3 + ["Carex"])]
    assert read("name,genus\na,Ca. Poa\n", "(a,b);") == [("genus", ["Ca. Poa", ""])]
    assert read("genus,family\nCandidatus Poa,F\n", "(Ca._Poa_alba,b);")[0] == ("family", ["F", ""])


@pytest.mark.parametrize(
    ("leaf", "header"),
    [
        ("a1", "a1.1.1480"),
        ("AB123456.1", "AB123456"),
        ("_R_AB123456", "AB123456.2"),
        ("A1_cow_2020", "A1|cow|2020"),
        ("UDB1", "Amanita|UDB1|reps"),
        ("OTU_1;size=3", "OTU_1;size=5;"),
        ("bin.1.fa", "bin.1"),
    ],
)
def test_a_sequence_is_found_as_the_reader_finds_it(read, leaf, header):
    headers = [f"{name} d__Bacteria;g__{genus}" for name, genus in ((header, "G"), ("z", "H"))]
    fasta = "".join(f">{own}\nACGT\n" for own in headers)
    assert read(fasta, tree([leaf, "y"]))[1] == ("genus", ["G", ""])
    index = HeaderIndex({leaf: 0, "y": 1}, None, headers)
    assert [index.find(own)[1] for own in headers] == [0, None]


@pytest.mark.parametrize("command", ["export", "prune"])
def test_another_version_does_not_share_the_fate_of_a_leaf_with_its_own_sequence(write, command):
    taxa = {"AB123456.1": "H", "a1": "G", "a2": "G", "a3": "G", "b1": "H", "b2": "H", "b3": "H"}
    given = "((a1,(a2,(a3,AB123456.1))),(b1,(b2,b3)));", taxa
    fasta = write("s.fa", "".join(f">{n}\nACGT\n" for n in ("AB123456.2", "AB123456.1", "a1.1.9")))
    more = {"drop": write("drop.txt", "AB123456.1\n")} if command == "export" else {}
    getattr(taxcord, command)(*given, sequences=fasta, **more).write("out")
    (kept,) = Path("out").glob("*.fasta")
    assert re.findall(">(.*)", kept.read_text()) == ["AB123456.2", "a1.1.9"]


def test_a_sequence_is_found_by_any_field_of_its_id():
    assert HeaderIndex({"h8": 0}, None, ()).find("a|b|c|d|e|f|g|h8")[1] == 0


def test_a_sequence_that_could_be_two_leaves_is_neither():
    index = HeaderIndex({"A|1": 0, "A/1": 1, "K+": 2}, None, ())
    assert [index.find(header)[1] for header in ("A_1", "K-", "A/1 x")] == [None, None, 1]
