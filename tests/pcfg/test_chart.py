"""The first pass against the enumeration of all trees of small random grammars."""

import math
from collections import Counter
from itertools import product

import numpy as np
import pytest

from parsekit._cky import Cells, UnsplitGrammar
from parsekit.forest._kbest import Derivations
from tests.pcfg.enumeration import GOAL, PHRASES, SYMBOLS, Problem, anchor_rows


@pytest.fixture(scope="module")
def problems():
    return [Problem(seed) for seed in range(60)]


@pytest.fixture(scope="module")
def solvable(problems):
    found = [problem for problem in problems if problem.posteriors()]
    assert len(found) >= 20
    return found


def node_posteriors(forest):
    found = Counter()
    for node in range(forest.node_count):
        symbol, start, end, layer, edges = forest.node(node)
        if layer >= 0:
            found[symbol, start, end] += sum(forest.edge(edge)[3] for edge in edges)
    return found


def test_inside_scores_sum_over_all_trees(problems):
    for problem in problems:
        for symbol, start in product(range(SYMBOLS), range(problem.length)):
            for end in range(start + 1, problem.length + 1):
                total = sum(weight for weight, _ in problem.trees(symbol, start, end))
                inside = math.exp(problem.cells.log_inside(symbol, start, end))
                assert inside == pytest.approx(total, rel=1e-4)


def test_the_unpruned_forest_has_the_posteriors_and_the_best_tree(solvable):
    for problem in solvable:
        forest, weights = problem.forest(0), [w for w, _ in problem.trees(GOAL, 0, problem.length)]
        assert math.exp(forest.inside_outside()) == pytest.approx(sum(weights), rel=1e-4)
        assert math.exp(next(Derivations(forest))[0]) == pytest.approx(max(weights), rel=1e-4)
        assert node_posteriors(forest) == pytest.approx(problem.posteriors(), rel=1e-4)


def test_a_sentence_with_no_tree_gives_an_empty_forest_and_no_counts(problems):
    hopeless = [problem for problem in problems if not problem.posteriors()]
    assert hopeless
    for problem in hopeless:
        assert problem.forest(0).node_count == 0
        assert problem.cells.span_counts(GOAL, 0) is None


def test_span_counts_are_the_expected_phrases_at_each_anchor(solvable):
    for problem in solvable:
        expected = np.zeros_like(problem.span_scores)
        for (symbol, start, end), posterior in problem.posteriors().items():
            if symbol < PHRASES:
                expected[anchor_rows(start, end), symbol] += posterior
        assert problem.cells.span_counts(GOAL, 0) == pytest.approx(expected, rel=1e-4)


def test_pruning_drops_what_is_unlikely_and_keeps_a_tree_that_is_likelier(solvable):
    threshold = 0.02
    for problem in solvable:
        kept, posteriors = node_posteriors(problem.forest(threshold)), problem.posteriors()
        assert all(posteriors[node] > 0.99 * threshold for node in kept)
        trees = problem.trees(GOAL, 0, problem.length)
        total = sum(weight for weight, _ in trees)
        for weight, nodes in trees:
            assert weight / total < 1.01 * threshold or set(nodes) <= set(kept)


def test_a_forest_over_the_limit_is_refused(solvable):
    assert all(problem.forest(0, limit=1) is None for problem in solvable)


def test_a_long_sentence_neither_underflows_nor_loses_a_split_point():
    length, weight = 300, 1e-3
    rules, weights = np.array([[0, 0, 0], [0, 1, -1]], np.int32), np.full(2, weight, np.float32)
    cells = Cells(UnsplitGrammar(rules, weights, 1, 2, 1), np.ones((length, 1), np.float32))
    catalan = math.comb(2 * length - 2, length - 1) // length
    expected = math.log(catalan) + (2 * length - 1) * math.log(weight)
    assert cells.log_inside(0, 0, length) == pytest.approx(expected, abs=1e-2)
    assert cells.span_counts(0, 0)[0::3].sum() == pytest.approx(2 * length - 1, rel=1e-3)
