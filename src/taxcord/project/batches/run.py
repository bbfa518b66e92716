"""Take every tree of a batch to its outcome: from the checkpoint, here, or on an executor."""

import logging
import time
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import ExitStack, closing

from taxcord.model.errors import UsageError
from taxcord.model.messages import counted, logger, note, progress, warn
from taxcord.model.paths import StrPath
from taxcord.project.batches.checkpoint import Checkpoint, open_checkpoint
from taxcord.project.batches.outcomes import Outcomes
from taxcord.project.batches.tasks import Inputs, Place, Task
from taxcord.project.batches.work import Job, Outcome, check_entry, reading_notes

_MOST_WAITING = 1024  # for an executor of unknown size
_SECONDS_BETWEEN_NOTES = 30
_WARNINGS_SHOWN = 5


class Run:
    def __init__(self, inputs: Inputs, job: Job) -> None:
        self.inputs, self.job, self._outcomes = inputs, job, Outcomes()
        self._checkpoint: Checkpoint | None = None
        self._reused = 0
        self._last_note = time.monotonic()

    def finish(self, jobs: int, executor: Executor | None, checkpoint: StrPath | None) -> Outcomes:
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
        self._report_warnings()
        if self._reused:
            note(f"took {self._reused:,} of {len(self._outcomes):,} trees from {checkpoint}")
        elif self._checkpoint is not None and len(self._checkpoint):
            cause = "it was made with other inputs or options, or by another version"
            note(f"took nothing from {checkpoint}: {cause}")
        return self._outcomes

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
                if "verdict" not in saved:  # versions 0.1 and 0.2 stored only the cuts
                    saved = check_entry(task.job, task.entry) | saved
                self._record(task.place, saved)
            else:
                explained = explained or _explain(task)
                yield task

    def _record(self, place: Place, outcome: Outcome) -> None:
        self._outcomes.add(place, outcome)
        step = f"checked {len(self._outcomes):,} of {counted(self.inputs.expected, 'tree')}"
        progress(step)
        if time.monotonic() - self._last_note > _SECONDS_BETWEEN_NOTES:  # for log files
            self._last_note = time.monotonic()
            note(step)

    def _report_warnings(self) -> None:
        """Each warning is shown once, however many trees it is about."""
        warnings = self._outcomes.warnings()
        for one in warnings[:_WARNINGS_SHOWN]:
            others = f" and {counted(one.trees - 1, 'other')}" if one.trees > 1 else ""
            warn(f"{one.first}{others}: {one.text}")
        if len(warnings) > _WARNINGS_SHOWN:
            more = counted(len(warnings) - _WARNINGS_SHOWN, "more warning")
            warn(f"and {more}; the JSON has them all, by tree")


def _explain(task: Task) -> bool:
    """Show the notes on one tree, which stand for all. False if it cannot be read."""
    notes = reading_notes(task.job, task.entry)
    for message in notes or ():
        note(f"{task.place}: {message}")
    return notes is not None
