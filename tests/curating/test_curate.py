"""`curate` with the real aligners and tree builders, from the FASTA file to the release."""

import json
import random
import shutil

import dendropy
import pytest

import taxcord
from taxcord.sequences import align, leaves
from tests.support.command import run
from tests.support.sequences import (
    AMINO_ACIDS,
    marker,
    messy,
    mutated,
    noise,
    other_strand,
    rows_of,
    save,
    sequences_of,
)

FLAGGED = {"stub": "short", "junk": "off_target", "blurred": "ambiguous"}


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = tmp_path_factory.mktemp("finished")
    result = taxcord.curate(*save(folder, *messy()), cache=folder / "work" / ".steps", threads=1)
    result.write(folder / "work")
    return folder


@pytest.fixture
def work(finished, tmp_path):
    shutil.copytree(finished, tmp_path, dirs_exist_ok=True)
    return tmp_path / "work"


@pytest.fixture
def again(command, work):
    inputs = work.with_name("in.fasta"), work.with_name("in.tsv")
    return lambda *flags: command("curate", *inputs, "-o", work, *flags)


def by_name(file, key="name"):
    return {row[key]: row for row in rows_of(file)}


def suspects(result):
    return {one.name for one in result.records if (one.confidence or 0) >= 0.5}


def decide(table, decisions):
    lines = [line.split("\t") for line in table.read_text().splitlines()]
    for cells in lines[1:]:
        cells[lines[0].index("decision")] = decisions.get(cells[lines[0].index("members")], "")
    table.write_text("".join("\t".join(cells) + "\n" for cells in lines))


def test_every_record_has_its_row_and_each_sound_one_a_leaf(work):
    records, sequences = by_name(work / "records.tsv"), messy()[0]
    assert {name: int(row["length"]) for name, row in records.items()} == {
        name: len(own) for name, own in sequences.items()
    }
    assert {name: row["flags"] for name, row in records.items() if not row["leaf"]} == FLAGGED
    assert records["Poa_alba_2"]["flags"] == "reversed"
    tree = dendropy.Tree.get(path=work / "tree.nwk", schema="newick", preserve_underscores=True)
    on_tree = {leaf.taxon.label for leaf in tree.leaf_node_iter()}
    assert on_tree == set(sequences_of(work / "alignment.fasta")) == set(sequences) - set(FLAGGED)
    assert len(tree.seed_node.child_nodes()) == 2
    assert any(0 < float(node.label or 0) <= 1 for node in tree.internal_nodes())
    assert sequences_of(work / "alignment.fasta")["Poa_alba_2"] == marker()[0]["Poa_alba_2"]
    versions = json.loads((work / "project.json").read_text())["versions"]
    assert set(versions) == {"taxcord", "Kalign", "PyHMMER", "VeryFastTree"}
    model = json.loads((work / "tree-model.json").read_text())
    assert (len(model["rates"]), round(sum(model["frequencies"].values()), 2)) == (6, 1)


def test_a_copy_is_blamed_and_species_that_are_alike_are_not(work):
    assert {row["species"]: row["verdict"] for row in rows_of(work / "shared.tsv")} == {
        "Malus alba": "inseparable",
        "Malus nigra": "inseparable",
        "Rosa nigra": "original",
        "Zea alba": "copy",
    }
    records = by_name(work / "records.tsv")
    assert [name for name, row in records.items() if float(row["confidence"] or 0) > 0.5] == [
        "Zea_alba_3"
    ]
    assert records["Zea_alba_3"]["proposed_lineage"] == "Rosaceae;Rosa;Rosa nigra"
    sharing = {name for name, row in records.items() if "shared" in row["flags"]}
    assert sharing == {"Zea_alba_3", "Rosa_nigra_1", *(n for n in records if "Malus" in n)}
    proposed = {row["members"]: row["action"] for row in rows_of(work / "proposals.tsv")}
    assert proposed == {"Zea_alba_3": "relabel"} | dict.fromkeys(FLAGGED, "drop")


