"""Turn a tagged sentence into the arrays that features are made of."""

from collections import Counter
from collections.abc import Iterable

import numpy as np

from parsekit.arrays import Hashes
from parsekit.dependency._features import LAYOUT, Tokens
from parsekit.dependency.evidence import Evidence
from parsekit.dependency.tagging import Tagging
from parsekit.dependency.tagset import Tagset
from parsekit.learn import attributes
from parsekit.learn.classifier import hashed
from parsekit.learn.clusters import COLUMNS as CLUSTER_COLUMNS
from parsekit.learn.clusters import Clusters

FEATURES = 6  # of a word's morphology that have columns of their own: the most informative
COLUMNS = [
    *("word", "stem", "end", "shape"),
    *("tag", "pos", "feats", *(f"m{number}" for number in range(FEATURES)), "guess"),
    *("word-1", "tag-1", "pos-1", "word+1", "tag+1", "pos+1", "pos-2", "pos+2"),
    *("phrase", "above", "place"),
    *CLUSTER_COLUMNS,
]
_SPELLING = [attributes.COLUMNS.index(name) for name in ("lower", "begin4", "end2", "shape")]
_WORD, _TAG, _POS, _GUESS, _BEFORE, _AFTER, _FAR, _STACKED = map(
    COLUMNS.index, ("word", "tag", "pos", "guess", "word-1", "word+1", "pos-2", "phrase")
)
_CLUSTERS = COLUMNS.index(CLUSTER_COLUMNS[0])
_ROOT, _UNKNOWN = 0xFFFFFFFF, 1
_NO_NODES = np.zeros((0, 4), np.int32)


def vocabulary_of(words: Iterable[str]) -> Hashes:
    """The sorted hashes of the words that occur more than once. The others stand in for all
    that training has not seen."""
    counts = Counter(attributes.attribute_rows(list(words))[:, _SPELLING[0]].tolist())
    return np.array(sorted({_ROOT, *(word for word in counts if counts[word] > 1)}), np.uint32)


class Encoder:
    def __init__(self, tagset: Tagset, vocabulary: Hashes, clusters: Clusters | None) -> None:
        self.vocabulary, self._clusters = vocabulary, clusters
        features = tagset.features[:FEATURES]
        features += [0 * tagset.coarse] * (FEATURES - len(features))
        feats = np.array([hashed(tag.feats) for tag in tagset.tags])
        columns = [tagset.fine + 1, tagset.coarse + 1, feats, *features]
        self._of_tags = np.column_stack(columns).astype(np.uint32)
        self._morphology = 32 ** np.arange(FEATURES) @ np.array(features).clip(max=31)
        self._watched = tagset.coarse[:, None] == np.arange(LAYOUT["watched"])

    def encode(self, words: list[str], tagging: Tagging, evidence: Evidence | None) -> Tokens:
        length, tags = len(words), tagging.tags
        rows = np.zeros((length + 3, len(COLUMNS)), np.uint32)
        own = rows[1 : length + 1]
        own[:, :_TAG] = attributes.attribute_rows(words)[:, _SPELLING]
        known = self.vocabulary.take(self.vocabulary.searchsorted(own[:, _WORD]), mode="clip")
        own[known != own[:, _WORD], _WORD] = _UNKNOWN
        own[:, _TAG:_GUESS] = self._of_tags[tags]
        own[:, _GUESS] = own[:, _POS] + (tagging.doubts << 12)
        rows[0] = _ROOT
        seen = rows[:, [_WORD, _TAG, _POS]]
        own[:, _BEFORE : _BEFORE + 3], own[:, _AFTER : _AFTER + 3] = seen[:length], seen[2:-1]
        own[1:, _FAR], own[:, _FAR + 1] = seen[: length - 1, 2], seen[3:, 2]
        if evidence is not None:
            own[:, _STACKED:_CLUSTERS] = evidence.columns
        if self._clusters:
            own[:, _CLUSTERS:] = self._clusters.rows(words)
        counts = np.zeros((length + 1, self._watched.shape[1]), np.int32)
        self._watched[tags].cumsum(axis=0, out=counts[1:])
        morphology = np.zeros(length + 3, np.int32)
        morphology[1 : length + 1] = self._morphology[tags]
        return Tokens(rows, counts, morphology, _NO_NODES if evidence is None else evidence.nodes)
