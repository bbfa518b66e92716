"""Every change with its old value, as `changes.tsv` and in a few lines."""

from collections import Counter
from collections.abc import Iterable, Iterator

from taxcord.model.messages import counted
from taxcord.repair.apply import Curated
from taxcord.repair.change import spell_lineage

COLUMNS = ("name", "action", "rank", "old", "new", "on_tree", "source")

Row = tuple[str, str, str, str, str, bool | None, str]


def change_rows(curated: Curated) -> Iterator[Row]:
    """One for each row that is changed or dropped. `rank` is the highest that differs."""
    leaves, ranks = set(curated.leaf_rows.tolist()), curated.before.ranks
    for row, causes in curated.causes.items():
        old, new, rank = curated.before.lineage(row), curated.taxonomy.lineage(row), ""
        if curated.dropped[row]:
            new, causes = (), [change for change in causes if change.action == "drop"]
        else:
            rank = next(one.name for one, a, b in zip(ranks, old, new, strict=True) if a != b)
        yield (
            curated.before.row_names[row],
            ", ".join(dict.fromkeys(change.action for change in causes)),
            rank,
            spell_lineage(old),
            spell_lineage(new),
            row in leaves,
            "; ".join(dict.fromkeys(change.source for change in causes)),
        )


def respelling_rows(respelled: Iterable[tuple[str, str, str]], format: str) -> Iterator[Row]:
    for rank, old, new in respelled:
        yield old, "respell", rank, old, new, None, f"--format {format}"


def describe(curated: Curated, decisions: Counter[str], accept: float | None) -> str:
    changed = curated.changed & ~curated.dropped
    on_tree = int(changed[curated.leaf_rows].sum())
    lines = []
    if decisions.total():
        parts = [f"{decisions[word]:,} {word}" for word in ("accept", "drop", "keep")]
        if accept is not None:
            parts.append(
                f"{decisions['confident']:,} accepted by a confidence of {accept:g} or more"
            )
        parts.append(f"{decisions['']:,} undecided")
        lines.append(f"Decisions in {counted(decisions.total(), 'row')}: {', '.join(parts)}.")
    lines.append(
        f"Of {counted(len(curated.leaf_rows), 'leaf', 'leaves')}, {on_tree:,} changed lineage and"
        f" {counted(int(curated.dropped.sum()), 'was', 'were')} dropped."
    )
    if others := len(changed) - len(curated.leaf_rows):
        following = int(changed.sum()) - on_tree
        lines.append(f"Kept {counted(others, 'row')} off the tree; {following:,} followed a taxon.")
    return "\n".join(lines) + "\n"
