"""Forests whose trees all have a user's brackets (Nederhof and Sánchez-Sáez 2011).

A tree is read bottom-up by an automaton, whose state counts the brackets that have found their
phrase at a node's first token and at its last. Each bracket takes the lowest phrase that it can,
so a tree is read in one way only, and splitting nodes by their states makes no duplicates.
"""

cimport cython
from libc.math cimport frexp, ldexp, log
from libc.stdint cimport int32_t, uint8_t, uint32_t
from libc.stdlib cimport free
from libc.string cimport memcpy, memset

from parsekit._cky cimport Rule, UnsplitGrammar
from parsekit.chart cimport (
    ANCHORS, FIRST, LAST, LEAST_SPAN_SCORE, MOST_SPAN_SCORE, WIDTH, ChartGrammar, Index
)
from parsekit.forest._forest cimport HIDDEN, NONE, Edge, Forest, ForestNode, allocate, reallocate
from parsekit.simd cimport ZERO_EXPONENT

import numpy as np

include "automaton.pxi"
include "state_chart.pxi"

cdef struct Found:  # what will be a node
    int symbol, start, end, layer, node
    double posterior

cdef struct Link:  # what will be an edge, between things found
    int head, left, right, rule
    double weight

cdef struct Offer:  # the same, before its tails are found: it points to where they are numbered
    int* left
    int* right
    int rule
    double weight, posterior


def constrained_forest(
    UnsplitGrammar grammar not None, const int32_t[:, ::1] rules not None,
    Automaton automaton not None, const float[:, ::1] tag_scores not None, span_scores,
    const int32_t[:, ::1] entries not None, int goal, double threshold, double penalty, int limit,
    size_t room,
):
    """As `prune_chart`, but of the trees that have the brackets, and by their posteriors alone.

    With a `penalty` above 0, a tree may lack a bracket at that price. None is returned if the
    chart would take more than `room` bytes, or the forest more than `limit` edges.
    """
    cdef int length = automaton.length, phrases = grammar.dense.phrases
    if span_scores is None:
        span_scores = np.zeros((ANCHORS * length, phrases), np.float32)
    if not (
        len(tag_scores) == len(entries) == length
        and tag_scores.shape[1] == entries.shape[1] == grammar.dense.symbols - phrases
        and span_scores.shape == (ANCHORS * length, phrases)
        and automaton.fits.shape[1] == grammar.dense.symbols
        and len(rules) == grammar.rule_count and 0 <= goal < phrases
    ):
        raise ValueError("the arrays do not fit this grammar and these brackets")
    cdef StateHarvest chart = StateHarvest()
    chart.grammar, chart.dense, chart.rules = grammar, &grammar.dense, rules
    chart.automaton, chart.tag_scores, chart.entries = automaton, tag_scores, entries
    chart.factors = np.exp(span_scores.clip(LEAST_SPAN_SCORE, MOST_SPAN_SCORE))
    chart.length, chart.threshold, chart.penalty = length, threshold, penalty
    cdef Forest forest = Forest()
    cdef bint complete
    with nogil:
        complete = chart.lay_out(room) and chart.harvest(goal, limit)
        if complete and chart.link_count:
            chart.build(forest)
    return forest if complete else None


