"""Prefix probabilities of a PCFG, word by word (Jelinek and Lafferty 1991; Stolcke 1995).

At each position, `wanted` is how likely each state is to be the next right child, and `predicted`
how often each is expected to begin there, which follows by the closure of the left corners. Each
word's emissions are divided by its probability, so all scores are relative to the prefix's.
"""

cimport cython
from libc.stdint cimport int32_t
from libc.stdlib cimport free
from libc.string cimport memcpy, memset

from parsekit.forest._forest cimport allocate, reallocate
from parsekit.simd cimport flush_denormals, restore_denormals

import numpy as np


cdef extern from "generative/rows.h" nogil:
    enum: PADDING
    void choose_row_kernels()
    void add_row(float* scores, const float* row, float factor, int size)
    float dot_row(const float* scores, const float* row, int size)
    void add_row_wide(double* scores, const float* row, double factor, int size)
    double dot_row_wide(const double* scores, const float* row, int size)

choose_row_kernels()
ROW_PADDING = PADDING

cdef struct Column:  # a rule over one pair of child states
    int32_t right  # a state, or NONE under a chain of unary rules
    int32_t parent  # a symbol
    int32_t offset  # of its weights, one for each state of the parent
    float most  # the largest of them

cdef struct Group:  # the columns of one left state and one rule
    int32_t first  # they run up to the next group's first
    int32_t parent
    int32_t right  # a symbol
    float most

cdef struct Position:
    double* inside  # [start, state] of the spans that end here; only the last has room for tags
    unsigned char* live  # [start]: whether the span has any score
    double* predicted  # [state]
    double* shares  # [column]: the sum of its weights, each times the prediction of its parent


@cython.final
cdef class Tables:
    """A grammar as `tables_of` lays it out. Phrases have the first states, and tags the rest."""

    cdef object arrays
    cdef int phrases, states, symbols, phrase_symbols, root
    cdef int stride  # the phrases, padded
    cdef const int32_t[::1] first_state  # [symbol]
    cdef const int32_t[::1] sizes  # [symbol]: its states, padded
    cdef const int32_t[::1] first_group  # [left state]
    cdef const int32_t[::1] first_column  # [left state], then [states + foot of a unary chain]
    cdef const Group* groups
    cdef const Column* columns
    cdef int binary_columns  # they come first
    cdef int most_columns  # of one left state
    cdef const float[::1] weights
    cdef const float[:, ::1] corners  # [phrase, phrase that is its left corner]
    cdef const float[:, ::1] tag_corners  # [tag, phrase that it is the left corner of]
    cdef const float[::1] priors  # [tag]: its share of all words

    def __cinit__(self, arrays):
        cdef const int32_t[:, ::1] groups = arrays.groups, columns = arrays.columns
        self.groups, self.columns = <const Group*>&groups[0, 0], <const Column*>&columns[0, 0]
        self.arrays, self.root, self.weights = arrays, arrays.root, arrays.weights
        self.first_state, self.sizes, self.priors = arrays.first_state, arrays.sizes, arrays.priors
        self.first_group, self.first_column = arrays.first_group, arrays.first_column
        self.corners, self.tag_corners = arrays.corners, arrays.tag_corners
        self.phrases, self.stride = arrays.corners.shape
        self.symbols, self.states = len(arrays.sizes), arrays.first_state[len(arrays.sizes)]
        self.phrase_symbols = arrays.first_state.searchsorted(self.phrases)
        self.binary_columns = self.first_column[self.states]
        self.most_columns = np.diff(arrays.first_column).max()

    cdef void predict_tags(self, const double* wanted, double* tags) noexcept nogil:
        cdef int tag
        for tag in range(self.states - self.phrases):
            tags[tag] = wanted[self.phrases + tag]
            tags[tag] += dot_row_wide(wanted, &self.tag_corners[tag, 0], self.stride)

    cdef inline void add_column(self, double* scores, int number, double factor) noexcept nogil:
        cdef Column column = self.columns[number]
        add_row_wide(
            scores + self.first_state[column.parent], &self.weights[column.offset], factor,
            self.sizes[column.parent],
        )


