"""The features in which the candidates of a list differ."""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from parsekit.arrays import Doubles, Hashes, Ints, owners, sums
from parsekit.forest.candidates import shares
from parsekit.learn.classifier import hashed
from parsekit.learn.clusters import Clusters
from parsekit.learn.words import form_of, shape_of
from parsekit.rerank._parts import Parts, differences
from parsekit.rerank.lists import Candidates
from parsekit.rerank.templates import ATTRIBUTES, Templates

_VOTE_GRADES = np.array([0.01, 0.03, 0.07, 0.15, 0.25, 0.37, 0.5, 0.63, 0.75, 0.85, 0.93, 0.98])


class Features(NamedTuple):
    """Two sparse matrices by rows. Their product is [candidate, feature], less its first row."""

    part_offsets: Ints  # [candidate]
    parts: Ints
    counts: Ints
    feature_offsets: Ints  # [part]
    features: Hashes

    def scores(self, weights: Doubles) -> Doubles:
        """For each candidate, given a weight for each item of `features`."""
        of_parts = sums(owners(self.feature_offsets), weights, len(self.feature_offsets) - 1)
        terms = self.counts * of_parts[self.parts]
        return sums(owners(self.part_offsets), terms, len(self.part_offsets) - 1)


def extract(
    candidates: Candidates, templates: Templates, clusters: Clusters | None = None
) -> Features:
    """A part is hashed once for all candidates, and not at all if each has it equally often."""
    parts = cut(candidates)
    _, examples, numbers = np.unique(parts.keys, return_index=True, return_inverse=True)
    offsets, columns, counts = differences(
        candidates.packing, parts.offsets, numbers.astype(np.int32), len(examples)
    )
    kept = templates.used[parts.rows[examples, 0]][columns]
    offsets = np.append(0, kept.cumsum())[offsets].astype(np.int32)
    varying = np.zeros(len(examples), bool)
    varying[columns[kept]] = True
    renumbered = (varying.cumsum(dtype=np.int32) - 1)[columns[kept]]
    hashes = templates.features(parts.rows[examples[varying]], attributes(candidates, clusters))
    return Features(offsets, renumbered, counts[kept], *hashes)


def cut(candidates: Candidates) -> Parts:
    governors = None
    if candidates.dependencies is not None:
        heads = (min(head or 0, len(candidates.leaves)) for head in candidates.dependencies.heads())
        governors = np.fromiter(heads, np.int32) - 1
    votes = _votes(candidates)
    return Parts(candidates.packing, candidates.heads, votes, candidates.punctuation, governors)


def _votes(candidates: Candidates) -> Ints:
    """For each subtree, a grade of the share of the list that has its top constituent."""
    packing = candidates.packing
    weights = shares(candidates.scores, 1)[owners(packing.member_offsets)]
    constituents = np.unique(packing.constituents, return_inverse=True)[1]
    votes = sums(constituents[packing.members], weights)
    return _VOTE_GRADES.searchsorted(votes.round(9)[constituents]).astype(np.int32)


def attributes(candidates: Candidates, clusters: Clusters | None = None) -> Hashes:
    """[token, attribute]."""
    table = np.zeros((len(candidates.leaves), len(ATTRIBUTES)), np.uint32)
    table[:, :3] = [_spelling(word) for word in candidates.packing.words]
    table[:, 3] = np.where(candidates.punctuation, table[:, 0], 1)
    table[:, 4] = [hashed(leaf.label) for leaf in candidates.leaves]
    if candidates.dependencies is not None:
        rows = candidates.dependencies.tokens()
        table[:, 5:7] = [(hashed(row.tag), hashed(row.deprel)) for row in rows]
    if clusters:
        table[:, 7:] = clusters.rows(candidates.packing.words)
    return table


@lru_cache(maxsize=1 << 15)
def _spelling(word: str) -> tuple[int, int, int]:
    form = form_of(word)
    return hashed(form.lower()), hashed(form.lower()[-3:]), hashed(shape_of(form))


def look_up(keys: Hashes, features: Hashes) -> tuple[Any, Any]:
    """The place of each feature among the sorted keys, and whether it is there."""
    if not len(keys):
        return np.zeros(len(features), int), np.zeros(len(features), bool)
    places = keys.searchsorted(features).clip(max=len(keys) - 1)
    return places, keys[places] == features
