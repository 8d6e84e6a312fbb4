"""Hash the affixes of a word without making a string of each."""

from libc.stdint cimport uint32_t

cdef uint32_t[256] TABLE  # of CRC-32, as zlib has it
cdef int ENDINGS = 5, BEGINNINGS = 4


cdef void fill_table() noexcept:
    cdef uint32_t byte, code
    for byte in range(256):
        code = byte
        for _ in range(8):
            code = (code >> 1) ^ (0xEDB88320U if code & 1 else 0)
        TABLE[byte] = code


fill_table()


cdef uint32_t crc(const unsigned char* text, Py_ssize_t start, Py_ssize_t end) noexcept:
    cdef uint32_t code = 0xFFFFFFFFU
    cdef Py_ssize_t place
    for place in range(start, end):
        code = TABLE[(code ^ text[place]) & 255] ^ (code >> 8)
    return ~code


cdef uint32_t whole(str text) except? 0:
    cdef bytes encoded = text.encode("utf-8", "surrogatepass")
    return crc(encoded, 0, len(encoded))


def hash_attributes(str form not None, str shape not None):
    """The form, its lower case, shape and length, its 5 endings and its 4 beginnings."""
    cdef uint32_t[13] row
    cdef bytes lower = form.lower().encode("utf-8", "surrogatepass")
    cdef const unsigned char* text = lower
    cdef unsigned char length = ord("0") + min(len(form), 8)
    cdef Py_ssize_t size = len(lower), start = size, end = 0, affix
    row[0], row[1] = whole(form), crc(text, 0, size)
    row[2], row[3] = whole(shape), crc(&length, 0, 1)
    for affix in range(ENDINGS):
        start -= start > 0
        while text[start] & 0xC0 == 0x80:  # inside a character
            start -= 1
        row[4 + affix] = crc(text, start, size)
    for affix in range(BEGINNINGS):
        end += end < size
        while text[end] & 0xC0 == 0x80:
            end += 1
        row[4 + ENDINGS + affix] = crc(text, 0, end)
    return (<char*>row)[: sizeof(row)]
