"""Choose a sentence's candidate arcs: likely heads, each with its likely labels."""

from collections.abc import Sequence

import numpy as np

from parsekit.archive import Archive, Arrays
from parsekit.arrays import Bytes, Ints
from parsekit.dependency._features import Templates, Tokens, factor_features
from parsekit.dependency._trees import first_order_tree
from parsekit.dependency.corpus import Arcs, Example
from parsekit.dependency.factors import DEPENDENT, HEAD, LABEL, LABEL_ODDS, ODDS, arc_factors
from parsekit.dependency.first_order import FirstOrder, binned, normalized
from parsekit.learn.classifier import Classifier, even_dropout

# A candidate is one of a word's best, and no more than so many nats behind the very best.
_MOST_ARCS, _BEAM = 10, 5.5
_IN_TREE, _PRUNED = 16, 32  # marks in the column ODDS
_EPOCHS, _RATE, _DROPOUT = 2, 0.1, 15


class Pruner:
    def __init__(self, heads: FirstOrder, labels: Classifier, allowed: Bytes) -> None:
        self.heads, self.labels = heads, labels
        self._barred = np.where(allowed, 0, -np.inf).astype(np.float32)

    @classmethod
    def train(cls, examples: Sequence[Example], templates: Templates, allowed: Bytes) -> "Pruner":
        features = np.concatenate(
            [
                factor_features(tokens, templates, arc_factors("label", gold.heads))
                for tokens, gold, _ in examples
            ]
        )
        answers = np.concatenate([gold.labels for _, gold, _ in examples])
        dropout = even_dropout(features.shape[1], _DROPOUT)
        each = np.concatenate(
            [np.full(one.tokens.length, one.weight, np.float32) for one in examples]
        )
        labels = Classifier.train(
            features, answers, allowed.shape[1], dropout, _EPOCHS, _RATE, each
        )
        return cls(FirstOrder.train(examples, templates), labels, allowed)

    def candidates(self, tokens: Tokens) -> Ints:
        """Factors of the kind arc, by dependent and the likeliest first. They hold a tree."""
        odds = self.heads.odds(tokens)
        tree, behind = first_order_tree(odds), odds.max(axis=1, keepdims=True) - odds
        near = behind <= _BEAM
        if tokens.length >= _MOST_ARCS:
            near &= behind < np.partition(behind, _MOST_ARCS, axis=1)[:, _MOST_ARCS, None]
        near[np.arange(tokens.length), tree] = True
        words, heads = np.nonzero(near)
        features = factor_features(tokens, self.heads.templates, arc_factors("label", heads, words))
        label_odds = normalized(self.labels.scores(features) + self._barred[heads.clip(max=1)])
        costs, in_tree = behind[words, heads][:, None] - label_odds, heads == tree[words]
        costs[in_tree, label_odds[in_tree].argmax(axis=1)] = -1
        rows, labels = np.nonzero(costs <= _BEAM)
        order = np.lexsort((costs[rows, labels], words[rows]))
        rows, labels = rows[order], labels[order]
        arcs = arc_factors("arc", heads[rows], words[rows])
        arcs[:, ODDS] = (binned(np.exp(odds[words, heads])) + _IN_TREE * in_tree)[rows]
        arcs[:, LABEL], arcs[:, LABEL_ODDS] = labels, binned(np.exp(label_odds[rows, labels]))
        return best_of(arcs, _MOST_ARCS)

    def arrays(self) -> Arrays:
        return self.heads.arrays() | self.labels.arrays("labels")

    @classmethod
    def load(cls, archive: Archive, templates: Templates, allowed: Bytes) -> "Pruner":
        labels = Classifier.load(archive, "labels", allowed.shape[1])
        return cls(FirstOrder.load(archive, templates), labels, allowed)


def best_of(arcs: Ints, count: int) -> Ints:
    """Each word's first candidates. The very first ones are the first-order tree."""
    words = arcs[:, DEPENDENT]
    kept: Ints = arcs[np.arange(len(arcs)) - words.searchsorted(words) < count]
    return kept


def with_gold(arcs: Ints, gold: Arcs) -> Ints:
    """Add the gold arcs that were pruned, marked so that they teach nothing about the odds."""
    words = arcs[:, DEPENDENT] - 1
    found = words[(arcs[:, HEAD] == gold.heads[words]) & (arcs[:, LABEL] == gold.labels[words])]
    missing = arc_factors("arc", gold.heads)
    missing[:, LABEL], missing[:, ODDS:] = gold.labels, _PRUNED
    return np.concatenate([arcs, np.delete(missing, found, axis=0)])
