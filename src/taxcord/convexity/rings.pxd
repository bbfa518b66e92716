cimport cython

cdef class Rings:
    cdef const int[::1] port, first_child, children
    cdef const double[::1] weight, charge, offer
    cdef const unsigned char[::1] banned, is_passage
    cdef public int most_bidders
    cdef unsigned char[::1] is_bidder
    cdef int[::1] bit, next_edge, home, ring, bidder_count, first_edge, winner
    cdef double[::1] bid, rival, top_offer, second_offer, best

    cdef void form_rings(self, int first, int last) noexcept
    cdef int _tie_ports(self, int first, int last) noexcept
    cdef int _add_bidder(self, int node) noexcept
    cdef void _rank_offer(self, int port, double offer) noexcept
    cdef void _thin_out(self, int first, int last) noexcept
    @cython.locals(found=bint)
    cdef bint _retire_winners(self, int first, int last, double part) noexcept
    cdef void _retire(self, int node, bint over_bidders) noexcept
    @cython.locals(crowded=bint)
    cdef bint _is_crowded(self, int node) noexcept
    cdef void _split_fee(self, int node, bint over_bidders) noexcept
    cdef double _margin(self, int node, bint over_bidders) noexcept
    @cython.locals(is_top=bint)
    cdef double _lead(self, int edge, bint over_bidders) noexcept
    cdef void _enter_rings(self, int node) noexcept
    cdef void add_sure_rivals(self, int first, int last) noexcept
    cdef void _bid_if_sure(self, int node) noexcept
    cdef double fee(self, int node) noexcept
    cdef int ring_of(self, int port) noexcept
