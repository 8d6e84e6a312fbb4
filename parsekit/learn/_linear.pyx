"""Log-linear models over hashed features.

A feature's weights for all classes lie side by side from its hash on, in one table that all
features share. A feature of 0 is absent.
"""

from libc.math cimport expf, fabsf, sqrtf
from libc.stdint cimport int8_t, int16_t, int32_t, uint32_t

import numpy as np

cdef extern from * nogil:
    void prefetch "__builtin_prefetch"(const void*)

ctypedef fused Weight:
    float
    int8_t

ctypedef fused Sum:
    float
    int16_t


cdef inline uint32_t mix(uint32_t code, uint32_t value) noexcept nogil:
    code = (code ^ value) * 0x9E3779B1U
    code = (code ^ (code >> 15)) * 0x85EBCA77U
    return code ^ (code >> 13)


def window_features(
    const uint32_t[:, ::1] attributes not None, const int32_t[:, :, ::1] templates not None
):
    """Hash each template at each row. A template is a list of (row offset, column).

    A column of -1 pads a template, and rows outside the array have attributes of 0.
    """
    result = np.empty((attributes.shape[0], templates.shape[0]), np.uint32)
    cdef uint32_t[:, ::1] features = result
    cdef Py_ssize_t row, at, rows = attributes.shape[0]
    cdef int template, part, column
    cdef uint32_t code
    with nogil:
        for row in range(rows):
            for template in range(templates.shape[0]):
                code = mix(0x243F6A88U, template)
                for part in range(templates.shape[1]):
                    at, column = row + templates[template, part, 0], templates[template, part, 1]
                    if column >= attributes.shape[1]:
                        with gil:
                            raise ValueError("a template names a column that is not there")
                    if column >= 0:
                        code = mix(code, attributes[at, column] if 0 <= at < rows else 0)
                features[row, template] = code or 1
    return result


