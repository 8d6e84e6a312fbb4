"""Averaged passive-aggressive learning of structures, over hashed features."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from parsekit.archive import Archive, Arrays, require
from parsekit.arrays import Floats, Hashes
from parsekit.learn._linear import passive_aggressive

_STIFFNESS = 4.0  # the squared gradients that a weight starts with
_LARGEST = 2**11  # stored weight: fine enough, and it leaves the zip something to compress


@dataclass(frozen=True)
class Weights:
    """A table as it is stored. Only the ratios of its weights matter."""

    steps: NDArray[np.int16]

    def table(self) -> Floats:
        table: Floats = np.divide(self.steps, _LARGEST, dtype=np.float32)
        return table

    def arrays(self) -> Arrays:
        return {"weights": self.steps}

    @classmethod
    def load(cls, archive: Archive, width: int) -> "Weights":
        steps = archive.array("weights", np.int16, None)
        slots = len(steps) - width
        require(2 <= slots <= 1 << 30 and not slots & (slots - 1), "weights has the wrong size")
        return cls(steps)


class OnlineLearner:
    """A feature has `width` weights, side by side from the slot that its hash picks."""

    def __init__(self, bits: int, width: int) -> None:
        self.table: Floats = np.zeros((1 << bits) + width, np.float32)
        self._history = np.zeros((len(self.table), 2), np.float32)
        self._time = 0
        self._weight = 1.0
        self.mask = np.uint32((1 << bits) - 1)

    def update(self, good: Hashes, bad: Hashes, loss: float) -> None:
        """Put the structure with the good slots ahead of the one with the bad, by its loss."""
        good, bad = np.sort(good), np.sort(bad)
        # A heavy example asks for a wider margin, and a light one gets only part of its step.
        margin, share = loss * max(self._weight, 1), min(self._weight, 1)
        arrays = self.table, self._history, good, bad
        passive_aggressive(*arrays, margin, share, _STIFFNESS, self._time)

    def weigh(self, weight: float) -> None:
        """Say how much the examples from now on count."""
        self._weight = weight

    def tick(self) -> None:
        """Call it after each example, so that the average counts the weights as they are."""
        self._time += 1

    def averaged(self) -> Weights:
        average = self.table - self._history[:, 0] / np.float32(max(self._time, 1))
        average *= _LARGEST / (float(np.abs(average).max()) or 1)
        return Weights(average.round().astype(np.int16))