@cython.final
cdef class StateHarvest(StateChart):
    """Hands posteriors down the chart, and keeps the edges that pass the threshold."""

    cdef double threshold
    cdef Found* found  # from 1, which is the root
    cdef Link* links  # those of one head lie together, before those of its tails
    cdef int found_count, found_capacity, link_count, link_capacity
    cdef Offer spare  # the best that is below the threshold

    def __dealloc__(self):
        free(self.found)
        free(self.links)

    cdef int harvest(self, int goal, int limit) except -1 nogil:
        """The inside pass, and then the likely edges from the top down. False if too many."""
        cdef int width, start, plane, skipped, root = 0
        cdef Cell* cell
        cdef double total = 0
        self.fill_in()
        cell = self.cell(0, self.length)
        cdef double* shares = self.layers
        for plane in range(cell.planes):
            skipped = shortfall(state_of(cell, plane), cell.most)
            shares[plane] = self.tops[cell.offset + plane * cell.symbols + goal]
            shares[plane] *= self.price(skipped)
            total += shares[plane]
        if not total > 0:
            return True
        self.reach(&root, 1)
        for plane in range(cell.planes):
            self.offer(root, Offer(
                self.numbers + cell.offset + plane * cell.symbols + goal, NULL, NONE,
                self.price(shortfall(state_of(cell, plane), cell.most)), shares[plane] / total,
            ))
        self.finish(root, cell, goal, HIDDEN)
        for width in range(self.length, 0, -1):
            for start in range(self.length - width + 1):
                if self.cell(start, start + width).exponent != ZERO_EXPONENT:
                    self.harvest_cell(self.cell(start, start + width))
                if self.link_count > limit:
                    return False
        return True

    cdef int harvest_cell(self, const Cell* cell) except -1 nogil:
        cdef int size = cell.planes * cell.symbols, place, below, head, skipped
        cdef bint entered = False
        cdef double share
        for place in range(size):
            head = self.numbers[cell.offset + place]
            if not head:
                continue
            if not entered:
                entered = True
                self.enter(cell)
                self.fill_layers(cell)
                memset(self.layer_numbers, 0, (cell.layers + 1) * size * sizeof(int))
            share = self.found[head].posterior / self.tops[cell.offset + place]
            below = place % cell.symbols
            while below < (cell.layers + 1) * size:
                if settle(cell, below % size // cell.symbols, &skipped) == place // cell.symbols:
                    self.offer(head, Offer(
                        self.layer_numbers + below, NULL, NONE, self.price(skipped),
                        share * self.price(skipped) * self.layers[below],
                    ))
                below += cell.symbols
            self.finish(head, cell, place % cell.symbols, HIDDEN)
        if entered:
            for place in range((cell.layers + 1) * size - 1, -1, -1):
                if self.layer_numbers[place]:
                    self.harvest_item(cell, place)
        return 0

    cdef int harvest_item(self, const Cell* cell, int place) except -1 nogil:
        cdef int size = cell.planes * cell.symbols, head = self.layer_numbers[place]
        cdef int symbol = place % cell.symbols, layer = place // size
        cdef int tag = symbol - self.dense.phrases, plane, rule, left, right, split, splits
        cdef double weight, posterior, share = self.found[head].posterior / self.layers[place]
        cdef Split* at
        if tag >= 0:
            weight = self.tag_scores[cell.start, tag]
            self.offer(head, Offer(NULL, NULL, self.entries[cell.start, tag], weight, 1))
            return self.finish(head, cell, symbol, 0)
        for plane in range(cell.planes):
            if self.after[plane * self.dense.phrases + symbol] != place % size // cell.symbols:
                continue
            splits = 0 if layer else self.list_splits(cell, state_of(cell, plane))
            for rule in range(self.first_rule[symbol], self.first_rule[symbol + 1]):
                left, right = self.rules[rule, 1], self.rules[rule, 2]
                weight = self.weights[rule] * self.own[symbol]
                if right == NONE and layer and left < cell.symbols:
                    left += (layer - 1) * size + plane * cell.symbols
                    self.offer(head, Offer(
                        self.layer_numbers + left, NULL, rule, weight,
                        share * weight * self.layers[left],
                    ))
                for split in range(0 if right == NONE else splits):
                    at = self.splits + split
                    if left < at.left_symbols and right < at.right_symbols:
                        posterior = self.tops[at.left + left] * self.tops[at.right + right]
                        posterior *= share * weight * at.factor
                        if posterior > min(self.threshold, self.spare.posterior):
                            self.offer(head, Offer(
                                self.numbers + at.left + left, self.numbers + at.right + right,
                                rule, weight * self.price(at.skipped), posterior,
                            ))
        return self.finish(head, cell, symbol, layer)

    cdef int reach(self, int* number, double posterior) except -1 nogil:
        if number == NULL:
            return 0
        if not number[0]:
            if self.found_count + 1 >= self.found_capacity:
                self.found_capacity = 2 * self.found_capacity + 256
                self.found = <Found*>reallocate(self.found, self.found_capacity, sizeof(Found))
            self.found_count += 1
            number[0], self.found[self.found_count].posterior = self.found_count, 0
        self.found[number[0]].posterior += posterior
        return number[0]

    cdef int link(self, int head, Offer offer) except -1 nogil:
        if self.link_count == self.link_capacity:
            self.link_capacity = 2 * self.link_capacity + 256
            self.links = <Link*>reallocate(self.links, self.link_capacity, sizeof(Link))
        self.links[self.link_count] = Link(
            head, self.reach(offer.left, offer.posterior), self.reach(offer.right, offer.posterior),
            offer.rule, log(offer.weight),
        )
        self.link_count += 1
        return 0

    cdef inline int offer(self, int head, Offer offer) except -1 nogil:
        if offer.posterior > self.threshold:
            return self.link(head, offer)
        if offer.posterior > self.spare.posterior:
            self.spare = offer
        return 0

    cdef int finish(self, int head, const Cell* cell, int symbol, int layer) except -1 nogil:
        """What was found keeps its best edge in any case, so that pruning leaves a tree."""
        if self.spare.posterior and (
            not self.link_count or self.links[self.link_count - 1].head != head
        ):
            self.link(head, self.spare)
        self.spare.posterior = 0
        self.found[head] = Found(symbol, cell.start, cell.end, layer, NONE, 0)
        return 0

    cdef int build(self, Forest forest) except -1 nogil:
        cdef int first, place, end = self.link_count
        cdef Found* head
        cdef Link link
        self.found[0].node = NONE
        while end:
            first, link = end - 1, self.links[end - 1]
            head = self.found + link.head
            while first and self.links[first - 1].head == link.head:
                first -= 1
            if head.layer == HIDDEN and end - first == 1 and link.weight == 0:
                head.node, end = self.found[link.left].node, first
                continue
            for place in range(first, end):
                link = self.links[place]
                if (self.found[link.left].node == NONE) == (link.left == 0) and (
                    (self.found[link.right].node == NONE) == (link.right == 0)
                ):
                    forest.add_edge(
                        self.found[link.left].node, self.found[link.right].node, link.rule,
                        link.weight,
                    )
            head.node, end = forest.close_node(head.symbol, head.start, head.end, head.layer), first
        return forest.keep(NULL, self.found[1].node)
