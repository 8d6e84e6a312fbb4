# The inside pass under a user's brackets. It is part of _constrained.pyx.

cdef enum:
    MOST_EXTRA_LAYERS = 8

cdef struct Cell:
    Py_ssize_t offset  # of its scores, which are laid out as [plane, symbol]; NONE if it is closed
    int start, end, symbols, planes, layers
    int exponent  # its scores are in units of 2 ** exponent
    State least, most  # it has a plane for each state from the one to the other
    State due  # the state that its highest phrase must reach

cdef struct Split:  # two neighbouring cells, each in one state
    Py_ssize_t left, right
    int left_symbols, right_symbols
    double factor  # which brings their product to the parent's unit, and has the penalty
    int skipped


cdef class StateChart:
    """The inside scores of each symbol in each state, over the spans that cross no bracket."""

    cdef UnsplitGrammar grammar
    cdef ChartGrammar* dense
    cdef const int32_t[:, ::1] rules, entries
    cdef const float[:, ::1] tag_scores, factors
    cdef Automaton automaton
    cdef double penalty
    cdef int length
    cdef Cell* cells
    cdef double* bottoms  # scores before unary rules,
    cdef double* tops  # after them,
    cdef int* numbers  # and the numbers of those that are found, from 1
    cdef double* layers  # scratch for one cell: [layer, plane, symbol],
    cdef int* layer_numbers  # laid out alike,
    cdef int* after  # [plane, phrase]: the plane that the phrase leads to,
    cdef double* own  # [phrase]: its factor, then the same again for sums, then one for each pair
    cdef Split* splits
    cdef int* first_rule  # [parent]
    cdef double* weights  # [rule]

    def __dealloc__(self):
        free(self.cells)
        free(self.bottoms)
        free(self.numbers)
        free(self.layers)
        free(self.layer_numbers)
        free(self.after)
        free(self.own)
        free(self.splits)
        free(self.first_rule)

    @cython.final
    cdef inline Cell* cell(self, int start, int end) noexcept nogil:
        return self.cells + start * self.length + end - 1

    cdef int lay_out(self, size_t room) except -1 nogil:
        cdef size_t size = 0, largest = 0, splits = 0
        cdef int start, end, rule
        cdef Cell* cell
        self.cells = <Cell*>allocate(self.length * self.length, sizeof(Cell))
        for start in range(self.length):
            splits += (self.automaton.opens(start) + 1) * (self.automaton.closes(start) + 1)
            for end in range(start + 1, self.length + 1):
                cell = self.cell(start, end)
                cell.offset, cell.exponent, cell.start, cell.end = NONE, ZERO_EXPONENT, start, end
                if self.automaton.crosses(start, end):
                    continue
                cell.layers = self.dense.layers + min(
                    self.automaton.bounds(start, end, &cell.least, &cell.due, &cell.most),
                    MOST_EXTRA_LAYERS,
                )
                cell.symbols = self.dense.phrases if end > start + 1 else self.dense.symbols
                cell.offset, cell.planes = size, plane_of(cell, cell.most) + 1
                size += <size_t>cell.planes * cell.symbols
                largest = max(largest, <size_t>cell.planes * cell.symbols * (cell.layers + 1))
        if 20 * (size + largest) > room:
            return False
        self.bottoms = <double*>allocate(2 * size, sizeof(double))
        self.tops, self.numbers = self.bottoms + size, <int*>allocate(size, sizeof(int))
        self.layers = <double*>allocate(largest, sizeof(double))
        self.layer_numbers = <int*>allocate(largest, sizeof(int))
        self.after = <int*>allocate(largest, sizeof(int))
        size = 2 * self.dense.phrases + self.dense.pairs
        self.own = <double*>allocate(size + self.grammar.rule_count, sizeof(double))
        self.weights, self.splits = self.own + size, <Split*>allocate(splits, sizeof(Split))
        self.first_rule = <int*>allocate(self.dense.phrases + 1, sizeof(int))
        for rule in range(self.grammar.rule_count):
            self.first_rule[self.rules[rule, 0] + 1] += 1
        for rule in range(self.dense.phrases):
            self.first_rule[rule + 1] += self.first_rule[rule]
        cdef const Rule* listed = self.grammar.by_pair
        for rule in range(self.grammar.rule_count):
            while listed.number == NONE:
                listed += 1
            self.weights[listed.number] = listed.weight
            listed += 1
        return True

    cdef void enter(self, const Cell* cell) noexcept nogil:
        """Work out what each phrase does in a cell."""
        cdef int phrase, plane
        for phrase in range(self.dense.phrases):
            self.own[phrase] = (
                self.factors[ANCHORS * cell.start + FIRST, phrase]
                * self.factors[ANCHORS * (cell.end - 1) + LAST, phrase]
                * self.factors[ANCHORS * (cell.end - cell.start - 1) + WIDTH, phrase]
            )
            for plane in range(cell.planes):
                self.after[plane * self.dense.phrases + phrase] = 0 if cell.planes == 1 else (
                    plane_of(
                        cell,
                        self.automaton.step(state_of(cell, plane), phrase, cell.start, cell.end),
                    )
                )

    @cython.final
    cdef inline double price(self, int skipped) noexcept nogil:
        return self.penalty ** <double>skipped if skipped else 1

    cdef int list_splits(self, const Cell* cell, State state) noexcept nogil:
        """The children that give a state. Between them, every bracket should have its phrase."""
        cdef int middle, closed, opened, skipped, count = 0
        cdef const Cell* left
        cdef const Cell* right
        for middle in range(cell.start + 1, cell.end):
            left, right = self.cell(cell.start, middle), self.cell(middle, cell.end)
            if not (
                left.exponent != ZERO_EXPONENT != right.exponent
                and left.due.opened <= state.opened <= left.most.opened
                and right.due.closed <= state.closed <= right.most.closed
            ):
                continue
            for closed in range(left.due.closed, left.most.closed + 1):
                for opened in range(right.due.opened, right.most.opened + 1):
                    skipped = left.most.closed - closed + right.most.opened - opened
                    if skipped and not self.penalty:
                        continue
                    self.splits[count] = Split(
                        left.offset + left.symbols * plane_of(left, State(state.opened, closed)),
                        right.offset + right.symbols * plane_of(right, State(opened, state.closed)),
                        left.symbols, right.symbols,
                        ldexp(self.price(skipped), left.exponent + right.exponent - cell.exponent),
                        skipped,
                    )
                    count += 1
        return count

    cdef void sum_binary(self, int splits, double* parents) noexcept nogil:
        cdef double* sums = parents + self.dense.phrases
        cdef Index pairs = self.dense.pairs_by_left, rules = self.dense.pair_rules
        cdef int split, key, place, phrases = self.dense.phrases
        cdef const double* left
        cdef const double* right
        cdef double score
        cdef Split at
        memset(parents, 0, (phrases + self.dense.pairs) * sizeof(double))
        for split in range(splits):
            at = self.splits[split]
            left, right = self.tops + at.left, self.tops + at.right
            for key in range(pairs.keys):
                score = at.factor * left[pairs.key[key]]
                if score:
                    for place in range(pairs.first[key], pairs.first[key + 1]):
                        sums[place] += score * right[pairs.other[place]]
            if at.left_symbols > phrases:
                add_rules(self.dense.tag_phrase_rules, left, right, at.factor, parents)
            if at.right_symbols > phrases:
                add_rules(self.dense.phrase_tag_rules, right, left, at.factor, parents)
            if at.left_symbols > phrases < at.right_symbols:
                add_rules(self.dense.tag_tag_rules, left, right, at.factor, parents)
        for key in range(rules.keys):
            score = 0
            for place in range(rules.first[key], rules.first[key + 1]):
                score += rules.weight[place] * sums[rules.other[place]]
            parents[rules.key[key]] += score

    cdef void fill_layers(self, const Cell* cell) noexcept nogil:
        cdef int size = cell.planes * cell.symbols, layer, plane, child
        cdef double* below = self.layers
        cdef const int* after
        cdef const Rule* rule
        cdef double score
        memcpy(below, self.bottoms + cell.offset, size * sizeof(double))
        memset(below + size, 0, cell.layers * size * sizeof(double))
        for layer in range(cell.layers):
            for plane in range(cell.planes):
                after = self.after + plane * self.dense.phrases
                for child in range(cell.symbols):
                    score = below[plane * cell.symbols + child]
                    rule = self.grammar.rules_over(child, NONE) if score else NULL
                    while score and rule.number != NONE:
                        below[size + after[rule.parent] * cell.symbols + rule.parent] += (
                            score * rule.weight * self.own[rule.parent]
                        )
                        rule += 1
            below += size

    cdef void fill_cell(self, Cell* cell) noexcept nogil:
        cdef double* bottom = self.bottoms + cell.offset
        cdef double* parents = self.own + self.dense.phrases
        cdef int place, plane, symbol, splits, shift, skipped, phrases = self.dense.phrases
        cdef double factor, largest = 0
        self.enter(cell)
        if cell.symbols > phrases:
            cell.exponent = 0
            for symbol in range(phrases, cell.symbols):
                bottom[symbol] = self.tag_scores[cell.start, symbol - phrases]
        for place in range(cell.start + 1, cell.end):
            shift = self.cell(cell.start, place).exponent + self.cell(place, cell.end).exponent
            cell.exponent = max(cell.exponent, shift)
        for plane in range(cell.planes):
            splits = self.list_splits(cell, state_of(cell, plane))
            if splits:
                self.sum_binary(splits, parents)
                for symbol in range(phrases):
                    place = self.after[plane * phrases + symbol] * cell.symbols + symbol
                    bottom[place] += self.own[symbol] * parents[symbol]
        self.fill_layers(cell)
        cdef double* top = self.tops + cell.offset
        for plane in range((cell.layers + 1) * cell.planes):
            place = settle(cell, plane % cell.planes, &skipped) * cell.symbols
            factor = self.price(skipped)
            for symbol in range(cell.symbols if factor else 0):
                top[place + symbol] += factor * self.layers[plane * cell.symbols + symbol]
                largest = max(largest, top[place + symbol])
        frexp(largest, &shift)
        cell.exponent = cell.exponent + shift if largest else ZERO_EXPONENT
        factor = ldexp(1, -shift)
        for place in range(cell.planes * cell.symbols):
            bottom[place] *= factor
            top[place] *= factor

    cdef void fill_in(self) noexcept nogil:
        cdef int width, start
        for width in range(1, self.length + 1):
            for start in range(self.length - width + 1):
                if self.cell(start, start + width).offset != NONE:
                    self.fill_cell(self.cell(start, start + width))


