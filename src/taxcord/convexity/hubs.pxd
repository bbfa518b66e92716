cimport cython

@cython.final
cdef class Hubs:
    cdef const int[::1] parent, color, port, first_node, first_child, children
    cdef const double[::1] weight, price, offer
    cdef const unsigned char[::1] banned
    cdef public int most_bidders
    cdef unsigned char[::1] is_bidder
    cdef int[::1] bit, next_edge, home, ring, bidder_count, first_edge, winner
    cdef double[::1] bid, rival, with_node, top_offer, second_offer, best, without_port

    cdef double rise(self, int hub, double[::1] gain, double[::1] cost) noexcept
    cdef int choose(self, int hub, int entrant, int taken_port, int[::1] chosen) noexcept
    cdef void _form_rings(self, int first, int last) noexcept
    cdef int _tie_ports(self, int first, int last) noexcept
    cdef int _add_bidder(self, int node) noexcept
    cdef void _thin_out(self, int first, int last) noexcept
    @cython.locals(found=bint)
    cdef bint _retire_winners(self, int first, int last, double part) noexcept
    cdef void _retire(self, int node, bint over_bidders) noexcept
    cdef bint _is_crowded(self, int node) noexcept
    cdef void _split_fee(self, int node, bint over_bidders) noexcept
    cdef double _margin(self, int node, bint over_bidders) noexcept
    @cython.locals(is_top=bint)
    cdef double _lead(self, int edge, bint over_bidders) noexcept
    cdef void _enter_rings(self, int node) noexcept
    cdef double _fee(self, int node) noexcept
    cdef int _ring_of(self, int port) noexcept
    cdef double _rise_ring(self, int ring, double[::1] gain, double[::1] cost) noexcept
    @cython.locals(is_open=bint, value=double)
    cdef double _weigh(self, int ring, int bidders, int entrant, int taken_port) noexcept
