"""What the search looks up: the grammar's rules, and a sentence's estimates."""

cimport cython
from libc.stdlib cimport free

from parsekit.forest._forest cimport NONE, Edge, Forest, ForestNode, allocate

import numpy as np


@cython.final
cdef class Rules:
    """The rules of a checked `Skeleton`, by parent. `first_parts` are the symbols in a guide."""

    def __cinit__(self, skeleton, first_parts):
        self.symbols, self.phrases = len(skeleton.symbols), skeleton.phrases
        self.first_parts, self.parts = first_parts, first_parts.max() + 1
        self.layers = skeleton.layers
        self.fan_out = max([symbol.fan_out for symbol in skeleton.symbols])
        self.functions = [function.encode() for function in skeleton.yield_functions()]
        self.rules = <Rule*>allocate(len(skeleton.rules), sizeof(Rule))
        self.groups = <Group*>allocate(len(skeleton.rules), sizeof(Group))
        weights = np.log(skeleton.probabilities(), dtype=float).tolist()
        rows = [
            (right != NONE, parent, left, self.functions[number], right, number)
            for number, (parent, left, right) in enumerate(skeleton.rules.tolist())
        ]
        cdef Rule* rule = self.rules
        cdef int child, left
        unary_parents, group_parents, group = [], [], None
        for is_binary, parent, left, function, right, number in sorted(rows):
            child = right if is_binary else left
            rule[0] = Rule(number, child, self.first_parts[child], weights[number])
            if not is_binary:
                unary_parents.append(parent)
            elif group == (parent, left, function):
                self.groups[len(group_parents) - 1].end += 1
            else:
                group = (parent, left, function)
                self.groups[len(group_parents)] = Group(
                    left, self.first_parts[left], function, rule, rule + 1
                )
                group_parents.append(parent)
            rule += 1
        symbols = np.arange(self.symbols + 1)
        self.first_unary = np.searchsorted(unary_parents, symbols).astype(np.int32)
        self.first_group = np.searchsorted(group_parents, symbols).astype(np.int32)

    def __dealloc__(self):
        free(self.rules)
        free(self.groups)


@cython.final
cdef class Guide:
    """An estimated inside score for each part over each span; -inf rules the part out there.

    The scores over a span are scores[rows[start, end]], and row 0 is that of the spans where
    nothing is allowed. `bonuses` are laid out alike, and hold what a span model adds to a part.
    The tags are the last parts, and entries[token, tag] their lexicon entries.
    """

    def __cinit__(self, rows, scores, bonuses, entries):
        if rows.shape != (len(entries), len(entries) + 1) or bonuses.shape != scores.shape:
            raise ValueError("every span needs a row, and every score a bonus")
        if not 0 <= rows.min() <= rows.max() < len(scores):
            raise ValueError("a row is out of range")
        self.rows, self.scores, self.bonuses, self.entries = rows, scores, bonuses, entries

    @staticmethod
    def of(Forest forest not None, const double[::1] weights not None, Rules rules not None):
        """Allow what a forest of the approximation has, at the score of its best derivation.

        What an edge weighs beyond weights[rule] is the bonus of its node.
        """
        if not forest.node_count:
            raise ValueError("the forest is empty")
        cdef ForestNode node = forest.nodes[forest.node_count - 1]
        cdef int number, row, count = 1, tags = rules.symbols - rules.phrases
        cdef int32_t[:, ::1] rows = np.zeros((node.end, node.end + 1), np.int32)
        cdef int32_t[:, ::1] entries = np.zeros((node.end, tags), np.int32)
        for number in range(forest.node_count):
            node = forest.nodes[number]
            if not (0 <= node.start < node.end <= len(rows) and 0 <= node.symbol < rules.parts):
                raise ValueError("the forest is not one of this approximation")
            if not rows[node.start, node.end]:
                rows[node.start, node.end] = count
                count += 1
        cdef float[:, ::1] scores = np.full((count, rules.parts), -np.inf, np.float32)
        cdef float[:, ::1] bonuses = np.zeros((count, rules.parts), np.float32)
        cdef Edge edge
        cdef double[::1] best = np.empty(forest.node_count)
        cdef int[::1] choices = np.empty(forest.node_count, np.intc)
        with nogil:
            forest.viterbi(NULL, &best[0], &choices[0])
            for number in range(forest.node_count):
                node = forest.nodes[number]
                edge, row = forest.edges[node.first_edge], rows[node.start, node.end]
                scores[row, node.symbol] = max(scores[row, node.symbol], best[number])
                if edge.left == NONE and node.symbol >= rules.parts - tags:
                    entries[node.start, node.symbol - rules.parts + tags] = edge.rule
                elif 0 <= edge.rule < weights.shape[0]:
                    bonuses[row, node.symbol] = edge.weight - weights[edge.rule]
        return Guide(rows.base, scores.base, bonuses.base, entries.base)

    def score(self, int part):
        """The score of a part over all the tokens."""
        return self.scores.base[self.rows.base[0, len(self.rows)], part].item()
