"""Names for the array types that kernels take and return, and sums over groups."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Bytes = NDArray[np.uint8]
Ints = NDArray[np.int32]
Hashes = NDArray[np.uint32]
Floats = NDArray[np.float32]
Doubles = NDArray[np.float64]
Indices = NDArray[np.integer[Any]]


def owners(offsets: Indices) -> Ints:
    """For each item of a ragged array, its row."""
    return np.repeat(np.arange(len(offsets) - 1, dtype=np.int32), np.diff(offsets))


def sums(groups: Indices, values: NDArray[Any], count: int = 0) -> Doubles:
    """The sum of the values of each group, for at least `count` groups."""
    return np.bincount(groups, values, count).astype(np.float64, copy=False)
