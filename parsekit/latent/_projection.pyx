"""Expand a forest of a grammar's projection into one of the grammar, and sum posteriors back.

A node of the projection stands for a phrase together with the artificial nodes that unary rules
put below it, and with those of the next phrase that they put above it. In the expanded forest, a
node's `layer` is the number of the node that it came from.
"""

cimport cython
from libc.stdint cimport int32_t, uint64_t
from libc.stdlib cimport free

from parsekit.forest._forest cimport NONE, Edge, Forest, ForestNode, allocate, reallocate

cdef enum:
    REAL = 0x7fffffff  # the rank of a symbol that is not artificial

cdef enum:  # the columns of a row of an index
    HOME, SISTER, PARENT, RULE

cdef struct Link:  # an edge that waits for its node
    int32_t left, right, rule
    int32_t next
    double weight


@cython.final
cdef class Tables:
    """What projection.py has worked out. All numbers are in range.

    For each symbol, `targets` has its projection, `homes` the category of the phrase whose children
    are its children, and `ranks` its height among artificial unary rules. An index has offsets by
    child, and rows (home, sister, parent, rule) that are sorted by home within them.
    """

    cdef const int32_t[::1] targets, homes, ranks, coarse_homes, coarse_ranks
    cdef const int32_t[:, ::1] offsets  # [as left child, as right child, as only child; symbol]
    cdef const int32_t[:, ::1] rows
    cdef const double[::1] weights, coarse_weights

    def __cinit__(self, fine, coarse, targets, offsets, rows):
        self.homes, self.ranks, self.weights = fine
        self.coarse_homes, self.coarse_ranks, self.coarse_weights = coarse
        self.targets, self.offsets, self.rows = targets, offsets, rows


def expand(Tables tables not None, Forest coarse not None, int limit):
    """All the grammar's derivations that project into the forest; None if it takes too many edges.

    An edge keeps what its weight had beyond that of its rule. The forest is empty unless the root
    is the projection of just one symbol there.
    """
    cdef Expansion expansion = Expansion(tables, coarse)
    cdef bint complete
    with nogil:
        complete = expansion.run(limit)
    return expansion.forest if complete else None


