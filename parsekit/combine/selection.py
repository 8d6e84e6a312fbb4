"""Choose the tree with the least Bayes risk, in linear time (Fossum and Knight 2009)."""

import numpy as np

from parsekit.arrays import Doubles
from parsekit.combine.ballot import Ballot
from parsekit.combine.weights import Weights


def expectations(ballot: Ballot, chances: Doubles) -> tuple[Doubles, Doubles]:
    """Each tree's expected precision and recall, if the gold tree is drawn by these chances."""
    sizes = ballot.of_trees(np.ones(len(ballot.examples)))
    precision = ballot.of_trees(ballot.votes(chances)) / sizes.clip(1)
    recall = ballot.of_trees(ballot.votes(chances / sizes.clip(1)))
    bare = (sizes == 0) * chances[sizes == 0].sum()  # two trees with no phrases agree fully
    return precision + bare, recall + bare


def select(ballot: Ballot, weights: Weights) -> int:
    """The number of the tree with the best harmonic mean of the two. Of equals, the likelier."""
    chances = ballot.chances(weights)
    precision, recall = expectations(ballot, chances)
    f1 = 2 * precision * recall / (precision + recall).clip(1e-300)
    return int(np.lexsort((-chances, -f1.round(12)))[0])
