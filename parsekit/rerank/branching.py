"""Packed trees, binarized around their heads, as the graph that the recursive network runs over."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from parsekit.arrays import Ints
from parsekit.rerank.lists import Candidates

# The columns of a node. Children are node numbers, or NONE. Words are token positions.
LEFT, RIGHT, LABEL, HEAD, BEFORE, AFTER, HEIGHT = range(7)
NONE = -1


class Graph(NamedTuple):
    nodes: Ints  # [node, column]; a tag has height 0
    roots: Ints  # of each tree


def binarized(candidates: Candidates, labels: Mapping[str, int]) -> Graph:
    """A label with the number n becomes 2n, and 2n + 1 in a phrase's parts; unknown ones have 0.

    Sisters join the head from the inside out, those on the right first.
    """
    packing = candidates.packing
    offsets, children = packing.child_offsets.tolist(), packing.children.tolist()
    numbers: dict[tuple[int, int, int], int] = {}
    rows: list[tuple[int, ...]] = []

    def join(left: int, right: int, label: int, head: int) -> int:
        number = numbers.setdefault((left, right, label), len(rows))
        if number == len(rows):
            first, last = rows[left], rows[left if right == NONE else right]
            height = 1 + max(first[HEIGHT], last[HEIGHT])
            rows.append((left, right, label, rows[head][HEAD], first[BEFORE], last[AFTER], height))
        return number

    tops: list[int] = []
    for subtree, (node, head) in enumerate(zip(packing.nodes, candidates.heads, strict=True)):
        label, at = 2 * labels.get(node.label, 0), node.position
        below = [tops[child] for child in children[offsets[subtree] : offsets[subtree + 1]]]
        if not below:
            top = numbers.setdefault((NONE, at, label), len(rows))
            if top == len(rows):
                rows.append((NONE, NONE, label, at, at - 1, at + 1, 0))
        elif len(below) == 1:
            top = join(below[0], NONE, label, below[0])
        else:
            top, remaining = below[head], len(below) - 1
            for place in (*range(head + 1, len(below)), *reversed(range(head))):
                remaining -= 1
                left, right = (top, below[place]) if place > head else (below[place], top)
                top = join(left, right, label + (remaining > 0), top)
        tops.append(top)
    roots = np.array(tops, np.int32)[packing.members[packing.member_offsets[1:] - 1]]
    return Graph(np.array(rows, np.int32), roots)


def with_words(graph: Graph, rows: Ints) -> Graph:
    """With the rows of their vectors in place of the words' positions."""
    nodes = graph.nodes.copy()
    nodes[:, HEAD : AFTER + 1] = rows[nodes[:, HEAD : AFTER + 1]]
    return Graph(nodes, graph.roots)


def below(graph: Graph, roots: Sequence[int]) -> Ints:
    """For each node, in how many of the trees with these roots it is."""
    counts = [*np.bincount(roots, minlength=len(graph.nodes)).tolist(), 0]
    for number, (left, right) in reversed(list(enumerate(graph.nodes[:, :2].tolist()))):
        counts[left] += counts[number]
        counts[right] += counts[number]
    return np.array(counts[:-1], np.int32)


class Batch:
    """The nodes of some graphs in order of height, so that a level is computed at once."""

    def __init__(self, graphs: Sequence[Graph]) -> None:
        sizes = [len(graph.nodes) for graph in graphs]
        firsts = np.cumsum([0, *sizes[:-1]])
        nodes = np.concatenate([graph.nodes for graph in graphs])
        self.order = np.argsort(nodes[:, HEIGHT], kind="stable")
        self.size = len(nodes)
        places = np.append(np.argsort(self.order), self.size)  # NONE becomes an extra last row
        children = nodes[:, :2]
        children[:] = places[np.where(children < 0, NONE, children + firsts.repeat(sizes)[:, None])]
        self.nodes = nodes[self.order]
        roots = [graph.roots + first for graph, first in zip(graphs, firsts, strict=True)]
        self.roots = places[np.concatenate(roots)]
        bounds = np.append(0, np.bincount(nodes[:, HEIGHT]).cumsum()).tolist()
        self.tags, *self.levels = map(slice, bounds, bounds[1:])
