"""Cut packed trees into parts, each a row of numbers, and hash features from those rows.

A feature sees only its part and the sentence, so equal parts need their features only once.
templates.py names the columns of each kind of part.
"""

from libc.stdint cimport int32_t, uint32_t, uint64_t

from parsekit.hashing cimport scramble

import numpy as np

cdef enum:
    TOKEN, SPAN, RULE, CHILD, JOINT, CONJUNCTS, RIGHT_EDGE, SPAN_ARCS, CHILD_ARCS

cdef enum:
    WIDTH = 18  # a part's kind and its columns
    DEPTHS = 4  # to which the shapes of conjuncts are compared
    NOWHERE = -9  # as a token: none, even with an offset

cdef struct Subtree:
    int label, start, end, count  # the last is of its children
    const int* children
    int head_child  # its place among them
    int head, head_tag, projection  # the head word, and a hash of the labels from it up to here
    int object, object_tag  # the head of the first phrase after the head word, such as a PP's noun
    int rule
    int left_edge, right_edge  # a hash of the labels down to the first or last token
    int right_depth  # the phrases down to its last word; -1 if it is all punctuation
    int shapes[DEPTHS]
    int top  # its first word that depends on one outside


cdef inline int mix(int one, int other) noexcept nogil:
    return <int>scramble(<uint64_t><uint32_t>one << 32 | <uint32_t>other)


cdef inline int bucket(int size) noexcept nogil:
    if size < 0:
        return -bucket(-size)
    return size if size < 5 else 5 + (size > 6) + (size > 10) + (size > 16) + (size > 30)


