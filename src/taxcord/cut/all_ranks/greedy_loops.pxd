cimport cython

cdef int FREE, MIXED

@cython.final
cdef class Packing:
    cdef bint strong
    cdef const unsigned char[::1] is_hub
    cdef const int[::1] branch, site_parent, site_end, site, parent, color
    cdef const int[:, ::1] nodes
    cdef int[::1] top, holder, branch_holder, shade
    cdef unsigned char[::1] in_piece
    cdef readonly int[::1] obstacle
    cdef public long long visits

    cpdef pack(self, const int[::1] order)
    cdef int _extend_all(self, int bundle, bint claim) noexcept
    @cython.locals(top=int, edge=int)
    cdef bint _extend(self, int node, bint claim) noexcept
    cdef bint _use_edge(self, int edge, bint claim) noexcept
    cdef bint _cover(self, int top, int color, bint claim) noexcept
    cdef void _shade_upwards(self, int site, int color) noexcept