cdef inline void fetch_weights(
    const Weight* table, uint32_t mask, const uint32_t* features, int count, int classes
) noexcept nogil:
    """Ask for a row's weights ahead of time: they are seldom in the cache."""
    cdef int feature, line
    for feature in range(count):
        for line in range(classes * sizeof(Weight) // 64 + 2):
            prefetch(<const char*>(table + (features[feature] & mask)) + 64 * line)


cdef inline void add_scores(
    const Weight* table, uint32_t mask, const uint32_t* features, int count, Sum* scores,
    int classes,
) noexcept nogil:
    cdef int feature, label
    cdef const Weight* row
    for feature in range(count):
        if features[feature]:
            row = table + (features[feature] & mask)
            for label in range(classes):
                scores[label] += <Sum>row[label]


cdef uint32_t mask_of(Py_ssize_t size, int classes) except? 0:
    cdef Py_ssize_t slots = size - classes
    if classes < 1 or slots < 1 or slots & (slots - 1):
        raise ValueError("the table must be a power of two long, plus the number of classes")
    return slots - 1


def scores(
    const Weight[::1] table not None, const uint32_t[:, ::1] features not None, int classes,
    float unit,
):
    """The summed weights times the unit, [row, class]."""
    cdef uint32_t mask = mask_of(len(table), classes)
    result = np.zeros((features.shape[0], classes), np.float32)
    cdef float[:, ::1] sums = result
    cdef Py_ssize_t row
    cdef int label, first, count = features.shape[1]
    cdef int16_t[::1] narrow = np.empty(classes, np.int16)
    with nogil:
        for row in range(features.shape[0]):
            if row + 1 < features.shape[0]:
                fetch_weights(&table[0], mask, &features[row + 1, 0], count, classes)
            if Weight is float:
                add_scores(&table[0], mask, &features[row, 0], count, &sums[row, 0], classes)
            else:  # 256 bytes have an exact sum in 16 bits, of which a vector holds more
                for first in range(0, count, 256):
                    narrow[:] = 0
                    add_scores(
                        &table[0], mask, &features[row, first], min(count - first, 256), &narrow[0],
                        classes,
                    )
                    for label in range(classes):
                        sums[row, label] += narrow[label]
            for label in range(classes):
                sums[row, label] *= unit
    return result


cdef inline void step(
    float* table, float* squares, uint32_t mask, const uint32_t* features, int count,
    const float* gradients, int classes, float rate,
) noexcept nogil:
    """One step of AdaGrad (Duchi et al. 2011)."""
    cdef int label, feature
    cdef uint32_t slot
    for label in range(classes):
        # Skipping tiny steps keeps the table sparse, and so features seldom collide.
        if not fabsf(gradients[label]) >= 0.01:
            continue
        for feature in range(count):
            if features[feature]:
                slot = (features[feature] & mask) + label
                squares[slot] += gradients[label] * gradients[label]
                table[slot] -= rate * gradients[label] / sqrtf(squares[slot])


def descend(
    float[::1] table not None,
    float[::1] squares not None,
    const uint32_t[:, ::1] features not None,
    const float[:, ::1] gradients not None,
    float rate,
):
    """One step for each row, given the gradient of some loss by its scores."""
    cdef uint32_t mask = mask_of(len(table), gradients.shape[1])
    if len(squares) != len(table) or len(gradients) != len(features):
        raise ValueError("the arrays do not fit each other")
    cdef Py_ssize_t row
    with nogil:
        for row in range(features.shape[0]):
            step(
                &table[0], &squares[0], mask, &features[row, 0], features.shape[1],
                &gradients[row, 0], gradients.shape[1], rate,
            )


def learn(
    float[::1] table not None,
    float[::1] squares not None,
    const uint32_t[:, ::1] features not None,
    const int32_t[::1] labels not None,
    const float[::1] weights not None,
    int classes,
    float rate,
):
    """One step for each row, in order, towards its label. Its weight scales the gradient."""
    cdef uint32_t mask = mask_of(len(table), classes)
    if len(squares) != len(table) or not len(labels) == len(weights) == features.shape[0]:
        raise ValueError("the arrays do not fit each other")
    cdef float[::1] odds = np.empty(classes, np.float32)
    cdef Py_ssize_t row
    cdef int label
    cdef float best, total
    with nogil:
        for row in range(features.shape[0]):
            if row + 1 < features.shape[0]:
                fetch_weights(&table[0], mask, &features[row + 1, 0], features.shape[1], classes)
            odds[:] = 0
            add_scores(&table[0], mask, &features[row, 0], features.shape[1], &odds[0], classes)
            best, total = odds[0], 0
            for label in range(classes):
                best = max(best, odds[label])
            for label in range(classes):
                odds[label] = expf(odds[label] - best)
                total += odds[label]
            for label in range(classes):
                odds[label] = weights[row] * (odds[label] / total - (label == labels[row]))
            step(
                &table[0], &squares[0], mask, &features[row, 0], features.shape[1], &odds[0],
                classes, rate,
            )


def passive_aggressive(
    float[::1] table not None,
    float[:, ::1] history not None,
    const uint32_t[::1] good not None,
    const uint32_t[::1] bad not None,
    float loss,
    float share,
    float stiffness,
    float time,
):
    """The least change that puts the good slots `loss` ahead of the bad (Crammer et al. 2006).

    Only `share` of it is made. A weight that has changed often is harder to change, as in AdaGrad.
    The slots are sorted.
    `history` has two sums for each: its changes times their time, and its squared gradients.
    """
    cdef uint32_t[::1] slots = np.empty(len(good) + len(bad), np.uint32)
    cdef float[::1] changes = np.empty(len(slots), np.float32)
    cdef Py_ssize_t at, count = differences(good, bad, slots, changes)
    cdef double norm = 0, margin = 0
    cdef float size, square, ease
    if history.shape[1] != 2:
        raise ValueError("the history needs two columns")
    for at in range(count):
        if slots[at] >= min(table.shape[0], history.shape[0]):
            raise ValueError("a slot is outside the table")
    with nogil:
        for at in range(count):
            if at + 16 < count:
                prefetch(&table[slots[at + 16]])
                prefetch(&history[slots[at + 16], 0])
            square = changes[at] * changes[at]
            margin += changes[at] * table[slots[at]]
            history[slots[at], 1] += square
            ease = 1 / sqrtf(stiffness + history[slots[at], 1])
            norm += square * ease
            changes[at] *= ease
        size = share * max(0, loss - margin) / norm if norm else 0
        for at in range(count):
            table[slots[at]] += size * changes[at]
            history[slots[at], 0] += size * changes[at] * time


cdef Py_ssize_t differences(
    const uint32_t[::1] good, const uint32_t[::1] bad, uint32_t[::1] slots, float[::1] changes
) noexcept nogil:
    """List the slots that one sorted list has more often than the other, and by how much."""
    cdef Py_ssize_t one = 0, other = 0, count = 0
    cdef uint32_t slot
    cdef int change
    while one < good.shape[0] or other < bad.shape[0]:
        if other == bad.shape[0] or (one < good.shape[0] and good[one] < bad[other]):
            slot = good[one]
        else:
            slot = bad[other]
        change = 0
        while one < good.shape[0] and good[one] == slot:
            one, change = one + 1, change + 1
        while other < bad.shape[0] and bad[other] == slot:
            other, change = other + 1, change - 1
        if change:
            slots[count], changes[count], count = slot, change, count + 1
    return count
