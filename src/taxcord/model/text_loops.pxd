cimport cython
from libc.stdint cimport int64_t, uint64_t

ctypedef const unsigned char* Text

cdef int64_t _BLOCK
cdef uint64_t _MULTIPLIER, _ALL_BITS

cpdef list decode_all(bytes data, const int64_t[:] starts, const int64_t[:] ends)

@cython.locals(key=int64_t, position=int64_t)
cpdef void append_bytes(Text data, const int64_t[::1] starts, const int64_t[::1] ends, int count,
                        int64_t[::1] keys)

@cython.locals(missing=double, text=Text, unusual=int64_t, i=int64_t)
cpdef void parse_numbers(bytes data, const int64_t[:] starts, const int64_t[:] ends, double[::1] values)

@cython.locals(byte=int, position=int64_t, digits=int, mantissa=double, divisor=double, after_point=bint)
cdef double _parse_plain(Text data, int64_t start, int64_t end, double missing) noexcept nogil

cdef double _parse_unusual(bytes text)

@cython.locals(b0=uint64_t, b1=uint64_t, b2=uint64_t, b3=uint64_t, b4=uint64_t, b5=uint64_t,
               b6=uint64_t, b7=uint64_t)
cdef uint64_t _word(Text data, int64_t at) noexcept nogil

@cython.locals(value=uint64_t, tail=uint64_t, position=int64_t)
cdef int64_t _hash(Text data, int64_t start, int64_t end) noexcept nogil

@cython.locals(shift=int64_t)
cdef bint _same(Text one, int64_t one_start, int64_t one_end, Text data, int64_t start, int64_t end) noexcept nogil

@cython.final
cdef class TextIndex:
    cdef bytes buffer
    cdef Text data
    cdef int64_t[::1] slots
    cdef int64_t[:, ::1] spans
    cdef readonly object codes, firsts
    cdef readonly int64_t added, count

    @cython.locals(codes=cython.int[::1], firsts=cython.int[::1], ahead=int64_t[::1], digest=int64_t, slot=int64_t,
                   first=int64_t, stop=int64_t, i=int64_t)
    cpdef void add(self, const int64_t[:] starts, const int64_t[:] ends)
    @cython.locals(ahead=int64_t[::1], digest=int64_t, slot=int64_t, i=int64_t)
    cpdef void look_up(self, Text data, const int64_t[:] starts, const int64_t[:] ends, int[::1] found)
    @cython.locals(slot=int64_t, mask=int64_t, entry=int64_t, code=int64_t)
    cdef int64_t _slot(self, int64_t digest, Text data, int64_t start, int64_t end) noexcept nogil
    @cython.locals(start=int64_t, end=int64_t, count=int64_t, mask=int64_t, i=int64_t)
    cdef void _look_ahead(self, Text data, const int64_t[:] starts, const int64_t[:] ends, int64_t first,
                          int64_t[::1] ahead) noexcept nogil
    @cython.locals(old=int64_t[::1], slot=int64_t, size=int64_t, i=int64_t)
    cdef void _make_room(self, int64_t count)
