"""Which taxon a name in a change means, and what becomes of gaps, parts and homonyms."""

from dataclasses import replace

import pytest

from taxcord.model.texts import Texts
from taxcord.repair.apply import apply_changes
from taxcord.repair.catalog import Catalog
from taxcord.repair.change import Change, Part
from tests.relabeling.cases import dataset_of
from tests.revision.test_steps import ladder


def lineage(word):
    return tuple(name.strip("-") for name in word)


def catalog_of(words):
    """Each word is a leaf, with a letter for each rank or `-` for none."""
    return Catalog(dataset_of(ladder(len(words.split())), list(map(lineage, words.split()))))


def change(catalog, action, current, proposed, *leaves, **fields):
    current, proposed, members = lineage(current), lineage(proposed), tuple(f"t{n}" for n in leaves)
    taxon = next(iter(catalog.find(current)), [-1])[-1]
    return Change(action, len(current) - 1, current, proposed, members, taxon=taxon, **fields)


def words_after(catalog, *changes):
    curated = apply_changes(catalog, changes)
    assert not curated.contradictions
    lineages = map(curated.taxonomy.lineage, curated.leaf_rows)
    return " ".join("".join(name or "-" for name in one) for one in lineages)


@pytest.mark.parametrize(
    ("word", "found"),
    [("OFA", "OFA"), ("O-A", "O-A"), ("-GA", "PGA"), ("--B", "OFB PGB"), ("QFB", "")],
)
def test_a_lineage_means_the_taxa_that_it_fits_best(word, found):
    catalog = catalog_of("OFA O-A PGA OFB PGB")
    names = [catalog.names_of(colors) for colors in catalog.find(lineage(word))]
    assert names == list(map(lineage, found.split()))


def test_of_homonyms_a_change_takes_the_one_of_its_color_or_else_warns(caplog):
    catalog = catalog_of("OFA PGA QHB")
    merge = change(catalog, "merge", "QHB", "--A")
    assert words_after(catalog, replace(merge, colors=(-1, -1, 1))) == "OFA PGA PGA"
    assert not caplog.text
    assert words_after(catalog, merge) == "OFA PGA OFA"
    assert "2 taxa fit ';;A'; taking the first" in caplog.text


def test_a_new_label_keeps_its_gaps_unless_its_taxon_goes_elsewhere():
    catalog = catalog_of("OFA OFB OGC")
    label = change(catalog, "relabel", "OFA", "O-B", 0)
    assert words_after(catalog, label) == "O-B OFB OGC"
    assert words_after(catalog, label, change(catalog, "move", "OFB", "OGB")) == "OGB OGB OGC"
    refused = replace(label, proposed=lineage("O-N"), parts=(Part(2, "", lineage("OFB")),))
    assert words_after(catalog, refused) == "OFB OFB OGC"


@pytest.mark.parametrize(("leaf", "after"), [(0, "OFB OFB OGC"), (2, "OFA OFB OFB")])
def test_a_taxon_stands_in_for_its_part_if_that_is_refused(leaf, after):
    catalog, part = catalog_of("OFA OFB OGC"), Part(1, "refused", lineage("OF"))
    label = change(catalog, "relabel", ["OFA", "", "OGC"][leaf], "ONB", leaf, parts=(part,))
    assert words_after(catalog, label) == after


def test_a_part_of_a_genus_stays_with_its_family_if_the_part_of_that_is_refused():
    catalog, part = catalog_of("OFA OFA OFB PGC"), Part(1, "refused", lineage("OF"))
    split = change(catalog, "split", "OFA", "ONM", 0, parts=(part,))
    assert words_after(catalog, split) == "OFM OFA OFB PGC"
    family = change(catalog, "split", "OF", "PK", 0, 1)
    assert words_after(catalog, split, family) == "PKM PKA OFB PGC"


def test_a_row_that_two_splits_list_goes_with_the_shorter_list_alone():
    catalog = catalog_of("OF OF OF OF")
    splits = change(catalog, "split", "OF", "OM", 0, 1), change(catalog, "split", "OF", "ON", 0)
    assert words_after(catalog, *splits) == words_after(catalog, *splits[::-1]) == "ON OM OF OF"


def test_members_take_along_several_lower_taxa_and_each_list_votes_by_itself():
    catalog = catalog_of("OFA OFB OFC OFC OFD")
    one, other = (
        change(catalog, "split", "OF", "OM", 0, 1, 2),
        change(catalog, "split", "OF", "ON", 3),
    )
    assert words_after(catalog, one, other) == "OMA OMB OM- ON- OFD"


def test_a_label_that_gives_its_genus_another_family_moves_it_unless_it_names_a_homonym():
    catalog = catalog_of("OFAx OGAy OHBz OIBw")
    assert words_after(catalog, change(catalog, "relabel", "OHBz", "OFBz", 2)).split()[2] == "OFBz"
    curated = apply_changes(catalog, [change(catalog, "relabel", "OFAx", "OGA-", 0)])
    assert curated.taxonomy.ranks[2].colors.tolist() == [1, 1, 2, 3]


