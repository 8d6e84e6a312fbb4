"""What the words at a phrase's two ends, and its width, say for or against it.

The scores multiply into the unsplit grammar and make it a conditional random field, much as in
Hall et al. (2014). Its posteriors are sharp, so the first pass leaves small forests, and it errs
in other places than a latent grammar does, so it is worth a vote.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from parsekit.arrays import Floats, Hashes, Ints
from parsekit.latent._tags import with_tags
from parsekit.learn._linear import window_features
from parsekit.learn.attributes import COLUMNS, WITH_CLUSTERS, attribute_rows
from parsekit.learn.classifier import Classifier, compile_templates
from parsekit.learn.clusters import Clusters

# The templates are part of the model format: stored weights depend on their order.
# "later" and "earlier" are the nearest other tags on either side; "rank" stands for a width.
_ADDED = ["tag", "later", "earlier", "rank"]
_FIRST = [
    *("lower", "lower@-1", "lower@1", "lower@-2", "end3", "end3@-1", "shape@-1 shape"),
    *("tag", "tag@-1 tag", "tag@-1 tag tag@1", "tag@-2 tag@-1 tag", "tag tag@1 tag@2"),
    *("lower@-1 lower", "lower@-1 tag", "tag@-1 lower", "lower tag@1", "tag@-2 lower@-1"),
    *("lower@-2 lower", "tag later@1", "earlier@-1 tag@-1 tag", "tag@-1 tag later"),
]
_LAST = [
    *("lower", "lower@1", "lower@-1", "lower@2", "end3", "end3@1", "shape shape@1"),
    *("tag", "tag tag@1", "tag@-1 tag tag@1", "tag tag@1 tag@2", "tag@1 tag@2 tag@3"),
    *("lower lower@1", "tag lower@1", "lower tag@1", "tag@-1 lower", "lower@1 tag@2"),
    *("lower@1 lower@2", "tag@1 later@2", "earlier tag tag@1", "tag tag@1 later@1"),
]
_FIRST_CLUSTERS = ["twig", "twig@-1", "cluster", "cluster@-1", "branch@-1 branch", "twig@-1 tag"]
_LAST_CLUSTERS = ["twig", "twig@1", "cluster", "cluster@1", "branch branch@1", "tag twig@1"]
_WIDTHS = [1, 2, 3, 4, 5, 7, 10, 14, 20, 28, 40]  # where each rank begins
_RANKS = np.searchsorted(_WIDTHS, np.arange(_WIDTHS[-1]) + 1, "right").astype(np.uint32)


def _templates(first: list[str], last: list[str], columns: list[str]) -> Ints:
    width = ["rank"] * len(first)  # all but one are blanked, and just fill the row
    return compile_templates(first + last + width, columns + _ADDED)


_PLAIN = _templates(_FIRST, _LAST, COLUMNS)
_CLUSTERED = _templates(_FIRST + _FIRST_CLUSTERS, _LAST + _LAST_CLUSTERS, WITH_CLUSTERS)


def span_features(words: Sequence[str], tag_scores: Floats, clusters: Clusters | None) -> Hashes:
    """Three rows for each position: for a first token, a last token and a width."""
    attributes = with_tags(attribute_rows(words, clusters), tag_scores, _RANKS)
    features = window_features(attributes, _CLUSTERED if clusters else _PLAIN)
    size = features.shape[1] // 3
    features[:, 1 - size :] = 0
    return features.reshape(-1, size)


@dataclass(frozen=True)
class SpanModel:
    classifier: Classifier  # its classes are the phrase symbols
    clusters: Clusters | None = None

    def scores(self, words: Sequence[str], tag_scores: Floats) -> Floats:
        return self.classifier.scores(span_features(words, tag_scores, self.clusters))
