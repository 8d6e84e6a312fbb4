"""A log-linear classifier over hashed features, with one byte for each weight."""

import zlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from parsekit.archive import Archive, Arrays, require
from parsekit.arrays import Floats, Hashes, Ints
from parsekit.learn._linear import descend, learn, scores

_STEP = 1 / 24  # the weight that a stored 1 stands for
_MAX_BITS = 21  # of a hash that picks a slot in the table
_BATCH = 20_000  # rows that are shuffled and thinned at a time

Dropout = Callable[[Ints, "np.random.Generator"], NDArray[np.bool_]]


def hashed(text: str) -> int:
    """A hash that is the same in every process."""
    return zlib.crc32(text.encode("utf-8", "surrogatepass"))


def compile_templates(templates: Sequence[str], columns: Sequence[str]) -> Ints:
    """Templates such as "word@-1 shape", in the form that `window_features` takes."""
    table = np.full((len(templates), max(len(text.split()) for text in templates), 2), -1, np.int32)
    for number, text in enumerate(templates):
        for place, part in enumerate(text.split()):
            name, _, offset = part.partition("@")
            table[number, place] = int(offset or 0), columns.index(name)
    return table


def shuffled_batches(count: int, epochs: int, random: "np.random.Generator") -> Iterator[Ints]:
    """Row numbers. A tiny treebank gets more rounds, or its few examples would not count."""
    for _ in range(max(epochs, min(30, _BATCH // count))):
        order = random.permutation(count).astype(np.int32)
        for start in range(0, count, _BATCH):
            yield order[start : start + _BATCH]


def relative_weights(weights: Sequence[float] | Floats | None, count: int = 0) -> Floats:
    """With a mean of 1, so that an online learner keeps its pace. By default, `count` ones."""
    values = np.ones(count) if weights is None else np.array(weights, float)
    shares: Floats = (values / values.mean()).astype(np.float32)
    return shares


def even_dropout(templates: int, percent: int) -> Dropout:
    """Leaves out every feature with the same chance."""
    return lambda rows, random: (
        random.integers(100, size=(len(rows), templates), dtype=np.uint8) < percent
    )


@dataclass(frozen=True)
class Classifier:
    table: NDArray[np.int8]
    classes: int

    @classmethod
    def train(
        cls,
        features: Hashes,
        labels: Ints,
        classes: int,
        dropout: Dropout,
        epochs: int,
        rate: float,
        weights: Floats | None = None,  # [row]
    ) -> "Classifier":
        """Fit by AdaGrad. `dropout` says which features of these rows to leave out this time."""
        learner, random = Learner(features.size, classes, rate), np.random.default_rng(0)
        shares = relative_weights(weights, len(labels))
        for rows in shuffled_batches(len(labels), epochs, random):
            learner.learn(features[rows] * ~dropout(rows, random), labels[rows], shares[rows])
        return learner.classifier()

    def scores(self, features: Hashes) -> Floats:
        """Log-probabilities [row, class], up to a constant for each row."""
        return scores(self.table, features, self.classes, _STEP)

    def weights(self) -> Floats:
        return self.table * np.float32(_STEP)

    def arrays(self, name: str) -> Arrays:
        return {name: self.table}

    @classmethod
    def load(cls, archive: Archive, name: str, classes: int) -> "Classifier":
        table = archive.array(name, np.int8, None)
        slots = len(table) - classes
        require(classes > 0 and slots > 0 and not slots & (slots - 1), f"{name} has the wrong size")
        return cls(table, classes)


class Learner:
    """The weights of a classifier while it is fitted to data with `size` features in all."""

    def __init__(self, size: int, classes: int, rate: float) -> None:
        slots = 1 << min(max(size // 4, 1 << 12).bit_length(), _MAX_BITS)
        self.table = np.zeros(slots + classes, np.float32)
        self._squares = np.full_like(self.table, 0.1)
        self._classes, self._rate = classes, rate

    def scores(self, features: Hashes) -> Floats:
        return scores(self.table, features, self._classes, 1)

    def learn(self, features: Hashes, labels: Ints, weights: Floats) -> None:
        """Make each row's label likelier."""
        learn(self.table, self._squares, features, labels, weights, self._classes, self._rate)

    def descend(self, features: Hashes, gradients: Floats) -> None:
        """Lower a loss, given its gradient by the scores [row, class]."""
        descend(self.table, self._squares, features, gradients, self._rate)

    def classifier(self) -> Classifier:
        steps = (self.table / _STEP).round().clip(-127, 127)
        return Classifier(steps.astype(np.int8), self._classes)