cdef class Parts:
    """`rows` has the parts, those of subtree i from offsets[i] on, and `keys` a hash of each.

    `heads` gives each subtree's head child, and `votes` a grade of its share of the list.
    `governors` gives each token's head in a dependency tree, or is None.
    """

    cdef readonly object rows, keys, offsets
    cdef Subtree* subtrees
    cdef object memory  # behind `subtrees`
    cdef int32_t[:, ::1] table
    cdef uint64_t[::1] hashes
    cdef const unsigned char[::1] marks  # whether each token is punctuation
    cdef const int[::1] governors
    cdef int size, length

    def __init__(
        self, packing, const int[::1] heads not None, const int[::1] votes not None,
        const unsigned char[::1] punctuation not None, const int[::1] governors,
    ):
        cdef const int[::1] labels = packing.labels, starts = packing.starts, ends = packing.ends
        cdef const int[::1] first = packing.child_offsets
        cdef const int[::1] children = np.append(packing.children, np.int32(0))
        cdef int number, count = len(labels)
        cdef bint arcs = governors is not None
        self.marks, self.governors, self.length = punctuation, governors, len(packing.words)
        sizes = np.diff(packing.child_offsets)
        if not (
            len(punctuation) == self.length == (len(governors) if arcs else self.length)
            and len(heads) == len(votes) == count
            and ((np.asarray(heads) >= 0) & (np.asarray(heads) < sizes.clip(1))).all()
        ):
            raise ValueError("these arrays do not fit the trees")
        self.memory = np.zeros(count * sizeof(Subtree) + 1, np.uint8)
        cdef unsigned char[::1] memory = self.memory
        self.subtrees = <Subtree*>&memory[0]
        self.rows = np.zeros((4 * (count + len(children)), WIDTH), np.int32)
        self.keys = np.empty(len(self.rows), np.uint64)
        self.offsets = np.zeros(count + 1, np.int32)
        self.table, self.hashes = self.rows, self.keys
        cdef int[::1] offsets = self.offsets
        cdef Subtree* node
        with nogil:
            for number in range(count):
                node = self.subtrees + number
                node.label, node.start, node.end = labels[number], starts[number], ends[number]
                node.count = first[number + 1] - first[number]
                node.children, node.head_child = &children[first[number]], heads[number]
                if node.count:
                    self.phrase(node, votes[number], arcs)
                else:
                    self.token(node, votes[number])
                offsets[number + 1] = self.size
        self.rows, self.keys = self.rows[:self.size], self.keys[:self.size]

    cdef void emit(self, int kind, const int* columns, int count) noexcept nogil:
        cdef uint64_t key = kind
        cdef int column
        self.table[self.size, 0] = kind
        for column in range(count):
            self.table[self.size, column + 1] = columns[column]
            key = scramble(key) + <uint32_t>columns[column]
        self.hashes[self.size] = key
        self.size += 1

    cdef inline Subtree* child(self, const Subtree* node, int place) noexcept nogil:
        return self.subtrees + node.children[place]

    cdef inline int label_at(self, const Subtree* node, int place) noexcept nogil:
        return self.child(node, place).label if 0 <= place < node.count else 0

    cdef void token(self, Subtree* node, int vote) noexcept nogil:
        cdef int depth
        node.head = node.top = node.start
        node.head_tag = node.projection = node.left_edge = node.right_edge = node.label
        node.object, node.right_depth = NOWHERE, -self.marks[node.start]
        for depth in range(DEPTHS):
            node.shapes[depth] = node.label
        self.emit(TOKEN, [node.label, node.start, vote], 3)

    cdef void phrase(self, Subtree* node, int vote, bint arcs) noexcept nogil:
        cdef int place, size = bucket(node.end - node.start)
        cdef int tags = 0, sizes = 0
        self.summarize(node)
        self.emit(
            SPAN,
            [node.label, node.start, node.end, size, bucket(self.length - node.end), vote], 6
        )
        for place in range(node.count):
            tags = mix(tags, self.child(node, place).head_tag)
            sizes = mix(sizes, min(self.child(node, place).end - self.child(node, place).start, 3))
        self.emit(RULE, [node.rule, node.start, node.end, node.head, node.head_tag, tags, sizes], 7)
        if node.end - node.start == self.length:
            self.emit(RIGHT_EDGE, [node.label, node.right_depth], 2)
        if arcs:
            self.span_arcs(node)
        for place in range(node.count):
            self.attachment(node, place)
            if place:
                self.joint(node, place)
            if 0 < place < node.count - 1 and not self.child(node, place).count:
                self.conjuncts(node, place)
            if arcs and place != node.head_child:
                self.child_arcs(node, place)

    cdef void summarize(self, Subtree* node) noexcept nogil:
        cdef Subtree* head = self.child(node, node.head_child)
        cdef Subtree* child
        cdef int place, depth
        node.head, node.head_tag = head.head, head.head_tag
        node.object, node.object_tag = head.object, head.object_tag
        node.projection = head.projection
        if head.label != node.label:
            node.projection = mix(head.projection, node.label)
        node.left_edge = mix(node.label, self.child(node, 0).left_edge)
        node.right_edge = mix(node.label, self.child(node, node.count - 1).right_edge)
        node.right_depth = -1
        for depth in range(DEPTHS):
            node.shapes[depth] = node.label
        for place in range(node.count):
            child = self.child(node, place)
            for depth in range(1, DEPTHS):
                node.shapes[depth] = mix(node.shapes[depth], child.shapes[depth - 1])
            if child.right_depth >= 0:
                node.right_depth = child.right_depth + 1
            if place > node.head_child and child.count and not head.count and node.object < 0:
                node.object, node.object_tag = child.head, child.head_tag
        node.rule = node.shapes[1]

    cdef void attachment(self, const Subtree* node, int place) noexcept nogil:
        cdef Subtree* child = self.child(node, place)
        cdef int side = (place > node.head_child) - (place < node.head_child)
        self.emit(
            CHILD,
            [
                node.label, child.label, child.rule, self.label_at(node, node.head_child), side,
                self.label_at(node, place - 1), self.label_at(node, place + 1),
                node.head, node.head_tag, child.head, child.head_tag, child.object,
                child.object_tag, bucket(child.head - node.head), child.projection,
                child.start, bucket(child.end - child.start),
            ],
            17,
        )

    cdef void joint(self, const Subtree* node, int place) noexcept nogil:
        cdef Subtree* left = self.child(node, place - 1)
        cdef Subtree* right = self.child(node, place)
        self.emit(
            JOINT,
            [
                node.label, left.label, right.label, left.right_edge, right.left_edge,
                right.start, left.head, right.head, left.head_tag, right.head_tag,
            ],
            10,
        )

    cdef void conjuncts(self, const Subtree* node, int place) noexcept nogil:
        """Any token between two sisters may be a conjunction; its tag lets the model tell."""
        cdef Subtree* link = self.child(node, place)
        cdef Subtree* left = self.child(node, place - 1)
        cdef Subtree* right = self.child(node, place + 1)
        cdef int alike = 0
        if left.right_depth < 0 and place > 1:
            left = self.child(node, place - 2)
        while alike < DEPTHS and left.shapes[alike] == right.shapes[alike]:
            alike += 1
        self.emit(
            CONJUNCTS,
            [
                node.label, link.label, left.label, right.label, alike,
                bucket(right.end - right.start - (left.end - left.start)), place + 2 == node.count,
                left.head, right.head, left.head_tag, right.head_tag, left.start, right.start,
                left.object, right.object,
            ],
            15,
        )

    cdef inline bint leaves(self, const Subtree* node, int token) noexcept nogil:
        return not node.start <= self.governors[token] < node.end

    cdef void span_arcs(self, Subtree* node) noexcept nogil:
        cdef int token, outgoing = 0, second = NOWHERE, sisters = 1
        cdef int leaks = 0, before = NOWHERE, after = NOWHERE
        node.top = node.start
        for token in range(node.start, node.end):
            if self.leaves(node, token) and not self.marks[token]:
                outgoing += 1
                if outgoing == 1:
                    node.top = token
                else:
                    second = token
                    sisters &= self.governors[token] == self.governors[node.top]
        for token in range(self.length):
            if node.start <= token < node.end or self.marks[token] or self.leaves(node, token):
                continue
            if self.governors[token] != node.top:
                leaks += 1
            elif token < node.start:
                before = token
            elif after < 0:
                after = token
        self.emit(
            SPAN_ARCS,
            [
                node.label, min(outgoing, 4), 5 * outgoing // (node.end - node.start),
                bucket(node.end - node.start), node.top, second, sisters, min(leaks, 2),
                before, after,
            ],
            10,
        )

    cdef void child_arcs(self, const Subtree* node, int place) noexcept nogil:
        cdef Subtree* child = self.child(node, place)
        cdef Subtree* sister
        cdef int other, link = 0, linked = NOWHERE, host = 0, host_label = 0
        cdef int governor = self.governors[child.top]
        if self.governors[child.head] == node.head:
            link, linked = 1, child.head
        elif self.governors[node.head] == child.head:
            link, linked = 2, node.head
        elif self.governors[node.head] == self.governors[child.head]:
            link, linked = 3, child.head
        for other in range(node.count):
            sister = self.child(node, other)
            if sister.start <= governor < sister.end:
                host = 1 + (other < place) + 2 * (other == node.head_child)
                host, host_label = host + 4 * (governor == sister.top), sister.label
        self.emit(
            CHILD_ARCS,
            [
                node.label, child.label, self.label_at(node, node.head_child),
                place > node.head_child, node.head_tag, child.head_tag, link, linked,
                child.top, host, host_label,
            ],
            11,
        )