@pytest.mark.parametrize(
    ("changes", "contradict"),
    [
        ([("merge", "OA", "OB"), ("merge", "OA", "OC")], True),
        ([("merge", "OA", "OB"), ("merge", "OA", "OC"), ("merge", "OB", "OC")], True),
        ([("merge", "OA", "OB"), ("merge", "OA", "-B")], False),
        ([("split", "OA", "ON", 0), ("split", "OA", "ON", 1)], False),
        ([("split", "OA", "ON", 0), ("split", "OA", "PN", 1)], True),
        ([("merge", "OA", "OB", 0), ("relabel", "OA", "OC", 0)], True),
        ([("relabel", "OA", "OB", 0), ("relabel", "OA", "OC", 0), ("merge", "OC", "OB")], False),
        ([("relabel", "OA", "--", 0), ("relabel", "OA", "PD", 0)], False),
    ],
)
def test_which_changes_contradict(changes, contradict):
    catalog = catalog_of("OA OA OB OC PD")
    curated = apply_changes(catalog, [change(catalog, *one) for one in changes])
    assert bool(curated.contradictions) == contradict


@pytest.mark.parametrize("words", ["OFAx OGAx", "OF-x OG-x"])
def test_namesakes_unite_at_every_rank_below_a_merge_and_those_elsewhere_do_not(words):
    catalog = catalog_of(words + " OHBx")
    ranks = apply_changes(catalog, [change(catalog, "merge", "OG", "OF")]).taxonomy.ranks
    assert ranks[3].colors.tolist() == [0, 0, 2]


def test_with_tax_ids_namesakes_stay_apart_and_a_part_is_marked_as_new():
    dataset = catalog_of("FA GA GA").dataset
    family, genus = dataset.taxonomy.ranks
    taxonomy = replace(dataset.taxonomy, ranks=(family, replace(genus, taxon_ids=Texts.of("78"))))
    catalog = Catalog(replace(dataset, taxonomy=taxonomy, source_taxonomy=taxonomy))
    changes = change(catalog, "merge", "G", "F"), change(catalog, "split", "GA", "GN", 2)
    genus = apply_changes(catalog, changes).taxonomy.ranks[1]
    assert list(genus.taxon_ids.take(genus.colors)) == ["7", "8", "new"]


def test_a_dropped_row_loses_its_label_only_in_a_table_that_must_fit_the_tree():
    catalog = catalog_of("OFA OFA")
    curated = apply_changes(catalog, [change(catalog, "drop", "OFA", "", 0)])
    assert curated.taxonomy.lineage(0) == lineage("OFA") and not curated.changed.any()
    blanked = curated.without_dropped_labels()
    assert [blanked.lineage(0), blanked.lineage(1)] == [lineage("---"), lineage("OFA")]


def test_a_genus_whose_move_into_a_part_is_refused_still_goes_with_another_split():
    catalog, part = catalog_of("OFA OFB"), Part(1, "refused", lineage("OF"))
    move = change(catalog, "move", "OFA", "ONA", parts=(part,))
    assert words_after(catalog, move, change(catalog, "split", "OF", "OK", 0)) == "OKA OFB"


def test_a_part_that_is_named_like_a_taxon_is_that_taxon():
    catalog = catalog_of("FA FA GB")
    curated = apply_changes(catalog, [change(catalog, "split", "FA", "GB", 0)])
    assert curated.taxonomy.ranks[1].colors.tolist() == [1, 0, 1]


def test_namesakes_that_move_to_different_parents_stay_apart():
    catalog = catalog_of("OFA OGA OHB PIC")
    curated = apply_changes(catalog, [change(catalog, "move", "OGA", "OHA")])
    assert curated.taxonomy.ranks[2].colors.tolist() == [0, 1, 2, 3]


def test_a_change_that_is_given_twice_is_one_cause():
    catalog = catalog_of("FA FB")
    merge = change(catalog, "merge", "FA", "FB")
    label = change(catalog, "relabel", "FB", "--", 1)
    assert apply_changes(catalog, [merge, label] * 2).causes == {0: [merge], 1: [label]}


@pytest.mark.parametrize("other", [("merge", "FB", "FC"), ("split", "FB", "FC", 2)])
def test_a_genus_may_go_into_two_families_that_are_or_were_one(other):
    catalog = catalog_of("FAx FBy FBz" + " FCw" * (other[0] == "merge"))
    other = change(catalog, *other)
    parts = (Part(1, other.id, lineage("FB")),) * (other.action == "split")
    moves = (
        change(catalog, "move", "FAx", "FBx"),
        change(catalog, "move", "FAx", "FCx", parts=parts),
    )
    assert not apply_changes(catalog, [*moves, other]).contradictions
    assert apply_changes(catalog, [moves[0], replace(moves[1], parts=())]).contradictions
