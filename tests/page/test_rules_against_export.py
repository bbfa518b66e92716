"""The page's rules and those of `export`, on the same random reviews."""

import io
import json
import random
import re
from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from shutil import which
from unittest import mock

import pytest

import taxcord
from taxcord.model.messages import quietly
from taxcord.repair.apply import apply_changes
from taxcord.repair.change import lowest_name, spell_lineage
from taxcord.review import cautions, decisions
from taxcord.review.outcome import taxon_fates
from taxcord.review.tables import read_table
from tests.review.tables import rows_of, text_of
from tests.revision.cases import clade, joined, save
from tests.revision.test_any_input import RANKS, make_case
from tests.support import sequences
from tests.support.build import COMPILED
from tests.support.data import PROJECT
from tests.support.node import data_of, needs_node, run_in_node

pytestmark = needs_node

RELEASED = PROJECT / "tests/release/v0.2.0/inputs"
RANDOM_MARKS = Path(__file__).with_name("random_marks.js").as_uri()
SEEDS = (0, 387, 45, 76, 83, 143, 158, 332, 476, 1180, 1259)  # which need the rarest rules
WARNINGS = {  # by words in the page's sentence, those in the message of `export`
    "Another decision drops": r"drops [\d,]+ lea\w+ of changes, line (\d+)",
    "is kept, but": r"\(changes, line (\d+)\) changes by",
    "would lose the name": r"line (\d+): [\d,]+ lea\w+ loses? the",
    "passes over": r"(?m)^  changes, line (\d+): (?:in the input|the tree has no)",
    "under several parents": r"one name under several parents()",
}


@dataclass
class Case:
    inputs: tuple
    report: Path
    options: dict = field(default_factory=dict)

    @classmethod
    def checked(cls, folder, *inputs, decisions=(), **options):
        taxcord.check(*inputs, decisions=decisions, **options).write(folder / "checked")
        return cls(inputs, folder / "checked" / "report.html", options)

    @cached_property
    def review(self):
        return json.loads(data_of(self.report.read_text("utf-8")))["review"]


def random_case(seed, folder):
    """Some have names under two parents, and rows that skip a rank which others have."""
    folder.mkdir()
    tree, table, rows, options, _, _ = make_case(seed, folder)
    chance, spelled = random.Random(seed), {}
    has_homonyms, has_gaps = chance.random() < 0.4, chance.random() < 0.3
    lines = table.read_text().splitlines()[:1]
    for name, lineage in rows.items():
        own = list(lineage)
        for depth in range(1, 4):
            if own[depth] and own[depth] not in spelled:
                stem = re.sub(r"\d+", "", own[depth])
                spelled[own[depth]] = f"{stem}X" if has_homonyms and chance.random() < 0.2 else ""
            own[depth] = own[depth] and (spelled[own[depth]] or own[depth])
        own[3] = own[3] and f"{own[2]} {own[3].lower()}".strip()
        if has_gaps and chance.random() < 0.15:
            own[chance.choice([1, 2])] = ""
        lines.append("\t".join([name, *own]))
    table.write_text("\n".join(lines) + "\n")
    return Case.checked(folder, tree, table, **options | {"literal": chance.random() < 0.3})


def case_with_tax_ids(seed, folder):
    """Some taxa differ by nothing but their ids."""
    (package := folder / "in.refpkg").mkdir()
    tree, _, rows, *_ = make_case(seed, package)
    chance, taxa = random.Random(seed), {}
    for lineage in rows.values():
        for depth in (depth for depth, taxon in enumerate(lineage) if taxon):
            taxa.setdefault(lineage[depth], lineage[: depth + 1])
    lines = [("tax_id", "parent_id", "rank", "tax_name", *RANKS)]
    for taxon, lineage in taxa.items():
        rank, gaps = RANKS[len(lineage) - 1], [""] * (len(RANKS) - len(lineage))
        name = f"{rank}X" if lineage[1:] and chance.random() < 0.2 else f"N{taxon}"
        lines.append((taxon, lowest_name(lineage[:-1]) or taxon, rank, name, *lineage, *gaps))
    leaves = [("seqname", "tax_id"), *((name, lowest_name(own)) for name, own in rows.items())]
    for name, table in {"taxa.csv": lines, "leaves.csv": leaves}.items():
        (package / name).write_text("".join(",".join(line) + "\n" for line in table))
    files = {"tree": tree.name, "taxonomy": "taxa.csv", "seq_info": "leaves.csv"}
    (package / "CONTENTS.json").write_text(json.dumps({"files": files}))
    return Case.checked(folder, package)


def reviews_of(cases, count):
    body = f"""const {{ reviews }} = await import("{RANDOM_MARKS}");
        return given.map((review) => reviews(review, {count}));"""
    return run_in_node(body, given=[case.review for case in cases])


def rows_in(table):
    return read_table(io.StringIO(table), None, na_is_name=False, name="changes").rows


