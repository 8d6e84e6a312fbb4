"""The first pass of a sentence with brackets, which prunes only among the trees that have them."""

import math
from typing import NamedTuple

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
_BLIND_WIDENING, _MOST_WIDENING = 1e3, 1e6
_EDGES_FOR_A_SPAN = 300  # beyond which the chart of states is the faster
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
        remedy = {True: "added what is round to the nearest tree", False: "gave the nearest tree"}
        return f"{self.trouble} {named}; {remedy[True in rounds]}"


class ConstrainedPass:
    def __init__(self, first_pass: FirstPass) -> None:
        self.first_pass = first_pass
        self.matcher = Matcher(Labels(first_pass.skeleton.symbols))

    def forest(self, sentence: Sentence, beam: Beam) -> Outcome:
        """No tag is pruned beforehand, since a bracket may need any."""
        first, words = self.first_pass, sentence.words
        if len(words) > first.max_tokens:
            return Outcome(None, TOO_LARGE)
        automaton = self.matcher.automaton(len(words), sentence.brackets or ())
        scores, entries = first.lexicon.score(words, sentence.tags, 0)
        span_scores = first.spans.scores(words, scores) if first.spans else None
        if forest := self._shortcut(automaton, scores, span_scores, entries, beam):
            return Outcome(forest)
        problem = first.unsplit, first.skeleton.rules, automaton, scores, span_scores, entries
        for penalty, trouble in ((0, ""), (_PENALTY, NO_TREE)):
            forest = constrained_forest(
                *problem, first.root, beam.unsplit, penalty, MAX_EDGES, MAX_CHART_BYTES
            )
            if forest is None:
                return Outcome(None, TOO_LARGE)
            if forest.node_count:
                return Outcome(forest, trouble)
        return Outcome(None, NO_TREE)

    def _shortcut(
        self,
        automaton: Automaton,
        scores: Floats,
        span_scores: Floats | None,
        entries: Ints,
        beam: Beam,
    ) -> Forest | None:
        """Restrict the vector chart's forest, which will do unless the brackets are most unlikely.

        An edge's posterior among the trees with the brackets is at most its free one over their
        share of the weight, so a small share calls for a beam that is wider by as much.
        """
        first, open_spans = self.first_pass, automaton.open_spans()
        if (spans := int(open_spans.sum())) <= _FEW_SPANS * len(scores):
            return None
        cells = Cells(first.unsplit, scores, span_scores, open_spans)
        total, widening = cells.log_inside(first.root, 0, len(scores)), 1.0
        while widening <= _MOST_WIDENING:
            limit = MAX_EDGES if widening == 1 else _EDGES_FOR_A_SPAN * spans
            free = prune_chart(cells, first.root, entries, beam.unsplit / widening, limit)
            if not free or not free.node_count:
                break
            forest = automaton.restrict(free)
            share = math.exp(forest.inside_outside() - total)
            if share * widening >= _LEAST_SHARE:
                forest.prune(beam.unsplit)
                return forest
            widening = 2 * _LEAST_SHARE / share if share else widening * _BLIND_WIDENING
        return None
