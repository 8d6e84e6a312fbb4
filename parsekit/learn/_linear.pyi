import numpy as np
from numpy.typing import NDArray

from parsekit.arrays import Floats, Hashes, Ints

def window_features(attributes: Hashes, templates: Ints) -> Hashes: ...
def scores(
    table: NDArray[np.int8] | Floats, features: Hashes, classes: int, unit: float
) -> Floats: ...
def descend(
    table: Floats, squares: Floats, features: Hashes, gradients: Floats, rate: float
) -> None: ...
def learn(
    table: Floats,
    squares: Floats,
    features: Hashes,
    labels: Ints,
    weights: Floats,
    classes: int,
    rate: float,
) -> None: ...
def passive_aggressive(
    table: Floats,
    history: Floats,
    good: Hashes,
    bad: Hashes,
    loss: float,
    share: float,
    stiffness: float,
    time: float,
) -> None: ...
