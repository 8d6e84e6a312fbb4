"""Make a forest of what passes a threshold in the first pass's chart.

The outside pass follows only the edges that pass, and so visits few cells. The forest is then
built from them in the opposite order.
"""

cimport cython
from libc.math cimport INFINITY, log
from libc.stdint cimport int32_t
from libc.stdlib cimport free
from libc.string cimport memset

from parsekit._cky cimport Cells, UnsplitGrammar
from parsekit.branches cimport (
    MOST_LANES, Branch, Children, Expansion, choose_branch_kernels, last_likely, likely_branches
)
from parsekit.chart cimport ANCHORS, FIRST, LAST, WIDTH, Index, Row
from parsekit.forest._forest cimport HIDDEN, NONE, Forest, allocate, reallocate
from parsekit.simd cimport flush_denormals, power_of_two, restore_denormals

choose_branch_kernels()

cdef float SLACK = 1.001  # so that rounding cannot put a score above its bound

cdef struct Item:  # a symbol in a cell, above `layer` unary rules
    int32_t start, width, symbol, layer
    int32_t first_branch, end_branch
    float own  # what the span model gives it

cdef union Top:  # a symbol in a cell, as a child of binary rules
    float outside  # on the way down
    int32_t node  # on the way up, plus 1


def prune_chart(
    Cells cells not None, int goal, const int32_t[:, ::1] entries not None, float threshold,
    int limit,
):
    """The edges under `goal` whose posterior is above the threshold, weighted as in the chart.

    A lexical edge gets entries[token, tag] as its rule. The forest is empty if no derivation
    survives, and None is returned if it would have more than `limit` edges.
    """
    if entries.shape[0] != cells.chart.length or entries.shape[1] != cells.tag_scores.shape[1]:
        raise ValueError("entries must have the shape of tag_scores")
    if not -INFINITY < cells.log_inside(goal, 0, cells.chart.length) < INFINITY:
        return Forest()
    cdef Harvest harvest = Harvest(cells, entries, threshold)
    cdef bint complete
    cdef unsigned mode
    with nogil:
        mode = flush_denormals()
        try:
            complete = harvest.descend(goal, limit)
        finally:
            restore_denormals(mode)
        if complete:
            harvest.ascend(goal)
    return harvest.forest if complete else None


