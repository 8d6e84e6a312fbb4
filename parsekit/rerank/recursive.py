"""The reranker with a recursive neural network (Le, Zuidema and Scha 2013)."""

import logging
from dataclasses import asdict
from typing import Any, NamedTuple

import numpy as np

from parsekit.archive import Archive, Arrays
from parsekit.arrays import Doubles, Ints
from parsekit.errors import StrPath, UsageError
from parsekit.learn.clusters import Clusters, stored_clusters
from parsekit.rerank import network
from parsekit.rerank.branching import HEIGHT, Batch, Graph, below, binarized, with_words
from parsekit.rerank.examples import Example, Examples, Outcomes, hold_out
from parsekit.rerank.histograms import BINNINGS, GRADES, HEIGHTS, fit_ranker, histograms
from parsekit.rerank.lists import Candidates
from parsekit.rerank.model import Reranker
from parsekit.rerank.settings import RecursiveSettings
from parsekit.rerank.vectors import Vectors, learn_vectors, read_vectors

log = logging.getLogger("parsekit")

_TAUGHT = 10  # candidates of a list that the network learns from
_WORD_SIZE = 50  # of a learnt vector


class _Encoded(NamedTuple):
    words: list[str]
    graph: Graph  # of all the candidates
    scores: Doubles
    counts: Ints
    lesson: network.Lesson


class RecursiveReranker(Reranker):
    type = "recursive"
    options = ("vectors", "size", "epochs", "seed", "clusters")

    def __init__(
        self,
        settings: dict[str, Any],
        record: dict[str, Any],
        labels: list[str],
        vectors: Vectors,
        weights: Arrays,  # the network's, and under "ranker" those of `_features`
    ) -> None:
        super().__init__(settings, record, vectors.clusters)
        self._labels = {label: number for number, label in enumerate(labels, 1)}
        self._vectors, self._weights = vectors, weights

    def scores(self, candidates: Candidates) -> Doubles:
        graph, words = binarized(candidates, self._labels), candidates.packing.words
        features = _features(self._weights, self._vectors, words, graph, candidates.scores)
        scores: Doubles = features @ self._weights["ranker"]
        return scores

    @classmethod
    def train(
        cls,
        examples: Examples,
        dev: Examples | None,
        vectors: StrPath | None = None,
        clusters: Clusters | None = None,
        **options: Any,
    ) -> "RecursiveReranker":
        settings, labels = RecursiveSettings(**options), dict[str, int]()
        if vectors is not None and clusters:
            raise UsageError(
                "clusters help to learn word vectors, so they do not go with --vectors"
            )
        if vectors is not None:
            open(vectors, "rb").close()  # fails now rather than after the lists are read
        lists = [_encode(example, labels, learn=True) for example in examples]
        tuning = [_encode(example, labels, learn=False) for example in dev or ()]
        examples.warn_if_seen(dev)
        text = [each.words for each in lists]
        if vectors is None:
            words = learn_vectors(text, _WORD_SIZE, clusters)
        else:
            words = read_vectors(vectors, {word for sentence in text for word in sentence})
        # The ranker must see how the network does on sentences that are new to it.
        lists, ranked = hold_out(lists, examples.name)
        if dev is None:
            lists, tuning = hold_out(lists, examples.name)
        weights = _train_network(lists, words, len(labels) + 1, settings)
        weights["ranker"], scores = _train_ranker(weights, words, ranked, tuning)
        given = {**asdict(settings), "vectors": "learnt" if vectors is None else "given"}
        return cls(given, {"data": examples.facts(), **scores}, list(labels), words, weights)

    def contents(self) -> tuple[dict[str, Any], Arrays]:
        facts = {**self.facts(), "labels": list(self._labels), "words": self._vectors.words}
        return facts, {**self._weights, "vectors": self._vectors.table.astype(np.float16)}

    @classmethod
    def from_archive(cls, archive: Archive) -> "RecursiveReranker":
        facts = archive.facts
        labels, words = (list(map(str, facts[name])) for name in ("labels", "words"))
        table = archive.array("vectors", np.float16, len(words) + 2, None).astype(np.float32)
        shapes = network.shapes(int(facts["settings"]["size"]), table.shape[1], len(labels) + 1)
        weights = {name: archive.array(name, np.float32, *shape) for name, shape in shapes.items()}
        weights["ranker"] = archive.array("ranker", np.float64, 1 + HEIGHTS * GRADES)
        vectors = Vectors(words, table, stored_clusters(archive))
        return cls(facts["settings"], facts["record"], labels, vectors, weights)


def _encode(example: Example, labels: dict[str, int], learn: bool) -> _Encoded:
    """A subtree is right if the gold tree has it too, which makes them one node of the graph."""
    candidates, gold, counts, weight = example
    taught = Candidates([(0, tree) for tree in (*candidates.trees[:_TAUGHT], gold)])
    if learn:
        for node in taught.packing.nodes:
            labels.setdefault(node.label, len(labels) + 1)
    graph = binarized(taught, labels)
    importance = np.sqrt(below(graph, graph.roots.tolist()), dtype=np.float32) * weight
    importance[graph.nodes[:, HEIGHT] == 0] = 0
    lesson = network.Lesson(graph, below(graph, [graph.roots[-1]]) > 0, importance)
    words = candidates.packing.words
    return _Encoded(words, binarized(candidates, labels), candidates.scores, counts, lesson)


def _features(
    weights: Arrays, vectors: Vectors, words: list[str], graph: Graph, scores: Doubles
) -> Doubles:
    """[candidate, the parser's score and the histogram]."""
    batch = Batch([with_words(graph, vectors.rows(words))])
    chances = network.Pass(weights, vectors.table, batch).scores
    return np.column_stack([scores, histograms(batch, chances)])


def _train_network(
    lists: list[_Encoded], vectors: Vectors, labels: int, settings: RecursiveSettings
) -> Arrays:
    random = np.random.default_rng(settings.seed)
    weights = network.initial(settings.size, vectors.table.shape[1], labels, random)
    lessons = [
        each.lesson._replace(graph=with_words(each.lesson.graph, vectors.rows(each.words)))
        for each in lists
    ]
    losses = network.learn(weights, vectors.table, lessons, settings.epochs, random)
    for epoch, loss in enumerate(losses, 1):
        log.info("epoch %d: loss %.4f", epoch, loss)
    return weights


def _train_ranker(
    weights: Arrays, vectors: Vectors, ranked: list[_Encoded], tuning: list[_Encoded]
) -> tuple[Doubles, dict[str, float]]:
    """The ranker whose bins do best on the tuning lists, and the scores there."""

    def table(lists: list[_Encoded]) -> tuple[Doubles, Outcomes]:
        rows = [_features(weights, vectors, each.words, each.graph, each.scores) for each in lists]
        return np.concatenate(rows), Outcomes([each.counts for each in lists])

    training, (features, outcomes) = table(ranked), table(tuning)
    log.info("the parser: %.2f F1", outcomes.first_best_f1)
    results = []
    for heights, grades in BINNINGS:
        ranker = fit_ranker(*training, heights, grades)
        results.append((outcomes.f1(features @ ranker), ranker))
        log.info("%d heights and %d grades: %.2f F1", heights, grades, results[-1][0])
    f1, ranker = max(results, key=lambda result: result[0])
    return ranker, {"dev_f1": f1, "parser_f1": outcomes.first_best_f1}
