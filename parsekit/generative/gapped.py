"""Prefix probabilities of an LCFRS, by the construction of Nederhof and Satta (2011).

Composed with the transducer from strings to their prefixes, a symbol keeps its first few blocks,
and the others become empty. The last one kept is either *whole*, or *cut*: it holds the prefix's
last word and may go on. A rule keeps the start of its yield function. If that leaves one child,
the other's trees sum to 1, and the rule is a unit rule; chains of those are a linear system.

An item is a set of tokens, as bits, with a score for each state. Its blocks are the ones kept.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
from scipy import sparse

from parsekit.arrays import Doubles, Ints
from parsekit.generative.prefixes import TooMuchWork
from parsekit.generative.rules import Matrix, Rules
from parsekit.generative.tables import tag_priors
from parsekit.trees.spans import fan_out, yield_function

MAX_PAIRS = 50_000  # of items that are combined for one word

# The beam is multiplied by these for an item with a gap, and for a pair that would make one.
_ITEM, _PAIR = 1e-2, 1e-1


class _Binary(NamedTuple):
    """The columns whose yield functions begin alike."""

    left: Ints
    right: Ints
    weights: Matrix
    priors: Doubles  # [column]: how often it is expected in a tree


class _Units:
    """The chains of unit rules over items with some number of blocks."""

    def __init__(self, steps: Matrix) -> None:
        from scipy.sparse.linalg import splu

        self._phrases = phrases = steps.shape[0]
        self._to_tags = steps[:, phrases:].tocsr()
        system = (sparse.identity(phrases) - steps[:, :phrases]).tocsc()
        # With pivots on the diagonal no terms cancel, so what is impossible stays exactly 0.
        self._factors = splu(system, "MMD_AT_PLUS_A", 0, options={"SymmetricMode": True})

    def up(self, scores: Doubles) -> Doubles:
        phrases, tags = scores[: self._phrases], scores[self._phrases :]
        return np.append(
            self._factors.solve(phrases + self._to_tags @ tags if tags.any() else phrases), tags
        )

    def down(self, outsides: Doubles) -> Doubles:
        phrases = self._factors.solve(outsides[: self._phrases], "T")
        return np.append(phrases, outsides[self._phrases :] + phrases @ self._to_tags)


class _Truncated:
    """The rules for items whose last block is cut, or those for items where it is whole."""

    def __init__(self, rules: Rules, counts: Doubles, cut: bool) -> None:
        assert rules.yields is not None
        starts = defaultdict(list)
        for function in np.unique(rules.yields).tolist():
            columns = np.flatnonzero(rules.yields == function)
            for end in range(1, len(function) + 1):
                if function[end - 1] != "," and (cut or function[end : end + 1] in ("", ",")):
                    starts[function[:end]].append(columns)
        self.binary: dict[str, _Binary] = {}
        self.units: dict[int, _Units] = {}
        for start, parts in starts.items():
            columns = np.concatenate(parts)
            if "1" in start:
                weights = rules.weights[:, columns]
                children = rules.left[columns], rules.right[columns]
                self.binary[start] = _Binary(*children, weights, counts[: rules.phrases] @ weights)
            else:
                chosen = np.bincount(columns, minlength=len(rules.left))
                self.units[start.count("0")] = _Units(rules.to_children(rules.left, chosen))

    def up(self, tokens: int, scores: Doubles) -> Doubles:
        units = self.units.get(fan_out(tokens))
        return units.up(scores) if units else scores

    def down(self, tokens: int, outsides: Doubles) -> Doubles:
        units = self.units.get(fan_out(tokens))
        return units.down(outsides) if units else outsides


class GappedTables:
    def __init__(self, rules: Rules) -> None:
        self.root, self.phrases, self.states = rules.root, rules.phrases, rules.states
        counts = rules.expected_counts
        self.counts = np.ones(rules.states) if counts is None else counts
        self.priors = tag_priors(rules)
        self.cut, self.whole = (_Truncated(rules, self.counts, cut) for cut in (True, False))


class _Pair(NamedTuple):
    """Two items that make a third. The later one has the last word."""

    earlier: Doubles
    later: int
    later_is_left: bool

    def children(self, rules: _Binary) -> tuple[Ints, Ints]:
        """The states of the earlier and of the later, in each column."""
        return (rules.right, rules.left) if self.later_is_left else (rules.left, rules.right)


Items = dict[int, Doubles]
Pairs = dict[str, list[_Pair]]  # by yield function


class GappedChart:
    """A prefix with its whole items. It never changes, so it can branch.

    A beam keeps the items whose scores, times how often their states occur anywhere, reach it.
    """

    def __init__(self, tables: GappedTables) -> None:
        self._tables, self._length = tables, 0
        self._whole: dict[int, tuple[Doubles, float]] = {}  # each with its worth to the beam

    def ending(self, beam: float) -> float:
        item = self._whole.get((1 << self._length) - 1)
        return float(item[0][self._tables.root]) if item else 0.0

    def read(self, emissions: Doubles, beam: float) -> "tuple[float, GappedChart | None]":
        tables, unit = self._tables, float(self._tables.priors @ emissions) or 1
        cut, made = self._cut_items(emissions / unit, beam)
        top = cut.get((2 << self._length) - 1)
        if top is None or not top[tables.root] > 0:
            return 0.0, None
        chart, whole = GappedChart(tables), Items()
        chart._length, chart._whole = self._length + 1, dict(self._whole)
        for tokens, pairs in made.items():
            below = self._sum(tables.whole, _products(tables.whole, pairs, whole))
            if not pairs:
                below[tables.phrases :] = emissions / unit / top[tables.root]
            if below.any():
                whole[tokens] = scores = tables.whole.up(tokens, below)
                chart._whole[tokens] = scores, float(tables.counts @ scores)
        return float(top[tables.root]) * unit, chart

    def next_tags(self, beam: float) -> Doubles:
        """The prefix probability is linear in the next word's emissions; these are its slopes."""
        tables = self._tables
        _, made = self._cut_items(np.ones(tables.states - tables.phrases), beam)
        outsides: Items = defaultdict(lambda: np.zeros(tables.states))
        outsides[(2 << self._length) - 1][tables.root] = 1
        for tokens, pairs in reversed(made.items()):
            if tokens not in outsides:
                continue
            outsides[tokens] = outside = tables.cut.down(tokens, outsides[tokens])
            for function, listed in pairs.items():
                rules = tables.cut.binary[function]
                columns = outside[: tables.phrases] @ rules.weights
                for pair in listed:
                    earlier, later = pair.children(rules)
                    shares = columns * pair.earlier[earlier]
                    outsides[pair.later] += np.bincount(later, shares, tables.states)
        return outsides[1 << self._length][tables.phrases :]

    def _sum(self, rules: _Truncated, products: dict[str, Doubles]) -> Doubles:
        scores = np.zeros(self._tables.states)
        for function, columns in products.items():
            scores[: self._tables.phrases] += rules.binary[function].weights @ columns
        return scores

    def _cut_items(self, emissions: Doubles, beam: float) -> tuple[Items, dict[int, Pairs]]:
        """The items with the next word, from the smallest up, and what each is made of."""
        tables, rules, work = self._tables, self._tables.cut, 0
        cut: Items = {}
        made: dict[int, Pairs] = {}
        by_size: list[dict[int, Pairs]] = [{} for _ in range(self._length + 2)]
        by_size[1][1 << self._length] = {}
        for tokens, pairs in (entry for level in by_size for entry in level.items()):
            products = _products(rules, pairs, cut)
            worth = sum(rules.binary[name].priors @ values for name, values in products.items())
            if pairs and not worth > (beam * _ITEM if fan_out(tokens) > 1 else 0):
                continue
            below = self._sum(rules, products)
            if not pairs:
                below[tables.phrases :] = emissions
            cut[tokens], made[tokens] = rules.up(tokens, below), pairs
            worth = tables.counts @ cut[tokens]
            for other, (scores, other_worth) in self._whole.items():
                if other & tokens:
                    continue
                if worth * other_worth < beam * _PAIR and fan_out(other | tokens) > 1:
                    continue
                is_left = tokens & -tokens < other & -other
                function = yield_function(*((tokens, other) if is_left else (other, tokens)))
                if function in rules.binary:
                    target = by_size[(other | tokens).bit_count()].setdefault(other | tokens, {})
                    target.setdefault(function, []).append(_Pair(scores, tokens, is_left))
                    work += 1
            if work > MAX_PAIRS:
                raise TooMuchWork
        return cut, made


def _products(rules: _Truncated, pairs: Pairs, items: Items) -> dict[str, Doubles]:
    """For each yield function, the children's scores in each column, summed over the pairs."""
    products: dict[str, Doubles] = {}
    for function, listed in pairs.items():
        for pair in listed if function in rules.binary else ():
            if pair.later in items:
                earlier, later = pair.children(rules.binary[function])
                product = pair.earlier[earlier] * items[pair.later][later]
                products[function] = products.get(function, 0) + product
    return products
