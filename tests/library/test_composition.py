"""A result goes wherever its file would, and gives there what that file gives."""

import gc
import json
import pickle
import shutil
import tempfile
from pathlib import Path

import numpy
import pandas
import pytest

import taxcord
from tests.support.data import EXAMPLE_TAXONOMY, EXAMPLE_TREE, PROJECT, UNROOTED_EXAMPLE

EXAMPLE = EXAMPLE_TREE, EXAMPLE_TAXONOMY
FASTA, REPLICATES = (PROJECT / "examples" / one for one in ("sequences.fasta", "replicates.nwk"))
PACKAGE = PROJECT / "tests" / "release" / "v0.1.0" / "inputs" / "small.refpkg"
FUNCTIONS = ("inspect", "check", "root", "relabel", "revise", "prune", "decorate", "export")
TREE = "(((a1:1,b3:1)40:1,a2:1)90:1,((b1:1,b2:1)90:1,(c1:1,c2:1)90:1)90:1);"
TAXA = {name: name[0].upper() for name in ("a1", "a2", "b1", "b2", "b3", "c1", "c2")}


def text(result):
    """All that it says, but for the times."""
    content = json.loads(result.to_json())
    for rank in content.get("ranks", ()):
        if isinstance(rank, dict):
            rank.pop("seconds", None)
    return content


def files(folder, *names):
    return {name: (folder / name).read_text() for name in names}


@pytest.mark.parametrize("name", FUNCTIONS)
def test_every_function_takes_what_was_loaded_and_reads_no_file(name, tmp_path):
    copies = [Path(shutil.copy(file, tmp_path)) for file in EXAMPLE]
    function = getattr(taxcord, name)
    expected, loaded = function(*copies), taxcord.load(*copies)
    narrow = function(*copies, ranks="genus", min_support=95)
    for copy in copies:
        copy.unlink()
    assert text(function(loaded)) == text(expected)
    assert text(function(loaded, ranks="genus", min_support=95)) == text(narrow)
    assert text(function(pickle.loads(pickle.dumps(loaded)))) == text(expected)


def test_later_calls_keep_the_options_of_load_and_may_change_some():
    def cut(data, **options):
        return taxcord.check(data, **options).ranks[0].cut

    tree, taxa = "((a1,b1)40,(a2,b2)40);", {"a1": "A", "a2": "A", "b1": "B", "b2": "B"}
    assert cut(taxcord.load(tree, taxa, min_support=50)) == ()
    assert len(cut(taxcord.load(tree, taxa, min_support=50), min_support=0)) == 1
    data = taxcord.load(tree, taxa, weights={"a2": 0.5})
    assert cut(data) == cut(data, threads=1) == ("a2",)
    assert cut(data, weights={"b2": 0.5}) == ("b2",)
    assert cut(data, protect=["a1", "a2", "b2"]) == ("b1",)
    assert cut(data) == ("a2",)


def test_the_ranks_of_load_last_and_those_of_another_function_do_not():
    data = taxcord.load(*EXAMPLE, ranks="genus")
    assert [one.rank for one in taxcord.check(data).ranks] == ["genus"]
    for result in (taxcord.root(data), taxcord.check(data), taxcord.prune(data)):
        assert tuple(one.rank for one in taxcord.check(result).ranks) == data.ranks


@pytest.mark.parametrize(
    "option",
    [{"literal": True}, {"column": "genus"}, {"taxdump": "."}, {"tree_number": 2}],
    ids=str,
)
def test_an_option_of_reading_is_refused_after_reading(option):
    with pytest.raises(taxcord.UsageError, match=next(iter(option))):
        taxcord.check(taxcord.load(*EXAMPLE), **option)


def test_the_same_option_of_reading_may_be_given_again():
    data = taxcord.load(*EXAMPLE, column="genus")
    assert taxcord.check(data, column="genus", literal=False) == taxcord.check(data)


def test_a_loaded_tree_takes_another_taxonomy_and_a_loaded_taxonomy_another_tree():
    data, other = taxcord.load(TREE, TAXA), "((a1,b1),(a2,b2));"
    mended = TAXA | {"b3": "A"}
    assert taxcord.check(data, mended) == taxcord.check(TREE, mended) != taxcord.check(data)
    assert taxcord.check(other, data) == taxcord.check(other, TAXA)
    assert taxcord.check(TREE, taxcord.load(other, TAXA)) == taxcord.check(data)


