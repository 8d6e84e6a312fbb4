"""Mix the bits of a number, for the kernels that hash."""

from libc.stdint cimport uint64_t


cdef inline uint64_t scramble(uint64_t value) noexcept nogil:
    value = (value + 0x9E3779B97F4A7C15ULL) * 0xBF58476D1CE4E5B9ULL
    value = (value ^ (value >> 29)) * 0x94D049BB133111EBULL
    return value ^ (value >> 32)
