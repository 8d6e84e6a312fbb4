"""How likely each head is for each word, whatever the other words' heads are.

It is cheap and seldom far wrong, so it prunes the graph and guides the transitions.
"""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from parsekit.archive import Archive, Arrays
from parsekit.arrays import Bytes, Floats, Ints
from parsekit.dependency._features import Templates, Tokens, factor_features, factor_scores
from parsekit.dependency.corpus import Example
from parsekit.dependency.factors import arc_factors
from parsekit.learn.classifier import Classifier, Learner

FOLDS = 4  # to jackknife it with: it is too sure of the sentences that it has learnt from
_BINS = np.array([0.003, 0.01, 0.03, 0.1, 0.2, 0.35, 0.5, 0.7, 0.85, 0.95, 0.99], np.float32)
_EPOCHS, _RATE = 2, 0.06
_FEW_SENTENCES = 5000  # a smaller treebank gets twice the epochs
_SLOTS_A_TOKEN = 500
_SHORT = 64  # sentences up to this length share their list of all arcs


class FirstOrder:
    def __init__(self, templates: Templates, classifier: Classifier) -> None:
        self.templates, self.classifier = templates, classifier
        self._table = classifier.weights()

    @classmethod
    def train(cls, examples: Sequence[Example], templates: Templates) -> "FirstOrder":
        size = _SLOTS_A_TOKEN * sum(example.tokens.length for example in examples)
        learner, random = Learner(size, 1, _RATE), np.random.default_rng(0)
        for _ in range(_EPOCHS * (1 + (len(examples) < _FEW_SENTENCES))):
            for number in random.permutation(len(examples)):
                tokens, gold, weight = examples[number]
                gradients = np.exp(_odds(tokens, templates, learner.table))
                gradients[np.arange(tokens.length), gold.heads] -= 1
                wrong = np.flatnonzero(np.abs(gradients) >= 0.01)
                features = factor_features(tokens, templates, _all_arcs(tokens.length)[wrong])
                learner.descend(features, gradients.reshape(-1, 1)[wrong] * np.float32(weight))
        return cls(templates, learner.classifier())

    def odds(self, tokens: Tokens) -> Floats:
        """Log-probabilities [word - 1, head]."""
        return _odds(tokens, self.templates, self._table)

    def arrays(self) -> Arrays:
        return self.classifier.arrays("heads")

    @classmethod
    def load(cls, archive: Archive, templates: Templates) -> "FirstOrder":
        return cls(templates, Classifier.load(archive, "heads", 1))


def binned(chances: Floats) -> Bytes:
    """Probabilities as a few values that features can be made of."""
    return _BINS.searchsorted(chances).astype(np.uint8)


def normalized(scores: Floats) -> Floats:
    """Turn each row into log-probabilities, in place. None is so low that its `exp` is denormal."""
    scores -= scores.max(axis=1, keepdims=True)
    scores.clip(min=-60, out=scores)
    scores -= np.log(np.exp(scores).sum(axis=1, keepdims=True))
    return scores


def _odds(tokens: Tokens, templates: Templates, table: Floats) -> Floats:
    scores = factor_scores(tokens, templates, _all_arcs(tokens.length), table)
    scores[1 :: tokens.length + 2] = -np.inf  # a word as its own head
    return normalized(scores.reshape(tokens.length, -1))


def _list_arcs(length: int) -> Ints:
    words, heads = np.divmod(np.arange(length * (length + 1), dtype=np.int32), length + 1)
    return arc_factors("head", heads, words)


_short_lists = lru_cache(maxsize=_SHORT)(_list_arcs)


def _all_arcs(length: int) -> Ints:
    return _short_lists(length) if length <= _SHORT else _list_arcs(length)
