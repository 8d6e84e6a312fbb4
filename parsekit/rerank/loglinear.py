"""Fit a conditional log-linear model to the best candidates of each list, by L-BFGS."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import minimize
from scipy.sparse import csr_array

from parsekit.arrays import Doubles, Hashes, Ints
from parsekit.rerank.examples import Outcomes
from parsekit.rerank.features import Features, look_up

MARGIN = 0.5  # the head start of a candidate in training, for each of its extra errors

_BLOCK = 1000  # lists


class Encoded(NamedTuple):
    features: Features
    scores: Doubles  # the parser's
    counts: Ints
    weight: float = 1


def frequent_features(lists: Sequence[Encoded], least: int) -> tuple[Hashes, Ints]:
    """The features that vary in at least so many lists, sorted, and in how many they do."""
    seen = np.concatenate([np.unique(each.features.features) for each in lists])
    seen.sort()
    later = seen[least - 1 :]
    keys = np.unique(later[later == seen[: len(later)]])
    return keys, (seen.searchsorted(keys, "right") - seen.searchsorted(keys)).astype(np.int32)


class Problem:
    """Lists as matrices. The weights are the parser's and then those of the keys."""

    def __init__(self, lists: Sequence[Encoded], keys: Hashes) -> None:
        self.outcomes = Outcomes([each.counts for each in lists])
        self._parser = np.concatenate([each.scores for each in lists])
        self._weights = np.array([each.weight for each in lists])
        self._blocks = [
            _matrices([each.features for each in lists[start : start + _BLOCK]], keys)
            for start in range(0, len(lists), _BLOCK)
        ]
        quality, counts = self.outcomes.quality, self.outcomes.counts
        self._best = quality == self.outcomes.greatest(quality)
        errors = (counts[:, 1] - counts[:, 0]).astype(float)
        self._margins = np.where(self._best, 0, MARGIN * (errors + self.outcomes.greatest(-errors)))

    def scores(self, weights: Doubles) -> Doubles:
        narrow = weights[1:].astype(np.float32)
        found = np.concatenate([parts @ (features @ narrow) for parts, features in self._blocks])
        scores: Doubles = found + weights[0] * self._parser
        return scores

    def loss(self, weights: Doubles) -> tuple[float, Doubles]:
        """Minus the log probability of the best candidates, and its gradient."""
        scores = self.scores(weights) + self._margins
        total, expected = self._normalize(scores)
        wanted, observed = self._normalize(np.where(self._best, scores, -np.inf))
        slopes = (expected - observed) * self._weights[self.outcomes.lists]
        gradient, start = np.zeros(len(weights)), 0
        for parts, features in self._blocks:
            block = slopes[start : start + parts.shape[0]].astype(np.float32)
            gradient[1:] += features.T @ (parts.T @ block)
            start += len(block)
        gradient[0] = slopes @ self._parser
        return total - wanted, gradient

    def _normalize(self, scores: Doubles) -> tuple[float, Doubles]:
        greatest, starts = self.outcomes.greatest(scores), self.outcomes.starts
        shares = np.exp((scores - greatest).clip(-60))  # which keeps clear of denormals
        sums = np.add.reduceat(shares, starts)
        total = self._weights @ (np.log(sums) + greatest[starts])
        return float(total), shares / sums[self.outcomes.lists]


def _matrices(lists: Sequence[Features], keys: Hashes) -> tuple[Any, Any]:
    """[candidate, part] and [part, key]."""

    def joined(offsets: list[Ints]) -> Any:
        return np.append(0, np.concatenate(list(map(np.diff, offsets))).cumsum())

    firsts = np.cumsum([0, *(len(each.feature_offsets) - 1 for each in lists)])
    columns = np.concatenate([each.parts + at for each, at in zip(lists, firsts, strict=False)])
    counts = np.concatenate([each.counts for each in lists])
    parts = _sparse(counts, columns, joined([each.part_offsets for each in lists]), firsts[-1])
    places, known = look_up(keys, np.concatenate([each.features for each in lists]))
    offsets = np.append(0, known.cumsum())[joined([each.feature_offsets for each in lists])]
    return parts, _sparse(np.ones(offsets[-1], np.float32), places[known], offsets, len(keys))


def _sparse(values: Any, columns: Any, offsets: Any, width: int) -> Any:
    arrays = values.astype(np.float32), columns.astype(np.int32), offsets.astype(np.int32)
    return csr_array(arrays, shape=(len(offsets) - 1, width))


def fit(
    problems: Sequence[Problem], frequencies: Ints, l2: float, start: Doubles, iterations: int
) -> Doubles:
    """Minimize the losses plus l2 / 2 times the squared weights, but for the parser's."""
    lists = sum(len(problem.outcomes.starts) for problem in problems)
    # Steps in proportion to the curvature let common and rare features converge together.
    scales = 1 / np.sqrt(np.append(4 * lists, frequencies) * 0.2 + l2)

    def objective(scaled: Doubles) -> tuple[float, Doubles]:
        weights = scaled * scales
        gradient = l2 * weights
        gradient[0] = 0
        loss = float(gradient @ weights) / 2
        for problem in problems:
            value, slopes = problem.loss(weights)
            loss, gradient = loss + value, gradient + slopes
        return loss, gradient * scales

    options = {"maxiter": iterations, "maxcor": 6, "ftol": 1e-5}
    found = minimize(objective, start / scales, jac=True, method="L-BFGS-B", options=options)
    weights: Doubles = found.x * scales
    return weights
