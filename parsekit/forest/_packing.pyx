"""The trees of one sentence, packed so that a subtree which several share is there once."""

from cpython.array cimport array, resize_smart
from libc.stdint cimport uint64_t

from parsekit.hashing cimport scramble
from parsekit.trees._node cimport Node

from zlib import crc32

import numpy as np

from parsekit.trees import EMPTY

cdef enum:
    MOST_CACHED_LABELS = 50000

cdef enum:  # the columns of `Packing.rows`
    LABEL, TOKENS, IDENTITY, CONSTITUENT, PRODUCTION, START, END, SIZE, LAYER, FIRST_CHILD, COLUMNS

cdef dict CODES = {}
cdef str TRACE = EMPTY


class IrregularTrees(ValueError):
    """A tree has traces, an empty phrase, or other tokens than the first."""


cdef uint64_t code_of(object label) except 0:
    """A hash of a label or of a tuple of them, which is the same in every process."""
    code = CODES.get(label)
    if code is None:
        if len(CODES) >= MOST_CACHED_LABELS:
            CODES.clear()
        code = CODES[label] = crc32(ascii(label).encode()) | 1
    return code


cdef inline int push(array values, uint64_t value) except -1:
    cdef Py_ssize_t size = len(values)
    resize_smart(values, size + 1)
    values.data.as_ulonglongs[size] = value
    return 0


cdef class Packing:
    """Subtrees are numbered so that children come before their parents.

    All trees must be over these words. The arrays are described in the stub.
    """

    cdef readonly list words, nodes
    cdef readonly object labels, starts, ends, sizes, layers
    cdef readonly object token_sets, constituents, productions
    cdef readonly object child_offsets, children, member_offsets, members
    cdef dict numbers  # of the subtrees, by their identity
    cdef array rows, links

    def __init__(self, trees, list words not None):
        self.words, self.nodes, self.numbers = words, [], {}
        self.rows, self.links = array("Q"), array("Q")
        cdef array members = array("Q"), offsets = array("Q", [0])
        for tree in trees:
            self.add(tree, members)
            push(offsets, len(members))
        table = np.frombuffer(self.rows, np.uint64).reshape(-1, COLUMNS)
        self.constituents, self.productions = table[:, CONSTITUENT], table[:, PRODUCTION]
        self.token_sets = table[:, TOKENS]
        numbers = np.ascontiguousarray(table.T, np.int32)
        self.labels, self.layers = numbers[LABEL], numbers[LAYER]
        self.starts, self.ends, self.sizes = numbers[START], numbers[END], numbers[SIZE]
        self.child_offsets = np.append(numbers[FIRST_CHILD], np.int32(len(self.links)))
        self.children, self.members, self.member_offsets = [
            np.frombuffer(each, np.uint64).astype(np.int32)
            for each in (self.links, members, offsets)
        ]

    def detach(self):
        """Keep only childless copies of the nodes, so that the trees can be freed."""
        self.nodes, self.numbers = [node.with_children(()) for node in self.nodes], {}

    cdef inline uint64_t* row(self, uint64_t number) noexcept:
        return <uint64_t*>self.rows.data.as_ulonglongs + COLUMNS * number

    cdef int add(self, Node tree, array members) except -1:
        cdef list nodes = tree.postorder()
        cdef array waiting = array("Q", bytes(8 * len(nodes)))  # for their parents
        cdef uint64_t* stack = <uint64_t*>waiting.data.as_ulonglongs
        cdef Py_ssize_t depth = 0, count, position
        cdef uint64_t expected = 0
        cdef Node node
        for node in nodes:
            count = len(node.children)
            if (node.word is None) != (count > 0) or not count and not self.is_token(node):
                raise IrregularTrees
            depth -= count
            stack[depth] = self.number_of(node, stack + depth, count)
            push(members, stack[depth])
            depth += 1
        for position in range(len(self.words)):
            expected += scramble(position)
        if self.row(stack[0])[TOKENS] != expected:
            raise IrregularTrees
        return 0

    cdef bint is_token(self, Node leaf) except -1:
        if not 0 <= leaf.position < len(self.words) or leaf.label == TRACE:
            return False
        return leaf.word == self.words[leaf.position]

    cdef Py_ssize_t number_of(self, Node node, const uint64_t* below, int count) except -1:
        cdef uint64_t label = code_of(node.label)
        cdef uint64_t identity = scramble(label << 32 | <unsigned int>node.position)
        cdef int child
        if node.functions or node.morphology:
            identity += code_of((node.functions, node.morphology))
        for child in range(count):
            identity = scramble(identity + self.row(below[child])[IDENTITY])
        number = self.numbers.setdefault(identity, len(self.nodes))
        if number == len(self.nodes):
            self.nodes.append(node)
            resize_smart(self.rows, COLUMNS * len(self.nodes))
            self.row(number)[LABEL], self.row(number)[IDENTITY] = label, identity
            self.row(number)[FIRST_CHILD] = len(self.links)
            for child in range(count):
                push(self.links, below[child])
            if count:
                self.describe_phrase(self.row(number), below, count)
            else:
                describe_token(self.row(number), node.position)
        return number

    cdef void describe_phrase(self, uint64_t* row, const uint64_t* below, int count) noexcept:
        cdef uint64_t* child = self.row(below[0])
        cdef uint64_t repeats = 0
        cdef int place
        row[START], row[END], row[TOKENS], row[PRODUCTION] = child[START], 0, 0, row[LABEL]
        row[SIZE], row[LAYER] = 0, child[LAYER] + 1 if count == 1 else 1
        for place in range(count):
            child = self.row(below[place])
            row[START], row[END] = min(row[START], child[START]), max(row[END], child[END])
            row[TOKENS] += child[TOKENS]
            row[SIZE] += child[SIZE]
            row[PRODUCTION] = scramble(scramble(row[PRODUCTION]) + child[TOKENS])
            row[PRODUCTION] += child[LABEL] if child[LAYER] else 0
        if count == 1:  # the upper NP of NP over NP is a constituent of its own
            while child[LAYER]:
                repeats += child[LABEL] == row[LABEL]
                if child[LAYER] == 1:
                    break
                child = self.row(self.links.data.as_ulonglongs[child[FIRST_CHILD]])
        row[CONSTITUENT] = scramble(scramble(row[TOKENS] + repeats) + row[LABEL])


cdef void describe_token(uint64_t* row, Py_ssize_t position) noexcept:
    row[START], row[END], row[SIZE], row[LAYER] = position, position + 1, 1, 0
    row[TOKENS] = scramble(position)
    row[CONSTITUENT] = row[PRODUCTION] = scramble(row[TOKENS] ^ row[LABEL])
