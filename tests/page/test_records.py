"""What the report of `curate` tells of one record."""

import io
import json
import re

import pytest

import taxcord
from tests.support.node import data_of, needs_node, run_in_node
from tests.support.sequences import marker, messy, rows_of, save
from tests.support.viewing import example_discord, report_of

pytestmark = needs_node

FACTS = """
const { recordFacts } = await load("records.js");
return Object.fromEntries(given.map((name) => [name, Object.fromEntries(recordFacts(name))]));
"""


def clade(names):
    """Of a power of two of species, with three records each."""
    half = len(names) // 2
    if len(names) == 3:
        return "(({}:0.001,{}:0.001):0.001,{}:0.002):0.03".format(*names)
    return f"({clade(names[:half])},{clade(names[half:])}):0.05"


@pytest.fixture(scope="module")
def work(tmp_path_factory):
    folder = tmp_path_factory.mktemp("records")
    sequences, lineages = messy()
    tree = clade(list(marker()[0])).replace("Zea_alba_3", "Zea_alba_4") + ";"
    sequences["Zea_alba_4"] = marker()[0]["Zea_alba_3"]
    lineages["Zea_alba_4"] = lineages["Zea_alba_3"]
    inputs = save(folder, sequences, lineages)
    taxcord.curate(*inputs, tree=io.StringIO(tree), threads=1).write(folder / "work")
    return folder / "work"


@pytest.fixture(scope="module")
def facts(work):
    names = [row["name"] for row in rows_of(work / "records.tsv")]
    return run_in_node(FACTS, (work / "report.html").read_text("utf-8"), [*names, "__proto__"])


def test_each_record_has_its_own_length_and_confidence(work, facts):
    for row in rows_of(work / "records.tsv"):
        own = facts[row["name"]]
        assert own["Length"] == f"{row['length']} bases (median 400)"
        assert ("Tree" in own) == (not row["leaf"])
        assert ("Wrong label?" in own) == bool(row["confidence"])
    assert list(facts["Poa_nigra_1"]) == ["Length"]


def test_the_screen_gives_its_evidence(work, facts):
    assert facts["Poa_alba_2"]["Screen"] == "turned round"
    assert facts["stub"]["Screen"] == "too short: it has 150 residues, where the median is 400"
    proposals = json.loads(data_of((work / "report.html").read_text("utf-8")))["review"][
        "proposals"
    ]
    dropped = [one["members"][0] for one in proposals if one["action"] == "drop"]
    assert dropped
    assert all("Screen" in facts[name] for name in dropped)


def test_a_shared_sequence_names_the_other_species_and_the_verdict(facts):
    copy, alike = facts["Zea_alba_3"], facts["Malus_alba_2"]
    assert copy["Same sequence"] == "1 other record: Rosa_nigra_1"
    assert copy["Shared with"] == "Rosa nigra (1 record, original)"
    assert copy["Verdict"] == "likely a copy under a wrong name"
    assert copy["Own species"] == "Zea alba has this sequence in 1 of 4 records"
    assert re.fullmatch(r"confidence [01]\.\d\d; Rosa nigra would fit", copy["Wrong label?"])
    assert alike["Same sequence"].startswith("5 other records: Malus_alba_1, Malus_alba_3, ")
    assert alike["Shared with"] == "Malus nigra (3 records, inseparable)"


def test_there_are_no_facts_of_a_stranger_or_without_sequences(facts):
    assert facts["__proto__"] == {}
    assert run_in_node(FACTS, report_of(example_discord()), ["S_mitis_3"]) == {"S_mitis_3": {}}
