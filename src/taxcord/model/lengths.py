"""Add and divide branch lengths as decimal text, so that rounding changes no distance."""

import math
from collections.abc import Iterable
from decimal import Context, Decimal, localcontext

_EXACT = Context(prec=100, traps=[])
_DIGITS = 7  # to which a root is placed, counted from the first of the mean root-to-tip distance
# Real lengths often fall exactly on a half or a power of ten, where the last bit of a float would
# decide how they round. Shifting each such threshold by an odd amount moves it out of their way.
_SHIFT = 0.0137035999


def add_lengths(texts: Iterable[str]) -> str:
    """The sum of those that are given. A length on its own keeps its spelling."""
    given = [text for text in texts if text]
    if len(given) < 2:
        return "".join(given)
    with localcontext(_EXACT):
        return _spell(sum(map(Decimal, given), Decimal(0)))


def divide_length(text: str, share: float, scale: float) -> tuple[str, str]:
    """Two lengths that add up to `text` exactly, the first being about `share` of it."""
    with localcontext(_EXACT):
        total = Decimal(text)
        size = abs(float(total))
        if not math.isfinite(size):
            return text, text
        step = Decimal(1).scaleb(math.floor(math.log10(scale) + _SHIFT) + 1 - _DIGITS)
        shorter = abs(total) / 2
        if abs(share - 0.5) * size > _SHIFT * float(step):
            steps = min(share, 1 - share) * size / float(step)
            shorter = min(shorter, step * math.floor(steps + 0.5 + _SHIFT))
        shorter = shorter.copy_sign(total)
        pieces = _spell(shorter), _spell(total - shorter)
    return pieces if share < 0.5 else pieces[::-1]


def same_length(text: str, other: str) -> bool:
    with localcontext(_EXACT):
        return text == other or Decimal(text) == Decimal(other)


def _spell(value: Decimal) -> str:
    value = (value + 0).normalize()  # adding 0 turns -0 into 0
    return format(value, "f" if abs(value.adjusted()) < 20 else "e")
