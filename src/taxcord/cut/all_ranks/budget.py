"""How much the search may do, counted in work so that a run repeats exactly."""

import math
from collections.abc import Iterator
from contextlib import contextmanager

from taxcord.cut.deadline import Deadline
from taxcord.model.messages import progress


class Budget:
    """The unit is one visit of a pass to a site, a node or a share: about 20 ns."""

    def __init__(self, work: float, deadline: Deadline) -> None:
        self.deadline = deadline
        self._work, self._spent, self._stop_at = work, 0.0, work

    def spend(self, work: float) -> None:
        before = self._percent()
        self._spent += work
        if self._percent() > before:
            progress(f"searching all ranks at once ({self._percent()}% of the budget)")

    def is_left(self) -> bool:
        return self._spent < self._stop_at and not self.deadline.passed()

    @contextmanager
    def limited_to(self, part: float) -> Iterator[None]:
        """Let one step use only this part of what is left."""
        whole = self._stop_at
        self._stop_at = self._spent + part * (whole - self._spent)
        try:
            yield
        finally:
            self._stop_at = whole

    def lift(self, deadline: Deadline) -> None:
        """From here on only the clock counts."""
        self._stop_at, self.deadline = math.inf, deadline

    def _percent(self) -> int:
        return min(100, int(100 * self._spent / self._work))
