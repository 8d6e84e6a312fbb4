"""Forests under brackets, against the trees that have them by the paper's definition."""

import math
import random
from functools import cache
from itertools import combinations, product

import numpy as np
import pytest

from parsekit._cky import Cells
from parsekit._harvest import prune_chart
from parsekit.forest import Derivations
from parsekit.forest.labels import Labels
from parsekit.forest.symbols import Symbol
from parsekit.formats.partial import read_partial
from parsekit.latent._constrained import constrained_forest
from parsekit.latent.constraints import Matcher
from tests.pcfg.enumeration import GOAL, PHRASES, TAGS, Problem

NAMES = "ABCxy"
MATCHER = Matcher(Labels([Symbol(name.islower(), name) for name in NAMES]))


def random_line(rng, start, end):
    """Brackets that nest, but that need not fit any tree."""
    line = "w"
    if end - start > 1:
        middle = rng.randrange(start + 1, end)
        line = f"{random_line(rng, start, middle)} {random_line(rng, middle, end)}"
    while rng.random() < 0.35:
        label = rng.choice(["", "", *NAMES[:PHRASES]])
        line = rng.choice([f"({label} {line} )", f"[{label} {line}", f"{line} ]{label}"])
    return line


def blurred(rng, nodes):
    """Some of a tree's brackets, with some labels left out and some pairs made square."""
    tokens = ["w"] * nodes[0][2]
    for symbol, start, end in reversed([node for node in nodes if node[0] < PHRASES]):
        label = rng.choice(["", NAMES[symbol]])
        kinds = [(f"({label}", ")"), (f"[{label}", ""), ("", f"]{label}"), ("[", "]"), ("", "")]
        before, after = rng.choice(kinds)
        tokens[start] = f"{before} {tokens[start]}"
        tokens[end - 1] += f" {after}"
    return " ".join(tokens)


def has(nodes, brackets):
    """Whether the brackets can be dealt out to the phrases, which come in preorder."""
    phrases = [node for node in nodes if node[0] < PHRASES]
    choices = [
        [
            number
            for number, (symbol, start, end) in enumerate(phrases)
            if b.label in ("", NAMES[symbol]) and b.start in (None, start) and b.end in (None, end)
        ]
        for b in brackets
    ]

    def agree(one, first, other, second):
        if one.opened and one.start == other.start and first >= second:
            return False
        if one.closed and one.end == other.end:
            return first > second if one.closed < other.closed else first < second
        return first != second or not (one.matched or other.matched)

    return any(
        all(agree(*a, *b) for a, b in combinations(zip(brackets, chosen, strict=True), 2))
        for chosen in product(*choices)
    )


class Bracketed(Problem):
    def __init__(self, seed):
        super().__init__(seed)
        rng, trees = random.Random(seed), Problem(seed).trees(GOAL, 0, self.length)
        line = blurred(rng, rng.choice(trees)[1]) if trees and seed % 3 else None
        self.brackets = read_partial(line or random_line(rng, 0, self.length)).brackets
        self.automaton = MATCHER.automaton(self.length, self.brackets)
        self.entries = np.zeros((self.length, TAGS), np.int32)

    def wanted(self):
        trees = self.trees(GOAL, 0, self.length)
        return sorted(weight for weight, nodes in trees if has(nodes, self.brackets))

    def exact(self, threshold=0, penalty=0, limit=10**6, room=10**8):
        rules = np.array(self.rules, np.int32)
        scores = self.tag_scores, self.span_scores, self.entries
        return constrained_forest(
            self.grammar, rules, self.automaton, *scores, GOAL, threshold, penalty, limit, room
        )


class Deeper(Bracketed):
    """A span may have one more unary rule for each of its round brackets."""

    def trees(self, symbol, start, end):
        layers = self.layers + sum((b.start, b.end) == (start, end) for b in self.brackets)
        return [t for layer in range(layers + 1) for t in self.layer(symbol, start, end, layer)]


@cache
def small(kind):
    problems = map(kind, range(150))
    return [p for p in problems if p.brackets and p.length + p.layers + len(p.brackets) <= 7]


def weights(forest):
    return sorted(math.exp(score) for score, _ in Derivations(forest)) if forest.node_count else []


def test_the_chart_of_states_has_each_tree_with_the_brackets_once():
    satisfied = 0
    for problem in small(Deeper):
        wanted = problem.wanted()
        assert weights(problem.exact()) == pytest.approx(wanted, rel=1e-4)
        satisfied += bool(wanted)
    assert satisfied > 25


def test_a_restricted_forest_has_each_tree_with_the_brackets_once():
    satisfied = 0
    for problem in small(Bracketed):
        open_spans, wanted = problem.automaton.open_spans(), problem.wanted()
        cells = Cells(problem.grammar, problem.tag_scores, problem.span_scores, open_spans)
        for free in (problem.forest(0), prune_chart(cells, GOAL, problem.entries, 0, 10**6)):
            assert weights(problem.automaton.restrict(free)) == pytest.approx(wanted, rel=1e-4)
        satisfied += bool(wanted)
    assert satisfied > 20


def test_the_harshest_pruning_leaves_a_tree_with_the_brackets():
    for problem in small(Deeper):
        every, kept = weights(problem.exact()), weights(problem.exact(threshold=2))
        assert len(kept) == bool(every)
        assert all(any(math.isclose(one, other) for other in every) for one in kept)


def test_with_a_penalty_the_best_tree_lacks_a_bracket_only_if_it_must():
    rescued = 0
    for problem in small(Deeper):
        strict, lenient = weights(problem.exact()), weights(problem.exact(1e-3, penalty=1e-15))
        if strict:
            assert lenient[-1] == pytest.approx(strict[-1])
        elif lenient:
            assert lenient[-1] < 1e-12
            rescued += 1
    assert rescued > 5


def test_a_chart_or_a_forest_over_its_limit_is_refused():
    problem = next(p for p in small(Deeper) if p.length > 2 and p.exact().node_count)
    assert problem.exact(limit=1) is None
    assert problem.exact(room=100) is None