def test_species_that_share_two_sequences_get_no_proposal(tmp_path):
    sequences, lineages = marker()
    one = sequences["Malus_alba_1"]
    other = mutated(one, 0.02, 1)
    sequences = {name: own for name, own in sequences.items() if "Malus" not in name}
    for epithet, kinds in (("alba", [one] * 5 + [other] * 2), ("nigra", [other] * 5 + [one] * 2)):
        for number, sequence in enumerate(kinds):
            sequences[f"{epithet}{number}"] = sequence
            lineages[f"{epithet}{number}"] = ("Rosaceae", "Malus", f"Malus {epithet}")
    result = taxcord.curate(*save(tmp_path, sequences, lineages))
    result.write(tmp_path / "work")
    assert len(result.check["species"].cut) == 2
    assert taxcord.revise(tmp_path / "work" / "tree.nwk", tmp_path / "in.tsv").revisions
    assert {row["verdict"] for row in rows_of(tmp_path / "work" / "shared.tsv")} == {"inseparable"}
    assert not rows_of(tmp_path / "work" / "proposals.tsv")
    assert {one.confidence for one in result.records if "shared" in one.flags} == {None}


def test_a_new_taxonomy_reuses_both_steps_and_grades_each_species(work, again, monkeypatch):
    monkeypatch.setattr("taxcord.sequences.programs.Program.run", None)
    sequences, lineages = messy()
    lineages["Poa_nigra_3"] = ("Poaceae", "Poa", "Poa rara")
    lineages["Zea_nigra_1"] = lineages["Rosa_alba_1"]
    save(work.parent, sequences, lineages)
    assert again().exit_code == 0
    grades = {row["taxon"]: row["grade"] for row in rows_of(work / "taxa.tsv") if row["grade"]}
    assert grades == {
        **dict.fromkeys(["Poa alba", "Poa nigra", "Zea nigra"], "distinct"),
        **dict.fromkeys(
            ["Malus alba", "Malus nigra", "Rosa nigra", "Zea alba"], "shares a sequence"
        ),
        "Rosa alba": "split",
        "Poa rara": "too few records",
    }


def test_a_damaged_step_and_a_changed_sequence_are_done_again(work, again):
    before = (work / "tree.nwk").read_text()
    (work / ".steps" / "tree.step").write_bytes(b"damaged")
    said = again().stderr
    assert ("taking the alignment" in said, "taking the tree" in said) == (True, False)
    assert (work / "tree.nwk").read_text() == before
    sequences, lineages = messy()
    save(work.parent, sequences | {"Zea_alba_3": marker()[0]["Zea_alba_3"]}, lineages)
    assert "taking the" not in again().stderr
    assert not by_name(work / "records.tsv")["Zea_alba_3"]["confidence"]


def test_neither_order_nor_threads_change_a_file(finished, tmp_path):
    sequences, lineages = messy()
    shuffled = dict(random.Random(1).sample(list(sequences.items()), len(sequences)))
    taxcord.curate(*save(tmp_path, shuffled, lineages), threads=3).write(tmp_path / "work")
    files = [*(finished / "work").glob("*.tsv"), *(finished / "work").glob("*.[nf][wa]*")]
    assert len(files) == 8
    for file in files:
        assert (tmp_path / "work" / file.name).read_text() == file.read_text(), file.name


def test_decisions_survive_a_rerun_and_reach_the_release(work, again, command):
    decisions = {"Zea_alba_3": "accept", "junk": "accept", "stub": "keep", "blurred": "drop"}
    decide(table := work / "proposals.tsv", decisions)
    saved = shutil.copy(table, work.with_name("decisions.tsv"))
    for flags in ([], ["--decisions", table], ["--decisions", saved]):
        if saved in flags:
            table.unlink()
        assert again(*flags).exit_code == 0
        assert {row["members"]: row["decision"] for row in rows_of(table)} == decisions
    assert not (work / "set-aside").exists()
    release = work.with_name("release")
    assert command("export", work, "--changes", table, "-o", release).exit_code == 0
    expected = messy()[0] | {"Poa_alba_2": marker()[0]["Poa_alba_2"]}
    del expected["junk"], expected["blurred"]
    assert sequences_of(release / "reference.fasta") == expected
    assert by_name(release / "taxonomy.tsv")["Zea_alba_3"]["species"] == "Rosa nigra"
    package = work.with_name("package")
    command("export", work, "--changes", table, "--format", "refpkg", "-o", package)
    assert run("check", package, program="taxit").returncode == 0


