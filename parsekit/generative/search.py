"""The most probable string, by the two algorithms of de la Higuera and Oncina (2011)."""

import heapq
import math
from collections import Counter
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from parsekit.generative.language import Language
from parsekit.generative.prefixes import Prefix, TooMuchWork
from parsekit.generative.sampling import Sampler

Words = tuple[str, ...]

MAX_PREFIXES = 10_000
MAX_SAMPLES = 200_000
RISK = 1e-3  # that sampling, when it finishes, has missed a more probable string

_FIRST_SAMPLES = 100  # for a string to beat
_CACHED_NUMBERS = 20_000_000
_ROUNDING = 1 + 1e-6


class Consensus(NamedTuple):
    """The most probable string that a search found."""

    words: Words
    probability: float
    finished: bool  # no string is more probable; by sampling, with a risk of `RISK`
    bound: float  # the most that any other may have, if the search did not finish
    steps: int  # prefixes extended, or samples drawn


class _Charts:
    """Exact prefixes, of which the latest are kept for their extensions."""

    def __init__(self, language: Language) -> None:
        self._language = language
        size = sum(len(rules.left) + 30 * rules.states for rules in language.members)
        self.prefix = lru_cache(_CACHED_NUMBERS // size + 2)(self._find)

    def _find(self, words: Words) -> Prefix | None:
        if not words:
            return self._language.start()
        shorter = self.prefix(words[:-1])
        return shorter and shorter.read(self._language.vocabulary.look_up(words[-1]))

    def probability(self, words: Words) -> float:
        """0 if it cannot be found."""
        try:
            prefix = self.prefix(words)
        except TooMuchWork:
            return 0.0
        return 2**prefix.log_probability * prefix.ending() if prefix else 0.0


def _draw(sampler: Sampler, count: int, max_length: int) -> Counter[Words]:
    derivations = (sampler.derivation(max_length) for _ in range(count))
    return Counter(sampler.words(steps) for steps in derivations if steps)


def _commonest(counts: Counter[Words], charts: _Charts) -> tuple[float, Words]:
    words = min(counts, key=lambda words: (-counts[words], len(words)), default=())
    return charts.probability(words), words


def by_prefixes(language: Language, max_length: int, limit: int, seed: int) -> Consensus:
    """Extend the most probable prefix until none is left that could beat the best string.

    A prefix is at least as probable as any string that it begins, and at most 1/p prefixes of a
    length reach p. This is Algorithm 3, with the best string so far as its threshold.
    """
    charts, vocabulary = _Charts(language), language.vocabulary
    best, found = _commonest(_draw(Sampler(language, seed), _FIRST_SAMPLES, max_length), charts)
    # A prefix's extensions enter one by one: minus the probability, the words, and those to come.
    agenda: list[tuple[float, Words, list[tuple[float, int]]]] = [(-1.0, (), [])]
    steps, beyond = 0, 0.0  # the most probable prefix that cannot be followed

    def enter(words: Words, extensions: list[tuple[float, int]]) -> None:
        if extensions:
            probability, word = extensions.pop()
            heapq.heappush(agenda, (-probability, (*words, vocabulary.words[word]), extensions))

    while agenda and -agenda[0][0] > best * _ROUNDING and steps < limit:
        negative, words, others = heapq.heappop(agenda)
        enter(words[:-1], others)
        steps += 1
        try:
            prefix = charts.prefix(words) if len(words) <= max_length else None
            tags = prefix.next_tags() if prefix else None
        except TooMuchWork:
            prefix = None
        if prefix is None or tags is None:
            beyond = max(beyond, -negative)
            continue
        if (probability := 2**prefix.log_probability * prefix.ending()) > best:
            best, found = probability, words
        chances = 2**prefix.log_probability * vocabulary.distribution(tags)
        worthy = np.flatnonzero(chances > best)
        worthy = worthy[np.argsort(chances[worthy], kind="stable")][-(limit - steps + 1) :]
        enter(words, list(zip(chances[worthy].tolist(), worthy.tolist(), strict=True)))
    bound = max(best, beyond, -agenda[0][0] if agenda else 0)
    return Consensus(found, best, best > 0 and bound <= best * _ROUNDING, bound, steps)


def by_sampling(language: Language, max_length: int, limit: int, seed: int) -> Consensus:
    """Algorithm 1, for ever lower thresholds until a string reaches one.

    Among 8/p ln(2/risk) samples, a string of probability p all but surely has a share of p/2.
    """
    charts, sampler = _Charts(language), Sampler(language, seed)
    counts: Counter[Words] = Counter()
    best: tuple[float, Words] = 0.0, ()
    steps, bound = 0, 1.0
    while (needed := math.ceil(16 / bound * math.log(2 / RISK))) <= limit:
        counts += _draw(sampler, needed - steps, max_length)
        steps, bound = needed, bound / 2
        frequent = [words for words, count in counts.items() if count >= bound * steps / 2]
        best = max([best, *((charts.probability(words), words) for words in frequent)])
        if best[0] >= bound:
            break
    else:
        counts += _draw(sampler, limit - steps, max_length)
        steps, best = limit, max(best, _commonest(counts, charts))
    return Consensus(best[1], best[0], best[0] >= bound, max(best[0], bound), steps)
