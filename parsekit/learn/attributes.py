"""The hashed facts about a word that classifiers make their features of."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from parsekit.arrays import Hashes
from parsekit.learn._attributes import hash_attributes
from parsekit.learn.clusters import COLUMNS as CLUSTER_COLUMNS
from parsekit.learn.clusters import Clusters
from parsekit.learn.words import form_of, shape_of

COLUMNS = [
    *("form", "lower", "shape", "length"),
    *("end1", "end2", "end3", "end4", "end5"),
    *("begin1", "begin2", "begin3", "begin4"),
]
WITH_CLUSTERS = [*COLUMNS, *CLUSTER_COLUMNS]


@lru_cache(maxsize=1 << 15)
def _attributes(word: str) -> bytes:
    form = form_of(word)
    return hash_attributes(form, shape_of(form))


def attribute_rows(words: Sequence[str], clusters: Clusters | None = None) -> Hashes:
    """A row of COLUMNS for each word, and then the columns of its clusters."""
    rows = np.frombuffer(b"".join(map(_attributes, words)), np.uint32).reshape(len(words), -1)
    return np.concatenate([rows, clusters.rows(words)], axis=1) if clusters else rows
