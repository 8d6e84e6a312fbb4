"""Estimate a grammar's weights by EM (Dempster, Laird and Rubin 1977) over the inputs' charts.

A given derivation is an input too, of the identity interpretation. Its chart has the derivation's
rules once each, so the first step gives their relative frequencies.
"""

import math
from array import array
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache

import numpy as np

from parsekit.errors import ParsekitError, warn
from parsekit.forest._cyclic import CyclicForest
from parsekit.formats.sentence_weights import SentenceWeights, beside_weights
from parsekit.irtg.chart import Chart
from parsekit.irtg.grammar import Grammar
from parsekit.irtg.inputs import Input
from parsekit.irtg.parser import NoParse, Parser
from parsekit.irtg.rules import Rule, log_of, rounded, true_log

ITERATIONS = 50
TOLERANCE = 1e-6
_KEPT_EDGES = 40_000_000  # about 1 GB; the charts beyond that are made again in each iteration


def train(
    grammar: Grammar,
    inputs: Iterable[Input],
    iterations: int = ITERATIONS,
    tolerance: float = TOLERANCE,
    report: Callable[[int, float], None] | None = None,
    sentence_weights: SentenceWeights | None = None,
) -> Grammar:
    """The grammar with weights that sum to 1 for each state, starting from its own.

    EM stops when the log-likelihood gains less than `tolerance` for each input. `report` gets each
    iteration's number and the log-likelihood before it.
    """
    rules = grammar.rules
    weights = _normalized(rules, [rule.weight for rule in rules], [1.0] * len(rules))
    corpus = _Corpus(_reweighted(grammar, weights), beside_weights(inputs, sentence_weights))
    previous = -math.inf
    for iteration in range(1, iterations + 1):
        likelihood, counts = corpus.expect(array("d", map(log_of, weights)))
        if report:
            report(iteration, true_log(likelihood))
        weights = _normalized(rules, counts, weights)
        if likelihood - previous < tolerance * len(corpus):
            break
        previous = likelihood
    return _reweighted(grammar, map(rounded, weights))


def _reweighted(grammar: Grammar, weights: Iterable[float]) -> Grammar:
    pairs = zip(grammar.rules, weights, strict=True)
    return replace(grammar, rules=[rule._replace(weight=weight) for rule, weight in pairs])


def _normalized(
    rules: Sequence[Rule], counts: Sequence[float], otherwise: Sequence[float]
) -> list[float]:
    """The counts as shares of each state's total. A state without counts shares out `otherwise`."""
    numbers = defaultdict(list)
    for number, rule in enumerate(rules):
        numbers[rule.parent].append(number)
    weights = [0.0] * len(rules)
    for group in numbers.values():
        basis = counts if any(counts[number] for number in group) else otherwise
        total = sum(basis[number] for number in group)
        for number in group:
            weights[number] = basis[number] / total
    return weights


class _Corpus:
    """The forests of the inputs that have one. The others get a warning."""

    def __init__(self, grammar: Grammar, inputs: Iterable[tuple[Input, float]]) -> None:
        self._grammar = grammar
        self._parser_for = cache(lambda sources: Parser(grammar, *sources))
        self._derivation_parser = cache(lambda: Parser(grammar, grammar.identity()))
        self._entries: list[CyclicForest | Input] = []
        self._weights: list[float] = []
        self._left_out = 0
        room = _KEPT_EDGES
        for item, weight in inputs:
            if weight and (forest := self._checked_forest(item)):
                self._weights.append(weight)
                room -= forest.edge_count
                self._entries.append(forest if room > 0 else item)
        if not self._entries:
            raise ParsekitError("there is no input to train on that the grammar derives")
        if self._left_out:
            warn(f"training on {len(self):,} of {len(self) + self._left_out:,} inputs")

    def __len__(self) -> int:
        return len(self._entries)

    def expect(self, log_weights: "array[float]") -> tuple[float, list[float]]:
        """The log-likelihood, and each rule's expected count."""
        counts, apart = np.zeros((2, len(log_weights)))
        terms = []
        for forest, weight in zip(self, self._weights, strict=True):
            terms.append(weight * forest.expect(log_weights, counts if weight == 1 else apart))
            if weight != 1:
                counts += weight * apart
                apart[:] = 0
        return math.fsum(terms), counts.tolist()

    def __iter__(self) -> Iterator[CyclicForest]:
        for entry in self._entries:
            if isinstance(entry, Input):
                parser, texts = self._job(entry)
                yield parser.parse(*texts).forest
            else:
                yield entry

    def _job(self, item: Input) -> tuple[Parser, tuple[str, ...]]:
        if item.derivation is None:
            return self._parser_for(item.sources), item.texts
        return self._derivation_parser(), (item.derivation,)

    def _checked_forest(self, item: Input) -> CyclicForest | None:
        parser, texts = self._job(item)
        try:
            chart = parser.parse(*texts)
            if item.derivation is not None:
                self._compare_values(item, chart)
            elif not math.isfinite(chart.log_inside()):
                raise NoParse("its derivations have no finite total weight above 0")
            return chart.forest
        except ParsekitError as error:
            if any(map(str.strip, texts)):
                self._left_out += 1
                warn(f"left out: {error.message}", item.path, item.line)
            return None

    def _compare_values(self, item: Input, chart: Chart) -> None:
        """A derivation that does not give its own instance is likely a slip in the corpus."""
        derivation = chart.best().term
        for name, text in zip(item.sources, item.texts, strict=True):
            interpretation = self._grammar.interpretation(name)
            with suppress(ValueError):
                if interpretation.evaluate(derivation) == interpretation.algebra.read(text):
                    continue
            warn(f"the derivation counts, but has another value in [{name}]", item.path, item.line)
