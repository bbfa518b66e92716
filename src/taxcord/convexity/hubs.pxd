cimport cython

from taxcord.convexity.rings cimport Rings

@cython.final
cdef class Hubs(Rings):
    cdef const int[::1] parent, first_node
    cdef int[::1] ring_bidders
    cdef double[::1] with_node, without_port, solved_for, node_gain, port_cost, ring_total

    cdef double rise(self, int hub, double[::1] gain, double[::1] cost) noexcept
    cdef int choose(self, int hub, int entrant, int taken_port, int[::1] chosen) noexcept
    @cython.locals(best_set=int, bidders=int)
    cdef int _best_set(self, int ring, int entrant, int taken_port) noexcept
    @cython.locals(end=int, bit=int, total=double)
    cdef int _next_set(self, int ring, int bidders) noexcept
    cdef bint _has_changed(self, int ring) noexcept
    cdef int _note(self, int edge, int field, double value) noexcept
    @cython.locals(bidders=int)
    cdef void _solve(self, int ring) noexcept
    @cython.locals(is_open=bint, value=double)
    cdef double _weigh(self, int ring, int bidders, int entrant, int taken_port) noexcept
