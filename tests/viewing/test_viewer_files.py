"""phyloXML, FigTree's NEXUS and iTOL's files, read back by other programs."""

import io
import re
import shutil
import subprocess

import dendropy
import pytest
import xmlschema
from Bio import Phylo

import taxcord
from taxcord.model.tree import Tree
from taxcord.write.scene.palette import HUES, ORANGE, RED
from taxcord.write.viewers import discord_xml
from taxcord.write.viewers.discord_xml import format_discord
from taxcord.write.viewers.figtree import format_figtree
from taxcord.write.viewers.itol import itol_files
from tests.support.data import SHARED, needs_shared
from tests.support.trees import tree_from_nested
from tests.support.viewing import (
    AWKWARD_NAMES,
    MARKUP,
    awkward_discord,
    discord_of,
    example_discord,
    ladder_discord,
)


def phylogenies(discord):
    return list(Phylo.parse(io.BytesIO(format_discord(discord)), "phyloxml"))


def cut_names(discord):
    names = discord.dataset.tree.leaf_names
    cuts = {one.rank.name: set(names.take(one.subcoloring.cut)) for one in discord.ranks}
    return {rank: cut for rank, cut in cuts.items() if cut}


def odd_discord():
    """Labels and lengths of every kind, and a character that XML cannot hold."""
    labels = ["top", "95/1e2", "a1", "b\x01", "0.9", "a2", "b2", "b3"]
    lengths = ["", "1e-3", "nan", "-1", "", ".5", "inf", "2."]
    tree = Tree.build([-1, 0, 1, 1, 0, 4, 4, 0], labels, lengths)
    return discord_of(tree, {"no rank": "ABABB"})


def agreeing_discord():
    return discord_of(tree_from_nested([["a", "b"], "c"]), {"genus": "AAB"})


@pytest.mark.parametrize("ties", [True, False])
def test_phyloxml_has_a_tree_per_discordant_rank_with_the_cut_leaves_in_red(ties):
    discord = example_discord(ties=ties)
    trees = phylogenies(discord)
    red = {tree.name: {leaf.name for leaf in tree.get_terminals() if leaf.color} for tree in trees}
    assert red == cut_names(discord)
    genus = next(tree for tree in trees if tree.name == "genus")
    stray = genus.find_any(name="S_mitis_3")
    assert stray.color.to_rgb() == (255, 0, 0)
    assert (stray.taxonomy.scientific_name, stray.taxonomy.rank) == ("Streptococcus", "genus")
    assert stray.properties[0].value == ("forced" if ties else "cut")
    assert genus.total_branch_length() == pytest.approx(discord.dataset.tree.metric.sum())


def test_a_rank_that_is_only_split_has_its_tree_too():
    tree = tree_from_nested([[["a1", "a2"], ["b1", "b2"]], [["a3", "a4"], ["b3", "b4"]]])
    ranks = {"family": list("AABBAABB"), "genus": list("AABBAABB")}
    discord = discord_of(tree, ranks, split_cost=1.5)
    assert cut_names(discord) == {}
    assert [one.name for one in phylogenies(discord)] == ["family", "genus"]
    nexus = dendropy.TreeList.get(data=format_figtree(discord).decode(), schema="nexus")
    assert [one.label for one in nexus] == ["family", "genus"]


def test_phyloxml_keeps_names_and_supports():
    (tree,) = phylogenies(awkward_discord())
    assert {leaf.name for leaf in tree.get_terminals()} >= set(AWKWARD_NAMES)
    (tree,) = phylogenies(odd_discord())
    assert tree.root.name == "top"
    assert [support.value for support in tree.root[0].confidences] == [95, 100]
    assert tree.root[0][1].name == "b\\x01"


def test_a_large_phyloxml_tree_states_each_kept_taxon_once(monkeypatch):
    monkeypatch.setattr(discord_xml, "_MOST_FULLY_LABELED", 10)
    genus = next(tree for tree in phylogenies(example_discord()) if tree.name == "genus")
    stated = [clade.taxonomy.scientific_name for clade in genus.find_clades() if clade.taxonomies]
    assert stated.count("Vibrio") == 1
    assert genus.find_any(name="S_mitis_3").taxonomy.scientific_name == "Streptococcus"


@needs_shared
def test_phyloxml_is_valid():
    schema = xmlschema.XMLSchema(SHARED / "formats" / "phyloxml_schema" / "phyloxml-1.10.xsd")
    for make in (example_discord, awkward_discord, odd_discord, agreeing_discord):
        schema.validate(io.BytesIO(format_discord(make())))


