cimport cython

@cython.final
cdef class Hubs:
    cdef const int[::1] parent, color, port, first_node, first_child, children
    cdef const double[::1] weight, price, offer
    cdef public int most_tried
    cdef int[::1] ring, bit, set_count, first_edge, next_edge, wanted_by, winner
    cdef double[::1] share, with_node, best, without_port

    cdef double rise(self, int hub, double[::1] gain, double[::1] cost) noexcept
    cdef int choose(self, int hub, int entrant, int taken_port, int[::1] chosen) noexcept
    cdef void _form_rings(self, int hub, double[::1] gain) noexcept
    cdef void _enter_bid(self, int node) noexcept
    cdef double _fee(self, int node) noexcept
    cdef int _ring_of(self, int node) noexcept
    cdef double _rise_ring(self, int ring, double[::1] gain, double[::1] cost) noexcept
    cdef double _weigh(self, int ring, int bidders, int entrant, int taken_port) noexcept
