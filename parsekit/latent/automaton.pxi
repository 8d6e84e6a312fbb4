# The automaton that tells whether a tree has a user's brackets. It is part of _constrained.pyx.

cdef struct State:  # how many brackets have their phrase, from the innermost on:
    int opened  # of those before a node's first token,
    int closed  # and of those after its last

cdef struct Variant:  # an edge over tails in certain states
    State state
    int left, right, edge


@cython.final
cdef class Automaton:
    """spans[bracket] is its start and end, with -1 for the side that a square one leaves open.

    `opening` and `closing` list brackets by position, and there from the inside out. A round one
    that is in neither need only not be crossed. Bit k of fits[bracket, symbol] says that the
    bracket may stand for link k of the symbol's chain. Round brackets must nest.
    """

    cdef const int32_t[:, ::1] spans
    cdef const int32_t[::1] opening, closing
    cdef const uint32_t[:, ::1] fits
    cdef int length, links
    cdef int* first_opening  # [position]
    cdef int* first_closing
    cdef int* reach  # [position]: the end of the narrowest round bracket that it is inside of,
    cdef int* back  # and its start

    def __cinit__(self, int length, spans, opening, closing, fits, int links):
        self.length, self.spans, self.fits, self.links = length, spans, fits, links
        self.opening, self.closing = opening, closing
        self.first_opening = <int*>allocate(4 * (length + 2), sizeof(int))
        self.first_closing = self.first_opening + length + 2
        self.reach = self.first_closing + length + 2
        self.back = self.reach + length + 2
        cdef int bracket, place, start, end
        for place in range(len(opening)):
            self.first_opening[self.spans[self.opening[place], 0] + 1] += 1
        for place in range(len(closing)):
            self.first_closing[self.spans[self.closing[place], 1] + 1] += 1
        for place in range(length + 1):
            self.first_opening[place + 1] += self.first_opening[place]
            self.first_closing[place + 1] += self.first_closing[place]
            self.reach[place] = length
        for bracket in range(len(spans)):
            start, end = self.spans[bracket, 0], self.spans[bracket, 1]
            for place in range(start + 1, end if start != NONE else 0):
                self.reach[place] = min(self.reach[place], end)
                self.back[place] = max(self.back[place], start)

    def __dealloc__(self):
        free(self.first_opening)

    cdef inline int opens(self, int position) noexcept nogil:
        return self.first_opening[position + 1] - self.first_opening[position]

    cdef inline int closes(self, int position) noexcept nogil:
        return self.first_closing[position + 1] - self.first_closing[position]

    cdef inline bint crosses(self, int start, int end) noexcept nogil:
        return end > self.reach[start] or start < self.back[end]

    cdef State step(self, State state, int symbol, int start, int end) noexcept nogil:
        """The state above a node. Each phrase takes a round pair, or a square one on each side."""
        cdef int link, first, last
        for link in range(self.links):
            first = last = NONE
            if state.opened < self.opens(start):
                first = self.opening[self.first_opening[start] + state.opened]
            if state.closed < self.closes(end):
                last = self.closing[self.first_closing[end] + state.closed]
            if first != NONE and (first == last or self.spans[first, 1] == NONE):
                state.opened += self.fits[first, symbol] >> link & 1
            if last != NONE and (first == last or self.spans[last, 0] == NONE):
                state.closed += self.fits[last, symbol] >> link & 1
        return state

    cdef int bounds(self, int start, int end, State* least, State* due, State* most) noexcept nogil:
        """The states that the round brackets leave to a span, and how many are its own."""
        cdef int place, other, own = 0
        least[0] = due[0] = most[0] = State(0, 0)
        for place in range(self.opens(start)):
            other = self.spans[self.opening[self.first_opening[start] + place], 1]
            if other > end:
                break
            most.opened, own = place + 1, own + (other == end)
            if other != NONE:
                due.opened = place + 1
                least.opened = place + 1 if other < end else least.opened
        for place in range(self.closes(end)):
            other = self.spans[self.closing[self.first_closing[end] + place], 0]
            if NONE != other < start:
                break
            most.closed = place + 1
            if other != NONE:
                due.closed = place + 1
                least.closed = place + 1 if other > start else least.closed
        return own

    def open_spans(self):
        """[width - 1, start]: whether the span crosses no round bracket."""
        result = np.zeros((self.length, self.length), np.uint8)
        cdef uint8_t[:, ::1] table = result
        cdef int start, end
        for start in range(self.length):
            for end in range(start + 1, self.length + 1):
                table[end - start - 1, start] = not self.crosses(start, end)
        return result

    def restrict(self, Forest forest not None):
        """A forest of the derivations that have the brackets. It is empty if none has."""
        cdef int node, root = NONE, count = forest.node_count
        cdef ForestNode old
        for node in range(count):
            old = forest.nodes[node]
            if not (0 <= old.start < old.end <= self.length and old.symbol < self.fits.shape[1]):
                raise ValueError("the forest does not fit these brackets")
        cdef State full = State(self.opens(0), self.closes(self.length))
        cdef Restriction split = Restriction(self, forest)
        with nogil:
            for node in range(count):
                split.add_node(node)
            for node in range(split.first[max(count - 1, 0)], split.first[count]):
                if not shortfall(split.states[node], full):
                    root = node
            split.result.keep(NULL, root)
        return split.result


