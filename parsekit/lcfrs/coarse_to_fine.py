"""Parse with the approximation first, and then with the LCFRS (van Cranenburgh 2012)."""

import math
from collections.abc import Iterator
from dataclasses import replace

from parsekit.forest import Forest
from parsekit.latent.first_pass import FirstPass, Tags
from parsekit.latent.grammar import Beam, Grammar
from parsekit.lcfrs._search import OverLimit
from parsekit.lcfrs.guided import GuidedSearch

MAX_EDGES = 1_000_000
_SECOND_WIDENING = 1e3

TOO_MUCH_WORK = "this sentence exceeds the work limit; gave the context-free approximation's tree"
NO_DERIVATION = "the LCFRS has no tree for this sentence; gave the context-free approximation's"


def margin_of(beam: Beam) -> float:
    """How far, in nats, a derivation may fall short of the best."""
    return -math.log(beam.unsplit)


class CoarseToFine:
    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar
        self.guided = GuidedSearch(grammar.skeleton)
        self.first_pass = FirstPass(replace(grammar, skeleton=self.guided.approximation.skeleton))

    def forests(
        self, words: list[str], tags: Tags, beam: Beam, members: int | None, notes: list[str]
    ) -> Iterator[Forest]:
        """The finished forests of consecutive pieces: normally one, or `notes` says why."""
        for coarse in self.first_pass.forests(words, tags, beam, notes):
            _, _, length, _, _ = coarse.node(coarse.node_count - 1)
            try:
                forest = self.guided.forest(coarse, margin_of(beam), MAX_EDGES)
                if not forest and length == len(words):
                    forest = self._whole(words, tags, beam.widened(_SECOND_WIDENING))
            except OverLimit:
                notes.append(TOO_MUCH_WORK)
                yield self.guided.stand_in(coarse)
                continue
            if forest:
                yield self.refined(forest, beam, members)
            else:
                notes.append(NO_DERIVATION)
                yield self.guided.stand_in(coarse)

    def unrefined(self, words: list[str], beam: Beam) -> Forest | None:
        try:
            forest = self._whole(words, None, beam)
        except OverLimit:
            return None
        if forest:
            forest.inside_outside()
        return forest

    def _whole(self, words: list[str], tags: Tags, beam: Beam) -> Forest | None:
        trouble: list[str] = []
        coarse = next(self.first_pass.forests(words, tags, beam, trouble))
        return None if trouble else self.guided.forest(coarse, margin_of(beam), MAX_EDGES)

    def refined(self, forest: Forest, beam: Beam, members: int | None) -> Forest:
        if self.grammar.members:
            forest.inside_outside()
            forest.prune(beam.unsplit)
        self.grammar.refine(forest, beam, members)
        return forest
