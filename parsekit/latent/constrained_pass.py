"""The first pass of a sentence with brackets, which prunes only among the trees that have them."""

import math
from typing import NamedTuple

import numpy as np

from parsekit._cky import Cells
from parsekit._harvest import prune_chart
from parsekit.arrays import Floats, Ints
from parsekit.forest import Forest
from parsekit.forest.grafting import graft
from parsekit.forest.labels import Labels
from parsekit.forest.parses import Parses
from parsekit.latent._constrained import Automaton, constrained_forest
from parsekit.latent.constraints import Matcher
from parsekit.latent.first_pass import MAX_CHART_BYTES, MAX_EDGES, FirstPass
from parsekit.latent.grammar import Beam
from parsekit.trees import Sentence

_PENALTY = 1e-12  # for a bracket that a tree lacks, where no tree has them all
_FEW_SPANS = 4  # open ones for each token, with which the chart of states is the faster
_LEAST_SHARE = 0.1  # of the free trees' weight that those with the brackets must have
_MANY_BRACKETS = 16  # with more, that share is seldom reached
_TAG_WIDENING = 1e3  # since a closed span may rule out the likely tags
_MOST_NAMED = 5

NO_TREE = "the grammar has no tree with"
TOO_LARGE = "this sentence is too long to search for a tree with"


class Outcome(NamedTuple):
    forest: Forest | None
    trouble: str = ""  # why its trees may lack brackets

    def explain(self, parses: Parses) -> str:
        """A warning that points at the brackets which the best tree lacks."""
        missing = graft(parses.best(), parses.sentence.brackets or ())
        if not missing:
            return f"{self.trouble} all these brackets and tags; gave the nearest"
        named = ", ".join(map(str, missing[:_MOST_NAMED]))
        if len(missing) > _MOST_NAMED:
            named += f" and {len(missing) - _MOST_NAMED} more"
        rounds = {bracket.matched for bracket in missing}
        added = ", with the round brackets added" if True in rounds else ""
        return f"{self.trouble} {named}; gave the nearest tree{added}"


class ConstrainedPass:
    def __init__(self, first_pass: FirstPass) -> None:
        self.first_pass = first_pass
        self.matcher = Matcher(Labels(first_pass.skeleton.symbols))

    def forest(self, sentence: Sentence, beam: Beam) -> Outcome:
        first, brackets = self.first_pass, sentence.brackets or ()
        if len(sentence.words) > first.max_tokens:
            return Outcome(None, TOO_LARGE)
        automaton = self.matcher.automaton(len(sentence.words), brackets)
        if len(brackets) <= _MANY_BRACKETS and (
            forest := self._shortcut(sentence, automaton, beam)
        ):
            return Outcome(forest)
        scores = self._scores(sentence, 0)  # a bracket may need any tag
        problem = first.unsplit, first.skeleton.rules, automaton, *scores, first.root, beam.unsplit
        for penalty, trouble in ((0, ""), (_PENALTY, NO_TREE)):
            forest = constrained_forest(*problem, penalty, MAX_EDGES, MAX_CHART_BYTES)
            if forest is None:
                return Outcome(None, TOO_LARGE)
            if forest.node_count:
                return Outcome(forest, trouble)
        return Outcome(None, NO_TREE)

    def _scores(self, sentence: Sentence, tag_beam: float) -> tuple[Floats, Floats | None, Ints]:
        first, words = self.first_pass, sentence.words
        scores, entries = first.lexicon.score(words, sentence.tags, tag_beam)
        return scores, first.spans.scores(words, scores) if first.spans else None, entries

    def _shortcut(self, sentence: Sentence, automaton: Automaton, beam: Beam) -> Forest | None:
        """Restrict the vector chart's forest, which will do if the brackets are likely anyway.

        An edge's posterior among the trees with the brackets is at most its free one over their
        share of the weight.
        """
        first, length, open_spans = self.first_pass, len(sentence.words), automaton.open_spans()
        if np.count_nonzero(open_spans) <= _FEW_SPANS * length:
            return None
        scores, span_scores, entries = self._scores(sentence, beam.tags / _TAG_WIDENING)
        cells = Cells(first.unsplit, scores, span_scores, open_spans)
        free = prune_chart(cells, first.root, entries, beam.unsplit, MAX_EDGES)
        if not free or not free.node_count:
            return None
        forest = automaton.restrict(free)
        share = math.exp(forest.inside_outside() - cells.log_inside(first.root, 0, length))
        return forest if share >= _LEAST_SHARE else None
