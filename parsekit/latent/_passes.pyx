"""Inside-outside over latent states on a forest: the E-step of training, and a pass of parsing."""

cimport cython
from libc.math cimport INFINITY, M_LN2, exp, floor, frexpf, log, logf
from libc.stdint cimport int32_t
from libc.stdlib cimport free

from parsekit.forest._forest cimport NONE, Edge, Forest, allocate
from parsekit.latent._layout cimport (
    OVERREAD, Layout, Shape, add_children, add_counts, add_inside, choose_tensor_kernels,
    hand_down, largest_of, likely_states, padded, weigh_children,
)
from parsekit.simd cimport (
    ZERO_EXPONENT, cache_aligned, flush_denormals, power_of_two, restore_denormals
)

choose_tensor_kernels()

cdef float[OVERREAD] ONE  # the left child of a unary rule
ONE[0] = 1

cdef struct Scores:  # of one node
    float* inside  # [state], in units of 2 ** exponent
    float* outside  # scaled so that inside * outside is a posterior
    int exponent


@cython.final
cdef class Sweep:
    """The inside scores of a forest's nodes under a latent grammar, and what follows from them.

    The forest must use the grammar's numbers for symbols, rules and lexicon entries, with a
    node's edges grouped by rule. A lexical edge scores exp(weight) * emissions[entry, state];
    the weights of other edges are not read.
    """

    cdef Forest forest
    cdef Layout layout
    cdef const float[::1] weights
    cdef const float[:, ::1] emissions
    cdef Scores* scores  # [node], and one before them for a missing tail
    cdef void* block
    cdef float* children  # scratch, for a row of a tensor
    cdef float* weighed  # and for another
    cdef int* likely  # scratch, for a list of states
    cdef float[4] unused_outside

    def __cinit__(
        self,
        Forest forest not None,
        Layout layout not None,
        const float[::1] weights not None,
        const float[:, ::1] emissions not None,
    ):
        if len(weights) != layout.size or emissions.shape[1] != layout.width:
            raise ValueError("the arrays do not have this layout")
        self.forest, self.layout, self.weights, self.emissions = forest, layout, weights, emissions
        cdef int node
        cdef unsigned mode
        with nogil:
            self.lay_out()
            mode = flush_denormals()
            for node in range(forest.node_count):
                self.sum_inside(node)
            restore_denormals(mode)

    def __dealloc__(self):
        free(self.block)
        free(self.likely)
        if self.scores != NULL:
            free(self.scores - 1)

    cdef inline int states(self, int node) noexcept nogil:
        return self.layout.state_counts[self.forest.nodes[node].symbol]

    cdef int lay_out(self) except -1 nogil:
        cdef size_t size = 2 * self.layout.largest_row + 16 + OVERREAD
        cdef int node
        for node in range(self.forest.node_count):
            size += 2 * padded(self.states(node), 4)
        self.block = allocate(size, sizeof(float))
        self.likely = <int*>allocate(self.layout.width, sizeof(int))
        self.scores = <Scores*>allocate(self.forest.node_count + 1, sizeof(Scores)) + 1
        self.scores[NONE] = Scores(&ONE[0], &self.unused_outside[0], 0)
        self.children = cache_aligned(self.block)
        self.weighed = self.children + self.layout.largest_row
        cdef float* place = self.weighed + self.layout.largest_row
        for node in range(self.forest.node_count):
            self.scores[node] = Scores(place, place + padded(self.states(node), 4), 0)
            place += 2 * padded(self.states(node), 4)
        return 0

    cdef inline int exponent(self, const Edge* edge) noexcept nogil:
        if edge.left == NONE:
            return <int>floor(edge.weight / M_LN2)
        return self.scores[edge.left].exponent + self.scores[edge.right].exponent

    cdef inline const Edge* sum_children(
        self, const Edge* edge, const Edge* end, int unit
    ) noexcept nogil:
        """Sum the children of the run of edges with this rule, and return the edge after it."""
        cdef const Shape* shape = self.layout.shapes + edge.rule
        cdef const Edge* first = edge
        while edge < end and edge.rule == first.rule and edge.left != NONE:
            add_children(
                shape, self.children, self.scores[left_of(edge)].inside,
                self.scores[right_of(edge)].inside, power_of_two(self.exponent(edge) - unit),
                edge == first,
            )
            edge += 1
        return edge

    cdef inline const float* passed_on(
        self, const Edge* edge, int unit, float* factor
    ) noexcept nogil:
        """For an edge with no tensor: its scores, and the factor that brings them to the unit."""
        if edge.left == NONE:
            factor[0] = exp(edge.weight - unit * M_LN2)
            return &self.emissions[edge.rule, 0]
        factor[0] = power_of_two(self.scores[edge.left].exponent - unit)
        return self.scores[edge.left].inside

    cdef void sum_inside(self, int node) noexcept nogil:
        cdef const Edge* edge = self.forest.edges + self.forest.nodes[node].first_edge
        cdef const Edge* end = self.forest.edges + self.forest.nodes[node + 1].first_edge
        cdef const Shape* shape
        cdef const float* source
        cdef float* inside = self.scores[node].inside
        cdef int state, shift, states = self.states(node), unit = 2 * ZERO_EXPONENT
        cdef float factor, largest
        for state in range(end - edge):
            unit = max(unit, self.exponent(edge + state))
        while edge < end:
            if edge.left == NONE or edge.rule == NONE:
                source = self.passed_on(edge, unit, &factor)
                for state in range(states):
                    inside[state] += factor * source[state]
                edge += 1
            else:
                shape = self.layout.shapes + edge.rule
                edge = self.sum_children(edge, end, unit)
                add_inside(shape, &self.weights[shape.offset], self.children, inside)
        largest = largest_of(inside, states)
        self.scores[node].exponent = unit if largest > 0 else ZERO_EXPONENT
        if largest > 0 and not 1e-3 < largest < 1e3:
            frexpf(largest, &shift)
            self.scores[node].exponent += shift
            factor = power_of_two(-shift)
            for state in range(states):
                inside[state] *= factor

    cdef double seed(self, int root, float weight) noexcept nogil:
        """Start the outside pass at a node, and return the log of its total inside score."""
        cdef float total = 0
        cdef int state
        for state in range(self.states(root)):
            total += self.scores[root].inside[state]
        if not total > 0:
            return -INFINITY
        for state in range(self.states(root)):
            self.scores[root].outside[state] += weight / total
        return log(total) + M_LN2 * self.scores[root].exponent

    cdef void sweep_down(
        self, float negligible, bint record, float* rule_counts, float* entry_counts
    ) noexcept nogil:
        """The outside pass. States with a negligible posterior hand nothing down."""
        cdef int node, state, count
        cdef Scores scores
        cdef unsigned mode = flush_denormals()
        for node in range(self.forest.node_count - 1, -1, -1):
            scores = self.scores[node]
            count = likely_states(
                scores.inside, scores.outside, self.states(node), negligible, self.likely
            )
            if count:
                self.hand_down_from(node, count, negligible, record, rule_counts, entry_counts)
            elif record:
                for state in range(
                    self.forest.nodes[node].first_edge, self.forest.nodes[node + 1].first_edge
                ):
                    self.forest.edges[state].posterior = 0
        restore_denormals(mode)

    cdef inline void hand_down_from(
        self, int node, int count, float negligible, bint record, float* rule_counts,
        float* entry_counts,
    ) noexcept nogil:
        cdef Edge* edge = self.forest.edges + self.forest.nodes[node].first_edge
        cdef Edge* end = self.forest.edges + self.forest.nodes[node + 1].first_edge
        cdef const Shape* shape = NULL
        cdef const float* source
        cdef Scores left, right, scores = self.scores[node]
        cdef float factor, share, posterior
        cdef int state
        while edge < end:
            if edge.left == NONE or edge.rule == NONE:
                source, posterior = self.passed_on(edge, scores.exponent, &factor), 0
                for state in range(self.states(node)):
                    share = factor * scores.outside[state]
                    posterior += share * source[state]
                    if edge.left != NONE:
                        self.scores[edge.left].outside[state] += share
                    elif entry_counts != NULL:
                        entry_counts[<size_t>edge.rule * self.layout.width + state] += (
                            share * source[state]
                        )
            else:
                if shape != self.layout.shapes + edge.rule:
                    shape = self.layout.shapes + edge.rule
                    weigh_children(
                        shape, &self.weights[shape.offset], scores.outside, self.likely, count,
                        self.weighed,
                    )
                left, right = self.scores[left_of(edge)], self.scores[right_of(edge)]
                posterior = hand_down(
                    shape, self.weighed, left.inside, right.inside,
                    power_of_two(left.exponent + right.exponent - scores.exponent),
                    negligible, self.children, left.outside, right.outside,
                )
                if rule_counts != NULL:
                    add_counts(
                        shape, rule_counts + shape.offset, scores.outside, self.likely, count,
                        self.children,
                    )
            if record:
                edge.posterior = posterior
            edge += 1

    def set_posteriors(self, float negligible):
        """Set each edge's posterior and return the root's log score, or else just return -inf."""
        cdef double total = -INFINITY
        with nogil:
            if self.forest.node_count:
                total = self.seed(self.forest.node_count - 1, 1)
            if total > -INFINITY:
                self.sweep_down(negligible, True, NULL, NULL)
        return total

    cdef double seed_all(self, const int32_t[::1] roots, const float[::1] weights) except? 1:
        if weights is not None and len(weights) != len(roots):
            raise ValueError("every tree needs a weight")
        cdef double likelihood = 0
        cdef float weight
        cdef int tree
        for tree in range(len(roots)):
            if not 0 <= roots[tree] < self.forest.node_count:
                raise IndexError(roots[tree])
            weight = 1 if weights is None else weights[tree]
            likelihood += weight * self.seed(roots[tree], weight)
        return likelihood

    def count(
        self,
        const int32_t[::1] roots not None,
        float negligible,
        float[::1] rule_counts,
        float[:, ::1] entry_counts not None,
        const float[::1] tree_weights=None,
    ):
        """Add the trees' expected counts, and return their log-likelihood.

        `rule_counts` are still to be multiplied by the weights, and may be None.
        """
        cdef bint fits = rule_counts is None or len(rule_counts) == self.layout.size
        if not fits or entry_counts.size != self.emissions.size:
            raise ValueError("the arrays do not have this layout")
        cdef double likelihood = self.seed_all(roots, tree_weights)
        cdef float* rules = NULL if rule_counts is None else &rule_counts[0]
        with nogil:
            self.sweep_down(negligible, False, rules, &entry_counts[0, 0])
        return likelihood

    def add_merge_losses(
        self,
        const int32_t[::1] roots not None,
        const float[:, ::1] shares not None,
        double[:, ::1] losses not None,
        const float[::1] tree_weights=None,
    ):
        """Add to losses[symbol, k] the log-likelihood lost by merging states 2k and 2k + 1.

        shares[symbol, k] is the part of their occurrences that the first of them has.
        """
        self.seed_all(roots, tree_weights)
        cdef int node, pair, symbol
        cdef float split, merged, share, weight
        cdef bint weighted = tree_weights is not None
        cdef const float* inside
        cdef const float* outside
        with nogil:
            self.sweep_down(0, False, NULL, NULL)
            for node in range(self.forest.node_count):
                symbol = self.forest.nodes[node].symbol
                weight = self.expected_count(node) if weighted else 1
                for pair in range(self.states(node) // 2):
                    inside = self.scores[node].inside + 2 * pair
                    outside = self.scores[node].outside + 2 * pair
                    share = shares[symbol, pair]
                    split = inside[0] * outside[0] + inside[1] * outside[1]
                    merged = share * inside[0] + (1 - share) * inside[1]
                    merged *= outside[0] + outside[1]
                    split, merged = split / weight, merged / weight
                    if abs(merged - split) > 1e-5:
                        losses[symbol, pair] -= weight * logf(max(1 - split + merged, 1e-7))

    cdef float expected_count(self, int node) noexcept nogil:
        cdef float total = 1e-30
        cdef int state
        for state in range(self.states(node)):
            total += self.scores[node].inside[state] * self.scores[node].outside[state]
        return total


cdef inline int left_of(const Edge* edge) noexcept nogil:
    return NONE if edge.right == NONE else edge.left


cdef inline int right_of(const Edge* edge) noexcept nogil:
    return edge.left if edge.right == NONE else edge.right


@cython.final
cdef class MaxRule:
    """Gathers the posteriors of several grammars into MaxRule-Product weights (Petrov 2010)."""

    cdef Forest forest
    cdef int edge_count
    cdef double* products  # [edge]
    cdef float* sums  # [edge]
    cdef readonly float votes
    cdef float least

    def __cinit__(self, Forest forest not None, float least):
        self.forest, self.edge_count, self.least = forest, forest.edge_count, least
        self.products = <double*>allocate(forest.edge_count, sizeof(double))
        self.sums = <float*>allocate(forest.edge_count, sizeof(float))

    def __dealloc__(self):
        free(self.products)
        free(self.sums)

    def gather(self, float votes):
        """Take in the posteriors that the edges have now. None counts as less than `least`."""
        cdef int edge
        cdef float posterior
        with nogil:
            for edge in range(self.edge_count):
                posterior = self.forest.edges[edge].posterior
                if not posterior > self.least:
                    posterior = self.least
                self.sums[edge] += votes * min(posterior, 1)
                self.products[edge] += votes * logf(min(posterior, 1))
        self.votes += votes

    def finish(self):
        """Give each edge its mean log posterior as its weight, and its mean posterior."""
        cdef int number
        cdef Edge* edge
        for number in range(self.edge_count):
            edge = self.forest.edges + number
            edge.weight = 0 if edge.rule == NONE else self.products[number] / self.votes
            edge.posterior = self.sums[number] / self.votes