def forecast_in_brief(forecast):
    def warned(words):
        return {one["proposal"] for one in forecast["warnings"] if words in one["cause"]}

    return {
        **{key: forecast[key] for key in ("changed", "dropped", "offTree")},
        **{k: sorted((one["depth"], one["name"]) for one in forecast[k]) for k in ("made", "lost")},
        "pairs": {frozenset([one["one"], one["other"]]) for one in forecast["contradictions"]},
        "refused": {one["proposal"] for one in forecast["refusals"]},
        "warnings": {words: warned(words) for words in WARNINGS},
    }


def export_in_brief(case, table):
    """The same, as far as `export` gets. Where it stops at the first of a kind, all are found."""
    rows = rows_in(table)
    numbers = {str(row.line): number for number, row in enumerate(rows)}
    made, result, error = [], None, ""

    def apply(catalog, changes):
        made.append((catalog, apply_changes(catalog, changes)))
        return made[-1][1]

    with (
        mock.patch.object(decisions, "apply_changes", apply),
        mock.patch.object(decisions, "_summary_of", lambda all: taxcord.InputError(few(all))),
        mock.patch.object(cautions, "_MOST_SHOWN", len(rows) ** 2 + 10),
        quietly() as said,
    ):
        try:
            result = taxcord.export(*case.inputs, changes=io.StringIO(table), **case.options)
        except taxcord.InputError as raised:
            error = str(raised)
    if not made:
        return {"unread": {numbers[line] for line in re.findall(r"  changes, line (\d+)", error)}}
    pairs = re.findall(r"line (\d+) and changes, line (\d+) contradict", error)
    brief = outcome_in_brief(*made[0], numbers)
    brief["pairs"] = {frozenset(map(numbers.get, pair)) for pair in pairs}
    assert bool(error) == bool(brief["pairs"] or brief["refused"]), error
    if result:
        assert len(result.changed) == brief["changed"] + brief["offTree"]["changed"]
        assert len(result.dropped) == brief["dropped"] + brief["offTree"]["dropped"]
        assert sum(map(len, result.lost_taxa.values())) == len(brief["lost"])
    if not pairs:
        text = "\n".join(message for _, message in said)
        assert "'proposed' says" not in text and "'leaves' says" not in text
        found = {words: re.findall(pattern, text) for words, pattern in WARNINGS.items()}
        brief["warnings"] = {words: set(map(numbers.get, own)) for words, own in found.items()}
    return brief


def few(errors):
    return "".join(f"\n  {error}" for error in errors)


def outcome_in_brief(catalog, curated, numbers):
    def counts(rows):
        changed, dropped = (curated.changed & ~curated.dropped)[rows], curated.dropped[rows]
        return {"changed": int(changed.sum()), "dropped": int(dropped.sum())}

    def taxa(*kinds):
        return sorted((ranks.index(one.rank), one.taxon) for one in fates if one.kind in kinds)

    ranks, fates = [rank.name for rank in catalog.taxonomy.ranks], taxon_fates(curated)
    protected = catalog.dataset.protected
    rows = [] if protected is None else curated.leaf_rows[protected].tolist()
    causes = [curated.causes[row][-1] for row in rows if row in curated.causes]
    refused = {numbers[change.source.rpartition(" ")[2]] for change in causes}
    return counts(catalog.on_tree) | {
        "offTree": counts(~catalog.on_tree),
        "made": taxa("made"),
        "lost": taxa("merged", "lost"),
        "refused": refused | ({None} if curated.dropped[curated.leaf_rows].all() else set()),
    }


def check_forecast(case, review):
    """Returns what became of the table."""
    ours, theirs = forecast_in_brief(review["forecast"]), export_in_brief(case, review["table"])
    if "unread" in theirs:
        refusals = review["forecast"]["refusals"]
        unread = [one for one in refusals if not re.search("--protect|every leaf", one["cause"])]
        assert {one["proposal"] for one in unread} == (theirs["unread"] or {None})
        return "unread"
    assert {key: ours[key] for key in theirs} == theirs
    return "contradicted" if ours["pairs"] else "refused" if ours["refused"] else "exported"


def check_carried_back(case, review):
    table = review["table"]
    rows = rows_in(table)
    for row, mark, change in zip(rows, review["marks"], review["changes"], strict=True):
        assert row.word == mark["decision"]
        notes = {heading: text.replace("\t", " ") for heading, text in mark["notes"].items()}
        assert {heading: text for heading, text in row.notes.items() if text} == notes
        assert row["proposed_lineage"] == spell_lineage(change["lineage"])
    back = taxcord.revise(*case.inputs, decisions=io.StringIO(table), **case.options).to_tsv()
    assert work_in(back) == work_in(table)


def work_in(table):
    """The evidence is left out, since `revise` puts the new names of parts into it."""

    def members(row):
        return {name for one in (row, *row.continued) for name in one["members"].split("; ")}

    return [
        (row["id"], row["proposed"], row["proposed_lineage"], members(row), row.word, row.notes)
        for row in rows_in(table)
    ]