def test_a_tree_without_a_taxonomy_can_be_loaded():
    bare = taxcord.load(TREE)
    assert (bare.leaves, bare.ranks) == (7, ())
    assert taxcord.root(bare).newick == taxcord.root(TREE).newick
    assert taxcord.check(bare, TAXA) == taxcord.check(TREE, TAXA)
    with pytest.raises(taxcord.InputError, match="holds no taxonomy"):
        taxcord.check(bare)
    with pytest.raises(taxcord.UsageError, match="no taxonomy"):
        taxcord.check("(Poa_annua,Poa_alpina,Zea_mays);", bare)


def test_a_rooted_tree_brings_its_taxonomy_and_how_to_read_that():
    rooted = taxcord.root(UNROOTED_EXAMPLE, EXAMPLE_TAXONOMY, column=["domain", "genus"])
    expected = taxcord.check(
        rooted.newick, EXAMPLE_TAXONOMY, strong=True, column=["domain", "genus"]
    )
    assert taxcord.check(rooted, strong=True) == expected
    assert expected["domain"].cut == ()
    assert len(taxcord.check(rooted, EXAMPLE_TAXONOMY).ranks) == 5


def test_taxa_that_the_newick_of_a_rooted_tree_has_no_room_for_still_go_with_it():
    def leaf(name):
        taxon = f"<scientific_name>{TAXA[name]}</scientific_name><rank>genus</rank>"
        return f"<clade><name>{name}</name><taxonomy>{taxon}</taxonomy></clade>"

    pairs = (
        f"<clade>{leaf(a)}{leaf(b)}</clade>" for a, b in (("a1", "b1"), ("a2", "b2"), ("c1", "c2"))
    )
    xml = f"<phyloxml><phylogeny><clade>{''.join(pairs)}</clade></phylogeny></phyloxml>"
    assert len(taxcord.check(taxcord.root(xml))["genus"].cut) == 1
    assert taxcord.check("((a1,a2),(b1,(b2,new)));", taxcord.load(xml))["genus"].labeled == 4


@pytest.mark.parametrize("name", ["relabel", "revise"])
def test_proposals_go_to_export(name, tmp_path):
    proposed = getattr(taxcord, name)(*EXAMPLE)
    proposed.write(tmp_path / "table.tsv")
    expected = taxcord.export(*EXAMPLE, changes=tmp_path / "table.tsv", accept=0.9)
    assert "S_mitis_3" in expected.changed + expected.dropped
    assert taxcord.export(*EXAMPLE, changes=proposed, accept=0.9) == expected
    assert taxcord.export(*EXAMPLE, changes=[proposed], accept=0.9) == expected


def test_decisions_pass_from_result_to_result():
    first = taxcord.revise(*EXAMPLE, decisions=PROJECT / "examples" / "reviewed.tsv")
    second = taxcord.revise(*EXAMPLE, decisions=first)
    assert all(one.decision for one in second.revisions)
    expected = taxcord.export(*EXAMPLE, changes=PROJECT / "examples" / "reviewed.tsv")
    assert taxcord.export(*EXAMPLE, changes=second) == expected


def test_a_folder_tells_of_its_decisions_only_when_none_are_applied(tmp_path, caplog):
    reviewed = PROJECT / "examples" / "reviewed.tsv"
    taxcord.check(*EXAMPLE, decisions=reviewed).write(tmp_path)
    taxcord.export(tmp_path, changes=reviewed)
    assert "--changes" not in caplog.text
    assert taxcord.export(tmp_path).changed == ()
    assert "give them with --changes" in caplog.text


def test_a_pruning_is_a_tree_and_a_list(tmp_path):
    pruned = taxcord.prune(*EXAMPLE, sequences=FASTA)
    after = taxcord.check(pruned)
    assert after.leaves == 42 - len(pruned.removed) < 42
    assert not any(one.cut for one in after.ranks)
    assert set(taxcord.export(*EXAMPLE, drop=pruned).dropped) == set(pruned.removed)
    assert not set(taxcord.check(TREE, TAXA, protect=taxcord.prune(TREE, TAXA)).ranks[0].cut) & set(
        taxcord.prune(TREE, TAXA).removed
    )
    taxcord.export(pruned, ranks="genus").write(tmp_path / "out")
    assert (tmp_path / "out" / "reference.fasta").read_text().count(">") == after.leaves


