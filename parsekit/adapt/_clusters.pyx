"""Greedy steps that raise the likelihood of a class bigram model.

Up to a constant, it is the sum of n log n over the counts of pairs of clusters, less the same sum
over each cluster's count as the first of a pair and as the second. These two counts are equal.
"""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport INFINITY, log
from libc.stdint cimport int32_t, int64_t
from libc.string cimport memset

import numpy as np

cdef enum:
    TABULATED = 1 << 16

cdef double[TABULATED] N_LOG_N


cdef void tabulate() noexcept:
    cdef int count
    for count in range(1, TABULATED):
        N_LOG_N[count] = count * log(count)


tabulate()


cdef inline double n_log_n(int64_t count) noexcept nogil:
    return N_LOG_N[count] if count < TABULATED else count * log(<double>count)


cdef inline double pooled(int64_t one, int64_t other) noexcept nogil:
    """What two counts gain by becoming one."""
    return n_log_n(one + other) - n_log_n(one) - n_log_n(other)


@cython.final
cdef class Side:
    """The neighbours of words and of clusters on one side."""

    cdef const int64_t[::1] first  # [word]: where its neighbours begin
    cdef const int32_t[::1] neighbours
    cdef const int64_t[::1] counts
    cdef int64_t[:, ::1] table  # [cluster, its neighbour]
    cdef int64_t[::1] own  # [cluster]: how often it is the neighbour of the word in hand
    cdef int32_t[::1] met  # the clusters for which that is not 0
    cdef int met_count
    cdef int64_t total, repeats  # the word's neighbours, and how many of them are itself

    def __cinit__(self, rows, int classes):
        self.first, self.neighbours, self.counts = rows
        self.table = np.zeros((classes, classes), np.int64)
        self.own, self.met = np.zeros(classes, np.int64), np.zeros(classes, np.int32)

    cdef void gather(self, int word, const int32_t* classes) noexcept nogil:
        cdef int64_t place
        cdef int other
        for place in range(self.met_count):
            self.own[self.met[place]] = 0
        self.met_count = self.total = self.repeats = 0
        for place in range(self.first[word], self.first[word + 1]):
            self.total += self.counts[place]
            if self.neighbours[place] == word:
                self.repeats += self.counts[place]
                continue
            other = classes[self.neighbours[place]]
            if not self.own[other]:
                self.met[self.met_count] = other
                self.met_count += 1
            self.own[other] += self.counts[place]

    cdef void shift(self, Side opposite, int cluster, int sign) noexcept nogil:
        """Put the word's counts into a cluster, or take them out."""
        cdef int place, other
        for place in range(self.met_count):
            other = self.met[place]
            self.table[cluster, other] += sign * self.own[other]
            opposite.table[other, cluster] += sign * self.own[other]
        self.table[cluster, cluster] += sign * self.repeats

    cdef void add_gains(self, Side opposite, double* gains, int size) noexcept nogil:
        cdef int place, cluster
        cdef const int64_t* row
        cdef int64_t count
        for place in range(self.met_count):
            row, count = &opposite.table[self.met[place], 0], self.own[self.met[place]]
            for cluster in range(size):
                gains[cluster] += n_log_n(row[cluster] + count) - n_log_n(row[cluster])


@cython.final
cdef class Exchange:
    """Moves words among the first `size` of `count` clusters, and updates `classes` [word].

    `after` and `before` are the compressed rows of the bigrams' matrix and of its transpose.
    """

    cdef Side after, before
    cdef int32_t[::1] classes
    cdef int64_t[::1] totals  # [cluster]
    cdef int64_t[::1] members
    cdef double[::1] gains
    cdef int size

    def __cinit__(self, after, before, classes, int size, int count):
        self.after, self.before = Side(after, count), Side(before, count)
        self.classes, self.size, self.gains = classes, size, np.zeros(size)
        firsts, seconds = classes.repeat(np.diff(after[0])), classes[after[1]]
        np.add.at(self.table, (firsts, seconds), after[2])
        self.before.table, self.totals = self.table.T.copy(), self.table.sum(axis=1)
        self.members = np.bincount(classes, minlength=count).astype(np.int64)

    @property
    def table(self):
        """[cluster, next cluster]."""
        return np.asarray(self.after.table)

    def move(self, int first, int end):
        """Put each of these words where it fits best, and return how many have moved."""
        if not 0 <= first <= end <= len(self.classes):
            raise IndexError("no such words")
        cdef int word, old, moves = 0
        with nogil:
            for word in range(first, end):
                old = self.classes[word]
                if old < self.size and self.members[old] == 1:
                    continue
                self.after.gather(word, &self.classes[0])
                self.before.gather(word, &self.classes[0])
                self.shift(old, -1)
                self.classes[word] = self.best_cluster(old)
                self.shift(self.classes[word], 1)
                moves += self.classes[word] != old
        return moves

    cdef void shift(self, int cluster, int sign) noexcept nogil:
        self.after.shift(self.before, cluster, sign)
        self.before.shift(self.after, cluster, sign)
        self.totals[cluster] += sign * self.after.total
        self.members[cluster] += sign

    cdef int best_cluster(self, int old) noexcept nogil:
        cdef double* gains = &self.gains[0]
        cdef int cluster, best = old if old < self.size else 0
        cdef int64_t inner, total, after, before
        memset(gains, 0, self.size * sizeof(double))
        self.after.add_gains(self.before, gains, self.size)
        self.before.add_gains(self.after, gains, self.size)
        for cluster in range(self.size):
            total = self.totals[cluster]
            gains[cluster] -= 2 * (n_log_n(total + self.after.total) - n_log_n(total))
            after, before = self.after.own[cluster], self.before.own[cluster]
            if self.after.repeats or (after and before):  # these all go to one count
                inner = self.after.table[cluster, cluster]
                gains[cluster] += (
                    n_log_n(inner + after + before + self.after.repeats) + n_log_n(inner)
                    - n_log_n(inner + after) - n_log_n(inner + before)
                )
        for cluster in range(self.size):
            if gains[cluster] > gains[best] + 1e-7:
                best = cluster
        return best


