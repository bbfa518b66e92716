cimport cython
from libc.stdint cimport int64_t

cpdef list decode_all(bytes data, const int64_t[:] starts, const int64_t[:] ends)

@cython.locals(missing=double, byte=int, start=int64_t, end=int64_t, digits=int, mantissa=double,
               divisor=double, after_point=bint, plain=bint)
cpdef void parse_numbers(bytes data, const int64_t[:] starts, const int64_t[:] ends, double[::1] values)

cdef double _parse_unusual(bytes text)

@cython.locals(value=int64_t)
cdef int64_t _hash(bytes data, int64_t start, int64_t end) noexcept

cdef bint _same(bytes one, int64_t one_start, int64_t one_end, bytes data, int64_t start, int64_t end) noexcept

@cython.final
cdef class TextIndex:
    cdef bytes data
    cdef const int64_t[:] starts, ends
    cdef int64_t[::1] slots, digests
    cdef readonly object codes, firsts
    cdef readonly int64_t count

    @cython.locals(digest=int64_t)
    cdef void _fill(self, int[::1] codes, int[::1] firsts)
    @cython.locals(digest=int64_t)
    cpdef void look_up(self, bytes data, const int64_t[:] starts, const int64_t[:] ends, int[::1] positions)
    @cython.locals(slot=int64_t, mask=int64_t, entry=int64_t, other=int64_t)
    cdef int64_t _slot(self, int64_t digest, bytes data, int64_t start, int64_t end) noexcept
    @cython.locals(start=int64_t, end=int64_t, count=int64_t, mask=int64_t, i=int64_t)
    cdef void _look_ahead(self, bytes data, const int64_t[:] starts, const int64_t[:] ends, int64_t first) noexcept
    @cython.locals(slot=int64_t, mask=int64_t)
    cdef void _grow(self)
