"""The findings of `inspect` as text to read."""

import textwrap
from collections.abc import Sequence
from itertools import groupby

from taxcord.inspection.findings import ColumnFacts, Findings, Placeholder
from taxcord.model.messages import counted, examples
from taxcord.write.results.check_text import align

_SHOWN = 10
_USES = {
    "names": "names the leaves",
    "rank": "a rank",
    "lineages": "the lineages",
    "taxids": "the taxids",
}


def format_inspection(found: Findings) -> str:
    ranks = [
        [rank.rank, f"{rank.taxa:,}", f"{rank.labeled:,}", ", ".join(rank.examples)]
        for rank in found.ranks
    ]
    homonyms = [
        [h.rank, repr(h.name), f"under {examples(h.parents, len(h.parents), 3)}"]
        for h in found.homonyms
    ]
    faults = [
        [
            fault.rank,
            f"{fault.text} ({_leaves(*fault.leaves)})" if any(fault.leaves) else fault.text,
        ]
        for fault in found.faults
    ]
    parts = [
        align(_overview(found), left_columns=2),
        _section("Columns", _columns(found.columns), most=40),
        _section(
            "Ranks, from general to specific",
            [["rank", "taxa", "leaves", "largest taxa"], *ranks] if ranks else [],
            most=len(ranks) + 1,
        ),
        _section("Placeholders, which count as no taxon", _labels(found.placeholders)),
        _counted_section("Open names, which count as no taxon", found.open_names),
        _counted_section("Trinomials, which count as their species", found.trinomials),
        _section("Homonyms, which count as separate taxa", homonyms),
        _section("Likely faults of the taxonomy", faults, most=2 * _SHOWN),
        "No faults were found in the taxonomy itself." if found.ranks and not faults else "",
    ]
    return "\n\n".join(filter(None, parts)) + "\n"


def _overview(found: Findings) -> list[list[str]]:
    tree, supports, taxonomy = found.tree, found.supports, found.taxonomy
    shape = [
        f"{counted(tree.root_children, 'child', 'children')} at the root",
        counted(tree.polytomies, "polytomy", "polytomies"),
        "branch lengths" if tree.has_lengths else "no branch lengths",
    ]
    rows = [["tree", f"{tree.file}: {tree.format}, {_leaves(tree.leaves)}"], ["", ", ".join(shape)]]
    rows.append(["supports", "none"])
    if supports:
        branches = counted(supports.branches, "branch", "branches")
        rows[-1][1] = (
            f"{supports.lowest:g} to {supports.highest:g} on {branches}, in {supports.place}"
        )
    if taxonomy is None:
        return [*rows, ["taxonomy", "none was given, and the tree brings none"]]
    sheet = f", sheet {taxonomy.sheet!r}" if taxonomy.sheet else ""
    matched = f"{found.matched:,} of {_leaves(tree.leaves)}, by {taxonomy.matched_by}"
    if taxonomy.unused_rows:
        matched += f"; {counted(taxonomy.unused_rows, 'row is', 'rows are')} not on the tree"
    rows += [
        ["taxonomy", f"{taxonomy.file}: {taxonomy.format}{sheet}, {counted(taxonomy.rows, 'row')}"],
        ["matched", matched],
    ]
    lists = (("unmatched", found.unmatched), ("no taxon", found.unlabeled))
    return rows + [[title, examples(names, len(names))] for title, names in lists if names]


def _columns(columns: Sequence[ColumnFacts]) -> list[list[str]]:
    """Many columns left for one reason, such as the samples of an OTU table, share a line."""
    rows = []
    for (use, reason), members in groupby(columns, lambda column: (column.use, column.reason)):
        run, fate = list(members), _USES.get(use, f"left: {reason}")
        if use == "left" and len(run) > 4:
            rows.append([f"{run[0].number}-{run[-1].number}", f"{run[0].heading}, ...", fate])
        else:
            rows += [[str(column.number), column.heading, fate] for column in run]
    return rows


def _labels(labels: Sequence[Placeholder]) -> list[list[str]]:
    return [[one.rank, repr(one.name), _leaves(one.leaves)] for one in labels]


def _counted_section(title: str, labels: Sequence[Placeholder]) -> str:
    total = counted(sum(one.leaves for one in labels), "label")
    return _section(f"{title}: {counted(len(labels), 'name')} in {total}", _labels(labels))


def _section(title: str, rows: list[list[str]], most: int = _SHOWN) -> str:
    if not rows:
        return ""
    lines = align(rows[:most], left_columns=len(rows[0]))
    if len(rows) > most:
        lines += f"\nand {len(rows) - most:,} more, which --json lists"
    return f"{title}\n{textwrap.indent(lines, '  ')}"


def _leaves(*counts: int) -> str:
    if len(counts) == 1:
        return counted(counts[0], "leaf", "leaves")
    return " and ".join(f"{count:,}" for count in counts) + " leaves"
