# Prefix probabilities within a beam. This is part of _prefix.pyx.
#
# An analysis is dropped when its share of the prefix probability is below the beam. One that waits
# for a right child is judged with the next word, which rules out most. When that word is much less
# likely here than elsewhere, what led to it is done again with a wider beam.

cdef struct Waiting:  # a column whose left child is complete
    int start, parent, offset
    int next  # that waits for the same state at the same position, or 0
    float inside  # of the left child
    float forward  # that times the column's share

cdef struct Complete:  # a state over a span that ends at the last word
    int start, state
    float inside

cdef struct Pick:  # a group or a column that may matter for a complete span
    int number, left
    float scale  # the span's inside score, times the prediction of the parent's symbol

cdef extern from * nogil:
    void prefetch "__builtin_prefetch"(const void* address)

cdef enum:
    BATCH = 16  # complete spans that are sifted together

# The beam is multiplied by these for a column that has passed the sieves and is cheap to keep,
# and for what is judged without the next word or is one of many parts of a sum.
cdef float WAITING = 0.1, UNSURE = 0.3
cdef float SURPRISE = 0.1  # how far a word may fall short of the guess that set the beam
cdef int ATTEMPTS = 4


@cython.final
cdef class BeamChart:
    """A prefix of up to `capacity` words, which grows in place."""

    cdef Tables tables
    cdef int length, capacity, stride
    cdef float* block
    cdef float* predicted  # [position, phrase]
    cdef float* totals  # [position, phrase symbol]: the sum of that over its states
    cdef float* bottoms  # [start, phrase]: inside scores before unary rules, zero between words
    cdef float* top  # [state]: scratch for those after them
    cdef float* wanted  # [state]
    cdef float* ahead  # [state]: the probability that it begins with the next word,
    cdef float* most_ahead  # [symbol]: the largest of these
    cdef float* tag_insides  # [tag] at the last word,
    cdef float* tag_shares  # and those times their predictions
    cdef int* first_waiting  # [position, state]
    cdef unsigned char* touched  # [start, phrase symbol]: it has a score
    cdef unsigned char* any_touched  # [start]
    cdef Waiting* waiting  # from 1
    cdef Complete* complete
    cdef Pick* picked_groups
    cdef Pick* picked_columns
    cdef int waiting_count, waiting_capacity, complete_count, complete_capacity
    cdef float end

    def __cinit__(self, Tables tables not None, int capacity):
        if capacity < 0:
            raise ValueError("the capacity cannot be negative")
        self.tables, self.capacity, self.stride = tables, capacity, tables.stride + PADDING
        cdef size_t rows = capacity + 1, room = tables.states + 2 * PADDING
        self.block = <float*>allocate(
            rows * (2 * self.stride + tables.phrase_symbols) + 6 * room, sizeof(float)
        )
        self.predicted, self.bottoms = self.block, self.block + rows * self.stride
        self.totals = self.bottoms + rows * self.stride
        self.top = self.totals + rows * tables.phrase_symbols
        self.wanted, self.ahead = self.top + room, self.top + 2 * room
        self.most_ahead, self.tag_insides = self.top + 3 * room, self.top + 4 * room
        self.tag_shares = self.top + 5 * room
        self.first_waiting = <int*>allocate(rows * tables.states, sizeof(int))
        self.touched = <unsigned char*>allocate(rows * (tables.phrase_symbols + 1), 1)
        self.any_touched = self.touched + rows * tables.phrase_symbols
        room = BATCH * tables.most_columns + 1
        self.picked_groups = <Pick*>reallocate(NULL, 2 * room, sizeof(Pick))
        self.picked_columns = self.picked_groups + room

    def __dealloc__(self):
        free(self.block)
        free(self.first_waiting)
        free(self.touched)
        free(self.picked_groups)
        free(self.waiting)
        free(self.complete)

    def ending(self, float beam):
        """The probability that the sentence ends here, given the prefix."""
        cdef float guess = 1
        with nogil:
            for _ in range(ATTEMPTS):
                self.complete_spans(beam * guess)
                if self.end >= guess * SURPRISE:
                    break
                guess = max(self.end, guess * 1e-3)
        return self.end

    def next_tags(self, float beam):
        """The probability of each state of a tag at the next word, given the prefix."""
        cdef double[::1] wanted = np.zeros(self.tables.states + PADDING)
        cdef double[::1] tags = np.empty(self.tables.states - self.tables.phrases)
        cdef int state
        with nogil:
            for state in range(self.tables.states):
                self.ahead[state] = self.most_ahead[state] = 1
            self.complete_spans(beam * UNSURE)
            self.expand(beam * UNSURE, 1, False)
            for state in range(self.tables.states):
                wanted[state] = self.wanted[state]
            self.tables.predict_tags(&wanted[0], &tags[0])
        return tags.base

    def read(self, const double[::1] emissions not None, float beam):
        """The probability of a word given the prefix, and this chart with it, or None for 0."""
        if len(emissions) != self.tables.states - self.tables.phrases:
            raise ValueError("every state of a tag needs an emission")
        if self.length == self.capacity:
            raise ValueError("the chart is full")
        cdef double unit, total = 0
        cdef float guess = 1
        cdef int kept = self.waiting_count
        cdef unsigned mode
        with nogil:
            mode = flush_denormals()
            try:
                for _ in range(ATTEMPTS):
                    self.waiting_count = kept
                    unit = self.look_ahead(&emissions[0], beam * guess * UNSURE)
                    self.complete_spans(beam * guess * UNSURE)
                    total = self.expand(beam, guess, True)
                    if total >= guess * SURPRISE or not unit:
                        break
                    guess = max(total, guess * 1e-3)
                if total > 0:
                    self.advance(total, beam)
            finally:
                restore_denormals(mode)
        return (min(total * unit, 1), self) if total > 0 else (0.0, None)

    cdef double look_ahead(self, const double* emissions, float least) noexcept nogil:
        """Fill `ahead` in units of the word's probability out of context, which is returned."""
        cdef int phrases = self.tables.phrases, tags = self.tables.states - phrases, tag, symbol
        cdef double unit = 0
        cdef float most
        for tag in range(tags):
            unit += self.tables.priors[tag] * emissions[tag]
        memset(self.ahead, 0, self.tables.states * sizeof(float))
        for tag in range(tags):
            if self.tables.priors[tag] * emissions[tag] > least * unit:
                most = emissions[tag] / unit
                add_row(self.ahead, &self.tables.tag_corners[tag, 0], most, self.tables.stride)
                self.ahead[phrases + tag] = most
        for symbol in range(self.tables.symbols):
            most = 0
            for tag in range(self.tables.first_state[symbol], self.tables.first_state[symbol + 1]):
                most = max(most, self.ahead[tag])
            self.most_ahead[symbol] = most
        return unit

    cdef double expand(self, float beam, float guess, bint keep) except -1 nogil:
        """Make the complete spans left children, and return how well that foresees the word."""
        cdef int* first_waiting = self.first_waiting + self.length * self.tables.states
        cdef int batch, place, count
        cdef float least, forward, share
        cdef double total = 0
        cdef Complete left
        cdef Column column
        cdef const float* parents
        memset(self.wanted, 0, self.tables.states * sizeof(float))
        memset(first_waiting, 0, self.tables.states * sizeof(int))
        if not self.length:
            self.wanted[self.tables.root] = 1
            return self.ahead[self.tables.root]
        for batch in range((self.complete_count + BATCH - 1) // BATCH):
            least = beam * max(guess, <float>total)
            count = self.pick_columns(self.pick_groups(batch * BATCH, least), least)
            for place in range(count):
                left = self.complete[self.picked_columns[place].left]
                column = self.tables.columns[self.picked_columns[place].number]
                parents = self.predicted + left.start * self.stride
                forward = left.inside * dot_row(
                    parents + self.tables.first_state[column.parent],
                    &self.tables.weights[column.offset], self.tables.sizes[column.parent],
                )
                share = forward * self.ahead[column.right]
                self.wanted[column.right] += forward
                total += share
                if keep and share > least * WAITING:
                    first_waiting[column.right] = self.add_waiting(Waiting(
                        left.start, column.parent, column.offset, first_waiting[column.right],
                        left.inside, forward,
                    ))
        return total

    # The two sieves have no branch, and what passes is fetched while the rest is sifted.

    cdef int pick_groups(self, int first, float least) noexcept nogil:
        cdef const int32_t* first_group = &self.tables.first_group[0]
        cdef const Group* groups = self.tables.groups
        cdef const float* most_ahead = self.most_ahead
        cdef const float* totals
        cdef Pick* picked = self.picked_groups
        cdef int place, number, count = 0, end = min(first + BATCH, self.complete_count)
        cdef Complete left
        cdef float scale
        for place in range(first, end):
            prefetch(groups + first_group[self.complete[place].state])
        for place in range(first, end):
            left = self.complete[place]
            totals = self.totals + left.start * self.tables.phrase_symbols
            for number in range(first_group[left.state], first_group[left.state + 1]):
                scale = left.inside * totals[groups[number].parent]
                picked[count] = Pick(number, place, scale)
                count += scale * groups[number].most * most_ahead[groups[number].right] > least
        for place in range(count):
            prefetch(self.tables.columns + groups[picked[place].number].first)
        return count

    cdef int pick_columns(self, int groups, float least) noexcept nogil:
        cdef const Column* columns = self.tables.columns
        cdef const Group* group
        cdef const float* ahead = self.ahead
        cdef Pick* picked = self.picked_columns
        cdef int place, number, count = 0
        cdef Pick pick
        for place in range(groups):
            pick = self.picked_groups[place]
            group = self.tables.groups + pick.number
            for number in range(group.first, group[1].first):
                picked[count].number, picked[count].left = number, pick.left
                count += pick.scale * columns[number].most * ahead[columns[number].right] > least
        for place in range(count):
            number = columns[picked[place].number].offset
            prefetch(&self.tables.weights[number])
            prefetch(&self.tables.weights[number] + PADDING)
        return count

    cdef inline int add_waiting(self, Waiting item) except -1 nogil:
        if self.waiting_count + 1 >= self.waiting_capacity:
            self.waiting_capacity = 2 * self.waiting_capacity + 1024
            self.waiting = <Waiting*>reallocate(
                self.waiting, self.waiting_capacity, sizeof(Waiting)
            )
        self.waiting_count += 1
        self.waiting[self.waiting_count] = item
        return self.waiting_count

    cdef void advance(self, float total, float beam) noexcept nogil:
        """Predict what begins here, and step over the word."""
        cdef float* predicted = self.predicted + self.length * self.stride
        cdef float* totals = self.totals + self.length * self.tables.phrase_symbols
        cdef int phrases = self.tables.phrases, size = self.tables.stride, state, symbol, tag
        cdef const int32_t* first = &self.tables.first_state[0]
        cdef float mass
        for state in range(phrases):
            if self.wanted[state] * self.ahead[state] > total * beam * UNSURE:
                add_row(predicted, &self.tables.corners[state, 0], self.wanted[state], size)
        for symbol in range(self.tables.phrase_symbols):
            mass = 0
            for state in range(first[symbol], first[symbol + 1]):
                mass += predicted[state]
            totals[symbol] = mass
        for tag in range(self.tables.states - phrases):
            self.tag_shares[tag] = self.tag_insides[tag] = self.ahead[phrases + tag] / total
            if self.tag_insides[tag]:
                self.tag_shares[tag] *= self.wanted[phrases + tag] + dot_row(
                    self.wanted, &self.tables.tag_corners[tag, 0], size
                )
        self.length += 1

    cdef int complete_spans(self, float least) except -1 nogil:
        """List the states over the spans that end at the last word, from the narrowest on."""
        cdef int symbols = self.tables.phrase_symbols, phrases = self.tables.phrases
        cdef const int32_t* first = &self.tables.first_state[0]
        cdef const float* predicted
        cdef unsigned char* touched
        cdef float* bottom
        cdef int start, symbol, state
        self.complete_count, self.end = 0, 0
        for state in range(self.tables.states - phrases if self.length else 0):
            if self.tag_shares[state] > least:
                self.add_chains(self.length - 1, phrases + state, self.tag_insides[state], least)
                self.add_complete(self.length - 1, phrases + state, self.tag_insides[state], least)
        for start in range(self.length - 1, -1, -1):
            if not (self.any_touched[start] or start == self.length - 1):
                continue
            predicted, self.any_touched[start] = self.predicted + start * self.stride, False
            bottom, touched = self.bottoms + start * self.stride, self.touched + start * symbols
            for symbol in range(symbols):
                if touched[symbol] & 1:
                    for state in range(first[symbol], first[symbol + 1]):
                        self.top[state] += bottom[state]
                        if bottom[state] * predicted[state] > least:
                            self.add_chains(start, state, bottom[state], least)
                        bottom[state] = 0
            if start == 0:
                self.end = self.top[self.tables.root]
            for symbol in range(symbols):
                if touched[symbol]:
                    touched[symbol] = 0
                    for state in range(first[symbol], first[symbol + 1]):
                        if self.top[state] * predicted[state] > least:
                            self.add_complete(start, state, self.top[state], least)
                        self.top[state] = 0
        return 0

    cdef void add_chains(self, int start, int foot, float inside, float least) noexcept nogil:
        cdef const int32_t* first = &self.tables.first_column[self.tables.states + foot]
        cdef int number, row = start * self.tables.phrase_symbols
        cdef Column column
        for number in range(first[0], first[1]):
            column = self.tables.columns[number]
            if inside * column.most * self.totals[row + column.parent] > least / UNSURE:
                self.touched[row + column.parent] |= 2
                add_row(
                    self.top + self.tables.first_state[column.parent],
                    &self.tables.weights[column.offset], inside, self.tables.sizes[column.parent],
                )

    cdef int add_complete(self, int start, int state, float inside, float least) except -1 nogil:
        """Note a state over a span, and give it to those that wait for it."""
        if self.complete_count == self.complete_capacity:
            self.complete_capacity = 2 * self.complete_capacity + 1024
            self.complete = <Complete*>reallocate(
                self.complete, self.complete_capacity, sizeof(Complete)
            )
        self.complete[self.complete_count] = Complete(start, state, inside)
        self.complete_count += 1
        cdef int number = self.first_waiting[start * self.tables.states + state]
        cdef const Waiting* item
        while number:
            item = self.waiting + number
            number = item.next
            if item.forward * inside > least * UNSURE:
                self.touched[item.start * self.tables.phrase_symbols + item.parent] |= 1
                self.any_touched[item.start] = True
                add_row(
                    self.bottoms + item.start * self.stride + self.tables.first_state[item.parent],
                    &self.tables.weights[item.offset], item.inside * inside,
                    self.tables.sizes[item.parent],
                )
        return 0