def test_a_given_tree_needs_no_program_and_gains_the_copies(work, again, monkeypatch):
    monkeypatch.setattr(leaves, "BUILDERS", {})
    monkeypatch.setattr(leaves, "ALIGNERS", {})
    given = work.with_name("given.nwk")
    given.write_text(
        "(((Poa_alba_1:1,junk:1)90:1,(Zea_alba_1:1,stranger:1):1):1,"
        "(Rosa_nigra_1:1,Malus_alba_1:1)80:1);"
    )
    said = again("--tree", given).stderr
    assert "1 leaf has no sequence" in said
    assert "records have no leaf" in said
    assert "has a root, which is kept" in said
    placed = {name for name, row in by_name(work / "records.tsv").items() if row["leaf"]}
    copies = {"Zea_alba_3", *(name for name in marker()[0] if "Malus" in name)}
    assert placed == {"Poa_alba_1", "Zea_alba_1", "Rosa_nigra_1", *copies}
    assert "(Rosa_nigra_1:0,Zea_alba_3:0):1)80:1" in (work / "tree.nwk").read_text()
    assert not (work / "alignment.fasta").exists()
    assert not (work / "tree-model.json").exists()


def test_a_given_alignment_is_only_trimmed_unless_a_row_is_reversed(tmp_path):
    sequences = marker()[0]
    rows = {name: f"{own[:50]}--{own[50:]}." for name, own in sequences.items()}
    rows["Poa_alba_1"] = rows["Poa_alba_1"].replace("--", "A-")
    rows["Zea_alba_1"] = f"-{rows['Zea_alba_1'][:-1]}"  # wrong, but the user's
    for aligners, more in ((set(), {}), ({"Kalign"}, {"back": other_strand(rows["Poa_alba_2"])})):
        taxcord.curate(*save(tmp_path, rows | more)).write(tmp_path / "work")
        versions = json.loads((tmp_path / "work" / "project.json").read_text())["versions"]
        assert set(versions) & {"Kalign"} == aligners
        written = sequences_of(tmp_path / "work" / "alignment.fasta")
        assert written["Poa_alba_1"] == sequences["Poa_alba_1"]
        assert (written["Zea_alba_1"] == sequences["Zea_alba_1"]) == bool(aligners)


@pytest.mark.parametrize("letters", ["ACGT", AMINO_ACIDS])
def test_a_large_set_is_laid_on_a_profile(tmp_path, monkeypatch, letters):
    monkeypatch.setattr(align, "_SEEDS", 8)
    monkeypatch.setattr(align, "_CELLS_AT_ONCE", 1e5)
    true, lineages = marker(160, letters=letters)
    sequences = true | {"Zea_alba_3": true["Rosa_nigra_1"]}
    cut, long = true["Poa_alba_1"], true["Poa_alba_2"]
    sequences["Poa_alba_1"] = cut[:60] + cut[72:]
    sequences["Poa_alba_2"] = noise(200, 1, letters) + long + noise(200, 2, letters)
    sequences["half_off"] = cut[:65] + noise(95, 3, letters)
    result = taxcord.curate(*save(tmp_path, sequences, lineages))
    result.write(tmp_path / "work")
    rows = sequences_of(tmp_path / "work" / "alignment.fasta")
    assert {len(row) for row in rows.values()} == {160}
    assert all(rows[name][10:-10] == true[name][10:-10] for name in ("Poa_alba_2", "Zea_nigra_1"))
    assert (rows["Poa_alba_1"][80:150], rows["Poa_alba_1"][10:-10].count("-")) == (cut[80:150], 12)
    assert "Zea_alba_3" in suspects(result)
    assert [(one.name, one.flags) for one in result.records if not one.leaf] == [
        ("half_off", ("short",))
    ]


