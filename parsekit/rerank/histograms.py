"""Rank trees by the histogram of their subtrees' scores and heights (Le et al. 2013)."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from parsekit.arrays import Doubles
from parsekit.rerank.branching import HEIGHT, LEFT, RIGHT, Batch
from parsekit.rerank.examples import Outcomes

HEIGHTS, GRADES = 8, 18  # the finest bins; coarser ones share their weights
BINNINGS = [(heights, grades) for heights in (1, 4, HEIGHTS) for grades in (6, 9, GRADES)]

_L2 = 10.0


def histograms(batch: Batch, scores: NDArray[Any]) -> NDArray[np.int16]:
    """[tree, height and grade]: how many of its phrases are in each bin."""
    nodes = batch.nodes
    bins = (nodes[:, HEIGHT].clip(1, HEIGHTS) - 1) * GRADES
    bins += (scores * GRADES).astype(np.int32).clip(0, GRADES - 1)
    counts = np.zeros((batch.size + 1, HEIGHTS * GRADES), np.int16)
    counts[np.arange(batch.tags.stop, batch.size), bins[batch.tags.stop :]] = 1
    for level in batch.levels:
        counts[level] += counts[nodes[level, LEFT]] + counts[nodes[level, RIGHT]]
    of_trees: NDArray[np.int16] = counts.take(batch.roots, axis=0)
    return of_trees


def fit_ranker(features: Doubles, outcomes: Outcomes, heights: int, grades: int) -> Doubles:
    """A ranking SVM (Joachims 2006) over [tree, the parser's score and the histogram].

    Each tree is paired with the first of its list, which it has to beat to be chosen.
    """
    from scipy.optimize import minimize

    height, grade = np.divmod(np.arange(HEIGHTS * GRADES), GRADES)
    coarse = np.append(0, 1 + height.clip(max=heights - 1) * grades + grade * grades // GRADES)
    merge = np.eye(coarse.max() + 1)[coarse]
    firsts = outcomes.starts[outcomes.lists]
    sizes = outcomes.counts[firsts, 1]
    gains = (outcomes.quality - outcomes.quality[firsts]) * sizes
    merged = features @ merge
    pairs = ((merged - merged[firsts]) * np.sign(gains)[:, None])[gains != 0]
    costs = abs(gains[gains != 0])

    def objective(weights: Doubles) -> tuple[float, Doubles]:
        slack = (1 - pairs @ weights).clip(0)
        loss = costs @ slack**2 + _L2 * weights @ weights
        return loss / 2, _L2 * weights - (costs * slack) @ pairs

    found = minimize(objective, np.eye(merge.shape[1])[0], jac=True, method="L-BFGS-B")
    weights: Doubles = merge @ found.x
    return weights