@cython.final
cdef class Harvest:
    cdef Cells cells
    cdef UnsplitGrammar grammar
    cdef const int32_t[:, ::1] entries
    cdef float threshold
    cdef Forest forest
    cdef int length, phrases, symbols, layers
    cdef int over_phrases  # the unary rules with a phrase as their child, which come first
    cdef Item* items
    cdef Branch* branches
    cdef Top* tops  # a run for each cell that is reached
    cdef size_t item_count, item_room, branch_count, branch_room, top_count, top_room
    cdef size_t* first_top  # [cell], or 0
    cdef float** sides  # [2 * token]: the cells that begin there, and next those that end there
    cdef float* tags  # [token, tag]: inside scores
    cdef float* insides  # [layer, symbol] in this cell
    cdef float* outsides
    cdef float* own  # [phrase]
    cdef float* factors  # [split]
    cdef float* bounds
    cdef int32_t* nodes  # [layer, symbol] in this cell, plus 1

    def __cinit__(self, Cells cells, const int32_t[:, ::1] entries, float threshold):
        self.cells, self.grammar, self.length = cells, cells.grammar, cells.chart.length
        self.entries, self.threshold, self.forest = entries, threshold, Forest()
        self.phrases, self.symbols = self.grammar.dense.phrases, self.grammar.dense.symbols
        self.layers, self.top_count = self.grammar.dense.layers + 1, 1
        cdef Index unary = self.grammar.dense.unary_rules
        cdef int rule
        for rule in range(unary.first[unary.keys]):
            self.over_phrases += unary.other[rule] < self.phrases
        cdef size_t tags = self.length * (self.symbols - self.phrases)
        cdef size_t stack = self.layers * self.symbols
        self.first_top = <size_t*>allocate(self.length * self.length, sizeof(size_t))
        self.sides = <float**>allocate(2 * self.length, sizeof(float*))
        self.nodes = <int32_t*>allocate(stack, sizeof(int32_t))
        self.tags = <float*>allocate(
            tags + 2 * stack + self.phrases + 2 * (self.length + MOST_LANES), sizeof(float)
        )
        self.insides, self.outsides = self.tags + tags, self.tags + tags + stack
        self.own = self.outsides + stack
        self.factors = self.own + self.phrases
        self.bounds = self.factors + self.length + MOST_LANES

    def __dealloc__(self):
        cdef int side
        for side in range(2 * self.length if self.sides != NULL else 0):
            free(self.sides[side])
        free(self.sides)
        free(self.items)
        free(self.branches)
        free(self.tops)
        free(self.first_top)
        free(self.nodes)
        free(self.tags)

    cdef inline int count(self, int width) noexcept nogil:
        return self.symbols if width == 1 else self.phrases

    cdef inline Top* top(self, int symbol, int start, int width) except NULL nogil:
        cdef size_t* first = self.first_top + (width - 1) * self.length + start
        if not first[0]:
            first[0] = self.top_count
            self.top_count += self.count(width)
            if self.top_count > self.top_room:
                self.top_room = 2 * self.top_count + 8192
                self.tops = <Top*>reallocate(self.tops, self.top_room, sizeof(Top))
            memset(self.tops + first[0], 0, self.count(width) * sizeof(Top))
        return self.tops + first[0] + symbol

    cdef int descend(self, int goal, int limit) except -1 nogil:
        """List the items and their branches, from the widest down. False if there are too many."""
        cdef int width, start, tag, tags = self.symbols - self.phrases
        for start in range(self.length):
            for tag in range(tags):
                self.tags[start * tags + tag] = self.cells.inside(self.phrases + tag, start, 1)
        self.top(goal, 0, self.length).outside = 1 / self.cells.inside(goal, 0, self.length)
        for width in range(self.length, 0, -1):
            for start in range(self.length - width, -1, -1):
                if self.first_top[(width - 1) * self.length + start]:
                    self.stack_insides(start, width)
                    self.list_items(start, width)
                    if max(self.item_count, self.branch_count) > <size_t>limit:
                        return False
        return True

    cdef void stack_insides(self, int start, int width) noexcept nogil:
        """The chart has only the sum over a cell's layers."""
        cdef Row row = self.cells.chart.rows[width]
        cdef Index rules = self.grammar.dense.unary_rules
        cdef int count = self.count(width), phrases = self.phrases, symbol, layer, rule, used
        cdef int step = ANCHORS * self.cells.chart.anchor_stride
        cdef const float* by_first = self.cells.factor(0, FIRST, start)
        cdef const float* by_last = self.cells.factor(0, LAST, start + width - 1)
        cdef const float* by_width = self.cells.factor(0, WIDTH, width - 1)
        cdef float* below = self.insides
        cdef float* own = self.own
        for symbol in range(phrases):
            own[symbol] = by_first[symbol * step] * by_last[symbol * step] * by_width[symbol * step]
        for symbol in range(count):
            below[symbol] = row.bottom[symbol * row.stride + start]
        memset(below + count, 0, (self.layers - 1) * count * sizeof(float))
        for layer in range(1, self.layers):
            used = rules.first[rules.keys] if layer == width == 1 else self.over_phrases
            for rule in range(used):
                below[count + rules.target[rule]] += rules.weight[rule] * below[rules.other[rule]]
            below += count
            for symbol in range(phrases):
                below[symbol] *= own[symbol]

    cdef int list_items(self, int start, int width) except -1 nogil:
        cdef int count = self.count(width), layer, symbol
        cdef Top* tops = self.top(0, start, width)
        cdef const float* insides
        cdef float* outsides
        cdef float outside
        cdef Children children
        cdef Item item
        children.splits = 0
        for layer in range(self.layers):
            for symbol in range(count):
                self.outsides[layer * count + symbol] = tops[symbol].outside
        memset(tops, 0, count * sizeof(Top))
        for layer in range(self.layers - 1, -1, -1):
            insides, outsides = self.insides + layer * count, self.outsides + layer * count
            symbol = count
            while True:
                symbol = last_likely(insides, outsides, symbol, self.threshold)
                if symbol == NONE:
                    break
                item = Item(start, width, symbol, layer, self.branch_count, 0, 1)
                if symbol < self.phrases:
                    item.own = self.own[symbol]
                    outside = item.own * outsides[symbol]
                    self.make_room(symbol, width)
                    if layer:
                        self.add_unary(symbol, outside, (layer - 1) * count, count)
                    else:
                        if not children.splits:
                            self.find_children(start, width, &children)
                        self.add_binary(&item, outside, &children)
                item.end_branch = self.branch_count
                if self.item_count == self.item_room:
                    self.item_room = 2 * self.item_room + 1024
                    self.items = <Item*>reallocate(self.items, self.item_room, sizeof(Item))
                self.items[self.item_count] = item
                self.item_count += 1
        return 0

    cdef inline int make_room(self, int parent, int width) except -1 nogil:
        cdef const int32_t* first = self.grammar.first_expansion + 2 * parent
        cdef size_t needed = self.branch_count + <size_t>(first[2] - first[0]) * width
        if needed > self.branch_room:
            self.branch_room = 2 * needed
            self.branches = <Branch*>reallocate(self.branches, self.branch_room, sizeof(Branch))
        return 0

    cdef void add_unary(self, int parent, float outside, int below, int count) noexcept nogil:
        """`below` is where the layer of the children begins."""
        cdef const int32_t* first = self.grammar.first_expansion + 2 * parent
        cdef const Expansion* rule = self.grammar.expansions + first[0]
        while rule < self.grammar.expansions + first[1] and rule.left < count:
            if outside * rule.weight * self.insides[below + rule.left] > self.threshold:
                self.outsides[below + rule.left] += outside * rule.weight
                self.branches[self.branch_count] = Branch(rule, 0)
                self.branch_count += 1
            rule += 1

    cdef int add_binary(self, Item* item, float outside, const Children* cell) except -1 nogil:
        cdef const int32_t* first = self.grammar.first_expansion + 2 * item.symbol
        cdef Branch* branch = self.branches + self.branch_count
        cdef Branch* end = likely_branches(
            cell, self.grammar.expansions + first[1], self.grammar.expansions + first[2],
            self.threshold / outside, branch,
        )
        cdef int left, right, middle, rest
        cdef float share, left_inside, right_inside
        cdef Top* child
        self.branch_count = end - self.branches
        while branch < end:
            left, right = branch.rule.left, branch.rule.right
            middle, rest = item.start + branch.split, item.width - branch.split
            share = outside * branch.rule.weight * cell.factors[branch.split - 1]
            left_inside = self.cells.inside(left, item.start, branch.split)
            right_inside = self.cells.inside(right, middle, rest)
            child = self.top(left, item.start, branch.split)
            child.outside += share * right_inside
            child = self.top(right, middle, rest)
            child.outside += share * left_inside
            branch += 1
        return 0

    cdef int find_children(self, int start, int width, Children* children) except -1 nogil:
        cdef Row* rows = self.cells.chart.rows
        cdef int split, last = start + width - 1, tags = self.symbols - self.phrases
        cdef const float* rights = self.side(last, True, width) + start + 1
        for split in range(1, width):
            self.factors[split - 1] = power_of_two(
                rows[split].exponent[start]
                + rows[width - split].exponent[start + split]
                - rows[width].exponent[start]
            )
            self.bounds[split - 1] = (
                SLACK * self.factors[split - 1] * rights[self.phrases * (last + 1) + split - 1]
            )
        memset(self.factors + width - 1, 0, MOST_LANES * sizeof(float))
        memset(self.bounds + width - 1, 0, MOST_LANES * sizeof(float))
        children[0] = Children(
            self.phrases, width - 1,
            self.side(start, False, width), rights,
            self.length - start, last + 1,
            self.tags + start * tags, self.tags + last * tags, self.factors, self.bounds,
        )
        return 0

    cdef const float* side(self, int token, bint ends, int widest) except NULL nogil:
        """The cells that begin at a token, [phrase, width - 1], or end there, [phrase, start].

        One more row has each cell's best score, that of a tag included.
        Wide cells ask first, so none is ever needed that is as wide as `widest`.
        """
        cdef float** side = self.sides + 2 * token + ends
        cdef int stride = token + 1 if ends else self.length - token, width, phrase, start
        cdef const float* source
        cdef float* target
        cdef size_t step, phrases = self.phrases
        cdef float best
        if side[0] == NULL:
            side[0] = <float*>allocate((phrases + 1) * stride + MOST_LANES, sizeof(float))
            for width in range(1, widest):
                start = token + 1 - width if ends else token
                source = self.cells.chart.rows[width].inside
                step = self.cells.chart.rows[width].stride
                target = side[0] + (start if ends else width - 1)
                best = 0
                for phrase in range(phrases):
                    target[phrase * stride] = source[phrase * step + start]
                    best = max(best, source[phrase * step + start])
                for phrase in range(phrases, self.count(width)):
                    best = max(best, source[phrase * step + start])
                target[phrases * stride] = best
        return side[0]

    cdef int ascend(self, int goal) except -1 nogil:
        cdef Py_ssize_t place, first = <Py_ssize_t>self.item_count - 1
        cdef Item* item
        for place in range(first, -1, -1):
            item = self.items + place
            self.add_node(item)
            if not place or (item - 1).start != item.start or (item - 1).width != item.width:
                self.add_tops(self.items + first, item)
                first = place - 1
        return self.forest.keep(NULL, self.top(goal, 0, self.length).node - 1)

    cdef int add_node(self, const Item* item) except -1 nogil:
        cdef int number, left, right, tag = item.symbol - self.phrases
        cdef int32_t* nodes = self.nodes + item.layer * self.symbols
        cdef double own = log(item.own if tag < 0 else self.cells.tag_scores[item.start, tag])
        cdef Branch branch
        if tag >= 0:
            self.forest.add_edge(NONE, NONE, self.entries[item.start, tag], own)
        for number in range(item.first_branch, item.end_branch):
            branch = self.branches[number]
            if branch.split:
                left = self.top(branch.rule.left, item.start, branch.split).node
                right = self.top(
                    branch.rule.right, item.start + branch.split, item.width - branch.split
                ).node
            else:
                left, right = nodes[branch.rule.left - self.symbols], 0
            if left and (right or not branch.split):
                self.forest.add_edge(
                    left - 1, right - 1, branch.rule.number,
                    self.grammar.log_weights[branch.rule.number] + own,
                )
        nodes[item.symbol] = 1 + self.forest.close_node(
            item.symbol, item.start, item.start + item.width, item.layer
        )
        return 0

    cdef int add_tops(self, const Item* item, const Item* last) except -1 nogil:
        """Give each symbol of a cell one node: its only one, or a hidden node over its layers."""
        cdef int layer, count, node = NONE
        cdef int32_t* nodes
        while item >= last:
            nodes, count = self.nodes + item.symbol, 0
            for layer in range(self.layers):
                if nodes[layer * self.symbols]:
                    node = nodes[layer * self.symbols] - 1
                    count += 1
            for layer in range(self.layers):
                if nodes[layer * self.symbols] and count > 1:
                    self.forest.add_edge(nodes[layer * self.symbols] - 1, NONE, NONE, 0)
                nodes[layer * self.symbols] = 0
            if count > 1:
                node = self.forest.close_node(
                    item.symbol, item.start, item.start + item.width, HIDDEN
                )
            if count:
                self.top(item.symbol, item.start, item.width).node = node + 1
            item -= 1
        return 0