@cython.final
cdef class Expansion:
    cdef Tables tables
    cdef Forest coarse, forest
    cdef int* first  # [coarse node]: the nodes that its parents can use are from here
    cdef int* last  # to before here
    cdef uint64_t* users  # [coarse node]: a bit for the home of each of its parents, modulo 64
    cdef int* present  # [symbol]: 1 + its node in the sister at hand
    cdef int* first_link  # [symbol]
    cdef int* waiting  # the symbols that have links
    cdef Link* links  # from 1 on
    cdef int waiting_count, link_count, link_capacity

    def __cinit__(self, Tables tables, Forest coarse):
        self.tables, self.coarse, self.forest = tables, coarse, Forest()
        self.first = <int*>allocate(2 * coarse.node_count, sizeof(int))
        self.last = self.first + coarse.node_count
        self.users = <uint64_t*>allocate(coarse.node_count, sizeof(uint64_t))
        self.present = <int*>allocate(3 * len(tables.homes), sizeof(int))
        self.first_link = self.present + len(tables.homes)
        self.waiting = self.first_link + len(tables.homes)

    def __dealloc__(self):
        free(self.first)
        free(self.users)
        free(self.present)
        free(self.links)

    cdef int run(self, int limit) except -1 nogil:
        cdef int node, root = self.coarse.node_count - 1
        self.find_users()
        for node in range(root + 1):
            self.expand_node(node)
            if self.forest.edge_count > limit:
                return False
        if root >= 0 and self.last[root] - self.first[root] == 1:
            self.forest.keep(NULL, self.first[root])
        else:
            self.forest.keep(NULL, NONE)
        return True

    cdef void find_users(self) noexcept nogil:
        cdef ForestNode* nodes = self.coarse.nodes
        cdef Edge* edge
        cdef int node, number
        cdef uint64_t bits
        for node in reversed(range(self.coarse.node_count)):
            for number in range(nodes[node].first_edge, nodes[node + 1].first_edge):
                edge = self.coarse.edges + number
                bits = bit(self.tables.coarse_homes[nodes[node].symbol])
                if edge.left != NONE:
                    self.users[edge.left] |= self.users[node] if edge.rule == NONE else bits
                if edge.right != NONE:
                    self.users[edge.right] |= bits

    cdef int expand_node(self, int node) except -1 nogil:
        cdef ForestNode* nodes = self.coarse.nodes
        cdef int number, item, symbol = nodes[node].symbol
        cdef bint grows = self.tables.coarse_ranks[symbol] == REAL
        cdef Edge* edge
        cdef double extra
        for number in range(nodes[node].first_edge, nodes[node + 1].first_edge):
            edge = self.coarse.edges + number
            if edge.left == NONE:  # tags come last in both grammars
                item = symbol + self.tables.homes.shape[0] - self.tables.coarse_homes.shape[0]
                self.link(item, NONE, NONE, edge.rule, edge.weight)
            elif edge.rule == NONE:
                grows = False
                for item in range(self.first[edge.left], self.last[edge.left]):
                    self.link(self.forest.nodes[item].symbol, item, NONE, NONE, 0)
            else:
                extra = edge.weight - self.tables.coarse_weights[edge.rule]
                if edge.right != NONE:
                    self.link_pairs(symbol, edge, extra)
                    continue
                for item in range(self.first[edge.left], self.last[edge.left]):
                    self.link_unary(item, symbol, 0, extra)
        if grows:
            self.grow(node)
        else:
            self.first[node] = self.forest.node_count
            self.close_waiting(node, NONE)
        self.last[node] = self.forest.node_count
        self.link_count = 0
        return 0

    cdef int grow(self, int node) except -1 nogil:
        """Make the nodes rank by rank: up to the phrase itself, and then into its parents."""
        cdef int symbol = self.coarse.nodes[node].symbol, place, rank, item, start
        cdef uint64_t homes = bit(self.tables.coarse_homes[symbol])
        self.first[node] = NONE
        while self.waiting_count:
            rank, start = REAL, self.forest.node_count
            for place in range(self.waiting_count):
                rank = min(rank, self.tables.ranks[self.waiting[place]])
            self.close_waiting(node, rank)
            if rank == REAL:
                self.first[node], symbol, homes = start, NONE, self.users[node]
            for item in range(start, self.forest.node_count):
                self.link_unary(item, symbol, homes, 0)
        if self.first[node] == NONE:
            self.first[node] = self.forest.node_count
        return 0

    cdef int link_unary(self, int item, int target, uint64_t homes, double extra) except -1 nogil:
        """To the phrases that project to `target`, and the artificial symbols of these homes."""
        cdef int place, child = self.forest.nodes[item].symbol
        cdef const int32_t* row
        for place in range(self.tables.offsets[2, child], self.tables.offsets[2, child + 1]):
            row = &self.tables.rows[place, 0]
            if (
                self.tables.targets[row[PARENT]] == target
                if self.tables.ranks[row[PARENT]] == REAL else homes & bit(row[HOME]) != 0
            ):
                weight = self.tables.weights[row[RULE]] + extra
                self.link(row[PARENT], item, NONE, row[RULE], weight)
        return 0

    cdef int link_pairs(self, int target, const Edge* edge, double extra) except -1 nogil:
        """Go through the rules of the child that has fewer, and look their sisters up."""
        cdef int side = self.rule_count(edge.right, 1) < self.rule_count(edge.left, 0)
        cdef int own = edge.right if side else edge.left, other = edge.left if side else edge.right
        cdef int item, sister, place, end, home = self.tables.coarse_homes[target]
        cdef bint is_phrase = self.tables.coarse_ranks[target] == REAL
        cdef const int32_t* row
        for item in range(self.first[other], self.last[other]):
            self.present[self.forest.nodes[item].symbol] = item + 1
        for item in range(self.first[own], self.last[own]):
            end = self.tables.offsets[side, self.forest.nodes[item].symbol + 1]
            place = self.tables.offsets[side, self.forest.nodes[item].symbol]
            place = self.first_row(place, end, home)
            while place < end and self.tables.rows[place, HOME] == home:
                row = &self.tables.rows[place, 0]
                sister, place = self.present[row[SISTER]] - 1, place + 1
                if sister != NONE and (
                    self.tables.targets[row[PARENT]] == target
                    or is_phrase and self.tables.ranks[row[PARENT]] != REAL
                ):
                    self.link(
                        row[PARENT], sister if side else item, item if side else sister,
                        row[RULE], self.tables.weights[row[RULE]] + extra,
                    )
        for item in range(self.first[other], self.last[other]):
            self.present[self.forest.nodes[item].symbol] = 0
        return 0

    cdef inline int rule_count(self, int node, int side) noexcept nogil:
        cdef int item, symbol, count = 0
        for item in range(self.first[node], self.last[node]):
            symbol = self.forest.nodes[item].symbol
            count += self.tables.offsets[side, symbol + 1] - self.tables.offsets[side, symbol]
        return count

    cdef inline int first_row(self, int low, int high, int home) noexcept nogil:
        cdef int middle
        while low < high:
            middle = (low + high) // 2
            if self.tables.rows[middle, HOME] < home:
                low = middle + 1
            else:
                high = middle
        return low

    cdef inline int link(
        self, int symbol, int left, int right, int rule, double weight
    ) except -1 nogil:
        if self.link_count + 1 >= self.link_capacity:
            self.link_capacity = 2 * self.link_capacity + 256
            self.links = <Link*>reallocate(self.links, self.link_capacity, sizeof(Link))
        if not self.first_link[symbol]:
            self.waiting[self.waiting_count] = symbol
            self.waiting_count += 1
        self.link_count += 1
        self.links[self.link_count] = Link(left, right, rule, self.first_link[symbol], weight)
        self.first_link[symbol] = self.link_count
        return 0

    cdef int close_waiting(self, int node, int rank) except -1 nogil:
        """Make the nodes of the waiting symbols that have this rank; of all for NONE."""
        cdef int place, symbol, kept = 0
        cdef ForestNode origin = self.coarse.nodes[node]
        cdef Link* link
        for place in range(self.waiting_count):
            symbol = self.waiting[place]
            if rank != NONE and self.tables.ranks[symbol] != rank:
                self.waiting[kept] = symbol
                kept += 1
                continue
            while self.first_link[symbol]:
                link = self.links + self.first_link[symbol]
                self.forest.add_edge(link.left, link.right, link.rule, link.weight)
                self.first_link[symbol] = link.next
            self.forest.close_node(symbol, origin.start, origin.end, node)
        self.waiting_count = kept
        return 0


cdef inline uint64_t bit(int home) noexcept nogil:
    return <uint64_t>1 << (home & 63)


def sum_posteriors(Forest fine not None, Forest coarse not None):
    """Give each edge of `coarse` the posteriors of the edges that `expand` made of it."""
    cdef int node, number, origin, left, right
    cdef Edge* edge
    cdef Edge* target
    cdef Edge* end
    with nogil:
        for number in range(coarse.edge_count):
            coarse.edges[number].posterior = 0
        for node in range(fine.node_count):
            origin = fine.nodes[node].layer
            if not 0 <= origin < coarse.node_count:
                raise ValueError("this forest was not expanded from that one")
            end = coarse.edges + coarse.nodes[origin + 1].first_edge
            for number in range(fine.nodes[node].first_edge, fine.nodes[node + 1].first_edge):
                edge = fine.edges + number
                left = NONE if edge.left == NONE else fine.nodes[edge.left].layer
                right = NONE if edge.right == NONE else fine.nodes[edge.right].layer
                if left == origin or not edge.posterior > 0:
                    continue
                target = coarse.edges + coarse.nodes[origin].first_edge
                while target < end and (target.left != left or target.right != right):
                    target += 1
                if target < end:
                    target.posterior += edge.posterior
