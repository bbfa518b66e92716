"""From the public solver options to `Settings`."""

import math
from typing import Literal, get_args

from taxcord.coloring.reading import Reading
from taxcord.cut.answers import Method, Settings
from taxcord.model.errors import UsageError

Polytomies = Literal["soft", "hard"]


def make_settings(
    *,
    strong: bool = False,
    polytomies: Polytomies = "soft",
    method: Method = "auto",
    time_limit: float | None = None,
    ties: bool = True,
    split_cost: float | None = None,
) -> Settings:
    require_choice("polytomies", polytomies, get_args(Polytomies))
    require_choice("method", method, get_args(Method))
    if time_limit is not None and not time_limit >= 0:
        raise UsageError(f"the time limit must be 0 or more seconds, not {time_limit!r}")
    if split_cost is not None and not 0 < split_cost < math.inf:
        raise UsageError(f"the cost of a split must be a positive number, not {split_cost!r}")
    reading = Reading(bool(strong), polytomies == "hard")
    return Settings(reading, method, time_limit, bool(ties), split_cost and float(split_cost))


def require_choice(option: str, value: object, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise UsageError(f"{option} must be one of {', '.join(choices)}, not {value!r}")