@cython.final
cdef class ExactChart:
    """A prefix with the inside scores of all its spans. It never changes, so it can branch."""

    cdef Tables tables
    cdef ExactChart previous
    cdef int length, stride
    cdef Position* positions  # [length + 1]; it owns the last
    cdef double* wanted
    cdef double end

    def __cinit__(self, Tables tables not None, ExactChart previous=None):
        self.tables, self.previous, self.stride = tables, previous, tables.phrases + PADDING
        self.length = 0 if previous is None else previous.length + 1
        cdef size_t room = tables.states + PADDING, insides = self.length * self.stride + room
        self.positions = <Position*>allocate(self.length + 1, sizeof(Position))
        self.wanted = <double*>allocate(
            2 * room + insides + tables.binary_columns + self.length, sizeof(double)
        )
        cdef double* shares = self.wanted + 2 * room + insides
        self.positions[self.length] = Position(
            self.wanted + 2 * room, <unsigned char*>(shares + tables.binary_columns),
            self.wanted + room, shares,
        )
        if previous is None:
            self.wanted[tables.root] = 1
            self.predict()
        else:
            memcpy(self.positions, previous.positions, self.length * sizeof(Position))

    def __dealloc__(self):
        free(self.positions)
        free(self.wanted)

    def ending(self, double beam=0):
        """The probability that the sentence ends here, given the prefix."""
        return self.end

    def next_tags(self, double beam=0):
        """The probability of each state of a tag at the next word, given the prefix."""
        cdef double[::1] tags = np.empty(self.tables.states - self.tables.phrases)
        cdef const double* predicted = self.positions[self.length].predicted
        memcpy(&tags[0], predicted + self.tables.phrases, len(tags) * sizeof(double))
        return tags.base

    def read(self, const double[::1] emissions not None, double beam=0):
        """The probability of a word given the prefix, and the chart with it, or None for 0."""
        if len(emissions) != self.tables.states - self.tables.phrases:
            raise ValueError("every state of a tag needs an emission")
        cdef double probability = self.next_tags() @ np.asarray(emissions)
        if not probability > 0:
            return 0.0, None
        cdef ExactChart chart = ExactChart(self.tables, self)
        with nogil:
            chart.complete(&emissions[0], probability)
            chart.predict()
        return probability, chart

    cdef int complete(self, const double* emissions, double probability) except -1 nogil:
        cdef Position here = self.positions[self.length]
        cdef int states = self.tables.states, phrases = self.tables.phrases, start, state, column
        cdef double* bottom = <double*>allocate(states + PADDING, sizeof(double))
        cdef const int32_t* first = &self.tables.first_column[0]
        cdef const int32_t* chains = first + states
        cdef double* inside
        cdef double score
        for state in range(phrases, states):
            bottom[state] = emissions[state - phrases] / probability
        for start in range(self.length - 1, -1, -1):
            inside, states = here.inside + start * self.stride, self.states_over(start, self.length)
            if start < self.length - 1 and not self.sum_binary(start, bottom):
                continue
            for state in range(states):
                score = bottom[state] if self.positions[start].predicted[state] > 0 else 0
                if score:
                    inside[state] += score
                    here.live[start] = True
                    for column in range(chains[state], chains[state + 1]):
                        self.tables.add_column(inside, column, score)
            for state in range(states):
                for column in range(first[state], first[state + 1] if inside[state] else 0):
                    self.wanted[self.tables.columns[column].right] += (
                        inside[state] * self.positions[start].shares[column]
                    )
        self.end = here.inside[self.tables.root]
        free(bottom)
        return 0

    cdef inline int states_over(self, int start, int end) noexcept nogil:
        return self.tables.states if end == start + 1 else self.tables.phrases

    cdef bint sum_binary(self, int start, double* bottom) noexcept nogil:
        """The scores before unary rules. The shares, which come later, lend their room."""
        cdef Position here = self.positions[self.length]
        cdef const Column* columns = self.tables.columns
        cdef const int32_t* first = &self.tables.first_column[0]
        cdef double* sums = here.shares
        cdef const double* left
        cdef const double* right
        cdef int split, state, column, rights
        cdef bint found = False
        for split in range(start + 1, self.length):
            if not (self.positions[split].live[start] and here.live[split]):
                continue
            left = self.positions[split].inside + start * self.stride
            right, found = here.inside + split * self.stride, True
            rights = self.states_over(split, self.length)
            for state in range(self.states_over(start, split)):
                if left[state]:
                    for column in range(first[state], first[state + 1]):
                        if columns[column].right >= rights:
                            break
                        sums[column] += left[state] * right[columns[column].right]
        if found:
            memset(bottom, 0, self.stride * sizeof(double))
            for column in range(self.tables.binary_columns):
                if sums[column]:
                    self.tables.add_column(bottom, column, sums[column])
                    sums[column] = 0
        return found

    cdef void predict(self) noexcept nogil:
        cdef Position here = self.positions[self.length]
        cdef int number
        cdef Column column
        for number in range(self.tables.phrases):
            if self.wanted[number]:
                add_row_wide(
                    here.predicted, &self.tables.corners[number, 0], self.wanted[number],
                    self.tables.stride,
                )
        self.tables.predict_tags(self.wanted, here.predicted + self.tables.phrases)
        for number in range(self.tables.binary_columns):
            column = self.tables.columns[number]
            here.shares[number] = dot_row_wide(
                here.predicted + self.tables.first_state[column.parent],
                &self.tables.weights[column.offset], self.tables.sizes[column.parent],
            )


include "beam.pxi"
