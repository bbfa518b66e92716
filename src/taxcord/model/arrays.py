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


def frozen(array: ArrayT) -> ArrayT:
    """The same array, made read-only."""
    array.flags.writeable = False
    return array


def where(flags: Flags) -> Ints:
    """The positions of the true flags."""
    return np.flatnonzero(flags).astype(np.int32)
