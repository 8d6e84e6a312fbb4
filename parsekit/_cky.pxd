cimport cython
from libc.stdint cimport int32_t

from parsekit.branches cimport Expansion
from parsekit.chart cimport ANCHORS, Chart, ChartGrammar, Index

cdef struct Rule:
    int32_t number
    int32_t parent
    float weight


@cython.final
cdef class UnsplitGrammar:
    cdef ChartGrammar dense
    cdef list arrays  # owns what the pointers point to
    cdef int rule_count
    cdef const int32_t* pair_first  # [left * (symbols + 1) + right + 1]: where in by_pair, or 0
    cdef Rule* by_pair  # each pair's rules, ended by a number of NONE
    cdef double* log_weights  # [rule]
    cdef const Expansion* expansions  # by parent: its unary rules, and then its binary ones
    cdef const int32_t* first_expansion  # [2 * parent + is binary]

    cdef const int32_t* own(self, values) except NULL
    cdef Index index(self, keys, others, targets, weights)
    cdef index_for_vectors(self, rules, weights)
    cdef index_by_children(self, rules, weights)
    cdef index_by_parent(self, rules, weights)

    cdef inline const Rule* rules_over(self, int left, int right) noexcept nogil:
        return self.by_pair + self.pair_first[left * (self.dense.symbols + 1) + right + 1]


@cython.final
cdef class Cells:
    cdef UnsplitGrammar grammar
    cdef Chart chart
    cdef void* block
    cdef size_t score_count
    cdef const float[:, ::1] tag_scores
    cdef const unsigned char* open_spans  # or NULL; read only while the chart is filled

    cdef int lay_out(self) except -1 nogil
    cdef void fill_in(self, const float* span_scores) noexcept nogil
    cdef void fill_open_cells(self, int width, int first) noexcept nogil
    cdef void hand_down(self, int goal, float threshold, float* outsides) noexcept nogil

    cdef inline float* factor(self, int phrase, int anchor, int position) noexcept nogil:
        cdef int row = phrase * ANCHORS + anchor
        return self.chart.factors + row * self.chart.anchor_stride + position

    cdef inline float inside(self, int symbol, int start, int width) noexcept nogil:
        if width > 1 and symbol >= self.grammar.dense.phrases:
            return 0
        return self.chart.rows[width].inside[symbol * self.chart.rows[width].stride + start]