def differences(packing, const int[::1] offsets, const int[::1] parts, int count):
    """How often each tree has each part, less how often the first tree has it, as sparse rows.

    Subtree i has parts[offsets[i]:offsets[i + 1]], each below `count`.
    """
    cdef const int[::1] members = packing.members, first_member = packing.member_offsets
    cdef int[::1] counts = np.zeros(count, np.int32), base = np.zeros(count, np.int32)
    cdef int trees = len(first_member) - 1, tree, member, place, part, size = 0
    uses = np.diff(offsets)[packing.members]
    room = int(uses.sum()) + trees * int(uses[:first_member[1]].sum())
    found = np.zeros(trees + 1, np.int32), np.empty(room, np.int32), np.empty(room, np.int32)
    cdef int[::1] starts = found[0], columns = found[1], values = found[2]
    with nogil:
        for tree in range(trees):
            for member in range(first_member[tree], first_member[tree + 1]):
                for place in range(offsets[members[member]], offsets[members[member] + 1]):
                    counts[parts[place]] += 1
            for part in range(count):
                if tree == 0:
                    base[part] = counts[part]
                elif counts[part] != base[part]:
                    columns[size], values[size] = part, counts[part] - base[part]
                    size += 1
                counts[part] = 0
            starts[tree + 1] = size
    return found[0], found[1][:size], found[2][:size]


def hash_features(
    const int32_t[:, ::1] rows, const uint32_t[:, ::1] tokens, const int[::1] first_template,
    const int[:, :, ::1] atoms, const uint64_t[::1] seeds,
):
    """The features of the rows, and where each row's start.

    A kind of part has the templates from first_template[kind] on. A template's atoms are each
    (column, offset, attribute, other column); column 0 ends them. With no attribute (-1) an
    atom is the column's value, else tokens[value + offset, attribute], and with another column
    whether the two tokens agree in it.
    """
    cdef int row, template, atom, size = 0, length = len(tokens)
    cdef const int* parts
    cdef uint64_t key
    cdef uint32_t value
    counts = np.diff(first_template)[np.asarray(rows)[:, 0]]
    found = np.empty(counts.sum(), np.uint32)
    cdef uint32_t[::1] features = found
    with nogil:
        for row in range(rows.shape[0]):
            for template in range(first_template[rows[row, 0]], first_template[rows[row, 0] + 1]):
                key = seeds[template]
                for atom in range(atoms.shape[1]):
                    parts = &atoms[template, atom, 0]
                    if not parts[0]:
                        break
                    value = rows[row, parts[0]]
                    if parts[2] >= 0:
                        value += parts[1]
                        value = tokens[value, parts[2]] if value < <uint32_t>length else 0
                    if parts[3]:
                        value = (
                            0 <= rows[row, parts[3]] < length
                            and value == tokens[rows[row, parts[3]], parts[2]]
                        )
                    key = scramble(key + value)
                features[size] = <uint32_t>key
                size += 1
    return np.append(0, counts.cumsum()).astype(np.int32), found
