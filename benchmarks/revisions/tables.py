"""Print how close each repair comes to the later taxonomies. Each set counts once in a mean."""

from collections.abc import Mapping

import click
import numpy as np

from benchmarks.revisions import scores
from benchmarks.revisions.sets import Names, Revised
from benchmarks.timing import print_table

Repairs = Mapping[Revised, Mapping[str, Mapping[str, Names]]]  # by set, method and rank


def print_scores(repairs: Repairs) -> None:
    methods = list(next(iter(repairs.values())))
    by_rank, by_set, lost, merges = [], {}, [], 0
    for data, repaired in repairs.items():
        parted = 0
        for rank, experts in scores.experts_of(data).items():
            counts = np.array([experts.parting(repaired[one][rank]) for one in methods])
            by_rank.append([f"{data.name}, {rank}", len(experts.parted), *map(_cell, counts)])
            parted += counts
            merges += np.array([experts.merging(repaired[one][rank]) for one in methods])
        by_set[data.name] = parted
        given, truth = data.given["genus"], data.truth["genus"]
        names = (scores.names_lost(given, repaired[one]["genus"], truth) for one in methods)
        lost.append([data.name, *names])
    header = ["F1 (precision, recall) of the leaves parted", "By experts", *methods]
    print_table(header, by_rank)
    rows = [[name, counts[0, 2], *map(_cell, counts)] for name, counts in by_set.items()]
    pooled = sum(by_set.values())
    means = np.mean([list(map(scores.f1, one)) for one in by_set.values()], 0)
    rows += [
        ["pooled", pooled[0, 2], *map(_cell, pooled)],
        ["mean", "", *(f"{one:.2f}" for one in means)],
    ]
    print_table(header, rows)
    print_table(["Merges, pooled", *header[1:]], [["all sets", merges[0, 2], *map(_cell, merges)]])
    sums = np.sum([row[1:] for row in lost], axis=0)
    print_table(["Confirmed genus names lost", *methods], [*lost, ["all sets", *sums]])
    f1s = ", ".join(f"{name} {mean:.2f}" for name, mean in zip(methods, means, strict=True))
    click.echo(f"\nMean F1 of {len(by_set)} sets: {f1s}")


def _cell(counts: scores.Counts) -> str:
    right, proposed, true = counts
    precision, recall = (f"{right / whole:.2f}" if whole else "none" for whole in (proposed, true))
    return f"{scores.f1(counts):.2f} ({precision}, {recall})"
