"""The first pass: inside-outside with an unsplit grammar over all spans."""

cimport cython
from libc.math cimport INFINITY, M_LN2, log
from libc.stdlib cimport free
from libc.string cimport memchr, memset

from parsekit.chart cimport (
    LEAST_SPAN_SCORE, MOST_SPAN_SCORE, TILE, Row, chart_inside, chart_outside, choose_chart_kernels,
    exponentiate,
)
from parsekit.forest._forest cimport NONE, allocate, reallocate
from parsekit.simd cimport (
    ZERO_EXPONENT, cache_aligned, flush_denormals, restore_denormals, simd_lanes
)

import numpy as np

choose_chart_kernels()
cdef int LANES = simd_lanes()
VECTOR_PATH = {4: "baseline", 8: "avx2", 16: "avx512"}[LANES]


@cython.final
cdef class UnsplitGrammar:
    """A binarized PCFG, indexed for the chart. The caller has checked its numbers.

    `rules` holds (parent, left, right), sorted, with a right of -1 for a unary rule. A rule with
    a weight of 0 keeps its number, and costs the chart no time.
    """

    def __cinit__(self, rules, weights, int phrases, int symbols, int layers):
        self.arrays = []
        self.rule_count = len(rules)
        self.dense.phrases, self.dense.symbols, self.dense.layers = phrases, symbols, layers
        self.index_for_vectors(rules[weights > 0], weights[weights > 0])
        self.index_by_children(rules, weights)
        self.index_by_parent(rules, weights)

    def __dealloc__(self):
        free(self.by_pair)
        free(self.log_weights)

    cdef const int32_t* own(self, values) except NULL:
        cdef const int32_t[::1] view = np.append(values, 0).astype(np.int32)
        self.arrays.append(view)
        return &view[0]

    cdef Index index(self, keys, others, targets, weights):
        order = np.argsort(keys, kind="stable")
        distinct, first = np.unique(keys[order], return_index=True)
        return Index(
            len(distinct),
            self.own(distinct),
            self.own(np.append(first, len(keys))),
            self.own(others[order]),
            self.own(targets[order]),
            <const float*>self.own(weights[order].astype(np.float32).view(np.int32)),
        )

    cdef index_for_vectors(self, rules, weights):
        parent, left, right = rules.astype(np.int64).T
        binary = right >= 0
        left_tag, right_tag = left >= self.dense.phrases, right >= self.dense.phrases
        at = binary & ~left_tag & ~right_tag
        pairs, pair = np.unique(left[at] * self.dense.phrases + right[at], return_inverse=True)
        lefts, rights = np.divmod(pairs, self.dense.phrases)
        numbers = np.arange(len(pairs))
        self.dense.pairs = len(pairs)
        self.dense.pairs_by_left = self.index(lefts, rights, numbers, numbers)
        self.dense.pairs_by_right = self.index(rights, lefts, numbers, numbers)
        self.dense.pair_rules = self.index(parent[at], pair, pair, weights[at])
        at = binary & left_tag & ~right_tag
        self.dense.tag_phrase_rules = self.index(left[at], right[at], parent[at], weights[at])
        at = ~left_tag & right_tag
        self.dense.phrase_tag_rules = self.index(right[at], left[at], parent[at], weights[at])
        at = left_tag & right_tag
        self.dense.tag_tag_rules = self.index(left[at], right[at], parent[at], weights[at])
        at = ~binary
        self.dense.unary_rules = self.index(left[at], left[at], parent[at], weights[at])

    cdef index_by_children(self, rules, weights):
        cdef int size = self.dense.symbols, number, place = 0
        # Zeroed pages that are never written take no memory, so the square table is cheap.
        cdef int32_t[::1] table = np.zeros(size * (size + 1), np.int32)
        cdef const float[::1] weight = weights
        self.arrays.append(table)
        self.pair_first = &table[0]
        cdef const int32_t* parents = self.own(rules[:, 0])
        self.by_pair = <Rule*>allocate(2 * self.rule_count + 1, sizeof(Rule))
        self.log_weights = <double*>allocate(self.rule_count, sizeof(double))
        keys = rules[:, 1] * (size + 1) + rules[:, 2] + 1
        cdef const int32_t* key = self.own(keys)
        for number in np.lexsort((-weights, keys)).tolist():
            if not table[key[number]]:
                self.by_pair[place].number = NONE
                place += 1
                table[key[number]] = place
            self.log_weights[number] = log(weight[number])
            self.by_pair[place] = Rule(number, parents[number], weight[number])
            place += 1
        self.by_pair[place].number = NONE

    cdef index_by_parent(self, rules, weights):
        keys = 2 * rules[:, 0] + (rules[:, 2] >= 0)
        order = np.lexsort((rules[:, 2], rules[:, 1], keys))
        order = order[weights[order] > 0]
        keys, lefts, weights = keys[order], rules[order, 1], weights[order]
        is_first = (np.diff(keys, prepend=-1) != 0) | (np.diff(lefts, prepend=-1) != 0)
        firsts, runs = np.flatnonzero(is_first), is_first.cumsum() - 1
        lengths = np.append(firsts[1:], len(keys))[runs] - np.arange(len(keys))
        most = np.maximum.reduceat(weights, firsts)[runs]
        table = np.column_stack(
            [order, rules[order, 1:], weights.view(np.int32), lengths, most.view(np.int32)]
        )
        self.expansions = <const Expansion*>self.own(table)
        self.first_expansion = self.own(keys.searchsorted(range(2 * self.dense.phrases + 1)))


