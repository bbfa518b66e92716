cimport cython
from libc.stdint cimport int64_t

ctypedef const unsigned char* Text

@cython.locals(position=int64_t, cells=int64_t, rows=int64_t, left_open=int64_t,
               closing=int64_t, stop=int)
cpdef tuple find_cells(Text data, int64_t size, int delimiter, bint quoting, int64_t most, int64_t[::1] bounds,
                       int64_t[::1] firsts)

@cython.locals(position=int64_t, after=int64_t, byte=int, has_tab=bint, has_break=bint)
cdef int64_t _closing_quote(Text data, int64_t size, int64_t opening, int delimiter) noexcept nogil

@cython.locals(cell=int64_t, start=int64_t)
cpdef void cut_column(Text data, const int64_t[::1] bounds, const int64_t[:] firsts,
                      const int[:] widths, int64_t column, int64_t[::1] starts, int64_t[::1] ends)

@cython.locals(start=int64_t, end=int64_t, position=int64_t)
cpdef list unquote(Text data, int64_t[::1] starts, int64_t[::1] ends)

cdef int64_t _skip_blanks(Text data, int64_t start, int64_t end) noexcept nogil
cdef int64_t _drop_blanks(Text data, int64_t start, int64_t end) noexcept nogil

@cython.locals(place=int64_t, position=int64_t)
cpdef void pack(Text data, const int64_t[:] starts, const int64_t[:] ends, unsigned char[::1] packed)

@cython.locals(count=int, position=int64_t)
cpdef void count_parts(Text data, const int64_t[:] starts, const int64_t[:] ends, int separator,
                       int[::1] counts)

@cython.locals(part=int64_t, start=int64_t, end=int64_t, stop=int64_t, first=int64_t, last=int64_t,
               position=int64_t)
cpdef void split_parts(Text data, const int64_t[:] starts, const int64_t[:] ends, int separator,
                       int64_t[::1] part_starts, int64_t[::1] part_ends)

@cython.locals(start=int64_t, end=int64_t, position=int64_t)
cpdef void find_prefixes(Text data, const int64_t[:] starts, const int64_t[:] ends, int mark,
                         int64_t[::1] prefix_ends)
