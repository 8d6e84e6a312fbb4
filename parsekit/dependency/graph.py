"""The graph-based parser: prune the arcs, score their factors, and find the best tree."""

from collections.abc import Callable, Sequence
from dataclasses import fields
from typing import ClassVar

import numpy as np

from parsekit.archive import Archive, Arrays
from parsekit.arrays import Floats, Hashes, Ints
from parsekit.dependency._chart import Chart
from parsekit.dependency._features import Tokens, factor_features, factor_scores
from parsekit.dependency._graph import Graph
from parsekit.dependency._trees import rearrange
from parsekit.dependency.corpus import Arcs, Example
from parsekit.dependency.factors import DEPENDENT, HEAD, LABEL
from parsekit.dependency.first_order import FOLDS, FirstOrder
from parsekit.dependency.model import DependencyParser
from parsekit.dependency.pruner import Pruner, best_of, with_gold
from parsekit.dependency.settings import FACTORS, GraphSettings
from parsekit.learn.folds import fit_jackknifed
from parsekit.learn.model import STACKING
from parsekit.learn.online import OnlineLearner

# A sentence that needs more steps in the chart, or more factors, keeps fewer arcs for each word.
_MAX_WORK, _MAX_FACTORS = 2e8, 1_000_000
_FEWER_ARCS = (None, 5, 3, 2)


class GraphParser(DependencyParser):
    type = "graph"
    settings_class: ClassVar = GraphSettings
    options = (*(field.name for field in fields(GraphSettings)), *STACKING, "clusters")

    settings: GraphSettings
    pruner: Pruner

    @staticmethod
    def kinds(settings: GraphSettings) -> list[str]:
        return ["head", "label", "arc", "crossing", *filter(settings.has, FACTORS[1:])]

    @property
    def first_order(self) -> FirstOrder:
        return self.pruner.heads

    def search(self, tokens: Tokens) -> Arcs:
        graph, chart = self._fitting(tokens.length, self.pruner.candidates(tokens))
        scores = factor_scores(tokens, self.templates, graph.factors(), self.table)
        arcs = graph.arcs[_best_tree(graph, chart, scores)]
        return Arcs(arcs[:, HEAD], arcs[:, LABEL])

    def _fitting(self, length: int, arcs: Ints, gold: Arcs | None = None) -> tuple[Graph, Chart]:
        """The graph of as many of the arcs as the limits allow, or else a first-order one."""
        factors = [self.settings.has(factor) for factor in FACTORS[1:]]
        for count in _FEWER_ARCS:
            arcs = best_of(arcs, count) if count else arcs
            chosen = arcs if gold is None else with_gold(arcs, gold)
            chosen = chosen[np.lexsort((chosen[:, DEPENDENT], chosen[:, HEAD]))]
            graph = Graph(length, chosen, *factors)
            chart = Chart(graph)
            if chart.work <= _MAX_WORK and graph.size <= _MAX_FACTORS:
                return graph, chart
        graph = Graph(length, chosen, False, False, False)
        return graph, Chart(graph)

    def lessons(
        self, examples: Sequence[Example], jobs: int | None
    ) -> Callable[[int, OnlineLearner], None]:
        self.pruner, candidates = fit_jackknifed(
            examples,
            lambda chosen: Pruner.train(chosen, self.templates, self.allowed),
            lambda pruner, example: pruner.candidates(example.tokens),
            FOLDS,
            jobs,
        )
        return lambda number, learner: self._learn(examples[number], candidates[number], learner)

    def _learn(self, example: Example, candidates: Ints, learner: OnlineLearner) -> None:
        """Decode with a head start for wrong arcs, so that the right ones must win by a margin."""
        tokens, gold, _ = example
        graph, chart = self._fitting(tokens.length, candidates, gold)
        arcs, factors = graph.arcs, graph.factors()
        words = arcs[:, DEPENDENT] - 1
        costs = np.maximum(
            arcs[:, HEAD] != gold.heads[words], 0.5 * (arcs[:, LABEL] != gold.labels[words])
        )
        scores = factor_scores(tokens, self.templates, factors, learner.table)
        scores[: len(arcs)] += costs
        tree = _best_tree(graph, chart, scores)
        if not (loss := costs[tree].sum()):
            return
        right = np.flatnonzero(costs == 0).astype(np.int32)
        places = graph.places(right[words[right].argsort()]), graph.places(tree)
        counts = np.subtract(*(np.bincount(found, minlength=graph.size) for found in places))

        def slots(counts: Ints) -> Hashes:
            more = np.flatnonzero(counts > 0)
            features = factor_features(tokens, self.templates, factors[more.repeat(counts[more])])
            found: Hashes = features[features != 0] & learner.mask
            return found

        learner.update(slots(counts), slots(-counts), loss)

    def own_arrays(self) -> Arrays:
        return self.pruner.arrays()

    def load_own(self, archive: Archive) -> None:
        self.pruner = Pruner.load(archive, self.templates, self.allowed)


def _best_tree(graph: Graph, chart: Chart, scores: Floats) -> Ints:
    tree = chart.best(scores)
    assert tree is not None, "the candidates hold the first-order tree"
    rearrange(graph, scores, tree)
    return tree
