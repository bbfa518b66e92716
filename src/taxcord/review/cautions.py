"""Where decisions have come out otherwise than their rows show, or a rule forbids them."""

from collections.abc import Collection, Iterator, Sequence

import numpy as np

from taxcord.model.dataset import Dataset
from taxcord.model.errors import InputError
from taxcord.model.messages import counted, examples, note, warn
from taxcord.repair.curated import Curated
from taxcord.review.choice import Choice
from taxcord.review.rows import Interpreter

_MOST_SHOWN = 10


def few(items: Sequence[object]) -> str:
    """The first of them, each on a line of its own."""
    more = [f"and {len(items) - _MOST_SHOWN:,} more"] * (len(items) > _MOST_SHOWN)
    return "".join(f"\n  {item}" for item in (*items[:_MOST_SHOWN], *more))


def tell_of_overlaps(interpreter: Interpreter, made: Collection[Choice], curated: Curated) -> None:
    doubts = interpreter.lineages.doubts
    for one in made:
        if one.row in doubts and one.word == "accept":
            warn(f"{one.change.source}: {doubts[one.row]}")
    if lines := list(_miscounted(made)):
        warn(f"a change to a whole taxon is to all the leaves that it has now:{few(lines)}")
    if lines := list(_overruled(made, curated)):
        warn(f"of two rows that share leaves, the narrower decides for its own:{few(lines)}")
    if lines := list(_kept_yet_changed(made, curated)):
        note(f"leaves whose new label you refused still follow their taxon:{few(lines)}")
    if lines := list(_unnamed(curated)):
        warn(
            "a taxon cannot lie under two parents, so leaves that part from it lose its name;"
            f" accept the row that splits it too, to give them one:{few(lines)}"
        )
    if found := _new_homonyms(curated):
        warn(f"the changes leave one name under several parents: {examples(found, len(found))}")


def refuse_protected(dataset: Dataset, curated: Curated) -> None:
    if dataset.protected is None:
        return
    rows = curated.leaf_rows[dataset.protected]
    rows = rows[(curated.changed | curated.dropped)[rows]]
    if len(rows):
        change = curated.causes[int(rows[0])][-1]
        rows = np.array([row for row in rows.tolist() if change in curated.causes[row]])
        verb = "drop" if change.action == "drop" else "change the lineage of"
        names = examples(curated.before.row_names.take(rows), len(rows))
        raise InputError(f"{change.source}: this would {verb} {names}, which --protect forbids")


def _miscounted(made: Collection[Choice]) -> Iterator[str]:
    for one in made:
        if one.row and one.word != "keep" and not one.change.members:
            shown = one.row["leaves"]
            if shown.isdecimal() and int(shown) != len(one.leaves):
                taxon = f"{one.change.current[-1]!r} has {len(one.leaves):,}"
                yield f"{one.change.source}: 'leaves' says {shown}, and {taxon}"


def _overruled(made: Collection[Choice], curated: Curated) -> Iterator[str]:
    """The rows of one table are made to be combined, and so are a dropped leaf and its taxon."""
    drops = {
        row: one
        for one in made
        if one.word == "drop" and not one.change.is_of_leaf
        for row in one.leaves
    }
    labels = {
        min(one.leaves): one for one in made if one.word == "accept" and one.change.is_of_leaf
    }
    for one in made:
        if one.change.is_of_leaf or one.word == "drop" or not one.is_written:
            continue
        others = [drops[row] for row in one.leaves if row in drops]
        for row in one.leaves if one.word == "accept" and one.change.members else ():
            is_lost = row in labels and one.change not in curated.causes.get(row, ())
            others += [labels[row]] if is_lost and labels[row].file != one.file else []
        for other in dict.fromkeys(others):
            shared = counted(len(one.leaves & other.leaves), "leaf", "leaves")
            verb = "drops" if other.word == "drop" else "relabels"
            yield f"{other.change.source} {verb} {shared} of {one.change.source}"


def _kept_yet_changed(made: Collection[Choice], curated: Curated) -> Iterator[str]:
    for one in made:
        if one.freezes and one.change.is_of_leaf and curated.changed[row := min(one.leaves)]:
            cause = curated.causes[row][0].source
            yield f"{one.change.members[0]!r} ({one.change.source}) changes by {cause}"


def _unnamed(curated: Curated) -> Iterator[str]:
    leaves = np.zeros_like(curated.dropped)
    leaves[curated.leaf_rows] = ~curated.dropped[curated.leaf_rows]
    for change, depth, rows in curated.trail.unnamed:
        if len(rows := rows[leaves[rows]]):
            rank = curated.before.ranks[depth]
            names = list(dict.fromkeys(map(rank.taxon_of, rows.tolist())))
            lose = counted(len(rows), "leaf loses", "leaves lose")
            yield f"{change.source}: {lose} the {rank.name} {examples(names, len(names), 3)}"


def _new_homonyms(curated: Curated) -> list[str]:
    found: list[str] = []
    pairs = zip(curated.before.ranks, curated.taxonomy.ranks, strict=True)
    for old, new in pairs if curated.changed.any() else ():
        codes, firsts = new.taxon_names.factorize()
        was, now = (
            np.bincount(codes[: len(rank.taxon_names)][rank.sizes() > 0], minlength=len(firsts))
            for rank in (old, new)
        )
        found += new.taxon_names.take(firsts[now > np.maximum(was, 1)])
    return found
