"""A tree with a leaf for every record that passes the screen: inferred, or made from the user's."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

import numpy as np

from taxcord.model.arrays import Bytes, Flags, where
from taxcord.model.errors import InputError, UsageError
from taxcord.model.messages import counted, examples, note, warn
from taxcord.model.subtree import keep_leaves
from taxcord.model.tree import Tree
from taxcord.read.fasta.lookup import HeaderIndex
from taxcord.read.trees import TreeSource
from taxcord.sequences.align import ALIGNERS, Aligner, given_alignment
from taxcord.sequences.infer import BUILDERS, Builder
from taxcord.sequences.reference import GAP, Reference, in_fixed_order, require_enough
from taxcord.sequences.screen import LEAST_LENGTH, Screen
from taxcord.sequences.steps import Steps

ToolT = TypeVar("ToolT")

MOST_DISTINCT = 50_000  # of 16S, an hour or more and some 6 GB
# A profile takes memory as its length times a sequence's: a ribosomal operon, and a mitogenome.
MOST_USUAL_LENGTH, MOST_LENGTH = 6_000, 25_000


@dataclass(frozen=True, eq=False)
class Placed:
    tree: Tree  # not yet rooted
    rows: Mapping[int, Bytes]  # of the alignment, by record; empty if there is none
    programs: dict[str, str] = field(default_factory=dict)  # the version of each
    model: dict[str, Any] | None = None


def choose_aligner(choice: str) -> Aligner:
    return _choose(ALIGNERS, choice, "an aligner", "MAFFT")


def choose_builder(choice: str) -> Builder:
    return _choose(BUILDERS, choice, "a tree builder", "FastTree or IQ-TREE")


def _choose(
    finders: Mapping[str, Callable[[], ToolT | None]], choice: str, kind: str, others: str
) -> ToolT:
    names = list(finders) if choice == "auto" else [choice]
    if found := next(filter(None, (finders[name]() for name in names)), None):
        return found
    by_pip = 'run pip install "taxcord[curate]"'
    if choice == "auto":
        raise UsageError(f"curate needs {kind}: {by_pip}, or put {others} on the PATH")
    advice = by_pip if choice == next(iter(finders)) else "install it, and put it on the PATH"
    raise UsageError(f"{choice} was not found; {advice}")


def infer_leaves(
    reference: Reference,
    screened: Screen,
    protected: Flags,
    aligner: Aligner | None,
    builder: Builder,
    steps: Steps,
    threads: int,
) -> Placed:
    """Without an aligner the file's own alignment is used. More records may be found short."""
    records_of = _by_sequence(screened)
    distinct = in_fixed_order(records_of)
    _check_size(reference, [records_of[one][0] for one in distinct], aligner is not None)
    if aligner:
        rows = aligner.align(distinct, reference.is_protein, steps, threads)
    else:
        rows = given_alignment(reference, [_first(reference, records_of[one]) for one in distinct])
    filled = (rows != GAP).sum(axis=1)
    usual = np.median(filled)
    kept = (filled >= LEAST_LENGTH * usual) & (filled > 0)
    for row in where(~kept).tolist():
        kept[row] = protected[records := records_of[distinct[row]]].any()
        for record in records if not kept[row] else ():
            finding = f"fills {filled[row]:,} columns of the alignment"
            screened.faults[record]["short"] = f"{finding}, where the median is {usual:,.0f}"
    groups, rows = [records_of[distinct[row]] for row in where(kept).tolist()], rows[kept]
    require_enough(len(rows), "usable distinct sequence", reference.file)
    tree, model = builder.infer(rows, reference.is_protein, steps, threads)
    names = [[reference.names[one] for one in groups[int(leaf)]] for leaf in tree.leaf_names]
    return Placed(
        with_copies(tree, names),
        {record: row for row, group in zip(rows, groups, strict=True) for record in group},
        (aligner.versions if aligner else {}) | {builder.program.name: builder.program.version},
        model,
    )


def name_by_leaves(
    reference: Reference, given: TreeSource, pattern: re.Pattern[str] | None
) -> list[str]:
    """By record, the name of its leaf on the user's tree, or else its id."""
    leaves = given.tree.leaf_names.tolist()
    index = HeaderIndex({leaf: leaf for leaf in leaves}, pattern, reference.headers)
    records = dict[str, int]()
    for record, header in enumerate(reference.headers):
        name = index.find(header)[1] or reference.names[record]
        if (first := records.setdefault(name, record)) != record:
            other = reference.names[first]
            raise reference.error(record, f"and {other!r} both fit the leaf {name!r}")
    ((repeated, count),) = Counter(leaves).most_common(1)
    if count > 1:
        raise InputError(f"the leaf name {repeated!r} is used more than once", given.file)
    if records.keys().isdisjoint(leaves):
        shown = (examples(names, len(names), 3) for names in (leaves, reference.names))
        cause = "no leaf is named like a sequence: it has {}, and the sequences are {}"
        raise InputError(cause.format(*shown), given.file)
    return list(records)


