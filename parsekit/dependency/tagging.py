"""Predict full tags in two passes.

The first pass guesses each word's part of speech. The second also sees its neighbours' guesses,
and scores each part of a tag apart, so that a rare tag profits from the common ones that it
resembles. The result is the tag of the treebank whose parts are likeliest together.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from parsekit.archive import Archive, Arrays
from parsekit.arrays import Floats, Hashes, Ints
from parsekit.dependency._tags import best_tags, rivals
from parsekit.dependency.tagset import Tag, Tagset
from parsekit.learn._linear import window_features
from parsekit.learn.attributes import COLUMNS, WITH_CLUSTERS, attribute_rows
from parsekit.learn.classifier import Classifier, Learner, compile_templates, shuffled_batches
from parsekit.learn.clusters import Clusters, facts_of, stored_clusters
from parsekit.learn.folds import fit_jackknifed
from parsekit.learn.tagger import OF_CLUSTERS, TEMPLATES, Tagger, word_dropout

# The templates are part of the model format: stored weights depend on their order.
_OF_THE_GUESSES = [
    *("guess", "guess doubt", "guess@-1", "guess@1", "guess@-2", "guess@2"),
    *("guess@-1 guess@1", "guess@-2 guess@-1", "guess@1 guess@2", "guess@1 doubt@1"),
    *("guess@-1 guess doubt", "guess doubt guess@1", "guess@-1 guess guess@1"),
    *("guess@-1 lower", "lower guess@1", "lower guess@1 guess@2", "guess@-2 guess@-1 lower"),
    *("guess@-3 guess@-2 guess@-1", "guess@1 guess@2 guess@3", "guess@-1 end2", "guess end2"),
]
_GUESSES = ["guess", "doubt"]
_PLAIN = compile_templates(TEMPLATES + _OF_THE_GUESSES, COLUMNS + _GUESSES)
_CLUSTERED = compile_templates(TEMPLATES + _OF_THE_GUESSES + OF_CLUSTERS, WITH_CLUSTERS + _GUESSES)
_FOLDS, _EPOCHS, _RATE = 4, 3, 0.08
_ROWS_A_STEP = 100
_DOUBT = 2.5  # in nats: how far behind the best a second guess may be


class Tagging(NamedTuple):
    tags: Ints  # numbers in the tagset
    doubts: Ints  # 1 plus the next best coarse tag, or 0 if that is unlikely


class _Parts:
    """All the parts' values, side by side as the classes of one classifier."""

    def __init__(self, tagset: Tagset) -> None:
        parts = np.array(tagset.parts())
        self.sizes = parts.max(axis=1) + 1
        self.starts = self.sizes.cumsum() - self.sizes
        self.of_tags = np.ascontiguousarray(parts.T + self.starts, np.int32)  # [tag, part]
        self.count = int(self.sizes.sum())

    def gradients(self, scores: Floats, tags: Ints) -> Floats:
        """Of the summed log losses of all parts."""
        best = np.maximum.reduceat(scores, self.starts, axis=1)
        odds: Floats = np.exp(scores - best.repeat(self.sizes, axis=1))
        odds /= np.add.reduceat(odds, self.starts, axis=1).repeat(self.sizes, axis=1)
        odds[np.arange(len(tags))[:, None], self.of_tags[tags]] -= 1
        return odds


