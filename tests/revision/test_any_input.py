"""What must hold for any tree and any nested taxonomy, however badly they agree."""

import gzip
import random

import numpy as np
import pytest
import treeswift
from hypothesis import given, settings
from hypothesis import strategies as st

import taxcord
from tests.support.build import COMPILED, needs_compiled
from tests.support.data import SHARED, needs_shared
from tests.support.trees import random_nested

RANKS = ("order", "family", "genus", "species")


def newick(nested, rng, with_lengths):
    length = f":{rng.uniform(0.01, 1):.3f}" if with_lengths else ""
    if isinstance(nested, str):
        return nested + length
    return f"({','.join(newick(child, rng, with_lengths) for child in nested)}){length}"


def flatten(nested):
    return [nested] if isinstance(nested, str) else [x for child in nested for x in flatten(child)]


def make_case(seed, folder):
    """Taxa are runs of leaves, of which some trade places. Lineages have gaps and end early."""
    rng = random.Random(seed)
    nested = random_nested(rng, rng.randint(3, 70), rng.choice([2, 2, 4]), rng.choice([0, 0.1]))
    leaves, lineages, lineage = flatten(nested), [], ()
    for number in range(len(leaves)):
        first = rng.choices(range(5), [1, 2, 4, 6, 8])[0] if number else 0
        for depth in range(first, 4):
            name = "" if depth and rng.random() < 0.1 else f"{RANKS[depth].title()}{number}"
            lineage = (*lineage[:depth], name)
        lineages.append(lineage)
    for _ in range(rng.randint(0, 8)):
        size, source, target = rng.choice([1, 1, 2, 5]), *rng.choices(range(len(leaves)), k=2)
        for step in range(min(size, len(leaves) - max(source, target))):
            lineages[target + step] = lineages[source + step]
    rows = dict(zip(leaves, lineages, strict=True))
    rows |= {f"off{number}": rng.choice(lineages) for number in range(rng.choice([0, 5]))}
    tree, table = folder / "tree.nwk", folder / "taxonomy.tsv"
    tree.write_text(newick(nested, rng, rng.random() < 0.7) + ";")
    lines = [("name", *RANKS), *((leaf, *lineage) for leaf, lineage in rows.items())]
    table.write_text("".join("\t".join(line) + "\n" for line in lines))
    inputs = {"literal": True}
    if rng.random() < 0.3:
        inputs["protect"] = rng.sample(leaves, 2)
    if rng.random() < 0.2:
        inputs["weights"] = {leaf: rng.choice([0.5, 2, 7.25]) for leaf in rng.sample(leaves, 3)}
    reading = {"strong": rng.random() < 0.5, "polytomies": rng.choice(["soft", "soft", "hard"])}
    options = {"split_cost": rng.choice([2.5, 2.5, 0.5, 6])}
    if rng.random() < 0.2:
        options["types"] = rng.sample(leaves, 3)
    return tree, table, rows, inputs, reading, options


def read_rows(path):
    header, *rows = (line.split("\t") for line in path.read_text().splitlines())
    columns = [header.index(rank) if rank in header else None for rank in RANKS]
    return {row[0]: tuple("" if at is None else row[at] for at in columns) for row in rows}


def check_case(seed, folder):
    tree, table, rows, inputs, reading, options = make_case(seed, folder)
    result = taxcord.revise(tree, table, **inputs, **reading, **options)
    result.write(folder / "changes.tsv")
    result.write_corrected(folder / "corrected.tsv")
    corrected = read_rows(folder / "corrected.tsv")
    assert list(corrected) == list(rows)
    assert all(corrected[leaf] == rows[leaf] for leaf in inputs.get("protect", ()))

    parents = {}
    for lineage in corrected.values():
        for depth in np.flatnonzero(lineage):
            assert parents.setdefault(lineage[depth], lineage[:depth]) == lineage[:depth]

    names = {name for lineage in rows.values() for name in lineage}
    new = [one.proposed for one in result.revisions if one.action == "split"]
    assert len(set(new) - names) == len(new)
    saves = [one.saves for one in result.revisions]
    assert saves == sorted(saves, reverse=True)

    is_protected = inputs.pop("protect", None)
    for path, figure in ((table, "cut_before"), (folder / "corrected.tsv", "cut_after")):
        checked = taxcord.check(tree, path, **inputs, **reading, ties=False)
        weigh = inputs.get("weights", {}).get
        cuts = {one.rank: sum(weigh(leaf, 1) for leaf in one.cut) for one in checked.ranks}
        assert all(getattr(one, figure) == cuts.get(one.rank, 0) for one in result.ranks)

    if result.revisions:
        exported = taxcord.export(tree, table, changes=folder / "changes.tsv", accept=0, **inputs)
        exported.write(folder / "exported")
        dropped = {one.members[0]: ("",) * 4 for one in result.revisions if one.action == "drop"}
        assert read_rows(folder / "exported" / "taxonomy.tsv") | dropped == corrected
    if not is_protected:
        assert not any(one.cut_after for one in result.ranks)
        again = taxcord.revise(tree, folder / "corrected.tsv", **inputs, **reading, **options)
        assert again.revisions == ()
    return result


@settings(max_examples=20 if COMPILED else 4)
@given(seed=st.integers(0, 10**6))
def test_the_result_nests_is_measured_truly_and_equals_the_exported_table(tmp_path_factory, seed):
    check_case(seed, tmp_path_factory.mktemp("case"))


@pytest.mark.parametrize("seed", [7, 64, 136, 299, 352, 2648, 3312])
def test_cases_that_rows_can_hardly_say(tmp_path, seed):
    check_case(seed, tmp_path)


def shuffled(tree, table, seed):
    rng, parsed = random.Random(seed), treeswift.read_tree_newick(tree.read_text())
    for node in parsed.traverse_preorder():
        rng.shuffle(node.children)
    header, *rows = table.read_text().splitlines(keepends=True)
    tree.with_suffix(".new").write_text(parsed.newick().removeprefix("[&R] "))
    table.with_suffix(".new").write_text(header + "".join(rng.sample(rows, len(rows))))
    return tree.with_suffix(".new"), table.with_suffix(".new")


@settings(max_examples=20 if COMPILED else 3)
@given(seed=st.integers(0, 10**6))
def test_no_order_of_children_or_rows_matters(tmp_path_factory, seed):
    tree, table, _, inputs, reading, options = make_case(seed, tmp_path_factory.mktemp("case"))
    files = (tree, table), shuffled(tree, table, seed)
    assert (
        len({taxcord.revise(*one, **inputs, **reading, **options).to_tsv() for one in files}) == 1
    )
    assert len({taxcord.relabel(*one, min_confidence=0).to_tsv() for one in files}) == 1


@needs_compiled
@needs_shared
def test_nor_does_it_in_a_real_tree_with_collapsed_branches(tmp_path):
    files = tmp_path / "tree.nwk", tmp_path / "names.tsv"
    for file, name in zip(files, ("tree.nwk.gz", "tax.tsv.gz"), strict=True):
        file.write_bytes(gzip.decompress((SHARED / "barcodes" / name).read_bytes()))
    both = files, shuffled(*files, 1)
    assert len({taxcord.revise(*one, min_support=0.7).to_tsv() for one in both}) == 1
