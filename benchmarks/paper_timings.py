"""Beta, tau and the solver time of three methods, at each rank of a folder of trees."""

import signal
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from taxcord.coloring.badness import measure_badness
from taxcord.coloring.reading import Reading
from taxcord.coloring.skeletons import Skeletons, build_skeletons
from taxcord.cut.answers import Method, Settings
from taxcord.cut.solve import solve
from taxcord.model.errors import InputError
from taxcord.read.load import load

METHODS: tuple[Method, ...] = ("recursion", "branch-and-bound", "auto")


@dataclass(frozen=True)
class Run:
    """Of a method that finished."""

    seconds: float
    kept: float
    questions: int | None


@dataclass(frozen=True)
class RankTimings:
    dataset: str
    rank: str
    beta: int
    tau: int
    runs: dict[Method, Run | None]  # None: did not finish. A method that was not tried is absent.


class _OutOfTime(Exception):
    pass


def find_datasets(folder: Path) -> list[tuple[Path, Path]]:
    """The `tree.*` and the `lineages.*` or `taxonomy.*` of this folder and each one below it."""
    found = []
    for tree in sorted(folder.rglob("tree.*")):
        tables = [*tree.parent.glob("lineages.*"), *tree.parent.glob("taxonomy.*")]
        if len(tables) != 1:
            raise InputError("needs one file beside it named lineages.* or taxonomy.*", tree)
        found.append((tree, tables[0]))
    if not found:
        raise InputError("holds no file named tree.*", folder)
    return found


def time_ranks(tree: Path, taxonomy: Path, limit: float, most_beta: int) -> Iterator[RankTimings]:
    """The non-convex ranks. Above `most_beta` only the default method is tried."""
    dataset = load(tree, taxonomy, literal=True)
    for rank in dataset.chosen_ranks:
        skeletons = build_skeletons(dataset.tree, rank.colors)
        badness = measure_badness(skeletons, len(rank.taxon_names))
        if badness.beta > 1:
            runs = {
                method: _run(build_skeletons(dataset.tree, rank.colors), method, limit)
                for method in METHODS
                if method == "auto" or badness.beta <= most_beta
            }
            if len({run.kept for run in runs.values() if run}) > 1:
                raise AssertionError(f"the methods disagree on {tree}, {rank.name}: {runs}")
            yield RankTimings(
                tree.resolve().parent.name, rank.name, badness.beta, badness.tau, runs
            )


def _run(skeletons: Skeletons, method: Method, limit: float) -> Run | None:
    """Both the time and its limit are CPU seconds, so other work on the machine matters less."""
    started = time.process_time()

    def watch(*_: object) -> None:
        if time.process_time() - started > limit:
            signal.setitimer(signal.ITIMER_REAL, 0)
            raise _OutOfTime

    # A timer of CPU time would be simpler, but makes Linux round `process_time` to whole ticks.
    handler = signal.signal(signal.SIGALRM, watch)
    try:
        signal.setitimer(signal.ITIMER_REAL, limit, 0.02)
        answer = solve(skeletons, Settings(Reading(hard=True), method, ties=False))
        seconds = time.process_time() - started
    except _OutOfTime:
        return None
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, handler)
    return Run(seconds, answer.kept, answer.questions) if answer.optimal else None