def adopt_leaves(
    reference: Reference, screened: Screen, given: TreeSource, labels: list[str]
) -> Placed:
    """The user's tree, less what the screen flags, and with the copies of its sequences."""
    leaves = {name: [name] for name in given.tree.leaf_names}
    lost, placed = list[str](), list[int]()
    for records in _by_sequence(screened).values():
        absent = [labels[record] for record in records if labels[record] not in leaves]
        if present := sorted(labels[record] for record in records if labels[record] in leaves):
            leaves[present[0]] += absent
            placed += records
        else:
            lost += absent
    require_enough(len(placed), "usable sequence", reference.file)
    if lost:
        have = counted(len(lost), "record has", "records have")
        warn(f"{have} no leaf in {given.file}, and no verdict: {examples(sorted(lost), len(lost))}")
    if bare := sorted(leaves.keys() - set(labels)):
        have = counted(len(bare), "leaf has", "leaves have")
        warn(f"{have} no sequence, and are left out: {examples(bare, len(bare))}")
    usable = {labels[record] for record in placed}
    kept = np.array([name in usable for name in leaves])
    tree = keep_leaves(given.tree, kept, stay_unrooted=True)
    rows = {}
    if is_aligned(reference, screened):
        rows = dict(zip(placed, given_alignment(reference, placed), strict=True))
    return Placed(with_copies(tree, [leaves[name] for name in tree.leaf_names]), rows)


def is_aligned(reference: Reference, screened: Screen) -> bool:
    if reference.width and screened.is_reversed.any():
        note(f"{reference.file} is not taken for an alignment, as it has reversed sequences")
        return False
    return bool(reference.width)


def with_copies(tree: Tree, names: Sequence[Sequence[str]]) -> Tree:
    """Each leaf gets its name, or becomes a fork with all its names at no distance."""
    counts = np.ones(len(tree), np.int32)
    counts[tree.leaves] = [len(own) + (len(own) > 1) for own in names]
    firsts, sources = np.cumsum(counts) - counts, np.repeat(np.arange(len(tree)), counts)
    parent = firsts[sources].astype(np.int32)
    parent[firsts[1:]], parent[0] = firsts[tree.parent[1:]], -1
    copies = np.setdiff1d(np.arange(len(parent)), firsts)
    labels = [label for own in names for label in [""] * (len(own) > 1) + sorted(own)]
    renamed, blank = where(tree.is_leaf[sources]), [""] * len(copies)
    return Tree(
        parent,
        tree.labels.take(sources).replace(renamed, labels),
        np.where(tree.is_leaf[sources], 0, tree.quotes[sources]).astype(np.uint8),
        tree.length_texts.take(sources).replace(copies, ["0"] * len(copies)),
        tree.node_comments.take(sources).replace(copies, blank),
        tree.branch_comments.take(sources).replace(copies, blank),
    )


def _by_sequence(screened: Screen) -> dict[bytes, list[int]]:
    records = defaultdict(list)
    for record, sequence in enumerate(screened.sequences):
        if not screened.faults[record]:
            records[sequence].append(record)
    return dict(records)


def _first(reference: Reference, records: list[int]) -> int:
    """Copies may be aligned in different ways, and the order of the file must not choose."""
    return min(records, key=lambda record: reference.filled[record].tobytes())


def _check_size(reference: Reference, records: list[int], will_align: bool) -> None:
    require_enough(len(records), "usable distinct sequence", reference.file)
    if len(records) > MOST_DISTINCT:
        cause = f"has {len(records):,} distinct sequences, and the limit is {MOST_DISTINCT:,}"
        advice = "Curate one higher taxon at a time, or infer a tree elsewhere and give --tree"
        raise InputError(f"{cause}. {advice}", reference.file)
    lengths = np.array([len(reference.sequences[record]) for record in records])
    advice = "Cut the marker out first, or give an alignment or --tree"
    if will_align and (usual := np.median(lengths)) > MOST_USUAL_LENGTH:
        cause = f"its median length is {usual:,.0f}, and the limit is {MOST_USUAL_LENGTH:,}"
        raise InputError(f"{cause}. {advice}", reference.file)
    if will_align and lengths.max() > MOST_LENGTH:
        cause = f"has {lengths.max():,} residues, and the limit is {MOST_LENGTH:,}"
        raise reference.error(records[lengths.argmax()], f"{cause}. {advice}")