cdef inline int plane_of(const Cell* cell, State state) noexcept nogil:
    cdef int columns = cell.most.closed - cell.least.closed + 1
    return (state.opened - cell.least.opened) * columns + state.closed - cell.least.closed


cdef inline State state_of(const Cell* cell, int plane) noexcept nogil:
    cdef int columns = cell.most.closed - cell.least.closed + 1
    return State(cell.least.opened + plane // columns, cell.least.closed + plane % columns)


cdef inline int shortfall(State state, State due) noexcept nogil:
    return max(due.opened - state.opened, 0) + max(due.closed - state.closed, 0)


cdef inline int settle(const Cell* cell, int plane, int* skipped) noexcept nogil:
    """The plane in which a cell is left, once the brackets that are overdue are skipped."""
    cdef State state = state_of(cell, plane), due = cell.due
    skipped[0] = shortfall(state, due)
    return plane_of(cell, State(max(state.opened, due.opened), max(state.closed, due.closed)))


cdef inline void add_rules(
    Index rules, const double* keyed, const double* other, double factor, double* parents
) noexcept nogil:
    cdef int key, place
    cdef double score
    for key in range(rules.keys):
        score = factor * keyed[rules.key[key]]
        if score:
            for place in range(rules.first[key], rules.first[key + 1]):
                parents[rules.target[place]] += (
                    score * rules.weight[place] * other[rules.other[place]]
                )