@cython.final
cdef class Restriction:
    """Splits each node of a forest by the states of its derivations. Its tokens may have gaps."""

    cdef Automaton automaton
    cdef Forest forest, result
    cdef int* first  # [old node]: the first new one
    cdef State* states  # [new node]
    cdef Variant* variants
    cdef int state_capacity, variant_capacity

    def __cinit__(self, Automaton automaton, Forest forest):
        self.automaton, self.forest, self.result = automaton, forest, Forest()
        self.first = <int*>allocate(forest.node_count + 2, sizeof(int)) + 1
        self.first[NONE] = NONE  # so that a missing tail has one variant

    def __dealloc__(self):
        if self.first != NULL:
            free(self.first - 1)
        free(self.states)
        free(self.variants)

    cdef bint inherit(self, const ForestNode* parent, int child, State* state) noexcept nogil:
        """Pass on a child's counts. On a side where the parent goes on, they must be full."""
        if child == NONE:
            return True
        cdef ForestNode node = self.result.nodes[child]
        if node.start == parent.start:
            state.opened = self.states[child].opened
        elif self.states[child].opened < self.automaton.opens(node.start):
            return False
        if node.end == parent.end:
            state.closed = self.states[child].closed
            return True
        return self.states[child].closed == self.automaton.closes(node.end)

    cdef int list_variants(self, const ForestNode* node) except -1 nogil:
        cdef int number, left, right, count = 0
        cdef State state
        cdef Edge edge
        for number in range(node.first_edge, node[1].first_edge):
            edge = self.forest.edges[number]
            for left in range(self.first[edge.left], self.first[edge.left + 1]):
                for right in range(self.first[edge.right], self.first[edge.right + 1]):
                    state = State(0, 0)
                    if not (self.inherit(node, left, &state) and self.inherit(node, right, &state)):
                        continue
                    if node.layer != HIDDEN:
                        state = self.automaton.step(state, node.symbol, node.start, node.end)
                    if count == self.variant_capacity:
                        self.variant_capacity = 2 * count + 64
                        self.variants = <Variant*>reallocate(
                            self.variants, self.variant_capacity, sizeof(Variant)
                        )
                    self.variants[count] = Variant(state, left, right, number)
                    count += 1
        return count

    cdef int add_node(self, int number) except -1 nogil:
        cdef const ForestNode* node = self.forest.nodes + number
        cdef int first, place, count = self.list_variants(node)
        cdef Variant* variant
        cdef State state
        for first in range(count):
            if self.variants[first].edge == NONE:
                continue
            state = self.variants[first].state
            for place in range(first, count):
                variant = self.variants + place
                if variant.state.opened == state.opened and variant.state.closed == state.closed:
                    self.result.add_edge(
                        variant.left, variant.right, self.forest.edges[variant.edge].rule,
                        self.forest.edges[variant.edge].weight,
                    )
                    variant.edge = NONE
            place = self.result.close_node(node.symbol, node.start, node.end, node.layer)
            if place == self.state_capacity:
                self.state_capacity = 2 * place + 256
                self.states = <State*>reallocate(self.states, self.state_capacity, sizeof(State))
            self.states[place] = state
        self.first[number + 1] = self.result.node_count
        return 0