@pytest.mark.parametrize(
    ("option", "choice", "file", "name"),
    [
        ("aligner", "mafft", "mafft", "MAFFT"),
        ("tree_builder", "fasttree", "FastTree", "FastTree"),
        ("tree_builder", "iqtree", "iqtree2", "IQ-TREE"),
    ],
)
def test_programs_on_the_path(tmp_path, option, choice, file, name):
    if not shutil.which(file):
        pytest.skip(f"{name} is not installed")
    result = taxcord.curate(*save(tmp_path, *messy()), **{option: choice})
    result.write(tmp_path / "work")
    assert suspects(result) == {"Zea_alba_3"}
    assert json.loads((tmp_path / "work" / "project.json").read_text())["versions"][name][
        0
    ].isdigit()
    assert len(json.loads((tmp_path / "work" / "tree-model.json").read_text())["rates"]) == 6


def test_a_protected_record_passes_the_screen(tmp_path):
    result = taxcord.curate(*save(tmp_path, *messy()), protect=["stub"])
    assert {one.name for one in result.records if not one.leaf} == {"junk", "blurred"}


@pytest.mark.parametrize("has_ids", [True, False])
def test_lineages_in_headers_from_a_pipe_or_without_ids(tmp_path, has_ids):
    sequences, lineages = marker()
    sequences["Zea_alba_3"] = sequences["Rosa_nigra_1"]
    text = "".join(
        f">{f'{name} ' * has_ids}Plantae;{';'.join(lineages[name])};\n{own}\n"
        for name, own in sequences.items()
    )
    (tmp_path / "in.fasta").write_text(text)
    source = "-" if has_ids else "in.fasta"
    run("curate", source, "-o", "work", input=text, cwd=tmp_path, check=True)
    flags = ["--changes", "work/proposals.tsv", "--accept", "0.5", "--format", "dada2"]
    run("export", "work", *flags, "-o", "release", cwd=tmp_path, check=True)
    release = (tmp_path / "release" / "reference.fasta").read_text()
    assert [release.count(word) for word in (">", "Rosa nigra", "Zea alba")] == [24, 4, 2]


def test_a_flagged_record_that_the_taxonomy_lacks_is_named(work, again):
    table = work.with_name("in.tsv")
    table.write_text(table.read_text().replace("junk", "other"))
    assert "use export --drop for 'junk'" in again().stderr
    assert by_name(work / "records.tsv")["junk"]["flags"] == "off_target"


@pytest.mark.parametrize(("ranks", "verdict"), [((), "copy"), (("family",), "unclear")])
def test_a_copy_that_causes_no_discord(tmp_path, ranks, verdict):
    sequences = marker()[0]
    for name in ("Poa_alba_3", "Poa_nigra_2", "Poa_nigra_3"):
        sequences[name] = sequences["Poa_nigra_1"]
    result = taxcord.curate(*save(tmp_path, sequences), ranks=ranks)
    result.write(work := tmp_path / "work")
    assert not any(rank.cut for rank in result.check.ranks)
    assert by_name(work / "shared.tsv", "species")["Poa alba"]["verdict"] == verdict
    changed = taxcord.export(work, changes=work / "proposals.tsv", accept=0.5).to_frame()
    expected = {"Poa_alba_3": "Poaceae;Poa;Poa nigra"} if verdict == "copy" else {}
    assert dict(zip(changed["name"], changed["new"], strict=True)) == expected


def test_records_that_lie_with_their_own_kind_are_not_blamed(tmp_path):
    """Two species of Poa lie together among the roses: the genus is at fault."""
    sequences, lineages = marker()
    lineages = {name: (*own[:2], "") for name, own in lineages.items()}
    for number in (1, 2):
        sequences[f"x{number}"] = mutated(mutated(sequences["Rosa_alba_1"], 0.02, 0), 0.003, number)
        lineages[f"x{number}"] = ("Poaceae", "Poa", "")
    result = taxcord.curate(*save(tmp_path, sequences, lineages))
    result.write(tmp_path / "work")
    plain = taxcord.relabel(tmp_path / "work" / "tree.nwk", tmp_path / "in.tsv").suspects
    assert ({one.leaf for one in plain}, suspects(result)) == ({"x1", "x2"}, set())