@cython.final
cdef class Merger:
    """Merges the first `size` clusters of a table [cluster, next cluster]."""

    cdef int64_t[:, :, ::1] tables  # that, and its transpose
    cdef int64_t[::1] totals
    cdef double[:, ::1] gains  # [cluster, later cluster]: of merging them
    cdef int32_t[::1] left  # the clusters that are still apart, in order
    cdef int32_t[::1] met
    cdef int size, count

    def __cinit__(self, table, int size):
        if not 0 < size <= len(table) or table.min() < 0:
            raise ValueError("the table does not have counts for so many clusters")
        self.tables, self.totals = np.stack([table, table.T]).copy(), table.sum(axis=1)
        self.gains, self.size, self.count = np.zeros((size, size)), size, len(table)
        self.left, self.met = np.arange(size, dtype=np.int32), np.zeros(size, np.int32)
        cdef int one, other
        for one in range(self.count):
            self.add_neighbour(one, 1)
            PyErr_CheckSignals()
        for one in range(size):
            for other in range(one + 1, size):
                self.gains[one, other] += self.own_gain(one, other)

    cdef void add_neighbour(self, int neighbour, int sign) noexcept nogil:
        """What each pair of other clusters gains from their counts with this one."""
        cdef int side, place, later, found, one
        cdef const int64_t* row
        for side in range(2):
            row, found = &self.tables[side, neighbour, 0], 0
            for place in range(self.size):
                one = self.left[place]
                if row[one] and one != neighbour:
                    self.met[found] = one
                    found += 1
            for place in range(found):
                one = self.met[place]
                for later in range(place + 1, found):
                    self.gains[one, self.met[later]] += sign * pooled(
                        row[one], row[self.met[later]]
                    )

    cdef double own_gain(self, int one, int other) noexcept nogil:
        """What two clusters gain from their counts with each other, and from their totals."""
        cdef const int64_t* mine = &self.tables[0, one, 0]
        cdef const int64_t* theirs = &self.tables[0, other, 0]
        return (
            pooled(mine[one], mine[other]) + pooled(theirs[one], theirs[other])
            + pooled(mine[one] + mine[other], theirs[one] + theirs[other])
            - 2 * pooled(self.totals[one], self.totals[other])
        )

    cdef double gain(self, int one, int other) noexcept nogil:
        cdef double total = self.own_gain(one, other)
        cdef int side, neighbour
        cdef const int64_t* mine
        cdef const int64_t* theirs
        for side in range(2):
            mine, theirs = &self.tables[side, one, 0], &self.tables[side, other, 0]
            for neighbour in range(self.count):
                if mine[neighbour] and theirs[neighbour] and one != neighbour != other:
                    total += pooled(mine[neighbour], theirs[neighbour])
        return total

    def merge(self):
        """Merge the two clusters that lose least by it. The first keeps its number."""
        if self.size < 2:
            raise ValueError("there is only one cluster left")
        cdef int place, later, one, kept = 0, gone = 0, gap = 0
        cdef double best = -INFINITY
        with nogil:
            for place in range(self.size):
                one = self.left[place]
                for later in range(place + 1, self.size):
                    if self.gains[one, self.left[later]] > best:
                        kept, gone, gap = one, self.left[later], later
                        best = self.gains[kept, gone]
            self.add_neighbour(kept, -1)
            self.add_neighbour(gone, -1)
            self.pool(kept, gone)
            self.size -= 1
            for place in range(gap, self.size):
                self.left[place] = self.left[place + 1]
            self.add_neighbour(kept, 1)
            for place in range(self.size):
                one = self.left[place]
                if one != kept:
                    self.gains[min(one, kept), max(one, kept)] = self.gain(one, kept)
        return kept, gone

    cdef void pool(self, int kept, int gone) noexcept nogil:
        cdef int side, other
        self.totals[kept] += self.totals[gone]
        for side in range(2):
            for other in range(self.count):
                self.tables[side, kept, other] += self.tables[side, gone, other]
                self.tables[side, gone, other] = 0
            for other in range(self.count):
                self.tables[side, other, kept] += self.tables[side, other, gone]
                self.tables[side, other, gone] = 0
