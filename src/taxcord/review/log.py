"""Every change with its old value, as `changes.tsv` and in a few lines."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from taxcord.model.messages import counted, examples
from taxcord.model.taxonomy import Taxonomy
from taxcord.repair.change import Change, Lineage, spell_lineage
from taxcord.repair.curated import Curated
from taxcord.review.choice import Choice
from taxcord.review.tables import join_notes


class Row(NamedTuple):
    name: str
    action: str
    rank: str
    old: str
    new: str
    on_tree: bool | None
    source: str
    kept_as: str = ""
    note: str = ""

    @classmethod
    def of(
        cls, name: str, action: str, old: Lineage, new: Lineage, on_tree: bool, source: str
    ) -> "Row":
        return cls(name, action, "", spell_lineage(old), spell_lineage(new), on_tree, source)


COLUMNS = Row._fields


def lineage_of(taxonomy: Taxonomy, row: int) -> Lineage:
    """Row -1 stands for a sequence that the taxonomy lacks."""
    return taxonomy.lineage(row) if row >= 0 else ("",) * len(taxonomy.ranks)


def first_difference(curated: Curated, old: Lineage, new: Lineage) -> str:
    ranks = zip(curated.before.ranks, old, new, strict=True)
    return next((rank.name for rank, a, b in ranks if a != b), "")


def change_rows(curated: Curated, made: Sequence[Choice]) -> Iterator[Row]:
    """One for each row that is changed or dropped. `rank` is the highest that differs."""
    leaves, notes = set(curated.leaf_rows.tolist()), _notes_by_source(made)
    for row, causes in curated.causes.items():
        old, new, rank = curated.before.lineage(row), curated.taxonomy.lineage(row), ""
        if curated.dropped[row]:
            new, causes = (), [change for change in causes if change.action == "drop"]
        else:
            rank = first_difference(curated, old, new)
        yield Row(
            curated.before.row_names[row],
            ", ".join(dict.fromkeys(change.action for change in causes)),
            rank,
            spell_lineage(old),
            spell_lineage(new),
            row in leaves,
            "; ".join(dict.fromkeys(change.source for change in causes)),
            note=join_notes(note for change in causes for note in notes.get(change.source, ())),
        )


def _notes_by_source(made: Sequence[Choice]) -> dict[str, list[str]]:
    """A change that several rows ask for has the source of one, and the notes of all."""
    by_change, by_source = defaultdict[Change, list[str]](list), {}
    for one in made:
        if one.row:
            notes = by_source[one.row.source] = by_change[one.to_make]
            notes.append(one.row.note)
    return by_source


def respelling_rows(respelled: Iterable[tuple[str, str, str]], source: str) -> Iterator[Row]:
    for rank, old, new in respelled:
        yield Row(old, "respell", rank, old, new, None, source)


def describe_counts(
    curated: Curated, decisions: Counter[str], accept: float | None, *, only_leaves: bool
) -> list[str]:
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
        rows, dropping = counted(off_tree - gone, "row"), f" and dropped {gone:,}" * (gone > 0)
        if only_leaves:
            lines.append(f"Left out {rows} off the tree{dropping}; a package holds only leaves.")
        else:
            lines.append(f"Kept {rows} off the tree{dropping}; {following:,} followed a taxon.")
    return lines


def describe_losses(lost: Mapping[str, Sequence[str]]) -> list[str]:
    width = max(map(len, lost), default=0)
    lines = [f"  {rank:{width}}  {examples(names, len(names))}" for rank, names in lost.items()]
    return ["Taxa that lose all their leaves:", *lines] if lost else []
