"""Parse with an LCFRS under a user's brackets, which stand for phrases without gaps."""

from parsekit.forest.labels import Labels
from parsekit.latent.constrained_pass import ConstrainedPass, Outcome
from parsekit.latent.constraints import Matcher
from parsekit.latent.grammar import Beam
from parsekit.lcfrs._search import OverLimit
from parsekit.lcfrs.coarse_to_fine import MAX_EDGES, CoarseToFine, margin_of
from parsekit.trees import Sentence

_WIDENINGS = (1, 1e3, 1e6)

NOT_FOUND = "the search found no tree of the LCFRS with"


class GappedPass:
    """The approximation's trees with the brackets guide the search, whose forest is restricted."""

    def __init__(self, passes: CoarseToFine, labels: Labels) -> None:
        self.passes, self.coarse = passes, ConstrainedPass(passes.first_pass)
        self.matcher = Matcher(labels)

    def forest(self, sentence: Sentence, beam: Beam, members: int | None) -> Outcome:
        automaton = self.matcher.automaton(len(sentence.words), sentence.brackets or ())
        nearest, guided = None, self.passes.guided
        for factor in _WIDENINGS:
            coarse, trouble = self.coarse.forest(sentence, wider := beam.widened(factor))
            if coarse is None:
                return Outcome(nearest, trouble)
            try:
                found = guided.forest(coarse, margin_of(wider), MAX_EDGES)
            except OverLimit:
                return Outcome(nearest or guided.stand_in(coarse), NOT_FOUND)
            if found and (forest := automaton.restrict(found)).node_count:
                return Outcome(self.passes.refined(forest, beam, members))
            if nearest is None:
                nearest = found and self.passes.refined(found, beam, members)
                nearest = nearest or guided.stand_in(coarse)
            if trouble:
                break
        return Outcome(nearest, NOT_FOUND)
