cimport cython

cdef int _slot(int site) noexcept nogil
cdef int _slot_above(int site) noexcept nogil

@cython.final
cdef class Crossover:
    cdef bint strong
    cdef const int[::1] site_parent, site, parent, color, branch, group_sites, group_nodes, group_colors
    cdef const unsigned char[::1] is_hub
    cdef const double[::1] weight, split_cost
    cdef int[::1] held, wanted, kept_below, piece_size, piece_count, bound_to
    cdef readonly int[::1] spanned_by
    cdef double[::1] value, advantage

    cpdef double merge(self, int group, int[::1] kept, int[::1] candidate) noexcept nogil
    @cython.locals(value=double)
    cpdef double weigh(self, int group, int[::1] kept) noexcept nogil
    cpdef void trace(self, int[::1] kept) noexcept nogil
    cdef void claim(self, int group, int[::1] kept, int[::1] owner) noexcept nogil
    @cython.locals(color=int)
    cdef int holder(self, int node) noexcept nogil
    cdef int _set_of(self, int color) noexcept nogil
    cdef void _claim_edge(self, int edge, int[::1] owner) noexcept nogil
