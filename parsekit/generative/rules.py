"""A binarized grammar as a sparse matrix, and the sums over all its trees."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from parsekit.arrays import Doubles, Ints

Matrix = Any  # one of SciPy's sparse arrays

CONSISTENT = 1 - 1e-6  # the least weight of all finite trees that counts as 1

_NEWTON_STEPS = 200  # a step gains a bit at the least, after a few at the start


@dataclass(frozen=True)
class Rules:
    """Each symbol has a run of states. Those of phrases come first, and then those of tags.

    A *column* is a parent symbol with the states of its children, and has a weight for each state
    of the parent. A missing child is -1, and a column without any derives the empty string.
    """

    first_state: Ints  # [symbol], and one more for the end
    root: int  # a state
    parents: Ints  # [column]
    left: Ints
    right: Ints
    weights: Matrix  # [phrase state, column], in compressed columns
    yields: NDArray[np.str_] | None = None  # [column]: its yield function, if any symbol has gaps

    @property
    def phrases(self) -> int:
        return int(self.weights.shape[0])

    @property
    def states(self) -> int:
        return int(self.first_state[-1])

    @cached_property
    def symbols(self) -> Ints:
        """[state]."""
        sizes = np.diff(self.first_state)
        return np.repeat(np.arange(len(sizes), dtype=np.int32), sizes)

    def to_children(self, children: Ints, factors: Any = 1.0) -> Matrix:
        """[phrase state, state]: the columns' weights, times their factors, by one child."""
        values = np.where(children >= 0, factors, 0.0)
        places = np.arange(len(children) + 1)
        shape = len(children), self.states
        spread = sparse.csr_array((values, children.clip(0), places), shape)
        spread.eliminate_zeros()
        return self.weights @ spread.tocsc()

    @cached_property
    def left_corners(self) -> Matrix:
        return self.to_children(self.left)

    @cached_property
    def expected_counts(self) -> Doubles | None:
        """How often each state occurs in a tree. None unless trees have a finite mean size."""
        children = self.left_corners + self.to_children(self.right)
        starts = np.column_stack([np.arange(self.phrases) == self.root, np.ones(self.phrases)])
        counts = _solve(children[:, : self.phrases].T, starts)
        if counts is None or not ((counts[:, 1] > 0) & (counts[:, 1] < 1e9)).all():
            return None
        return np.append(counts[:, 0], (counts[:, 0] @ children)[self.phrases :]).clip(0)

    def scaled(self, by_parent: Doubles, by_column: Doubles | None = None) -> "Rules":
        weights = self.weights.copy()
        weights.data *= by_parent[weights.indices]
        if by_column is not None:
            weights.data *= np.repeat(by_column, np.diff(weights.indptr))
        return replace(self, weights=weights)

    def totals(self) -> Doubles:
        """[phrase state]: the sum of the weights of its rules."""
        totals: Doubles = self.weights @ np.ones(len(self.left))
        return totals

    def normalized(self) -> "Rules":
        """With the weights of each state's rules divided by their sum."""
        return self.scaled(reciprocal(self.totals()))

    def partition(self, tags: float = 1) -> Doubles:
        """The total weight of each state's finite trees, and a last 1 for a missing child.

        With `tags` of 0, it is that of the empty string. Newton's method finds the least solution
        of the rules' equations (Etessami and Yannakakis 2009). No state's rules may exceed 1.
        """
        values = np.concatenate(
            [np.zeros(self.phrases), [tags] * (self.states - self.phrases), [1]]
        )
        live = self._productive(values > 0)
        for _ in range(_NEWTON_STEPS if len(live) else 0):
            left, right = values[self.left], values[self.right]
            slopes = self.to_children(self.left, right) + self.to_children(self.right, left)
            gaps = (self.weights @ (left * right))[live] - values[live]
            step = _solve(slopes[live][:, live], gaps) if gaps.max() > 1e-16 else None
            if step is None:
                break
            values[live] = (values[live] + step.clip(0)).clip(0, 1)
            if (step <= 1e-14 * values[live]).all():
                break
        return values

    def _productive(self, found: NDArray[np.bool_]) -> NDArray[np.intp]:
        """The phrase states that have a tree over the given ones."""
        while True:
            more = self.weights @ (found[self.left] & found[self.right]).astype(float) > 0
            if (more == found[: self.phrases]).all():
                return np.flatnonzero(more)
            found[: self.phrases] = more

    def conditioned(self, partition: Doubles) -> "Rules":
        """The proper and consistent grammar in which finite trees keep their relative weights."""
        children = partition[self.left] * partition[self.right]
        return self.scaled(reciprocal(partition), children).normalized()

    def without_empty(self) -> tuple["Rules", float]:
        """The grammar of the strings that are not empty, and the probability of the empty one."""
        if (self.left >= 0).all():
            return self, 0.0
        empty = self.partition(tags=0)
        kept, binary = np.flatnonzero(self.left >= 0), np.flatnonzero(self.right >= 0)
        sources = np.concatenate([kept, binary, binary])
        left, right = self.left[binary], self.right[binary]
        rules = replace(
            self,
            parents=self.parents[sources],
            left=np.concatenate([self.left[kept], left, right]),
            right=np.concatenate([self.right[kept], np.full(2 * len(binary), -1, np.int32)]),
            weights=self.weights[:, sources],
        ).scaled(
            np.ones(self.phrases), np.concatenate([np.ones(len(kept)), *empty[[right, left],]])
        )
        return rules.conditioned(rules.partition()), float(empty[self.root])


def reciprocal(values: Doubles) -> Doubles:
    """With 0 for 0."""
    result: Doubles = np.divide(1, values, out=np.zeros(values.shape), where=values > 0)
    return result


def closure(steps: Matrix) -> Doubles:
    """[phrase state, state]: the total weight of the chains of no or more steps between them.

    It is the inverse of 1 - steps, and exactly 0 where no chain leads.
    """
    phrases = steps.shape[0]
    # The transpose is dominated by its diagonal, so no rows are swapped, and no terms cancel.
    among = np.linalg.inv(np.eye(phrases) - steps[:, :phrases].toarray().T).T.clip(0)
    return np.hstack([among, among @ steps[:, phrases:]])


def _solve(steps: Matrix, values: Doubles) -> Doubles | None:
    """The x with x = steps @ x + values, if there is just one."""
    system = sparse.identity(len(values), format="csc") - steps
    try:
        if steps.nnz > 20 * len(values):
            solution: Doubles = np.linalg.solve(system.toarray(), values)
        else:
            from scipy.sparse.linalg import splu

            solution = splu(system.tocsc()).solve(values)
    except (np.linalg.LinAlgError, RuntimeError):
        return None
    return solution if np.isfinite(solution).all() else None