def test_a_package_stays_one(tmp_path):
    pruned = taxcord.prune(PACKAGE)
    taxcord.root(pruned).write(tmp_path / "chained.refpkg")
    pruned.write(tmp_path / "pruned.refpkg")
    taxcord.root(tmp_path / "pruned.refpkg").write(tmp_path / "stepwise.refpkg")
    chained, stepwise = (tmp_path / f"{name}.refpkg" for name in ("chained", "stepwise"))
    names = {one.name for one in stepwise.iterdir()} - {"CONTENTS.json"}
    assert pruned.removed
    assert files(chained, *names) == files(stepwise, *names)
    taxcord.prune(taxcord.root(PACKAGE)).write(tmp_path / "other.refpkg")
    assert (tmp_path / "other.refpkg" / "CONTENTS.json").exists()


def test_a_decorated_tree_has_the_taxa_of_its_nodes():
    decorated = taxcord.decorate(*EXAMPLE)
    assert taxcord.check(decorated) == taxcord.check(decorated.newick) != taxcord.check(*EXAMPLE)


def test_an_export_has_its_taxonomy_and_tree_in_memory(tmp_path):
    changes, drop = PROJECT / "examples" / "reviewed.tsv", pandas.DataFrame({"name": ["E_coli_1"]})
    exported = taxcord.export(*EXAMPLE, changes=changes, drop=drop)
    exported.write(tmp_path)
    written = pandas.read_csv(tmp_path / "taxonomy.tsv", sep="\t", dtype=str).fillna("")
    assert exported.changed and exported.dropped
    assert exported.ranks == tuple(written.columns[1:])
    assert exported.lineages == {name: tuple(rest) for name, *rest in written.values}
    assert exported.to_frame("taxonomy").fillna("").values.tolist() == written.values.tolist()
    assert exported.newick == (tmp_path / "tree.nwk").read_text()
    expected = taxcord.check(tmp_path / "tree.nwk", tmp_path / "taxonomy.tsv")
    assert taxcord.check(exported) == expected == taxcord.check(exported.newick, exported)


@pytest.mark.parametrize("format", [None, "dada2"])
def test_a_second_export_keeps_the_columns_and_sequences_of_the_first(format, tmp_path):
    table = pandas.read_csv(EXAMPLE_TAXONOMY, sep="\t").assign(
        voucher=lambda one: "v" + one["name"]
    )
    data = taxcord.load(EXAMPLE_TREE, table, column=["family", "genus"], rank_names="F,G")
    lists = [pandas.DataFrame({"name": [name]}) for name in ("S_mitis_3", "L_innocua_3")]
    first = taxcord.export(data, drop=lists[0], sequences=FASTA, format=format)
    second = taxcord.export(first, drop=lists[1])
    del first
    gc.collect()
    second.write(tmp_path / "twice")
    taxcord.export(data, drop=lists, sequences=FASTA).write(tmp_path / "once")
    names = "taxonomy.tsv", "reference.fasta"
    assert second.ranks == ("F", "G")
    assert files(tmp_path / "twice", *names) == files(tmp_path / "once", *names)
    assert "vE_coli_1" in (tmp_path / "twice" / "taxonomy.tsv").read_text()
    assert "taxcord-" not in (tmp_path / "twice" / "release-notes.md").read_text()


@pytest.mark.parametrize("pattern", [r"^(\w\d)", r"^(\w)"], ids=["own rows", "shared rows"])
def test_an_export_is_read_back_with_a_leaf_pattern_only_where_that_still_fits(pattern):
    tree = "((a1|x,b1|y),(a2|y,b2|x));"
    keys = TAXA if r"\d" in pattern else {"a": "A", "b": "B"}
    table = pandas.DataFrame({"name": list(keys), "genus": list(keys.values())})
    data = taxcord.load(tree, table, leaf_pattern=pattern)
    row = {"leaf": "b1|y", "rank": "genus", "proposed": "A", "decision": "accept"}
    exported = taxcord.export(data, changes=pandas.DataFrame([row]))
    assert taxcord.load(exported).to_frame()["genus"].tolist() == ["A", "A", "A", "B"]


def test_weights_and_protection_go_through_an_export():
    tree, taxa = "((a1_x,b1_x),(a2_x,b2_x));", {"a1": "A", "a2": "A", "b1": "B", "b2": "B"}
    marks = {"weights": {"a2": 0.1, "b2": 0.5}, "protect": ["a2"], "leaf_pattern": r"\w\d"}
    assert taxcord.check(taxcord.export(tree, taxa, **marks)).ranks[0].cut == ("b2_x",)
    assert taxcord.check(taxcord.prune(tree, taxa, **marks)).ranks[0].kept == 2.1


