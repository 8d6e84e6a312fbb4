"""Small steps between the tagger and the chart, which NumPy would take with the GIL held."""

from libc.math cimport INFINITY, expf, logf
from libc.stdint cimport int32_t, uint32_t

import numpy as np


def narrowest(
    list wanted not None, dict last_of_key not None, list keys not None,
    const int32_t[::1] tags not None, int count,
):
    """For each of `count` tags, the bytes of its entry with the last wanted key that has one.

    Entry t is tag t's widest, and a key's entries lie side by side. The caller has checked `tags`.
    """
    cdef bytearray result = bytearray(count * sizeof(int32_t))
    cdef int32_t* found = <int32_t*><char*>result
    cdef int entry
    for entry in range(count):
        found[entry] = entry
    for key in wanted:
        entry = last_of_key.get(key, -1)
        while entry >= 0 and keys[entry] == key:
            found[tags[entry]] = entry
            entry -= 1
    return bytes(result)


def weigh_tags(float[:, ::1] scores not None, const float[::1] log_priors not None, float beam):
    """Turn log-probabilities [token, tag] into their ratios to the priors, in place.

    A token's best ratio is 1, and a tag less than `beam` times as likely as the best one gets 0.
    """
    if len(log_priors) != scores.shape[1]:
        raise ValueError("every tag needs a prior")
    cdef int token, tag, tags = scores.shape[1]
    cdef float least, best
    cdef float* row
    with nogil:
        for token in range(scores.shape[0]):
            row, best = &scores[token, 0], -INFINITY
            least = row[best_of(row, tags)] + logf(beam)
            for tag in range(tags):
                row[tag] = row[tag] - log_priors[tag] if row[tag] >= least else -INFINITY
                best = max(best, row[tag])
            for tag in range(tags):
                row[tag] = expf(row[tag] - best) if row[tag] > -INFINITY else 0


cdef inline int best_of(const float* row, int count) noexcept nogil:
    cdef int place, best = 0
    for place in range(count):
        if row[place] > row[best]:
            best = place
    return best


def with_tags(
    const uint32_t[:, ::1] attributes not None,
    const float[:, ::1] tag_scores not None,
    const uint32_t[::1] ranks not None,
):
    """Add four columns to each token's attributes.

    They are its best tag, the nearest other tag after it and before it, and ranks[position].
    """
    cdef int length = attributes.shape[0], first = attributes.shape[1], token, column
    if len(tag_scores) != length or not tag_scores.shape[1] or not len(ranks):
        raise ValueError("the arrays do not fit each other")
    result = np.zeros((length, first + 4), np.uint32)
    cdef uint32_t[:, ::1] rows = result
    cdef int tag = first, later = first + 1, earlier = first + 2, rank = first + 3
    for token in range(length):
        for column in range(first):
            rows[token, column] = attributes[token, column]
        rows[token, tag] = 1 + best_of(&tag_scores[token, 0], tag_scores.shape[1])
        rows[token, rank] = ranks[min(token, ranks.shape[0] - 1)]
    for token in range(1, length):
        column = earlier if rows[token - 1, tag] == rows[token, tag] else tag
        rows[token, earlier] = rows[token - 1, column]
    for token in range(length - 2, -1, -1):
        column = later if rows[token + 1, tag] == rows[token, tag] else tag
        rows[token, later] = rows[token + 1, column]
    return result