class FullTagger:
    def __init__(self, tagset: Tagset, first: Tagger, second: Classifier) -> None:
        self.tagset, self.first, self.second = tagset, first, second
        self._parts, self.clusters = _Parts(tagset), first.clusters

    @classmethod
    def train(
        cls,
        tagset: Tagset,
        sentences: list[list[str]],
        tags: list[Ints],
        weights: Floats,
        clusters: Clusters | None,
        jobs: int | None,
    ) -> tuple["FullTagger", list[Tagging]]:
        """The tagger, and each sentence as a tagger that has not seen it tags it."""
        forms: dict[str, int] = {}
        words = [
            np.array([forms.setdefault(word, len(forms)) for word in sentence], np.int32)
            for sentence in sentences
        ]
        parts, numbers = _Parts(tagset), range(len(sentences))

        def joined(arrays: Sequence[Ints | Hashes], chosen: list[int]) -> Ints:
            return np.concatenate([arrays[number] for number in chosen])

        def fit_first(chosen: list[int]) -> Tagger:
            owners = np.arange(len(chosen), dtype=np.int32).repeat([len(words[n]) for n in chosen])
            answers, classes = tagset.fine[joined(tags, chosen)], int(tagset.fine.max()) + 1
            tokens = list(forms), joined(words, chosen), owners, answers
            return Tagger.train(*tokens, classes, clusters, weights[chosen])

        first, features = fit_jackknifed(
            numbers, fit_first, lambda tagger, n: _features(tagger, sentences[n]), _FOLDS, jobs
        )

        def fit_second(chosen: list[int]) -> FullTagger:
            table = np.concatenate([features[number] for number in chosen])
            each = weights[chosen].repeat([len(words[n]) for n in chosen])
            second = _fit_parts(parts, table, joined(words, chosen), joined(tags, chosen), each)
            return cls(tagset, first, second)

        return fit_jackknifed(
            numbers, fit_second, lambda tagger, n: tagger._decide(features[n]), _FOLDS, jobs
        )

    def tag(self, words: list[str], given: list[list[int]] | None = None) -> Tagging:
        """`given` lists for each word the tags to choose from; an empty list leaves it free."""
        return self._decide(_features(self.first, words), given)

    def _decide(self, features: Hashes, given: list[list[int]] | None = None) -> Tagging:
        scores = self.second.scores(features)
        allowed = None
        if given:
            allowed = np.zeros((len(given), len(self.tagset.tags)), np.uint8)
            for word, choices in enumerate(given):
                allowed[word, choices or slice(None)] = 1
        tags = best_tags(scores, self._parts.of_tags, allowed)
        doubts = rivals(scores[:, : self._parts.sizes[0]], self.tagset.coarse[tags], _DOUBT)
        if given:
            doubts[[bool(choices) for choices in given]] = 0
        return Tagging(tags, doubts)

    def contents(self) -> tuple[dict[str, object], Arrays]:
        facts: dict[str, object] = {"tags": self.tagset.tags, "tag_counts": self.tagset.counts}
        facts |= facts_of(self.clusters)
        return facts, self.first.classifier.arrays("guesses") | self.second.arrays("tags")

    @classmethod
    def load(cls, archive: Archive) -> "FullTagger":
        tags = [Tag(*map(str, tag)) for tag in archive.facts["tags"]]
        tagset = Tagset(tags, list(map(int, archive.facts["tag_counts"])))
        first = Classifier.load(archive, "guesses", int(tagset.fine.max()) + 1)
        second = Classifier.load(archive, "tags", _Parts(tagset).count)
        return cls(tagset, Tagger(first, stored_clusters(archive)), second)


def _features(first: Tagger, words: list[str]) -> Hashes:
    scores, rows = first.scores(words), attribute_rows(words, first.clusters)
    columns = np.empty((len(words), rows.shape[1] + len(_GUESSES)), np.uint32)
    guesses = scores.argmax(axis=1).astype(np.int32)
    columns[:, :-2] = rows
    columns[:, -2], columns[:, -1] = guesses + 1, rivals(scores, guesses, _DOUBT)
    return window_features(columns, _CLUSTERED if first.clusters else _PLAIN)


def _fit_parts(
    parts: _Parts, features: Hashes, words: Ints, tags: Ints, weights: Floats
) -> Classifier:
    learner, random = Learner(features.size * 4, parts.count, _RATE), np.random.default_rng(0)
    dropout = word_dropout(words, features.shape[1])
    for rows in shuffled_batches(len(tags), _EPOCHS, random):
        thinned, answers = features[rows] * ~dropout(rows, random), tags[rows]
        for start in range(0, len(rows), _ROWS_A_STEP):
            step = slice(start, start + _ROWS_A_STEP)
            gradients = parts.gradients(learner.scores(thinned[step]), answers[step])
            learner.descend(thinned[step], gradients * weights[rows[step], None])
    return learner.classifier()
