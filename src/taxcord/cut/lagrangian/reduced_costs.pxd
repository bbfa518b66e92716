cimport cython

from taxcord.cut.lagrangian.relaxation cimport Relaxation

@cython.final
cdef class ReducedCosts:
    cdef Relaxation relaxed
    cdef double[::1] joining
    cdef unsigned char[::1] may_be_covered

    cdef void mark_within(self, double gap, int first_site, int last_site, unsigned char[::1] nodes,
                          unsigned char[::1] edges) noexcept nogil
    cdef void _mark_paths(self, int site, double gap, unsigned char[::1] nodes, unsigned char[::1] edges) noexcept nogil
    cdef void _mark_clades(self, int site, double gap, unsigned char[::1] nodes, unsigned char[::1] edges) noexcept nogil
    @cython.locals(loss=double)
    cdef double _starting_clade(self, int node) noexcept nogil
    @cython.locals(loss=double)
    cdef double _from_above(self, int node) noexcept nogil
    @cython.locals(shortfall=double)
    cdef double _shortfall(self, int edge) noexcept nogil
