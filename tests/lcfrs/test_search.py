import math
import random
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from parsekit._cky import Cells
from parsekit._harvest import prune_chart
from parsekit.latent.corpus import Corpus
from parsekit.latent.first_pass import unsplit_grammar
from parsekit.lcfrs._search import OverLimit
from parsekit.lcfrs.approximation import Approximation
from parsekit.lcfrs.estimates import Estimator
from parsekit.lcfrs.exact import ExactSearch
from parsekit.lcfrs.guided import GuidedSearch
from parsekit.lcfrs.settings import LcfrsSettings
from parsekit.trees.binarize import DIRECTIONS
from parsekit.trees.spans import blocks_of
from tests.lcfrs.deduction import all_derivations, forest_derivations
from tests.random_trees import random_trees

SEEDS = range(24)
LIMIT = 100_000


@cache
def problem(seed):
    """A small random LCFRS, tag scores for a sentence that it derives, and all derivations."""
    rng = random.Random(seed)
    labels = {"phrases": ("S", "NP"), "tags": ("A", "B", "C"), "unary": 0.1}
    length = rng.randint(4, 6)
    trees = random_trees(5, seed, length=length, discontinuous=True, **labels)
    settings = LcfrsSettings(binarize=rng.choice(DIRECTIONS), horizontal=rng.randint(0, 1))
    corpus = Corpus.of(settings.derivations(trees))
    skeleton = replace(corpus.skeleton, layers=2)  # with more, unary cycles give millions of trees
    scores = np.zeros((length, len(skeleton.tags)), np.float32)
    for token, tag in enumerate(corpus.tags[:length]):
        scores[token, rng.randrange(len(skeleton.tags))] = rng.random()
        scores[token, tag] = rng.random()
    return skeleton, scores, np.zeros(scores.shape, np.int32), all_derivations(skeleton, scores)


def test_the_problems_have_many_derivations_and_a_high_fan_out():
    assert sum(len(problem(seed)[-1]) for seed in SEEDS) > 500
    assert max(symbol.fan_out for seed in SEEDS for symbol in problem(seed)[0].symbols) >= 3


@pytest.mark.parametrize("seed", SEEDS)
def test_the_exact_mode_with_no_floor_equals_enumeration(seed):
    skeleton, scores, entries, expected = problem(seed)
    forest = ExactSearch(skeleton).forest(scores, entries, math.inf, LIMIT)
    assert forest_derivations(forest) == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize("margin", [0, 2])
@pytest.mark.parametrize("seed", SEEDS)
def test_the_exact_mode_keeps_all_that_is_within_the_margin(seed, margin):
    skeleton, scores, entries, expected = problem(seed)
    found = forest_derivations(ExactSearch(skeleton).forest(scores, entries, margin, LIMIT))
    floor = max(expected.values(), default=0) - margin
    assert {nodes for nodes, score in expected.items() if score >= floor} <= found.keys()
    assert found == pytest.approx({nodes: expected[nodes] for nodes in found}, abs=1e-4)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_estimates_are_admissible(seed):
    skeleton, scores, _, expected = problem(seed)
    approximation = Approximation(skeleton, rough=False)
    inside, outside = Estimator(approximation).estimate(scores)
    for nodes, score in expected.items():
        for place in parts_of(nodes, approximation):
            assert inside[place] + outside[place] >= score - 1e-4


def parts_of(nodes, approximation):
    """The start, end and part of each block in a derivation."""
    for symbol, tokens, _ in nodes:
        blocks = blocks_of(sum(1 << token for token in tokens))
        for part, block in enumerate(blocks, approximation.first_parts[symbol]):
            yield (*block, part)


@pytest.mark.parametrize("threshold", [0, 0.01])
@pytest.mark.parametrize("seed", SEEDS)
def test_the_guided_search_finds_what_the_coarse_forest_allows(seed, threshold):
    skeleton, scores, entries, derivations = problem(seed)
    guided = GuidedSearch(skeleton)
    approximation, parts = guided.approximation, guided.approximation.skeleton
    bonuses = np.zeros((3 * len(scores), parts.phrases), np.float32)
    by_start = np.random.default_rng(seed).normal(size=(len(scores), parts.phrases))
    bonuses[::3, approximation.runs :] = by_start[:, approximation.runs :]
    cells = Cells(unsplit_grammar(parts), scores, bonuses)
    coarse = prune_chart(cells, parts.root, entries, threshold, LIMIT)
    nodes = map(coarse.node, range(coarse.node_count))
    allowed = {(start, end, part) for part, start, end, *_ in nodes}
    expected = {}
    for nodes, score in derivations.items():
        used = list(parts_of(nodes, approximation))
        if allowed.issuperset(used):
            extra = sum(by_start[start, part] for start, _, part in used if part < parts.phrases)
            expected[nodes] = score + extra
    assert threshold or len(expected) == len(derivations)
    found = forest_derivations(guided.forest(coarse, math.inf, LIMIT)) if coarse.node_count else {}
    assert found == pytest.approx(expected, abs=1e-4)


def test_any_limit_gives_the_whole_forest_or_an_error():
    skeleton, scores, entries, _ = max(map(problem, SEEDS), key=lambda p: len(p[-1]))
    search = ExactSearch(skeleton)
    sizes = set()
    for limit in range(0, 200, 7):
        try:
            sizes.add(search.forest(scores, entries, math.inf, limit).edge_count)
        except OverLimit:
            sizes.add(0)
    assert sizes == {0, search.forest(scores, entries, math.inf, LIMIT).edge_count}
