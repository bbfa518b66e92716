"""The time limit of one rank."""

import math
import time


class Deadline:
    def __init__(self, seconds: float | None = None) -> None:
        self.moment = math.inf if seconds is None else time.monotonic() + seconds

    def seconds_left(self) -> float:
        return max(0.0, self.moment - time.monotonic())

    def passed(self) -> bool:
        return time.monotonic() >= self.moment
