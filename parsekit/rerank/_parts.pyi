import numpy as np
from numpy.typing import NDArray

from parsekit.arrays import Bytes, Hashes, Ints
from parsekit.forest._packing import Packing

class Parts:
    rows: Ints
    keys: NDArray[np.uint64]
    offsets: Ints
    def __init__(
        self, packing: Packing, heads: Ints, votes: Ints, punctuation: Bytes, governors: Ints | None
    ) -> None: ...

def differences(
    packing: Packing, offsets: Ints, parts: Ints, count: int
) -> tuple[Ints, Ints, Ints]: ...
def hash_features(
    rows: Ints, tokens: Hashes, first_template: Ints, atoms: Ints, seeds: NDArray[np.uint64]
) -> tuple[Ints, Hashes]: ...
