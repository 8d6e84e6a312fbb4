"""A proper distribution over words for each state of a tag."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from parsekit.arrays import Doubles, Ints
from parsekit.generative.rules import Matrix


@dataclass(frozen=True)
class Vocabulary:
    """A state emits a known word, or else a class: a word that it has not been seen with.

    A class gives each of its known words a share, and the rest stands for all its unknown words.
    The states are those of the tags of all members of a mixture, one member after another.
    """

    words: list[str]
    emissions: Matrix  # [word and then class, state], in compressed rows; each column sums to 1
    classes: Ints  # [word]: its class, if there are any
    shares: Doubles  # [word]: what it has of its class
    form_of: Callable[[str], str] = str  # a word as `words` would spell it
    class_of: Callable[[str], int] | None = None  # of a form

    @cached_property
    def numbers(self) -> dict[str, int]:
        return {word: number for number, word in enumerate(self.words)}

    @cached_property
    def known_shares(self) -> Doubles:
        """[class]: what its known words have of it together."""
        count = self.emissions.shape[0] - len(self.words)
        return np.bincount(self.classes, self.shares, count).astype(float)

    def knows(self, word: str) -> bool:
        return self.form_of(word) in self.numbers

    def look_up(self, word: str) -> Doubles:
        """[state]: the probability of a word, or if it is unknown, of any such in its class."""
        form, found = self.form_of(word), np.zeros(self.emissions.shape[1])
        number = self.numbers.get(form)
        if self.class_of:
            group = self.class_of(form) if number is None else self.classes[number]
            share = 1 - self.known_shares[group] if number is None else self.shares[number]
            self._add(found, len(self.words) + group, share)
        if number is not None:
            self._add(found, number, 1)
        return found

    def _add(self, found: Doubles, row: int, factor: float) -> None:
        places = slice(*self.emissions.indptr[row : row + 2])
        found[self.emissions.indices[places]] += factor * self.emissions.data[places]

    def distribution(self, states: Doubles) -> Doubles:
        """[known word]: its probability, given that of each state."""
        rows: Doubles = self.emissions @ states
        words, classes = rows[: len(self.words)], rows[len(self.words) :]
        return words + self.shares * classes[self.classes] if self.class_of else words