def test_an_export_is_read_back_as_its_input_was_read():
    tree, taxa = "((a1,b1)40,(a2,b2)40);", {"a1": "A", "a2": "A", "b1": "unknown", "b2": "unknown"}
    (rank,) = taxcord.check(taxcord.export(tree, taxa, literal=True, min_support=50)).ranks
    assert (rank.taxa, rank.cut) == (2, ())


def test_the_number_of_a_tree_does_not_go_with_its_taxonomy():
    data = taxcord.load(REPLICATES, EXAMPLE_TAXONOMY, tree_number=2)
    assert len(taxcord.batch(REPLICATES, data).trees) == 20


def test_a_batch_knows_what_a_loaded_tree_was_marked_with():
    checked = taxcord.batch(taxcord.load(f"[&U]{TREE}", TAXA, weights={"b3": 2}))
    assert not checked.trees[0].rooted
    assert text(checked)["weighted"]


def test_options_may_come_from_numpy(tmp_path):
    ranks, number = numpy.array(["family", "genus"]), numpy.int64(2)
    checked = taxcord.check(REPLICATES, EXAMPLE_TAXONOMY, ranks=ranks, tree_number=number)
    assert [one.rank for one in checked.ranks] == ["family", "genus"]
    checked.write(tmp_path)
    assert taxcord.export(tmp_path).newick == taxcord.export(checked).newick