def test_files_grow_in_step_with_a_ladder():
    small, large = ladder_discord(300), ladder_discord(3000)
    for write in (format_discord, format_figtree):
        assert len(write(large)) < 11 * len(write(small))


def nexus_trees(discord):
    text = format_figtree(discord).decode()
    return dendropy.TreeList.get(data=text, schema="nexus", preserve_underscores=True)


def test_nexus_colors_the_branches_of_cut_leaves():
    discord = example_discord()
    marked = {
        tree.label: {
            leaf.taxon.label
            for leaf in tree.leaf_nodes()
            if leaf.annotations.get_value("!color") in (RED, ORANGE)
        }
        for tree in nexus_trees(discord)
    }
    assert marked == cut_names(discord)


def test_nexus_keeps_names_and_has_a_tree_without_discord():
    assert set(nexus_trees(awkward_discord()).taxon_namespace.labels()) >= set(AWKWARD_NAMES)
    assert [tree.label for tree in nexus_trees(agreeing_discord())] == ["genus"]


@pytest.mark.skipif(not shutil.which("figtree"), reason="FigTree is not on PATH")
def test_figtree_draws_the_colors_whatever_the_names(tmp_path):
    (tmp_path / "in.nex").write_bytes(format_figtree(awkward_discord()))
    command = ["figtree", "-graphic", "SVG", tmp_path / "in.nex", tmp_path / "out.svg"]
    subprocess.run(command, check=True, capture_output=True, timeout=120)
    picture = (tmp_path / "out.svg").read_text(encoding="utf-8")
    triples = re.findall(r"rgb\((\d+),(\d+),(\d+)\)", picture)
    assert {"#" + bytes(map(int, triple)).hex() for triple in triples} >= {RED, *HUES[:2]}


def itol_table(text):
    kind, separator, *lines = text.splitlines()
    assert separator == "SEPARATOR TAB"
    rows = [line.split("\t") for line in lines]
    start = rows.index(["DATA"])
    return kind, {key: values for key, *values in rows[:start]}, rows[start + 1 :]


def test_itol_files_name_the_leaves_of_their_tree():
    files = itol_files(example_discord())
    tree = Phylo.read(io.StringIO(files["itol/tree.nwk"].decode()), "newick")
    kind, settings, rows = itol_table(files["itol/genus_taxa.txt"])
    assert kind == "DATASET_COLORSTRIP"
    assert {row[0] for row in rows} == {leaf.name for leaf in tree.get_terminals()} - {"clone_17"}
    legend = dict(zip(settings["LEGEND_LABELS"], settings["LEGEND_COLORS"], strict=True))
    assert {taxon: color for _, color, taxon in rows} == legend

    kind, settings, rows = itol_table(files["itol/genus_conflicts.txt"])
    assert (kind, settings["FIELD_LABELS"]) == ("DATASET_BINARY", ["forced", "tied"])
    assert {name for name, forced, _ in rows if forced == "1"} == {"S_mitis_3", "L_innocua_3"}
    assert {tied for _, forced, tied in rows if forced == "-1"} == {"0", "1"}

    kind, _, rows = itol_table(files["itol/genus_branches.txt"])
    assert kind == "TREE_COLORS"
    assert ["S_mitis_3", "label", RED, "bold", "1"] in rows


def test_itol_file_names_are_safe_and_distinct():
    files = itol_files(awkward_discord())
    assert all(re.fullmatch(r"itol/\w+\.\w+", name) for name in files)
    assert any(f"\n{MARKUP}\t1\t-1\n" in str(content) for content in files.values())
    alike = discord_of(tree_from_nested(["a", "b"]), {"a b": "AB", "A-B": "AB", "属": "AB"})
    assert len(itol_files(alike)) == 1 + 3 * 3


def test_itol_warns_of_names_that_it_cannot_hold(caplog):
    files = itol_files(discord_of(tree_from_nested(["#1", "a\tb", "c"]), {"genus": "AAB"}))
    assert [row[0] for row in itol_table(files["itol/genus_taxa.txt"])[2]] == ["c"]
    assert "leave out 2 leaves" in caplog.text


def test_itol_gets_the_supports_of_gtdb_in_brackets():
    newick = "(((a:1,'b b':1)'100:f__X; g__Y':0.5,c:1)95.5:2,(d,e)'s__Y z');"
    discord = taxcord.check(newick, {"a": "A", "c": "C"})._discord
    expected = b"(((a:1,'b b':1)f__X|g__Y:0.5[100],c:1):2[95.5],(d,e)'s__Y z');\n"
    assert itol_files(discord)["itol/tree.nwk"] == expected
