"""The probability of a prefix under a mixture of grammars, one word at a time."""

import math
from collections.abc import Sequence
from typing import NamedTuple, Protocol

import numpy as np

from parsekit.arrays import Doubles

_LOOSEST = 0.01  # the beam of a member that has fallen far behind


class TooMuchWork(Exception):
    """A chart cannot take the word within its limits."""


class Chart(Protocol):
    """A prefix under one grammar. All probabilities are conditional on it."""

    def ending(self, beam: float) -> float: ...

    def next_tags(self, beam: float) -> Doubles: ...

    def read(self, emissions: Doubles, beam: float) -> "tuple[float, Chart | None]": ...


class Prefix(NamedTuple):
    """Its charts are those of the strings that are not empty."""

    charts: Sequence[Chart | None]  # None for a member that has ruled the prefix out
    shares: Sequence[float]  # [member]: its posterior
    bounds: Sequence[int]  # [member]: where the states of its tags begin, and then their end
    beam: float  # 0 for none
    empty: float = 0  # the probability of the empty string, while no word is read
    log_probability: float = 0  # base 2

    def _beam(self, share: float) -> float:
        """A member matters less as it falls behind, though it may catch up."""
        loosened = self.beam / math.sqrt(share * len(self.shares))
        return min(loosened, max(self.beam, _LOOSEST))

    def ending(self) -> float:
        """The probability that the sentence ends here."""
        members = zip(self.charts, self.shares, strict=True)
        endings = (share * chart.ending(self._beam(share)) for chart, share in members if chart)
        return min(1.0, self.empty + sum(endings))

    def next_tags(self) -> Doubles:
        """The probability of each member's states of tags at the next word."""
        tags = np.zeros(self.bounds[-1])
        for member, (chart, share) in enumerate(zip(self.charts, self.shares, strict=True)):
            if chart:
                states = slice(*self.bounds[member : member + 2])
                tags[states] = (1 - self.empty) * share * chart.next_tags(self._beam(share))
        return tags

    def read(self, emissions: Doubles) -> "Prefix | None":
        """The prefix with one more word; None if that is impossible. A beam's is used up by it."""
        charts, shares = list(self.charts), [0.0] * len(self.charts)
        for member, (chart, share) in enumerate(zip(self.charts, self.shares, strict=True)):
            if chart:
                own = emissions[self.bounds[member] : self.bounds[member + 1]]
                probability, chart = chart.read(own, self._beam(share))
                shares[member] = share * probability
                charts[member] = chart if shares[member] else None
        total = sum(shares)
        if not total * (1 - self.empty) > 0:
            return None
        logarithm = self.log_probability + math.log2(min(1.0, total * (1 - self.empty)))
        return Prefix(charts, [s / total for s in shares], self.bounds, self.beam, 0, logarithm)
