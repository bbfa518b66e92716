"""From the public solver options to `Settings`."""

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
) -> Settings:
    require_choice("polytomies", polytomies, get_args(Polytomies))
    require_choice("method", method, get_args(Method))
    if time_limit is not None and not time_limit >= 0:
        raise UsageError(f"the time limit must be 0 or more seconds, not {time_limit!r}")
    return Settings(Reading(bool(strong), polytomies == "hard"), method, time_limit, bool(ties))


def require_choice(option: str, value: object, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise UsageError(f"{option} must be one of {', '.join(choices)}, not {value!r}")
