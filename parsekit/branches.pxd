from libc.stdint cimport int32_t


cdef extern from "branches.h" nogil:
    enum: MOST_LANES

    ctypedef struct Expansion:
        int32_t number, left, right
        float weight

    ctypedef struct Children:
        int phrases, splits
        const float* lefts
        const float* rights
        int left_stride, right_stride
        const float* first_tags
        const float* last_tags
        const float* factors
        const float* bounds

    ctypedef struct Branch:
        const Expansion* rule
        int32_t split

    void choose_branch_kernels()
    int last_likely(const float* insides, const float* outsides, int end, float threshold)
    Branch* likely_branches(const Children*, const Expansion*, const Expansion*, float, Branch*)
