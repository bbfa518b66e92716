"""Take every tree of a batch to its outcome: from the checkpoint, here, or on an executor."""

import logging
import time
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from contextlib import ExitStack, closing
from typing import Generic, Protocol, TypeVar

from taxcord.model.errors import UsageError
from taxcord.model.messages import counted, logger, note, progress, warn
from taxcord.model.paths import StrPath
from taxcord.project.batches.checkpoint import Checkpoint, open_checkpoint
from taxcord.project.batches.tally import Tally
from taxcord.project.batches.tasks import Inputs, Place, Task
from taxcord.project.batches.work import Job, Outcome, check_entry, reading_notes

_MOST_WAITING = 1024  # for an executor of unknown size
_SECONDS_BETWEEN_NOTES = 30
_WARNINGS_SHOWN = 5


class _Warned(Protocol):
    @property
    def warnings(self) -> tuple[str, ...]: ...


ResultT = TypeVar("ResultT", bound=_Warned)


class Run(Generic[ResultT]):
    def __init__(
        self, inputs: Inputs, job: Job, result_of: Callable[[Place, Outcome], ResultT]
    ) -> None:
        """An outcome lists every labeled leaf, so only the result made of it is kept."""
        self.inputs, self.job, self._result_of = inputs, job, result_of
        self._results: dict[Place, ResultT] = {}
        self.tally = Tally()
        self._checkpoint: Checkpoint | None = None
        self._reused = 0
        self._last_note = time.monotonic()

    def finish(
        self, jobs: int, executor: Executor | None, checkpoint: StrPath | None
    ) -> tuple[ResultT, ...]:
        with ExitStack() as stack:
            if checkpoint is not None:
                self._checkpoint = stack.enter_context(open_checkpoint(checkpoint))
            for task, outcome in self._check(self._open_tasks(), jobs, executor, stack):
                # With one taxonomy for all, a wrong option is wrong for every tree.
                if outcome.get("bad_usage") and self.job.prepared.source is not None:
                    raise UsageError(outcome["error"])
                if self._checkpoint is not None and "error" not in outcome:
                    self._checkpoint.put(task.key(), outcome)
                self._record(task.place, outcome)
        self._results = dict(sorted(self._results.items(), key=lambda item: item[0].order))
        self._report_warnings()
        if self._reused:
            note(f"took {self._reused:,} of {len(self._results):,} trees from {checkpoint}")
        elif self._checkpoint is not None and len(self._checkpoint):
            cause = "it was made with other inputs or options, or by another version"
            note(f"took nothing from {checkpoint}: {cause}")
        return tuple(self._results.values())

    def _check(
        self, tasks: Iterator[Task], jobs: int, executor: Executor | None, stack: ExitStack
    ) -> Iterator[tuple[Task, Outcome]]:
        if executor is None and jobs == 1:
            return ((task, check_entry(task.job, task.entry)) for task in tasks)
        from taxcord.project.batches.dispatch import dispatch
        from taxcord.project.batches.processes import Processes

        most_waiting = 4 * jobs if executor is None else _MOST_WAITING
        if executor is None:
            executor = stack.enter_context(Processes(jobs))
        return stack.enter_context(closing(dispatch(tasks, executor, most_waiting)))

    def _open_tasks(self) -> Iterator[Task]:
        """The tasks still to do. The others are recorded on the way."""
        explained = not logger.isEnabledFor(logging.INFO)
        for task in self.inputs.tasks(self.job):
            if not isinstance(task, Task):
                self._record(task[0], {"error": str(task[1])})
            elif self._checkpoint is not None and (saved := self._checkpoint.get(task.key())):
                self._reused += 1
                self._record(task.place, saved)
            else:
                explained = explained or _explain(task)
                yield task

    def _record(self, place: Place, outcome: Outcome) -> None:
        self.tally.add(outcome.get("labeled", []), outcome.get("ranks", []))
        self._results[place] = self._result_of(place, outcome)
        step = f"checked {len(self._results):,} of {counted(self.inputs.expected, 'tree')}"
        progress(step)
        if time.monotonic() - self._last_note > _SECONDS_BETWEEN_NOTES:  # for log files
            self._last_note = time.monotonic()
            note(step)

    def _report_warnings(self) -> None:
        """Each warning is shown once, however many trees it is about."""
        counts: Counter[str] = Counter()
        firsts: dict[str, Place] = {}
        for place, result in self._results.items():
            for message in dict.fromkeys(result.warnings):
                counts[message] += 1
                firsts.setdefault(message, place)
        for message, count in counts.most_common(_WARNINGS_SHOWN):
            place = firsts[message]
            others = f" and {counted(count - 1, 'other')}" if count > 1 else ""
            warn(f"{place}{others}: {message}")
        if len(counts) > _WARNINGS_SHOWN:
            more = counted(len(counts) - _WARNINGS_SHOWN, "more warning")
            warn(f"and {more}; the JSON has them all, by tree")


def _explain(task: Task) -> bool:
    """Show the notes on one tree, which stand for all. False if it cannot be read."""
    notes = reading_notes(task.job, task.entry)
    for message in notes or ():
        note(f"{task.place}: {message}")
    return notes is not None
