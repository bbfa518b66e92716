"""The paper's validation: every method against brute force, on every small colored tree.

python -m benchmarks.paper_validation
"""

import sys
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import get_args

import click
import numpy as np

from benchmarks.paper_cases import (
    MOST_COLORS,
    colorings,
    convex_subsets,
    shapes,
    tree_of,
    without_mirror_images,
)
from taxcord.coloring.reading import Reading
from taxcord.coloring.skeletons import build_skeletons
from taxcord.cut.answers import Method, Settings
from taxcord.cut.solve import PAPER_METHODS, solve
from taxcord.model.arrays import Flags, Ints
from taxcord.model.tree import Tree

METHODS: tuple[Method, ...] = get_args(Method)


@dataclass(frozen=True)
class Outcome:
    """Of one tree with all its colorings."""

    binary: bool
    cases: int
    distinct: int  # the cases that are not mirror images of others, and were solved
    answers: int
    failures: tuple[str, ...]


def validate(
    leaves: int, methods: Sequence[Method], batch: int, binary_only: bool = False
) -> Iterator[Outcome]:
    for shape in shapes(leaves):
        tree = tree_of(shape)
        binary = bool(tree.child_counts.max() == 2)
        if binary_only and not binary:
            continue
        rows = without_mirror_images(tree, colorings(leaves))
        answers, failures = 0, []
        for reading in _readings(binary):
            convex = convex_subsets(tree, rows, reading)
            for method in methods:
                if method in PAPER_METHODS and not (reading.hard or binary):
                    continue
                settings = Settings(reading, method, ties=False)
                answers += len(rows)
                failures += [
                    f"{method}, {reading}: parents {tree.parent.tolist()}, colors {row.tolist()}"
                    for row in rows[~_is_right(tree, rows, convex, settings, batch)]
                ]
        yield Outcome(binary, len(colorings(leaves)), len(rows), answers, tuple(failures))


def _readings(binary: bool) -> list[Reading]:
    """Soft and hard are the same on a binary tree."""
    hardness = [False] if binary else [False, True]
    return [Reading(strong, hard) for strong in (False, True) for hard in hardness]


def _is_right(tree: Tree, rows: Ints, convex: Flags, settings: Settings, batch: int) -> Flags:
    """By coloring: whether the answer is convex, as large as any, and reported as proven."""
    sizes = np.bitwise_count(np.arange(convex.shape[1]))
    right = np.zeros(len(rows), np.bool_)
    # `solve` answers a convex input without any method, so those cases go together.
    kinds = np.flatnonzero(convex[:, -1]), np.flatnonzero(~convex[:, -1])
    for part in (kind[at : at + batch] for kind in kinds for at in range(0, len(kind), batch)):
        answer = solve(build_skeletons(*_side_by_side(tree, rows[part])), settings)
        kept = ~answer.cut.reshape(rows[part].shape) @ (1 << np.arange(rows.shape[1]))
        valid = convex[part][np.arange(len(kept)), kept]
        right[part] = valid & (sizes[kept] == (convex[part] * sizes).max(axis=1)) & answer.optimal
    return right


def _side_by_side(tree: Tree, rows: Ints) -> tuple[Tree, Ints]:
    """A ladder with a copy of the tree on each rung. Copies share no color, so do not interact."""
    parent: list[int] = []
    rung = -1
    for copy in range(len(rows)):
        if copy < len(rows) - 1:
            parent.append(rung)
            rung = len(parent) - 1
        parent += [rung, *(tree.parent[1:] + len(parent)).tolist()]
    colors = rows + MOST_COLORS * np.arange(len(rows), dtype=np.int32)[:, None]
    return Tree.build(parent), colors.ravel()


@click.command(help=__doc__.splitlines()[0])
@click.option("--leaves", type=click.IntRange(3, 9), default=8, help="The largest tree [8].")
@click.option(
    "--batch",
    type=click.IntRange(1),
    default=200,
    help="Cases to join into one tree, which saves most of the time; 1 solves each alone [200].",
)
@click.option(
    "--method",
    "methods",
    type=click.Choice(METHODS),
    multiple=True,
    default=METHODS,
    help="Only this method; repeatable.",
)
@click.option("--binary", is_flag=True, help="Leave out the trees with polytomies.")
def main(leaves: int, batch: int, methods: Sequence[Method], binary: bool) -> None:
    columns = ("binary", "polytomous", "distinct", "answers", "wrong")
    click.echo("\t".join(["leaves", *columns]))
    total: Counter[str] = Counter()
    for size in range(3, leaves + 1):
        counts: Counter[str] = Counter()
        for outcome in validate(size, methods, batch, binary):
            counts["binary" if outcome.binary else "polytomous"] += outcome.cases
            counts.update(
                distinct=outcome.distinct, answers=outcome.answers, wrong=len(outcome.failures)
            )
            for failure in outcome.failures:
                click.echo(f"wrong: {failure}", err=True)
        click.echo("\t".join(map(str, [size, *(counts[column] for column in columns)])))
        total += counts
    click.echo("\t".join(map(str, ["all", *(total[column] for column in columns)])))
    click.echo(f"{time.process_time():.0f} CPU seconds", err=True)
    sys.exit(1 if total["wrong"] else 0)


if __name__ == "__main__":
    main()
