"""From the nodes of a forest to constituents, and from its derivations to trees."""

from cpython.object cimport Py_TYPE, PyObject
from libc.stdint cimport uint64_t

from parsekit.forest._forest cimport HIDDEN, NONE, Edge, Forest, ForestNode
from parsekit.hashing cimport scramble
from parsekit.trees._node cimport Node

import numpy as np

cdef extern from "Python.h":
    void PyObject_GC_UnTrack(void* item)

cdef tuple NO_ARGUMENTS = ()


def anchors(Forest forest not None, const uint64_t[:, ::1] names not None, bint layered):
    """[node, link]: a hash of each constituent that a node makes, and else 0.

    It stands for names[symbol, link], the set of tokens and, if `layered`, the position in a
    unary chain. None of these depends on how a grammar binarizes. The root is no constituent.
    """
    result = np.zeros((forest.node_count, names.shape[1]), np.uint64)
    cdef uint64_t[:, ::1] hashes = result
    cdef uint64_t[::1] tokens = np.empty(forest.node_count, np.uint64)  # a sum over the tokens
    cdef uint64_t place
    cdef int number, link
    cdef ForestNode node
    cdef Edge edge
    for number in range(forest.node_count - 1):
        node = forest.nodes[number]
        edge = forest.edges[node.first_edge]
        if not 0 <= node.symbol < names.shape[0]:
            raise ValueError("a symbol has no name")
        tokens[number] = scramble(node.start) if edge.left == NONE else tokens[edge.left]
        if edge.right != NONE:
            tokens[number] += tokens[edge.right]
        for link in range(names.shape[1]):
            if node.layer != HIDDEN and names[node.symbol, link]:
                place = scramble(tokens[number] + (node.layer + link if layered else 0))
                place += is_tag(&edge)  # a tag may have the name of a phrase
                hashes[number, link] = 1 | scramble(place ^ names[node.symbol, link])
    return result


cdef inline bint is_tag(const Edge* edge) noexcept nogil:
    return edge.left == NONE


def tagged_tokens(Forest forest not None):
    """[node]: the token of a tag, or -1 for a phrase."""
    result = np.empty(forest.node_count, np.int32)
    cdef int[::1] tokens = result
    cdef int number
    cdef ForestNode node
    for number in range(forest.node_count):
        node = forest.nodes[number]
        tokens[number] = node.start if is_tag(forest.edges + node.first_edge) else NONE
    return result


def node_posteriors(Forest forest not None):
    """[node]: the sum of the posteriors of its edges."""
    result = np.zeros(forest.node_count)
    cdef double[::1] sums = result
    cdef int node, edge
    for node in range(forest.node_count):
        for edge in range(forest.nodes[node].first_edge, forest.nodes[node + 1].first_edge):
            sums[node] += forest.edges[edge].posterior
    return result


cdef int node_of(Forest forest, int edge) except -1:
    if not 0 <= edge < forest.edge_count:
        raise IndexError(edge)
    cdef int half, node = 0, count = forest.node_count
    while count > 1:
        half = count // 2
        node += half * (forest.nodes[node + half].first_edge <= edge)
        count -= half
    return node


def nodes_of(Forest forest not None, list edges not None):
    """The node of each edge."""
    return [node_of(forest, edge) for edge in edges]


cdef Node new_like(Node model):
    cdef Node node = Py_TYPE(model).tp_new(type(model), <PyObject*>NO_ARGUMENTS, NULL)
    node.label, node.functions, node.children = model.label, model.functions, []
    node.morphology = model.morphology
    # As when a tree is read: the search for cycles would take as long as building it.
    PyObject_GC_UnTrack(<void*>node)
    PyObject_GC_UnTrack(<void*>node.children)
    return node


def build_tree(
    Forest forest not None, list edges not None, list chains not None, list words not None,
    list posteriors=None,
):
    """The tree of a derivation, in which each node is a copy of the links of chains[symbol].

    `posteriors` is indexed by [place in the derivation][link].
    """
    cdef list top = [], sisters
    cdef list stack = [top]  # for each node that is still to come, the list that it joins
    cdef tuple chain
    cdef int place, link
    cdef Node tree
    cdef ForestNode node
    cdef Edge edge
    for place in range(len(edges)):
        node = forest.nodes[node_of(forest, edges[place])]
        edge = forest.edges[<int>edges[place]]
        if not 0 <= node.symbol < len(chains) or is_tag(&edge) and node.start >= len(words):
            raise ValueError("the forest does not fit these symbols and words")
        sisters = stack.pop()
        chain = () if node.layer == HIDDEN else chains[node.symbol]
        for link in reversed(range(len(chain))):
            tree = new_like(chain[link])
            if is_tag(&edge):
                tree.word, tree.position = words[node.start], node.start
            if posteriors is not None:
                tree.meta = {"posterior": posteriors[place][link]}
            sisters.append(tree)
            sisters = tree.children
        if edge.left != NONE:
            stack.append(sisters)
        if edge.right != NONE:
            stack.append(sisters)
    return top.pop()
