"""A proper and consistent mixture of grammars, with its vocabulary."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from parsekit.arrays import Doubles, Ints
from parsekit.errors import ParsekitError
from parsekit.forest.labels import Labels
from parsekit.generative._prefix import BeamChart, ExactChart, Tables
from parsekit.generative.gapped import GappedChart, GappedTables
from parsekit.generative.prefixes import Chart, Prefix
from parsekit.generative.rules import Rules
from parsekit.generative.tables import tables_of, tag_priors
from parsekit.generative.vocabulary import Vocabulary

MAX_PHRASE_STATES = 6000  # of a PCFG, whose closures are dense squares of them

_CACHED_NUMBERS = 2_000_000


@dataclass(frozen=True)
class Language:
    members: list[Rules]  # each is as likely as the others, and all have the same symbols
    vocabulary: Vocabulary
    labels: Labels
    written: bool = False  # by hand, and so small, and with tokens of its own

    @cached_property
    def bounds(self) -> list[int]:
        """[member]: where the states of its tags begin in the vocabulary, and then their end."""
        return [0, *np.cumsum([rules.states - rules.phrases for rules in self.members]).tolist()]

    @cached_property
    def look_up(self) -> Callable[[str], tuple[Doubles, float]]:
        """A word's emissions, which must not be changed, and its probability out of context."""
        priors = np.concatenate([tag_priors(rules) for rules in self.members]) / len(self.members)

        def find(word: str) -> tuple[Doubles, float]:
            emissions = self.vocabulary.look_up(word)
            return emissions, float(priors @ emissions)

        return lru_cache(_CACHED_NUMBERS // len(priors))(find)

    @cached_property
    def categories(self) -> Ints:
        """[state of a tag]: a number for the tag as a parse would show it."""
        names = np.unique(self.labels.categories[:, 0], return_inverse=True)[1].astype(np.int32)
        return np.concatenate([names[rules.symbols[rules.phrases :]] for rules in self.members])

    @cached_property
    def tables(self) -> tuple[list[Tables | GappedTables], float]:
        """Those of each member, and the probability of the empty string."""
        tables: list[Tables | GappedTables] = []
        for member in self.members:
            if member.yields is None and member.phrases > MAX_PHRASE_STATES:
                raise ParsekitError(
                    f"the grammar's phrases have {member.phrases:,} states, and the limit for "
                    f"prefix probabilities is {MAX_PHRASE_STATES:,}"
                )
            rules, empty = member.without_empty()
            tables.append(tables_of(rules) if rules.yields is None else GappedTables(rules))
        return tables, empty

    def start(self, beam: float = 0, length: int = 0) -> Prefix:
        """The empty prefix. With a beam, it has room for `length` words."""

        def chart(tables: Tables | GappedTables) -> Chart:
            if isinstance(tables, GappedTables):
                return GappedChart(tables)
            return BeamChart(tables, length) if beam else ExactChart(tables)

        tables, empty = self.tables
        return Prefix(
            [*map(chart, tables)], [1 / len(tables)] * len(tables), self.bounds, beam, empty
        )
