"""Weigh a treebank's sentences by how much they resemble a text (Søgaard and Haulrich 2011)."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.optimize import minimize
from scipy.sparse import csr_array
from scipy.special import expit

from parsekit.arrays import Doubles
from parsekit.learn.classifier import hashed
from parsekit.learn.folds import fold_slices
from parsekit.learn.words import form_of

_FOLDS = 10
_ORDER, _COLUMNS = 3, 1 << 17  # of n-grams, and of their hashes
# Of the mean loss. Domains are easy to tell apart, and a sure classifier would leave few sentences.
_L2 = 3e-4

Sentences = Sequence[Sequence[str]]


def resemblance(source: Sentences, target: Sentences) -> Doubles:
    """For each source sentence, the chance that it is the target's, over the mean of that.

    It comes from a logistic regression on n-grams that has not seen the sentence.
    """
    features = _features([*source, *target])
    is_target = np.arange(features.shape[0]) >= len(source)
    chances = np.zeros(len(source))
    for fold in fold_slices(len(source), min(_FOLDS, len(source))):
        costs = np.where(is_target, 1 / len(target), 1 / len(source)) / 2
        costs[fold] = 0
        chances[fold] = expit(features[fold] @ _fit(features, is_target, costs))
    shares: Doubles = chances / chances.mean()
    return shares


def _features(sentences: Sentences) -> Any:
    """Rows of length 1, and a last column for the bias."""
    columns, values, offsets = [], [], [0]
    for sentence in sentences:
        words = [form_of(word).lower() for word in sentence]
        grams = {
            hashed(" ".join(words[start : start + size])) % _COLUMNS
            for size in range(1, _ORDER + 1)
            for start in range(len(words) - size + 1)
        }
        columns.append(np.array([*sorted(grams), _COLUMNS], np.int32))
        values.append(np.append(np.full(len(grams), max(len(grams), 1) ** -0.5), 1))
        offsets.append(offsets[-1] + len(grams) + 1)
    arrays = np.concatenate(values), np.concatenate(columns), offsets
    return csr_array(arrays, shape=(len(sentences), _COLUMNS + 1))


def _fit(features: Any, answers: Any, costs: Doubles) -> Doubles:
    def objective(weights: Doubles) -> tuple[float, Doubles]:
        scores = features @ weights
        loss = costs @ (np.logaddexp(0, scores) - answers * scores) + _L2 * weights @ weights / 2
        return loss, (costs * (expit(scores) - answers)) @ features + _L2 * weights

    start, options = np.zeros(_COLUMNS + 1), {"maxiter": 25, "maxcor": 5}
    found: Doubles = minimize(objective, start, jac=True, method="L-BFGS-B", options=options).x
    return found
