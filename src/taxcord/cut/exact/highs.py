"""A sparse 0-1 program, and its solution by HiGHS."""

import math
import mmap
import threading
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from taxcord.cut.deadline import Deadline
from taxcord.model.arrays import Flags, Floats, Ints

# HiGHS's own tolerances are near 1e-7, so its bounds get this much benefit of the doubt.
_TOLERANCE = 1e-4
_ROOM_TO_START = 32 << 20  # bytes; the C library aborts if a new thread cannot get its own data
# What HiGHS costs in the work of a `Deadline`, per row of the program. Its own limits are counts of
# simplex iterations and of branch-and-bound nodes, so a run under them repeats exactly.
_LOADING_WORK, _ITERATION_WORK, _NODE_WORK = 200, 0.25, 500
_ROOT_NODE_WORK = 10_000  # the cuts and heuristics before the first branch, which no limit stops


class Program:
    def __init__(self) -> None:
        self.column_count = self.row_count = 0
        self.usable: list[Flags] = []
        self.integer: list[Flags] = []
        self.row_bounds: list[Floats] = []
        self.entries: list[tuple[Ints, Ints, Floats]] = []

    def add_columns(self, usable: Flags, *, integer: bool = True) -> Ints:
        """One variable per flag, held at 0 where the flag is false."""
        self.usable.append(usable)
        self.integer.append(np.full(len(usable), integer))
        self.column_count += len(usable)
        return np.arange(self.column_count - len(usable), self.column_count, dtype=np.int32)

    def add_rows(self, count: int, *, at_least: float = -math.inf, at_most: float) -> Ints:
        self.row_bounds.append(np.full((count, 2), (at_least, at_most), np.float64))
        self.row_count += count
        return np.arange(self.row_count - count, self.row_count, dtype=np.int32)

    def put(self, rows: Ints, columns: Ints, coefficient: float) -> None:
        self.entries.append((rows, columns, np.full(len(rows), coefficient, np.float64)))


@dataclass(frozen=True, eq=False)
class Solution:
    chosen: Flags | None  # by column
    ceiling: float
    duals: Floats | None  # by row, of the linear relaxation


def relax(program: Program, objective: Floats, deadline: Deadline) -> Solution:
    """Maximize a whole-number objective over fractions. Chooses nothing if it needs any."""
    import highspy

    rows = program.row_count
    if not _affords(deadline, _LOADING_WORK * rows):
        return Solution(None, math.inf, None)
    highs = _load(program, objective)
    _limit(highs, "simplex_iteration_limit", deadline.work_left() / (_ITERATION_WORK * rows))
    _run(highs, deadline)
    deadline.work += _ITERATION_WORK * rows * highs.getInfo().simplex_iteration_count
    if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return Solution(None, math.inf, None)
    relaxed = highs.getSolution()
    values, duals = np.array(relaxed.col_value), np.array(relaxed.row_dual)
    if np.abs(values - np.rint(values)).max() < 1e-7:
        return Solution(values > 0.5, float(objective[values > 0.5].sum()), duals)
    return Solution(None, _ceiling(-highs.getInfo().objective_function_value), duals)


def maximize(program: Program, objective: Floats, at_least: float, deadline: Deadline) -> Solution:
    """For a whole-number objective. This costs ten times as much as `relax`, or more."""
    import highspy

    if not _affords(deadline, _ROOT_NODE_WORK * program.row_count):
        return Solution(None, math.inf, None)
    highs = _load(program, objective)
    _limit(highs, "mip_max_nodes", deadline.work_left() / (_NODE_WORK * program.row_count))
    integer = np.flatnonzero(np.concatenate(program.integer)).astype(np.int32)
    highs.changeColsIntegrality(len(integer), integer, np.ones(len(integer), np.uint8))
    highs.setOptionValue("objective_bound", 0.5 - at_least)
    _run(highs, deadline)
    info, chosen, value, ceiling = highs.getInfo(), None, 0.0, math.inf
    deadline.work += _NODE_WORK * program.row_count * max(info.mip_node_count, 0)
    if info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible:
        chosen = np.array(highs.getSolution().col_value) > 0.5
        value = float(objective[chosen].sum())
    # HiGHS skips all that weighs less than `at_least`, so it can vouch for no lower bound.
    finished = (highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kInfeasible)
    if highs.getModelStatus() in finished:
        ceiling = max(value, at_least - 1)
    elif info.valid and math.isfinite(info.mip_dual_bound):
        ceiling = max(_ceiling(-info.mip_dual_bound), value, at_least - 1)
    return Solution(chosen, ceiling, None)


def _affords(deadline: Deadline, work: float) -> bool:
    deadline.work += work
    return deadline.work_left() > 0


def _limit(highs: Any, option: str, count: float) -> None:
    if count < 2**31 - 1:
        highs.setOptionValue(option, math.ceil(count))


def _ceiling(bound: float) -> float:
    return math.floor(bound + _TOLERANCE + 1e-12 * abs(bound))


def _load(program: Program, objective: Floats) -> Any:
    import highspy

    highs = highspy.Highs()
    options = {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0, "mip_abs_gap": 0.5}
    for name, value in options.items():
        highs.setOptionValue(name, value)
    highs.HandleUserInterrupt = True
    count = program.column_count
    highs.addVars(count, np.zeros(count), np.concatenate(program.usable).astype(np.float64))
    highs.changeColsCost(count, np.arange(count, dtype=np.int32), -objective)  # It minimizes.
    rows, columns, values = (np.concatenate(part) for part in zip(*program.entries, strict=True))
    order = np.argsort(rows, kind="stable")
    starts = np.searchsorted(rows[order], np.arange(program.row_count)).astype(np.int32)
    lower, upper = np.concatenate(program.row_bounds).T.copy()
    highs.addRows(len(lower), lower, upper, len(order), starts, columns[order], values[order])
    return highs


def _run(highs: Any, deadline: Deadline) -> None:
    """Solve in a thread, since Python hears Ctrl-C only while its main thread is free."""
    highs.setOptionValue("time_limit", deadline.seconds_left())
    failures: list[Exception] = []

    def run() -> None:
        try:
            _prepare_for_exceptions(highs)
            highs.run()
        except Exception as failure:  # such as a MemoryError, which is the caller's to report
            failures.append(failure)

    worker = threading.Thread(target=run, name="HiGHS")
    try:
        mmap.mmap(-1, _ROOM_TO_START).close()
        worker.start()
    except (OSError, RuntimeError) as error:
        raise MemoryError from error
    try:
        while worker.is_alive():
            worker.join(0.05)
            if deadline.passed():
                highs.cancelSolve()
    except BaseException:
        highs.cancelSolve()
        raise
    if failures:
        raise failures[0]
    if highs.getModelStatus().name == "kMemoryLimit":
        raise MemoryError


def _prepare_for_exceptions(highs: Any) -> None:
    """A thread's first C++ exception needs memory, and aborts if it is about the lack of that."""
    with suppress(TypeError, RuntimeError):
        highs.passModel(None)
