"""When to stop on one rank: at a time, after an amount of work, or when the run is abandoned."""

import math
import threading
import time


class Deadline:
    """Work is counted in visits to a site or a node, so that a limit on it repeats exactly."""

    def __init__(
        self, seconds: float | None = None, abandoned: threading.Event | None = None
    ) -> None:
        self.moment = math.inf if seconds is None else time.monotonic() + seconds
        self.work, self.most_work = 0.0, math.inf
        self._abandoned = abandoned

    def seconds_left(self) -> float:
        return max(0.0, self.moment - time.monotonic())

    def work_left(self) -> float:
        return max(0.0, self.most_work - self.work)

    def allow_work(self, work: float) -> None:
        self.most_work = self.work + work

    def passed(self) -> bool:
        if self._abandoned is not None and self._abandoned.is_set():
            return True
        return self.work >= self.most_work or time.monotonic() >= self.moment