@cython.final
cdef class Cells:
    """The inside scores of all spans of a sentence, given a score for each token and tag.

    span_scores[3 * position + anchor, phrase] is what a phrase adds to the log score of a tree,
    by its first token, by its last token and by its width less 1. Extreme scores are clipped.
    Nothing covers a span whose open_spans[width - 1, start] is 0.
    """

    def __cinit__(
        self,
        UnsplitGrammar grammar not None,
        const float[:, ::1] tag_scores not None,
        const float[:, ::1] span_scores=None,
        const unsigned char[:, ::1] open_spans=None,
    ):
        cdef int length = tag_scores.shape[0], phrases = grammar.dense.phrases
        if length == 0 or tag_scores.shape[1] != grammar.dense.symbols - phrases:
            raise ValueError("tag_scores needs a row for each token and a column for each tag")
        if span_scores is None:
            span_scores = np.zeros((ANCHORS * length, phrases), np.float32)
        if span_scores.shape[0] != ANCHORS * length or span_scores.shape[1] != phrases:
            raise ValueError("span_scores needs a number for each anchor, position and phrase")
        if open_spans is not None and not len(open_spans) == open_spans.shape[1] == length:
            raise ValueError("open_spans needs a number for each width and start")
        self.grammar, self.tag_scores, self.chart.length = grammar, tag_scores, length
        if open_spans is not None:
            self.open_spans = &open_spans[0, 0]
        with nogil:
            self.lay_out()
            self.fill_in(&span_scores[0, 0])

    def __dealloc__(self):
        free(self.block)
        free(self.chart.rows)

    cdef int lay_out(self) except -1 nogil:
        cdef ChartGrammar* dense = &self.grammar.dense
        cdef int length = self.chart.length, width
        cdef size_t scores = LANES, cells = LANES  # a vector may be read from the last cell on
        cdef Row* rows = <Row*>allocate(length + 1, sizeof(Row))
        self.chart.rows = rows
        for width in range(1, length + 1):
            rows[width].stride = (length - width + LANES) // LANES * LANES
            scores += <size_t>rows[width].stride * (dense.phrases if width > 1 else dense.symbols)
            cells += rows[width].stride
        self.chart.anchor_stride = rows[1].stride + LANES
        cdef size_t layers = 2 * (dense.layers + 1) * dense.symbols
        cdef size_t scratch = LANES * (dense.pairs + (TILE + 1) * dense.phrases + layers)
        cdef size_t factors = ANCHORS * dense.phrases * self.chart.anchor_stride
        cdef size_t live = 2 * (4 * dense.pairs + 1)
        cdef size_t size = scratch + factors + 2 * scores + cells + live
        self.block = reallocate(NULL, size + 16, sizeof(float))
        self.chart.pair_sums = cache_aligned(self.block)
        self.chart.tile = self.chart.pair_sums + LANES * dense.pairs
        self.chart.own = self.chart.tile + LANES * TILE * dense.phrases
        self.chart.layers = self.chart.own + LANES * dense.phrases
        self.chart.factors = self.chart.pair_sums + scratch
        cdef float* place = self.chart.factors + factors
        cdef int32_t* exponents = <int32_t*>(place + 2 * scores)
        self.chart.live = exponents + cells
        self.score_count = scores
        for width in range(1, length + 1):
            rows[width].bottom = place
            rows[width].inside = place + scores
            rows[width].exponent = exponents
            place += <size_t>rows[width].stride * (dense.phrases if width > 1 else dense.symbols)
            exponents += rows[width].stride
        if self.open_spans != NULL:  # closed cells are never written
            memset(self.chart.pair_sums, 0, size * sizeof(float))
            return 0
        # Zero just what is read before it is written: a vector may overhang into the next row.
        memset(self.chart.factors, 0, (factors + rows[1].stride * dense.symbols) * sizeof(float))
        memset(rows[1].exponent, 0, cells * sizeof(int32_t))
        for width in range(2, length + 1):
            memset(rows[width].inside, 0, LANES * sizeof(float))
        return 0

    cdef void fill_in(self, const float* span_scores) noexcept nogil:
        cdef ChartGrammar* dense = &self.grammar.dense
        cdef Row* row = self.chart.rows + 1
        cdef int start, width, block, tag, anchor, phrase
        cdef float score
        for start in range(self.chart.length):
            for tag in range(dense.symbols - dense.phrases):
                row.bottom[(dense.phrases + tag) * row.stride + start] = self.tag_scores[start, tag]
            for anchor in range(ANCHORS):
                for phrase in range(dense.phrases):
                    score = max(span_scores[phrase], <float>LEAST_SPAN_SCORE)
                    self.factor(phrase, anchor, start)[0] = min(score, <float>MOST_SPAN_SCORE)
                span_scores += dense.phrases
        exponentiate(self.chart.factors, <size_t>ANCHORS * dense.phrases * self.chart.anchor_stride)
        cdef unsigned mode = flush_denormals()
        for width in range(1, self.chart.length + 1):
            for block in range(self.chart.rows[width].stride // LANES):
                if self.open_spans == NULL or width == 1:
                    chart_inside(dense, &self.chart, width, block * LANES)
                else:
                    self.fill_open_cells(width, block * LANES)
        restore_denormals(mode)

    cdef void fill_open_cells(self, int width, int first) noexcept nogil:
        cdef const unsigned char* is_open = self.open_spans + (width - 1) * self.chart.length
        cdef Row* row = self.chart.rows + width
        cdef int start, phrase, end = min(first + LANES, self.chart.length - width + 1)
        if memchr(is_open + first, True, end - first) == NULL:
            for start in range(first, first + LANES):
                row.exponent[start] = ZERO_EXPONENT
            return
        chart_inside(&self.grammar.dense, &self.chart, width, first)
        for start in range(first, end):
            if not is_open[start]:
                row.exponent[start] = ZERO_EXPONENT
                for phrase in range(self.grammar.dense.phrases):
                    row.bottom[phrase * row.stride + start] = 0
                    row.inside[phrase * row.stride + start] = 0

    cdef void hand_down(self, int goal, float threshold, float* outsides) noexcept nogil:
        """The outside pass from a goal that has an inside score, in zeroed room for its scores."""
        cdef Row* rows = self.chart.rows
        cdef int width, block, length = self.chart.length
        for width in range(1, length + 1):
            rows[width].outside = outsides + (rows[width].inside - rows[1].inside)
        rows[length].outside[goal * LANES] = 1 / self.inside(goal, 0, length)
        cdef unsigned mode = flush_denormals()
        for width in range(length, 0, -1):
            for block in range(rows[width].stride // LANES):
                chart_outside(&self.grammar.dense, &self.chart, width, block * LANES, threshold)
        restore_denormals(mode)

    def log_inside(self, int symbol, int start, int end):
        """The logarithm of a symbol's inside score over a span."""
        if not (0 <= symbol < self.grammar.dense.symbols and 0 <= start < end <= self.chart.length):
            raise IndexError("no such symbol or span")
        cdef float inside = self.inside(symbol, start, end - start)
        if not inside > 0:
            return -INFINITY
        return log(inside) + M_LN2 * self.chart.rows[end - start].exponent[start]

    def best_symbol(self, int start, int end, const float[::1] priors not None):
        """The symbol with the highest prior times inside score over a span, or -1."""
        if not 0 <= start < end <= self.chart.length or len(priors) != self.grammar.dense.symbols:
            raise IndexError("no such span, or not one prior for each symbol")
        cdef int symbol, best = NONE
        cdef float score, highest = 0
        for symbol in range(self.grammar.dense.symbols):
            score = priors[symbol] * self.inside(symbol, start, end - start)
            if score > highest:
                best, highest = symbol, score
        return best

    def span_counts(self, int goal, float threshold):
        """The expected number of phrases under `goal`, laid out as the span scores are.

        Items whose posterior is below the threshold do not count. None if there is no tree.
        """
        if not -INFINITY < self.log_inside(goal, 0, self.chart.length) < INFINITY:
            return None
        shape = (self.grammar.dense.phrases, ANCHORS, self.chart.anchor_stride)
        counts = np.zeros(shape, np.float32)
        cdef float[:, :, ::1] view = counts
        cdef float[::1] outsides = np.zeros(self.score_count + 16, np.float32)
        self.chart.counts = &view[0, 0, 0]
        with nogil:
            self.hand_down(goal, threshold, cache_aligned(&outsides[0]))
        return np.ascontiguousarray(counts[:, :, : self.chart.length].T).reshape(-1, shape[0])