def test_temporary_files_go_with_the_last_result_that_needs_them(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    checked = taxcord.check(taxcord.export(*EXAMPLE, sequences=FASTA))
    gc.collect()
    assert len(list(tmp_path.iterdir())) == 1
    del checked
    gc.collect()
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("option", [{"dereplicate": True}, {"format": "refpkg"}], ids=str)
def test_export_tells_of_bad_usage_before_it_reads(option):
    with pytest.raises(taxcord.UsageError, match="needs"):
        taxcord.export("((not a tree;", TAXA, **option)


def test_a_check_is_a_baseline():
    before = taxcord.check(TREE, TAXA | {"b3": "A"})
    (now,) = taxcord.check(TREE, TAXA, baseline=before).ranks
    assert now.new == now.cut != ()
    assert taxcord.check(TREE, TAXA, baseline=taxcord.check(TREE, TAXA)).ranks[0].new == ()


def test_results_serve_as_trees_of_a_batch_as_replicates_and_as_a_guide():
    data, rooted = taxcord.load(*EXAMPLE), taxcord.root(UNROOTED_EXAMPLE, EXAMPLE_TAXONOMY)
    assert taxcord.batch(REPLICATES, data) == taxcord.batch(REPLICATES, EXAMPLE_TAXONOMY)
    both = taxcord.batch({"example": data, "small": taxcord.load(TREE, TAXA)}, jobs=2)
    assert [one.ranks for one in both.trees] == [
        taxcord.check(data).ranks,
        taxcord.check(TREE, TAXA).ranks,
    ]
    assert taxcord.batch(data, ranks="genus").trees[0].ranks == (taxcord.check(data)["genus"],)
    assert taxcord.check(data, replicates=[rooted])["genus"].replicates["S_mitis_3"] == 1
    guided = taxcord.root(UNROOTED_EXAMPLE, like=rooted)
    assert guided.newick == taxcord.root(UNROOTED_EXAMPLE, like=rooted.newick).newick


def test_the_folder_of_a_loaded_check_names_the_files(tmp_path):
    data = taxcord.load(*EXAMPLE, column=["family", "genus"])
    taxcord.check(data).write(tmp_path / "loaded")
    taxcord.check(*EXAMPLE, column=["family", "genus"]).write(tmp_path / "direct")
    assert files(tmp_path / "loaded", "project.json") == files(tmp_path / "direct", "project.json")
    taxcord.check(taxcord.root(data)).write(tmp_path / "rooted")
    with pytest.raises(taxcord.InputError, match="the tree came from no file"):
        taxcord.export(tmp_path / "rooted")


def test_a_folder_names_the_weights_that_were_used(tmp_path):
    for name in ("first", "second"):
        (tmp_path / name).write_text("E_coli_1\t2\n")
    data = taxcord.load(*EXAMPLE, weights=tmp_path / "first")
    taxcord.check(data, weights=tmp_path / "second").write(tmp_path / "out")
    inputs = json.loads((tmp_path / "out" / "project.json").read_text())["inputs"]
    assert [one["path"] for one in inputs if one["role"] == "weights"] == ["../second"]


def test_a_folder_does_not_forget_a_taxonomy_that_came_from_another_tree(tmp_path):
    (tmp_path / "tree.nwk").write_text(tree := "((Poa_annua,Zea_mays),(Poa_alpina,Zea_luxurians));")
    taxcord.check(tmp_path / "tree.nwk", taxcord.load(tree)).write(tmp_path / "out")
    with pytest.raises(taxcord.InputError, match="the taxonomy came from no file"):
        taxcord.export(tmp_path / "out")


@pytest.mark.parametrize("step", [taxcord.load, taxcord.root, taxcord.prune, taxcord.export])
def test_no_later_result_overwrites_the_first_input(step, tmp_path):
    tree = Path(shutil.copy(EXAMPLE_TREE, tmp_path))
    with pytest.raises((taxcord.InputError, taxcord.UsageError), match="input"):
        taxcord.root(step(tree, EXAMPLE_TAXONOMY)).write(tree)


def test_a_curation_stands_in_for_its_folder(tmp_path):
    header, row, *rest = FASTA.read_text().splitlines()
    turned = row.translate(str.maketrans("ACGT", "TGCA"))[::-1]
    (fasta := tmp_path / "in.fasta").write_text("\n".join([header, turned, *rest, ""]))
    curated = taxcord.curate(fasta, taxcord.load(*EXAMPLE))
    curated.write(work := tmp_path / "work")
    assert sum("reversed" in one.flags for one in curated.records) == 1
    for format in (None, "refpkg"):
        options = {"accept": 0.9, "format": format}
        taxcord.export(curated, changes=curated, **options).write(a := tmp_path / f"a{format}")
        taxcord.export(work, changes=work / "proposals.tsv", **options).write(b := tmp_path / "b")
        names = {one.name for one in b.iterdir() if one.name[0] != "."}
        names -= {"changes.tsv", "release-notes.md", "CONTENTS.json"}
        assert len(names) >= 3
        assert files(a, *names) == files(b, *names)
    assert row in (tmp_path / "aNone" / "reference.fasta").read_text().replace("\n", "")
    other = shutil.copy(fasta, tmp_path / "other.fasta")
    taxcord.export(curated, sequences=other).write(tmp_path / "other")
    assert turned in (tmp_path / "other" / "reference.fasta").read_text()
    table = pandas.read_csv(work / "proposals.tsv", sep="\t")
    assert curated.to_frame("proposals")["id"].tolist() == table["id"].tolist()


def test_a_curation_brings_the_ids_that_it_gave_its_records(tmp_path):
    taxcord.export(*EXAMPLE, sequences=FASTA, format="dada2").write(tmp_path / "bare")
    curated = taxcord.curate(tmp_path / "bare" / "reference.fasta")
    taxcord.export(curated).write(tmp_path / "out")
    assert (tmp_path / "out" / "reference.fasta").read_text().count(">seq_") == 42


def test_the_next_curation_starts_from_an_export():
    exported = taxcord.export(
        *EXAMPLE, sequences=FASTA, changes=taxcord.revise(*EXAMPLE), accept=0.9
    )
    curated = taxcord.curate(exported, tree=exported)
    assert {one.name for one in curated.records} == exported.lineages.keys()
    assert curated.check["family"].cut == ()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda data: taxcord.check(taxcord.revise(data)), "give it to export"),
        (lambda data: taxcord.check(data, taxcord.relabel(data)), "give it to export"),
        (lambda data: taxcord.check(taxcord.inspect(data)), "has no tree"),
        (lambda data: taxcord.export(data, changes=taxcord.check(data)), "has no proposals"),
        (lambda data: taxcord.export(data, changes=5), "must be a path"),
        (lambda data: taxcord.check(data, baseline=data), "must be a check"),
        (lambda data: taxcord.curate(data), "has no sequences"),
        (lambda data: taxcord.revise(data, types=data), "types must be"),
        (lambda data: taxcord.check(data, weights=data), "weights must be"),
    ],
)
def test_a_result_that_does_not_fit_is_refused_with_advice(call, message):
    with pytest.raises(taxcord.UsageError, match=message):
        call(taxcord.load(TREE, TAXA))
