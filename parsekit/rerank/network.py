"""A recursive neural network that says of each subtree whether it is right (Le et al. 2013).

A node's vector is tanh of a linear map of its children's vectors, of the vectors of its head word
and of the words on either side of it, and of its label. Unary and binary nodes have their own maps.
"""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from parsekit.archive import Arrays
from parsekit.rerank.branching import AFTER, HEAD, LABEL, LEFT, RIGHT, Batch, Graph

Numbers = NDArray[Any]  # of the weights' precision

_SENTENCES = 32  # in a batch
_STEP, _MOMENTUM, _MEMORY = 0.004, 0.9, 0.999
_L2 = 1e-6


class Lesson(NamedTuple):
    graph: Graph
    right: NDArray[np.bool_]  # [node]
    importance: Numbers  # [node]


def shapes(size: int, word_size: int, labels: int) -> dict[str, tuple[int, ...]]:
    return {
        "children": (3 * size, size),  # an only child, then the left and the right of two
        "words": (3 * word_size, size),
        "labels": (2 * labels, size),  # which hold the bias too
        "unary": (size,),  # what a unary node adds to that
        "output": (size + 1,),  # with its bias
    }


def initial(size: int, word_size: int, labels: int, random: np.random.Generator) -> Arrays:
    return {
        name: random.normal(0, 0.7 / np.sqrt(shape[0]), shape).astype(np.float32)
        for name, shape in shapes(size, word_size, labels).items()
    }


class Pass:
    """The network, run over a batch. `scores` has each node's chance of being right."""

    def __init__(self, weights: Arrays, table: Numbers, batch: Batch) -> None:
        self._weights, self._batch = weights, batch
        nodes, nothing = batch.nodes, batch.size
        self._unary = nodes[:, RIGHT] == nothing
        self._sources = np.full((nothing, 3), nothing)
        self._sources[self._unary, 0] = nodes[self._unary, LEFT]
        self._sources[~self._unary, 1:] = nodes[~self._unary, :2]
        self._words = table[nodes[:, HEAD : AFTER + 1]].reshape(nothing, -1)
        inputs = self._words @ weights["words"] + weights["labels"][nodes[:, LABEL]]
        inputs[self._unary] += weights["unary"]
        self._vectors = vectors = np.zeros((nothing + 1, inputs.shape[1]), inputs.dtype)
        vectors[batch.tags] = np.tanh(inputs[batch.tags])
        for level in batch.levels:
            vectors[level] = np.tanh(inputs[level] + self._below(level) @ weights["children"])
        output = vectors[:-1] @ weights["output"][:-1] + weights["output"][-1]
        self.scores: Numbers = (1 + np.tanh(output / 2)) / 2

    def _below(self, nodes: slice) -> Numbers:
        children: Numbers = self._vectors[self._sources[nodes]]
        return children.reshape(-1, len(self._weights["children"]))

    def loss(self, right: Numbers, importance: Numbers) -> float:
        return float(importance @ (self.scores - right) ** 2) / 2

    def gradient(self, right: Numbers, importance: Numbers) -> Arrays:
        """Of the loss, by backpropagation through structure (Goller and Küchler 1996)."""
        from scipy.sparse import csc_array

        def summed(rows: Numbers, places: Numbers, count: int) -> Any:
            ones, starts = np.ones(len(places), rows.dtype), np.arange(len(places) + 1)
            return csc_array((ones, places, starts), (count, len(places))) @ rows

        weights, batch, vectors = self._weights, self._batch, self._vectors
        output = importance * (self.scores - right) * self.scores * (1 - self.scores)
        slopes = np.append(output, output[:1] * 0)[:, None] * weights["output"][:-1]
        for level in reversed(batch.levels):
            slopes[level] *= 1 - vectors[level] ** 2
            passed = (slopes[level] @ weights["children"].T).reshape(-1, slopes.shape[1])
            children, places = np.unique(self._sources[level].ravel(), return_inverse=True)
            slopes[children] += summed(passed, places, len(children))
        slopes[batch.tags] *= 1 - vectors[batch.tags] ** 2
        slopes, phrases = slopes[:-1], slice(batch.tags.stop, None)
        return {
            "children": self._below(phrases).T @ slopes[phrases],
            "words": self._words.T @ slopes,
            "labels": summed(slopes, batch.nodes[:, LABEL], len(weights["labels"])),
            "unary": slopes[self._unary].sum(axis=0),
            "output": np.append(output @ vectors[:-1], output.sum()),
        }


def learn(
    weights: Arrays,
    table: Numbers,
    lessons: Sequence[Lesson],
    epochs: int,
    random: np.random.Generator,
) -> Iterator[float]:
    """Update the weights by Adam (Kingma and Ba 2015), and give the mean loss of each epoch."""
    means = {name: np.zeros_like(values) for name, values in weights.items()}
    squares = {name: np.zeros_like(values) for name, values in weights.items()}
    starts, step = range(0, len(lessons), _SENTENCES), 0
    for _ in range(epochs):
        order, total = random.permutation(len(lessons)), 0.0
        for start in starts:
            graphs, *columns = zip(*(lessons[at] for at in order[start:][:_SENTENCES]), strict=True)
            batch = Batch(graphs)
            right, importance = (np.concatenate(column)[batch.order] for column in columns)
            importance /= importance.sum()
            run = Pass(weights, table, batch)
            total += run.loss(right, importance)
            rate = _STEP * (1 - step / (epochs * len(starts)))
            step += 1
            rate *= (1 - _MEMORY**step) ** 0.5 / (1 - _MOMENTUM**step)
            for name, slope in run.gradient(right, importance).items():
                slope += _L2 * weights[name]
                means[name] += (1 - _MOMENTUM) * (slope - means[name])
                squares[name] += (1 - _MEMORY) * (slope**2 - squares[name])
                weights[name] -= rate * means[name] / (np.sqrt(squares[name]) + 1e-8)
        yield total / len(starts)
