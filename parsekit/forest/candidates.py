"""Finished trees of one sentence, from any parser, as the candidates for a better choice."""

from collections.abc import Sequence

import numpy as np

from parsekit.arrays import Doubles
from parsekit.errors import ParsekitError
from parsekit.forest._packing import IrregularTrees, Packing
from parsekit.metrics.inputs import Entry
from parsekit.metrics.parameters import DEFAULT
from parsekit.metrics.words import check_words, overt_words, place
from parsekit.trees import EMPTY, Tree
from parsekit.trees.clean import strip_traces

Scored = list[tuple[float, Tree]]

FLOOR = -1000.0  # of a score, below the best of its list


def pack(trees: Sequence[Tree]) -> Packing:
    """Pack trees that have words. Traces are dropped, and words are spelled as in the first."""
    words = overt_words(trees[0])
    try:
        return Packing(trees, words)
    except IrregularTrees:
        plain = []
        for tree in trees:
            check_words(trees[0], tree, DEFAULT)
            plain.append(strip_traces(tree) or tree)
            for leaf, word in zip(plain[-1].leaves(), words, strict=True):
                leaf.word = word
        return Packing(plain, words)


def has_words(tree: Tree) -> bool:
    """False for a failed parse."""
    first = tree
    while first.children:
        first = first.children[0]
    return (first.word is not None and first.label != EMPTY) or bool(overt_words(tree))


def relative(scores: Sequence[float]) -> Doubles:
    """Log scores less the best. One that is not a finite number counts as very low."""
    values = np.array(scores, float)
    known = np.isfinite(values)
    if not known.any():
        return np.zeros(len(values))
    return np.where(known, values - values[known].max(), FLOOR).clip(FLOOR)


def shares(scores: Doubles, scale: float) -> Doubles:
    """A distribution over a list, from its relative scores."""
    weights = np.exp(scale * scores)
    return np.asarray(weights / weights.sum())


def scored(entry: Entry) -> Scored:
    """The parses that did not fail."""
    parses = []
    for score, tree in zip(entry.scores or [0.0], entry.parses, strict=False):
        if not isinstance(tree, Tree):
            message = "this is a dependency tree, but constituency trees are needed"
            raise ParsekitError(message, *place(tree))
        if has_words(tree):
            parses.append((score, tree))
    return parses
