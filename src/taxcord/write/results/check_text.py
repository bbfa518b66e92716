"""The result of a check as text to read."""

import textwrap
from collections.abc import Mapping, Sequence

import numpy as np

from taxcord.concordance.replicates import Shares
from taxcord.cut.outlook import Outlook
from taxcord.cut.per_rank import Discord, RankDiscord
from taxcord.model.arrays import where
from taxcord.model.messages import counted, examples
from taxcord.write.results.check_summary import further_parts
from taxcord.write.results.check_tables import leaf_rows

_LEAVES_SHOWN = 5
_COMPARED_SHOWN = 20


def format_check(discord: Discord, outlooks: Mapping[str, Outlook], shares: Shares) -> str:
    parts = [_overview(discord)]
    parts += [
        _details(found, outlooks.get(found.rank.name), shares.get(found.rank.name, {}))
        for found in discord.ranks
        if found.subcoloring.cut.any() or _split_count(found)
    ]
    if len(parts) == 1:
        parts.append("The tree agrees with the taxonomy at every rank shown.")
    return "\n\n".join([*parts, _legend(discord)]) + "\n"


def format_comparison(ranks: Sequence[tuple[str, Sequence[str], Sequence[str]]]) -> str:
    """From each rank's new and resolved leaves."""
    rows = [
        [rank, f"{len(leaves):,} {word}", examples(leaves, len(leaves), _COMPARED_SHOWN)]
        for rank, *both in ranks
        for word, leaves in zip(("new", "resolved"), both, strict=True)
        if leaves
    ]
    if not rows:
        return "Since the baseline, no conflict is new and none is resolved.\n"
    return f"Conflicts since the baseline:\n{textwrap.indent(align(rows, 3), '  ')}\n"


def _overview(discord: Discord) -> str:
    rows = []
    for found in discord.ranks:
        subcoloring, sizes = found.subcoloring, found.rank.sizes()
        row: dict[str, object] = {
            "rank": found.rank.name,
            "taxa": np.count_nonzero(sizes),
            "labeled": sizes.sum(),
            "to cut": subcoloring.cut.sum(),
        }
        if discord.dataset.weights is not None:
            row["weight cut"] = f"{discord.dataset.weights[subcoloring.cut].sum():,.10g}"
        if subcoloring.parts:
            row |= {"splits": _split_count(found), "cost": f"{subcoloring.parts.cost:,.10g}"}
        if subcoloring.ties:
            row |= {"forced": subcoloring.ties.forced.sum(), "tied": subcoloring.ties.tied.sum()}
        row |= {
            "minimal": "proven" if subcoloring.optimal else "not proven",
            "beta": found.badness.beta,
            "tau": found.badness.tau,
        }
        rows.append([cell if isinstance(cell, str) else f"{cell:,}" for cell in row.values()])
    return align([list(row), *rows], left_columns=1)


def _split_count(found: RankDiscord) -> int:
    return found.subcoloring.parts.further if found.subcoloring.parts else 0


def _split_lines(found: RankDiscord) -> list[str]:
    parts = sorted(further_parts(found), key=lambda part: -len(part[1]))
    lines = [
        f"split from {taxon}: {examples(leaves, len(leaves), 2)}"
        for taxon, leaves in parts[:_LEAVES_SHOWN]
    ]
    if more := len(parts) - len(lines):
        lines.append(f"and {counted(more, 'more split')}")
    return lines


def _details(
    found: RankDiscord, outlook: Outlook | None, shares: Mapping[str, float | None]
) -> str:
    subcoloring, ties = found.subcoloring, found.subcoloring.ties
    cut = where(subcoloring.cut)
    if ties:
        cut = cut[np.argsort(~ties.forced[cut], kind="stable")]
    if shares:
        known = [shares[leaf] or 0 for leaf in found.tree.leaf_names.take(cut)]
        cut = cut[np.argsort(np.negative(known), kind="stable")]
    rows = [
        [
            *(leaf, taxon, status if ties else ""),
            "" if (share := shares.get(leaf)) is None else f"in {share:.0%} of replicates",
            f"conflicts with {rivals}" if rivals else "",
        ]
        for leaf, _, taxon, status, rivals in leaf_rows(found, cut[:_LEAVES_SHOWN])
    ]
    lines = [align(rows, left_columns=5)] if rows else []
    if len(cut) > len(rows):
        lines.append(f"and {len(cut) - len(rows):,} more")
    lines += _split_lines(found)
    if outlook:
        splits, left = counted(outlook.splits, "split"), counted(outlook.cut, "leaf", "leaves")
        lines.append(
            f"most of this is whole clades: {splits} of taxa would leave {left} to cut; "
            "see taxcord revise"
        )
    if not subcoloring.optimal:
        least = "least cost" if subcoloring.parts else "smallest cut"
        spare = subcoloring.upper_bound - subcoloring.kept
        lines.append(f"the {least} may be up to {spare:,.10g} smaller")
    if ties and ties.undecided.any():
        lines.append(f"{counted(int(ties.undecided.sum()), 'leaf', 'leaves')} undecided")
    heading = f"{found.rank.name}: cut {counted(len(cut), 'leaf', 'leaves')}"
    if splits_made := _split_count(found):
        heading += f", make {counted(splits_made, 'split')}"
    return heading + "\n" + textwrap.indent("\n".join(lines), "  ")


def _legend(discord: Discord) -> str:
    least = "fewest" if discord.dataset.weights is None else "lightest"
    goal = "is a clade" if discord.settings.reading.strong else "hangs together"
    terms = [["to cut", f"the {least} leaves to set aside so that every taxon {goal}"]]
    if cost := discord.settings.split_cost:
        terms = [
            ["to cut", f"the leaves to set aside so that every part of a taxon {goal}"],
            ["splits", "the parts that taxa keep besides their largest"],
            ["cost", f"what is cut, plus {cost:g} for each split; it is this that is minimal"],
        ]
    if discord.settings.ties:
        terms += [
            ["forced", "leaves that every smallest cut holds: look at these first"],
            ["tied", "leaves that only some smallest cuts hold, whether this one does or not"],
        ]
    terms += [
        ["beta", "the most taxa that cross one branch"],
        ["tau", "the taxa that share a branch with another"],
    ]
    return align(terms, left_columns=2)


def align(rows: Sequence[Sequence[str]], left_columns: int) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join(
        "  ".join(
            cell.ljust(width) if number < left_columns else cell.rjust(width)
            for number, (cell, width) in enumerate(zip(row, widths, strict=True))
            if width
        ).rstrip()
        for row in rows
    )
