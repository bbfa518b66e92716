cimport cython

cdef int _slot(int site) noexcept
cdef int _slot_above(int site) noexcept

@cython.final
cdef class Crossover:
    cdef bint strong
    cdef const int[::1] site_parent, site, parent, color, branch, group_sites, group_nodes, group_colors
    cdef const unsigned char[::1] is_hub
    cdef const double[::1] weight
    cdef int[::1] held, wanted, kept_below, kept_total, bound_to
    cdef double[::1] advantage

    cpdef double merge(self, int group, unsigned char[::1] kept, unsigned char[::1] candidate) noexcept
    cdef int _set_of(self, int color) noexcept
    cdef void _claim(self, int group, unsigned char[::1] kept, int[::1] owner) noexcept
    cdef void _claim_edge(self, int edge, int[::1] owner) noexcept
