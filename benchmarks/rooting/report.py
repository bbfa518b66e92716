"""The scores of `root` and its rivals. Each tree counts once, however many trials it gave."""

from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np

from benchmarks.rooting.cases import Case
from benchmarks.timing import print_table
from taxcord.model.arrays import Floats
from taxcord.rooting.auto.odds import CREDIBLE_SHARE

Scored = tuple[Case, Floats]  # with the probability of each edge
_METHODS = ("root", "MinVar", "MAD", "paper")


def mean_of_trees(scored: Sequence[Scored], values: object) -> Floats:
    """`values` has a row for each trial."""
    trials = Counter(case.source for case, _ in scored)
    return np.average(values, axis=0, weights=[1 / trials[case.source] for case, _ in scored])


def edges_off(scored: Sequence[Scored]) -> np.ndarray:
    """By trial and method."""
    return np.array(
        [
            [case.edges_off[chances.argmax()], *(case.rivals[name] for name in _METHODS[1:])]
            for case, chances in scored
        ]
    )


def headline(title: str, scored: Sequence[Scored]) -> str:
    shares = zip(_METHODS, mean_of_trees(scored, edges_off(scored) == 0), strict=True)
    return f"Exact roots ({title}): {', '.join(f'{name} {share:.0%}' for name, share in shares)}"


def print_scores(groups: Mapping[str, Sequence[Scored]]) -> None:
    header = ["Exact roots (edges off)", "Trees", "Trials", *_METHODS]
    rows = ([title, *_cells(scored)] for title, scored in groups.items())
    print_table([*header, "Root in the 90%", "Median edges in it"], rows)


def _cells(scored: Sequence[Scored]) -> list[object]:
    sizes, held, off = [], [], edges_off(scored)
    for case, chances in scored:
        order = np.argsort(-chances, kind="stable")
        sizes.append(np.searchsorted(np.cumsum(chances[order]), CREDIBLE_SHARE) + 1)
        held.append(0 in case.edges_off[order[: sizes[-1]]])
    means = zip(mean_of_trees(scored, off == 0), mean_of_trees(scored, off), strict=True)
    return [
        len({case.source for case, _ in scored}),
        f"{len(scored):,}",
        *(f"{exact:.1%} ({edges:.2f})" for exact, edges in means),
        f"{mean_of_trees(scored, held):.1%}",
        f"{np.median(sizes):.0f}",
    ]


def print_calibration(scored: Sequence[Scored]) -> None:
    """Here each trial counts once."""
    claimed = np.array([chances.max() for _, chances in scored])
    right = edges_off(scored)[:, 0] == 0
    bands = np.digitize(claimed, [0.25, 0.5, 0.75, 0.9, 0.99])
    rows = (
        [f"{claimed[band].mean():.1%}", f"{band.sum():,}", f"{right[band].mean():.1%}"]
        for band in (bands == number for number in np.unique(bands))
    )
    print_table(["Mean probability given", "Trials", "Right"], rows)
