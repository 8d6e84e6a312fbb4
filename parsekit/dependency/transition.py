"""The transition-based parser: a beam search, guided by the first-order model."""

from collections.abc import Callable, Sequence
from dataclasses import fields
from typing import ClassVar

import numpy as np

from parsekit.archive import Archive, Arrays
from parsekit.arrays import Bytes, Floats, Hashes, Ints
from parsekit.dependency._beam import Search
from parsekit.dependency._features import Tokens
from parsekit.dependency._transitions import ACTION_NAMES, Derivation
from parsekit.dependency.corpus import Arcs, Example
from parsekit.dependency.first_order import FOLDS, FirstOrder, binned
from parsekit.dependency.model import DependencyParser
from parsekit.dependency.oracle import transitions_for
from parsekit.dependency.settings import TransitionSettings
from parsekit.learn.folds import fit_jackknifed
from parsekit.learn.model import STACKING
from parsekit.learn.online import OnlineLearner


class TransitionParser(DependencyParser):
    type = "transition"
    settings_class: ClassVar = TransitionSettings
    options = (*(field.name for field in fields(TransitionSettings)), *STACKING, "clusters")

    settings: TransitionSettings
    heads: FirstOrder

    @staticmethod
    def kinds(settings: TransitionSettings) -> list[str]:
        return ["head", "action", "arc action"]

    @property
    def width(self) -> int:
        return 2 * len(self.labels) + len(ACTION_NAMES)

    @property
    def first_order(self) -> FirstOrder:
        return self.heads

    def _search(self, tokens: Tokens, table: Floats) -> Search:
        return Search(tokens, self.templates, table, self.allowed, self.settings.beam)

    def search(self, tokens: Tokens) -> Arcs:
        tokens.set_guide(_guide(self.heads.odds(tokens)))
        return Arcs(*self._search(tokens, self.table).best())

    def lessons(
        self, examples: Sequence[Example], jobs: int | None
    ) -> Callable[[int, OnlineLearner], None]:
        self.heads, guides = fit_jackknifed(
            examples,
            lambda chosen: FirstOrder.train(chosen, self.templates),
            lambda heads, example: _guide(heads.odds(example.tokens)),
            FOLDS,
            jobs,
        )
        for example, guide in zip(examples, guides, strict=True):
            example.tokens.set_guide(guide)
        golds = [transitions_for(example.gold) for example in examples]
        return lambda number, learner: self._learn(examples[number], golds[number], learner)

    def _learn(self, example: Example, gold: Ints, learner: OnlineLearner) -> None:
        tokens = example.tokens

        def slots(transitions: Ints, start: int) -> Hashes:
            derivation = Derivation(tokens.length, transitions)
            features, columns = derivation.features(tokens, self.templates, len(self.labels), start)
            found: Hashes = (features & learner.mask) + columns
            return found

        for steps, wrong, loss in self._search(tokens, learner.table).mistakes(gold, *example.gold):
            shorter = min(steps, len(wrong))
            shared = int((gold[:shorter] != wrong[:shorter]).argmax())
            learner.update(slots(gold[:steps], shared), slots(wrong, shared), loss)

    def own_arrays(self) -> Arrays:
        return self.heads.arrays()

    def load_own(self, archive: Archive) -> None:
        self.heads = FirstOrder.load(archive, self.templates)


def _guide(odds: Floats) -> Bytes:
    """As `Tokens.set_guide` takes it."""
    length = len(odds)
    chances = np.zeros((3, length + 3, length + 3), np.float32)
    chances[0, 1 : length + 1, : length + 1] = np.exp(odds)
    chances[0, :, ::-1].cumsum(axis=1, out=chances[1, :, ::-1])
    chances[0].T[:, ::-1].cumsum(axis=1, out=chances[2, :, ::-1])
    return binned(chances)
