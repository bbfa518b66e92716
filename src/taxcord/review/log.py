"""Every change with its old value, as `changes.tsv` and in a few lines."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence

from taxcord.model.messages import counted, examples
from taxcord.repair.change import spell_lineage
from taxcord.repair.curated import Curated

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


def describe_counts(curated: Curated, decisions: Counter[str], accept: float | None) -> list[str]:
    changed, dropped = curated.changed & ~curated.dropped, curated.dropped
    on_tree, gone = int(changed[curated.leaf_rows].sum()), int(dropped[curated.leaf_rows].sum())
    lines = []
    if decisions.total():
        parts = [f"{decisions[word]:,} {word}" for word in ("accept", "drop", "keep")]
        if accept is not None:
            parts.append(
                f"{decisions['confident']:,} accepted by a confidence of {accept:g} or more"
            )
        others = {"elsewhere": "decided by another row", "stale": "stale"}
        parts += (f"{decisions[key]:,} {words}" for key, words in others.items() if decisions[key])
        parts.append(f"{decisions['']:,} undecided")
        lines.append(f"Decisions in {counted(decisions.total(), 'row')}: {', '.join(parts)}.")
    lines.append(
        f"Of {counted(len(curated.leaf_rows), 'leaf', 'leaves')}, {on_tree:,} changed lineage and"
        f" {counted(gone, 'was', 'were')} dropped."
    )
    if off_tree := len(changed) - len(curated.leaf_rows):
        following, gone = int(changed.sum()) - on_tree, int(dropped.sum()) - gone
        kept = f"Kept {counted(off_tree - gone, 'row')} off the tree" + f" and dropped {gone:,}" * (
            gone > 0
        )
        lines.append(f"{kept}; {following:,} followed a taxon.")
    return lines


def describe_losses(lost: Mapping[str, Sequence[str]]) -> list[str]:
    width = max(map(len, lost), default=0)
    lines = [f"  {rank:{width}}  {examples(names, len(names))}" for rank, names in lost.items()]
    return ["Taxa that lose all their leaves:", *lines] if lost else []