def check_cases(cases, count):
    outcomes = Counter()
    for case, (unmarked, *reviews) in zip(cases, reviews_of(cases, count), strict=True):
        assert unmarked["table"] == taxcord.revise(*case.inputs, **case.options).to_tsv()
        outcomes.update(check_forecast(case, review) for review in reviews)
        for review in [one for one in reviews if not one["usesSpreadsheet"]][:2]:
            check_carried_back(case, review)
    return outcomes


def test_random_trees(tmp_path):
    cases = [random_case(seed, tmp_path / str(seed)) for seed in SEEDS[: None if COMPILED else 2]]
    outcomes = check_cases(cases, 8)
    assert outcomes["exported"] and outcomes["contradicted"]


@pytest.mark.parametrize(
    ("name", "options"),
    [("tangled", {"protect": ["t11", "t5", "t40"]}), ("awkward", {})],
    ids=["tangled", "awkward"],
)
def test_released_inputs(tmp_path, name, options):
    inputs = RELEASED / f"{name}.nwk", RELEASED / f"{name}.tsv"
    assert check_cases([Case.checked(tmp_path, *inputs, **options)], 12)["exported"]


@pytest.mark.parametrize("seed", [25, 28])
def test_homonyms_with_tax_ids(tmp_path, seed):
    check_cases([case_with_tax_ids(seed, tmp_path)], 8)


def test_a_decision_is_not_carried_to_two_taxa_with_one_lineage(tmp_path, caplog):
    inputs = case_with_tax_ids(60, tmp_path).inputs
    rows = rows_of(taxcord.revise(*inputs).to_tsv())
    ((shared, count),) = Counter(row["id"] for row in rows).most_common(1)
    next(row for row in rows if row["id"] == shared)["decision"] = "accept"
    caplog.set_level("INFO", "taxcord")
    again = taxcord.revise(*inputs, decisions=io.StringIO(text_of(rows)))
    assert count == 2 and not any(row["decision"] for row in rows_of(again.to_tsv()))
    assert "0 carried, 0 new, 1 changed" in caplog.text


def test_marks_that_were_carried_over_give_the_table_of_revise(tmp_path):
    inputs = RELEASED / "tangled.nwk", RELEASED / "tangled.tsv"
    (_, *reviews), *_ = reviews_of([Case.checked(tmp_path, *inputs)], 4)
    earlier = max(reviews, key=lambda one: sum(bool(mark["edit"]) for mark in one["marks"]))
    (file := tmp_path / "earlier.tsv").write_text(earlier["table"], "utf-8")
    case = Case.checked(tmp_path, *inputs, decisions=file)
    (carried, *reviews), *_ = reviews_of([case], 4)
    assert any(mark["edit"] for mark in carried["marks"])
    assert carried["table"] == taxcord.revise(*inputs, decisions=file).to_tsv()
    for review in (carried, *reviews):
        check_forecast(case, review)


def test_a_member_that_was_added_may_be_protected(tmp_path):
    inputs = save(tmp_path, with_a_part_of_aa())
    (row,) = rows_of(taxcord.revise(*inputs).to_tsv())
    row |= {"members": f"{row['members']}; Aa1", "leaves": "13", "decision": "accept"}
    (file := tmp_path / "earlier.tsv").write_text(text_of([row]))
    case = Case.checked(tmp_path, *inputs, decisions=file, protect=["Aa1"])
    ((carried,),) = reviews_of([case], 0)
    assert check_forecast(case, carried) == "refused"


def with_a_part_of_aa():
    far = joined(clade("Ba", 14), clade("Aa", 12, 100), clade("Bb", 14))
    return joined(clade("Aa", 14), clade("Ab", 14), far)


def test_a_long_list_of_members_is_continued(tmp_path):
    tree, table = save(tmp_path, with_a_part_of_aa())
    for file in (tree, table):
        file.write_text(re.sub(r"Aa1\d\d", r"\g<0>" + "é" * 1500, file.read_text()), "utf-8")
    case = Case.checked(tmp_path, tree, table)
    check_cases([case], 3)
    assert len(rows_of(taxcord.revise(tree, table).to_tsv())) > len(case.review["proposals"])


@pytest.mark.skipif(not (which("mafft") and which("FastTree")), reason="needs MAFFT and FastTree")
def test_records_that_curate_keeps_off_the_tree(tmp_path):
    taxcord.curate(*sequences.save(tmp_path, *sequences.messy())).write(work := tmp_path / "work")
    case = Case((work,), work / "report.html")
    (unmarked, *reviews), *_ = reviews_of([case], 8)
    assert unmarked["table"] == (work / "proposals.tsv").read_text("utf-8")
    assert any(review["forecast"]["offTree"]["dropped"] for review in reviews)
    for review in reviews:
        check_forecast(case, review)
