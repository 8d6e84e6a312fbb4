from libc.stdint cimport int32_t, uint8_t, uint32_t

cdef extern from * nogil:
    void prefetch "__builtin_prefetch"(const void*)

# A feature is the hash of a few atoms, which a template picks from one flat array.
# templates.py names them.
cdef enum:
    COLUMNS = 28  # of a token
    WATCHED = 14  # tags that are counted between two tokens
    VALUES = 28  # facts about a factor or a configuration
    RELATION = 7 + WATCHED  # facts about two tokens
    FIRST_VALUE = 1  # atom 0 is always 0, and pads the templates
    FIRST_RELATION = FIRST_VALUE + VALUES
    FIRST_TOKEN = FIRST_RELATION + 2 * RELATION
    ATOMS = FIRST_TOKEN + 14 * COLUMNS
    PARTS = 6  # of a template
    MAX_TEMPLATES = 256  # of one kind

cdef enum Kind:
    ARC
    SIBLING
    GRANDCHILD
    PAIR
    CROSSING
    HEAD
    LABEL
    ACTION
    ARC_ACTION
    KINDS

# What a score is given to. Tokens count from 1; 0 is the root.
ctypedef struct Factor:
    int32_t kind  # KINDS for an unused place in a list
    int32_t head
    int32_t dependent
    int32_t other  # a sibling or a grandchild; length + 1 or + 2 for none on the left or right
    int32_t label
    int32_t other_label
    int32_t head_odds  # what the pruner thinks of the arc
    int32_t label_odds

# A token or a phrase of another parser's tree.
ctypedef struct Node:
    int32_t parent
    int32_t depth
    int32_t label
    int32_t head  # its head word


cdef class Tokens:
    cdef readonly int length
    cdef bint is_guided
    cdef const uint32_t[:, ::1] rows  # [length + 3, COLUMNS]: the root, the words, two blanks
    cdef const int32_t[:, ::1] counts  # [length + 1, WATCHED]: up to and with each word
    cdef const int32_t[::1] morphology  # [length + 3]: five bits for each feature
    cdef const int32_t[:, ::1] nodes  # the root and the words first; empty without stacking
    cdef const uint8_t[:, :, ::1] guide  # [3, length + 3, length + 3], for transitions only

    cdef void describe(self, int token, int role, uint32_t* atoms) noexcept nogil
    cdef void relate(self, int one, int other, uint32_t* facts) noexcept nogil
    cdef void relate_in_tree(self, int one, int other, uint32_t* facts) noexcept nogil


cdef class Templates:
    cdef const int32_t[:, ::1] parts  # [template, PARTS]
    cdef const uint32_t[::1] seeds
    cdef int starts[KINDS + 2]  # each kind's first template

    cdef int hash(self, int kind, const uint32_t* atoms, uint32_t* features) noexcept nogil


cdef inline uint32_t distance(int start, int end) noexcept nogil:
    """Signed, and coarser the further it is."""
    cdef int gap = end - start if end > start else start - end
    if gap > 5:
        gap = 6 + (gap > 7) + (gap > 10) + (gap > 15) + (gap > 24)
    return 2 * gap + (end > start)


cdef uint32_t mask_of(Py_ssize_t size, int width) except 0
