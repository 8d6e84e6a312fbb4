"""Lists with their gold trees, to learn from and to tune on."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from parsekit.arrays import Doubles, Ints, owners
from parsekit.errors import ParsekitError, warn
from parsekit.forest.candidates import has_words, scored
from parsekit.formats.sentence_weights import SentenceWeights, beside_weights
from parsekit.metrics.inputs import Input, Reading, name_of
from parsekit.metrics.words import place
from parsekit.rerank.lists import Candidates, read_lists, sentence_f1
from parsekit.trees import Tree
from parsekit.trees.clean import strip_traces

Item = TypeVar("Item")

_HELD_OUT = 10  # one list in so many
_ENOUGH = 200  # sentences, or words seen once, to judge the lists by
_SUSPECT_GAP = 3.0  # of F1
_SUSPECT_RATIO = 2.0  # of tagging errors


class Example(NamedTuple):
    candidates: Candidates
    gold: Tree  # without traces
    counts: Ints  # as `Candidates.counts` gives them
    weight: float


class Examples:
    """Reads them once, lazily, and notes what shows whether the parser knew their sentences."""

    def __init__(
        self,
        lists: Input,
        gold: Input,
        dependencies: Input | None,
        reading: Reading,
        weights: SentenceWeights | None = None,
    ):
        self.name = name_of(lists, "the lists")
        self.has_dependencies = dependencies is not None
        self.sentences = self.candidates = self.longest = 0
        self._rows = beside_weights(read_lists(lists, [gold, dependencies], reading), weights)
        self._first_best = np.zeros(2)
        self._words: Counter[str] = Counter()
        self._mistagged: Counter[str] = Counter()

    def __iter__(self) -> Iterator[Example]:
        for (entry, (gold, dependencies)), weight in self._rows:
            if gold is not None and not isinstance(gold, Tree):
                raise ParsekitError("the gold trees must be constituency trees", *place(gold))
            if weight and gold is not None and has_words(gold) and (parses := scored(entry)):
                candidates = Candidates(parses, dependencies)
                counts = candidates.counts(gold)
                example = Example(candidates, strip_traces(gold) or gold, counts, weight)
                self._note(example)
                yield example
        if self.longest < 2:
            raise ParsekitError("no list has two trees to choose between", self.name)

    def _note(self, example: Example) -> None:
        self.sentences += 1
        self.candidates += len(example.counts)
        self.longest = max(self.longest, len(example.counts))
        self._first_best += example.counts[0]
        pairs = zip(example.candidates.leaves, example.gold.leaves(), strict=True)
        self._words.update(example.gold.words())
        self._mistagged.update(gold.word or "" for own, gold in pairs if own.label != gold.label)

    @property
    def first_best_f1(self) -> float:
        return float(100 * self._first_best[0] / max(self._first_best[1], 1))

    def facts(self) -> dict[str, int]:
        return {"sentences": self.sentences, "trees": self.candidates, "longest": self.longest}

    def warn_if_seen(self, dev: "Examples | None") -> None:
        if symptom := self._symptom(dev):
            warn(
                f"the parser seems to have been trained on these sentences: {symptom}."
                " A reranker must learn from the errors that it makes on new text, so use"
                " `parsekit jackknife --nbest`",
                self.name,
            )

    def _symptom(self, dev: "Examples | None") -> str | None:
        if self.sentences < _ENOUGH:
            return None
        if dev is not None and self.first_best_f1 > dev.first_best_f1 + _SUSPECT_GAP:
            return f"its F1 is {self.first_best_f1:.1f} here and {dev.first_best_f1:.1f} on dev"
        # A word that occurs once is new to a jackknifed parser, which gets many such tags wrong.
        once = [word for word, count in self._words.items() if count == 1]
        errors = sum(word in self._mistagged for word in once) / max(len(once), 1)
        usual = self._mistagged.total() / self._words.total()
        if len(once) >= _ENOUGH and errors < _SUSPECT_RATIO * usual:
            return f"it mistags {errors:.1%} of the words seen once, and {usual:.1%} of all words"
        if self.first_best_f1 > 100 - _SUSPECT_GAP:
            return f"its F1 is {self.first_best_f1:.1f}"
        return None


def hold_out(items: list[Item], name: str) -> tuple[list[Item], list[Item]]:
    """Most of the items, and the last few. Neighbours share their topic, so they stay together."""
    if len(items) < 2:
        raise ParsekitError("one list is too few to learn from", name)
    cut = len(items) - max(len(items) // _HELD_OUT, 1)
    return items[:cut], items[cut:]


class Outcomes:
    """How good each candidate of many lists is."""

    def __init__(self, counts: Sequence[Ints]) -> None:
        self.offsets = np.cumsum([0, *map(len, counts)]).astype(np.int32)
        self.starts, self.lists = self.offsets[:-1], owners(self.offsets)
        self.counts = np.concatenate(counts)
        self.quality = sentence_f1(self.counts)
        self.first_best_f1 = self.f1(np.zeros(len(self.counts)))

    def greatest(self, values: Doubles) -> Doubles:
        """For each candidate, the greatest value in its list."""
        return np.maximum.reduceat(values, self.starts)[self.lists]

    def f1(self, scores: Doubles) -> float:
        """Of the candidates with the best scores."""
        best = np.flatnonzero(scores == self.greatest(scores))
        matched, total = self.counts[best[best.searchsorted(self.starts)]].sum(axis=0)
        return round(float(100 * matched / max(total, 1)), 2)
