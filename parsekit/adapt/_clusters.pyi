from typing import Any

import numpy as np
from numpy.typing import NDArray

from parsekit.arrays import Ints

Rows = tuple[Any, Any, Any]

class Exchange:
    table: NDArray[np.int64]
    def __init__(self, after: Rows, before: Rows, classes: Ints, size: int, count: int) -> None: ...
    def move(self, first: int, end: int) -> int: ...

class Merger:
    def __init__(self, table: NDArray[np.int64], size: int) -> None: ...
    def merge(self) -> tuple[int, int]: ...
