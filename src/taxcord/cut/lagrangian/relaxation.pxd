cimport cython

from taxcord.cut.lagrangian.hubs cimport Hubs
from taxcord.cut.lagrangian.rents cimport Rents

@cython.final
cdef class Relaxation:
    cdef bint strong
    cdef const int[::1] site_parent, site, parent, color, branch, first_node, first_child, children
    cdef const unsigned char[::1] is_hub
    cdef const double[::1] full_weight, price, rent
    cdef readonly Rents rents
    cdef readonly unsigned char[::1] banned
    cdef readonly Hubs hubs
    cdef double[::1] weight, charge, offer, gain, below, top_loss, clade_value, cost
    cdef int[::1] opener, jump, piece, arrival, onward, chosen

    cdef double rise(self, int first_site, int last_site) noexcept nogil
    cdef double _rise_clades(self, int first_site, int last_site) noexcept nogil
    cdef void _gather_paths(self, int node) noexcept nogil
    cdef void _gather_clade(self, int node) noexcept nogil
    cdef double _tolls(self, int site, int top) noexcept nogil
    @cython.locals(toll=double)
    cdef double _toll(self, int site) noexcept nogil
    cdef void descend(self, int first_site, int last_site) noexcept nogil
    cdef void _descend_paths(self, int site) noexcept nogil
    cdef void _take_path(self, int edge) noexcept nogil
    cdef void _descend_clades(self, int site) noexcept nogil
    cdef bint is_free(self, int node) noexcept nogil
    cdef void _join(self, int edge) noexcept nogil
