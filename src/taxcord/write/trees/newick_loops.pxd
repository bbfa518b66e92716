cimport cython
from libc.stdint cimport int64_t

cdef int _QUOTE
cdef bytes _NEEDS_QUOTES

@cython.final
cdef class Column:
    cdef bytes data
    cdef const int64_t[:] starts, ends

@cython.final
cdef class Writer:
    cdef Column labels, lengths, node_comments, branch_comments
    cdef const unsigned char[:] quotes
    cdef unsigned char[::1] buffer
    cdef int64_t size

    @cython.locals(count=int, node=int, next_parent=int, above=int)
    cpdef bytes write(self, const int[:] parent)
    cdef inline void _put(self, int byte) noexcept
    @cython.locals(comments=Column, start=int64_t, end=int64_t, has_edge_number=bint)
    cdef void _put_node(self, int node) noexcept
    @cython.locals(data=bytes, size=int64_t, position=int64_t)
    cdef inline void _put_text(self, Column column, int node) noexcept
    @cython.locals(data=bytes, quote=int, position=int64_t)
    cdef void _put_label(self, int node) noexcept
    @cython.locals(data=bytes, start=int64_t, end=int64_t, position=int64_t, before=Column, after=Column)
    cdef bint _needs_quotes(self, int node) noexcept
