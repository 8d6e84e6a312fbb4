"""Several parsers as one, by dual decomposition (Le Roux, Rozenknop and Foster 2013)."""

import math
import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from parsekit.combine.agreement import Agreement
from parsekit.errors import UsageError
from parsekit.forest.labels import Labels, Names
from parsekit.forest.parser import Options, Parser
from parsekit.trees import Sentence

ITERATIONS = 1000
MAX_ITERATIONS = 1_000_000
WEIGHTS = (0.001, 1000.0)  # the least and the most

# Wider beams to try in turn, each with the cost of agreeing, in nats, that is borne without it.
# A tree that lost an edge to the usual beam would have cost about 10.
_WIDENINGS = ((1e2, 10.0), (1e4, math.inf))
_MAX_WIDENED_EDGES = 50_000  # larger forests are not widened further
_APPROACH = 100  # iterations, where even the widest forests share no tree
_LEAST_OVERLAP = 0.5  # of the smaller of two label sets


@dataclass
class Tally:
    """What a combination has done so far. Times are CPU seconds."""

    sentences: int = 0
    certificates: int = 0
    iterations: int = 0
    parsing_time: float = 0
    search_time: float = 0

    def __str__(self) -> str:
        sentences, total_time = self.sentences or 1, self.parsing_time + self.search_time or 1
        return (
            f"certificates for {self.certificates:,} of {self.sentences:,} sentences "
            f"({self.certificates / sentences:.1%}), {self.iterations / sentences:.1f} iterations "
            f"a sentence, {self.search_time / total_time:.1%} of the time in the search"
        )


class Combination(Parser):
    """Gives the first parser's tree whose categories score best, summed over all the parsers."""

    def __init__(
        self,
        parsers: Sequence[Parser],
        weights: Sequence[float] | None = None,
        iterations: int = ITERATIONS,
    ) -> None:
        _check_parsers(parsers)
        if not 1 <= iterations <= MAX_ITERATIONS:
            raise UsageError(f"iterations must be from 1 to {MAX_ITERATIONS:,}")
        self.parsers, self.iterations = list(parsers), iterations
        self.weights = _normalized(weights or [1] * len(parsers), len(parsers))
        self.labels, self.output_format = parsers[0].labels, parsers[0].output_format
        self.tally = Tally()
        self._names = _shared_names([parser.labels for parser in parsers])
        self._tallying = threading.Lock()

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy starts a tally of its own. Its weights are scaled already."""
        return Combination, (self.parsers, None, self.iterations), {"weights": self.weights}

    def check(self, options: Options) -> None:
        for number, parser in enumerate(self.parsers, 1):
            try:
                parser.check(options)
            except UsageError as error:
                raise UsageError(f"model {number}: {error.message}") from None

    def analyse(self, sentence: Sentence, options: Options, widening: float = 1) -> Agreement:
        start, parsing_time = time.thread_time(), 0.0

        def attempt(factor: float, spent: int) -> Agreement:
            nonlocal parsing_time
            before = time.thread_time()
            members = [one.analyse(sentence, options, widening * factor) for one in self.parsers]
            parsing_time += time.thread_time() - before
            found = Agreement(members, self._names, self.weights)
            found.solve(self.iterations, spent)
            return found

        agreement = attempt(1, 0)
        for factor, tolerated in _WIDENINGS:
            spent = agreement.iterations
            if spent == self.iterations or not _needs_widening(agreement, tolerated):
                break
            wider = attempt(factor, spent)
            if wider.certified or not agreement.certified:
                agreement = wider
            agreement.iterations = wider.iterations
        if agreement.impossible:
            agreement.approach(min(_APPROACH, self.iterations - agreement.iterations))
        with self._tallying:
            self.tally.sentences += 1
            self.tally.certificates += agreement.certified
            self.tally.iterations += agreement.iterations
            self.tally.parsing_time += parsing_time
            self.tally.search_time += time.thread_time() - start - parsing_time
        return agreement


def _needs_widening(agreement: Agreement, tolerated: float) -> bool:
    """Never if a forest is large already, or is a makeshift that came with a warning."""
    if any(one.notes or one.forest.edge_count > _MAX_WIDENED_EDGES for one in agreement.members):
        return False
    return agreement.impossible or (agreement.certified and agreement.cost() > tolerated)


def _check_parsers(parsers: Sequence[Parser]) -> None:
    if len(parsers) < 2:
        raise UsageError("a combination needs two models or more; `parse` takes a single one")
    for number, parser in enumerate(parsers, 1):
        if not isinstance(parser, Parser):
            raise UsageError(f"model {number} is not a loaded model that parses")
        for kind in ("tags", "phrases"):
            ours, theirs = getattr(parsers[0].labels, kind), getattr(parser.labels, kind)
            shared, fewer = len(ours & theirs), min(len(ours), len(theirs))
            if shared < _LEAST_OVERLAP * fewer:
                raise UsageError(
                    f"models 1 and {number} have too few labels in common ({shared} of {fewer} "
                    f"for {kind}): train them on treebanks with the same annotation"
                )


def _normalized(weights: Sequence[float], count: int) -> list[float]:
    """Scaled to a mean of 1, so that the step size means the same whatever their scale."""
    if len(weights) != count:
        raise UsageError(f"give one weight for each of the {count} models, not {len(weights)}")
    if not all(WEIGHTS[0] <= weight <= WEIGHTS[1] for weight in weights):
        raise UsageError("a weight must be from {:g} to {:g}".format(*WEIGHTS))
    return [weight * count / sum(weights) for weight in weights]


def _shared_names(inventories: Sequence[Labels]) -> list[Names]:
    """The categories to agree on. One that some model lacks is left to those that have it."""
    shared = set.intersection(*(labels.tags | labels.phrases for labels in inventories))
    return [
        labels.names(lambda link: link.label if link.label in shared else None)
        for labels in inventories
    ]
