"""How likely each tag is for a token, from its spelling and its neighbours."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from parsekit.arrays import Floats, Ints
from parsekit.learn._linear import window_features
from parsekit.learn.attributes import COLUMNS, WITH_CLUSTERS, attribute_rows
from parsekit.learn.classifier import Classifier, Dropout, compile_templates
from parsekit.learn.clusters import Clusters

# The templates are part of the model format: stored weights depend on their order.
_OF_THE_WORD = ["form", "lower", "lower@-1 lower", "lower lower@1", "lower end2@1", "end2@-1 lower"]
_OF_ITS_SPELLING = [
    *("", "shape", "shape length", "shape end2", "shape@-1 shape", "shape shape@1"),
    *("end1", "end2", "end3", "end4", "end5", "begin1", "begin2", "begin3", "begin4"),
]
_OF_ITS_CONTEXT = [
    *("lower@-1", "lower@1", "lower@-2", "lower@2", "end3@-1", "end3@1", "end2@-1", "end2@1"),
    *("lower@-1 end2", "end2 lower@1", "lower@-2 lower@-1", "lower@1 lower@2"),
]
TEMPLATES = _OF_THE_WORD + _OF_ITS_SPELLING + _OF_ITS_CONTEXT
OF_CLUSTERS = [
    *("branch", "twig", "cluster", "branch shape", "twig end2", "cluster@-1", "cluster@1"),
    *("twig@-1", "twig@1", "branch@-1 branch", "branch branch@1", "lower@-1 twig", "twig lower@1"),
]
_PLAIN = compile_templates(TEMPLATES, COLUMNS)
_CLUSTERED = compile_templates(TEMPLATES + OF_CLUSTERS, WITH_CLUSTERS)
_REACH = 2  # the largest offset of any template
_EPOCHS, _RATE = 4, 0.13
_DROPOUT = 20  # percent of the features


def word_dropout(words: Ints, templates: int) -> Dropout:
    """For features whose templates begin with TEMPLATES."""
    frequency = np.bincount(words)[words]

    def dropout(rows: Ints, random: "np.random.Generator") -> NDArray[np.bool_]:
        dropped = random.integers(100, size=(len(rows), templates), dtype=np.uint8) < _DROPOUT
        # Rare words often play unknown ones, so that their spelling and context must do.
        unknown = random.random(len(rows)) < 1 / (1 + frequency[rows])
        dropped[unknown, : len(_OF_THE_WORD)] = True
        return dropped

    return dropout


@dataclass(frozen=True)
class Tagger:
    classifier: Classifier
    clusters: Clusters | None = None

    @classmethod
    def train(
        cls,
        forms: Sequence[str],
        words: Ints,
        sentences: Ints,
        tags: Ints,
        classes: int,
        clusters: Clusters | None = None,
        weights: Floats | None = None,  # [sentence]
    ) -> "Tagger":
        """Learn from tokens, each given by its number in `forms`, its sentence and its tag."""
        places = np.arange(len(words)) + _REACH * sentences  # blank rows keep sentences apart
        rows = attribute_rows(forms, clusters)
        attributes = np.zeros((places[-1] + 1, rows.shape[1]), np.uint32)
        attributes[places] = rows[words]
        features = window_features(attributes, _CLUSTERED if clusters else _PLAIN)[places]
        dropout = word_dropout(words, features.shape[1])
        each = None if weights is None else weights[sentences]
        return cls(
            Classifier.train(features, tags, classes, dropout, _EPOCHS, _RATE, each), clusters
        )

    def scores(self, words: Sequence[str]) -> Floats:
        """Log-probabilities [token, tag] for a sentence, up to a constant for each token."""
        rows, templates = (
            attribute_rows(words, self.clusters),
            _CLUSTERED if self.clusters else _PLAIN,
        )
        return self.classifier.scores(window_features(rows, templates))
