"""Small random grammars and sentences, and all their trees by brute force."""

import math
import random
from collections import Counter
from functools import cache
from itertools import product

import numpy as np

from parsekit._cky import Cells, UnsplitGrammar
from parsekit._harvest import prune_chart

PHRASES, TAGS, GOAL = 3, 2, 0
SYMBOLS = PHRASES + TAGS


class Problem:
    """A grammar with unary cycles, and a sentence with scores for its tags and spans."""

    def __init__(self, seed):
        rng, draw = random.Random(seed), np.random.default_rng(seed)
        self.length, self.layers = rng.randint(1, 4), rng.randint(0, 2)
        binary = list(product(range(PHRASES), range(SYMBOLS), range(SYMBOLS)))
        unary = list(product(range(PHRASES), range(SYMBOLS), [-1]))
        self.rules = sorted(rng.sample(binary, 14) + rng.sample(unary, 3))
        self.weights = draw.uniform(0.05, 1, len(self.rules)).astype(np.float32)
        self.tag_scores = draw.choice([0, 0.1, 0.5, 1], (self.length, TAGS)).astype(np.float32)
        self.span_scores = draw.normal(0, 0.5, (3 * self.length, PHRASES)).astype(np.float32)
        rules = np.array(self.rules, np.int32)
        self.grammar = UnsplitGrammar(rules, self.weights, PHRASES, SYMBOLS, self.layers)
        self.cells = Cells(self.grammar, self.tag_scores, self.span_scores)
        self.layer = cache(self.layer)

    def trees(self, symbol, start, end):
        return [
            t for layer in range(self.layers + 1) for t in self.layer(symbol, start, end, layer)
        ]

    def layer(self, symbol, start, end, layer):
        """Each (weight, nodes) with so many unary rules on top. A node is (symbol, start, end)."""
        node = (symbol, start, end)
        if symbol >= PHRASES:
            weight = float(self.tag_scores[start, symbol - PHRASES])
            return [(weight, [node])] if weight and end == start + 1 and layer == 0 else []
        own, found = math.exp(self.span_scores[anchor_rows(start, end), symbol].sum()), []
        for (parent, left, right), weight in zip(self.rules, self.weights.tolist(), strict=True):
            if parent == symbol and right < 0 and layer > 0:
                below = self.layer(left, start, end, layer - 1)
                found += [(own * weight * inside, [node, *nodes]) for inside, nodes in below]
            elif parent == symbol and right >= 0 and layer == 0:
                for split in range(start + 1, end):
                    pairs = product(self.trees(left, start, split), self.trees(right, split, end))
                    found += [(own * weight * a * b, [node, *x, *y]) for (a, x), (b, y) in pairs]
        return found

    def posteriors(self):
        trees, expected = self.trees(GOAL, 0, self.length), Counter()
        total = sum(weight for weight, _ in trees)
        for weight, nodes in trees:
            for node in nodes:
                expected[node] += weight / total
        return expected

    def forest(self, threshold, limit=10**6):
        entries = np.zeros((self.length, TAGS), np.int32)
        return prune_chart(self.cells, GOAL, entries, threshold, limit)


def anchor_rows(start, end):
    return [3 * start, 3 * (end - 1) + 1, 3 * (end - start - 1) + 2]
