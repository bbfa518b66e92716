cimport cython

cdef class Components:
    cdef const int[::1] branch, first_child, children
    cdef const double[::1] weight, charge, offer
    cdef const unsigned char[::1] banned, is_passage
    cdef public int most_facilities
    cdef unsigned char[::1] is_facility
    cdef int[::1] bit, next_edge, home, component, facility_count, first_edge, winner
    cdef double[::1] net_offer, rival, top_offer, second_offer, best

    cdef void form_components(self, int first, int last) noexcept nogil
    cdef int _tie_branches(self, int first, int last) noexcept nogil
    cdef int _add_facility(self, int node) noexcept nogil
    cdef void _rank_offer(self, int branch, double offer) noexcept nogil
    cdef void _thin_out(self, int first, int last) noexcept nogil
    @cython.locals(found=bint)
    cdef bint _retire_winners(self, int first, int last, double part) noexcept nogil
    cdef void _retire(self, int node, bint over_facilities) noexcept nogil
    @cython.locals(crowded=bint)
    cdef bint _is_crowded(self, int node) noexcept nogil
    cdef void _split_fee(self, int node, bint over_facilities) noexcept nogil
    cdef double _margin(self, int node, bint over_facilities) noexcept nogil
    @cython.locals(is_top=bint)
    cdef double _lead(self, int edge, bint over_facilities) noexcept nogil
    cdef void _enter_components(self, int node) noexcept nogil
    cdef void add_sure_rivals(self, int first, int last) noexcept nogil
    cdef void _outbid_if_sure(self, int node) noexcept nogil
    cdef double fee(self, int node) noexcept nogil
    cdef int component_of(self, int branch) noexcept nogil
