"""Names for the kinds of array in use."""

from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int32]
Offsets = NDArray[np.int64]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Bytes = NDArray[np.uint8]
Indices = NDArray[np.integer[Any]]

ArrayT = TypeVar("ArrayT", bound=NDArray[Any])
RealT = TypeVar("RealT", np.float32, np.float64)

_NONE = np.array([-1], np.int32)


def frozen(array: ArrayT) -> ArrayT:
    """The same array, made read-only."""
    array.flags.writeable = False
    return array


def where(flags: Flags) -> Ints:
    """The positions of the true flags."""
    return np.asarray(flags).ravel().nonzero()[0].astype(np.int32)


def at_least(values: NDArray[RealT], least: float) -> NDArray[RealT]:
    """Four times as fast as `np.maximum` with a single number."""
    return values.clip(least, np.inf)


def look_up(values: Ints, positions: Indices) -> Ints:
    """`values[positions]`, where position -1 gives -1."""
    return np.concatenate((values, _NONE), axis=None).take(positions)


def numbering(chosen: Indices, count: int) -> Ints:
    """The place of each of `count` items among the chosen, or -1. Index -1 maps to -1 too."""
    places = np.full(count + 1, -1, np.int32)
    places[np.asarray(chosen, np.intp)] = np.arange(len(chosen), dtype=np.int32)
    return places


def one_of_each(keys: Indices) -> Ints:
    """For each of these small, non-negative keys, the position of the last one that equals it."""
    positions = np.zeros(int(keys.max(initial=0)) + 1, np.int32)
    np.maximum.at(positions, keys, np.arange(len(keys), dtype=np.int32))
    return positions[keys]
