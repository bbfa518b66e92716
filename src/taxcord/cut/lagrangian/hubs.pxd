cimport cython

from taxcord.cut.lagrangian.components cimport Components

cdef int _note(double[::1] last, int edge, double value) noexcept nogil

@cython.final
cdef class Hubs(Components):
    cdef const int[::1] parent, first_node
    cdef long long edges_weighed
    cdef int[::1] component_facilities
    cdef double[::1] with_node, without_branch, node_gain, branch_cost, component_total
    cdef double[::1] last_offer, last_net_offer, last_bit, last_fee, last_first, last_next

    cdef double rise(self, int hub, double[::1] gain, double[::1] cost) noexcept nogil
    cdef int choose(self, int hub, int entrant, int taken_branch, int[::1] chosen) noexcept nogil
    @cython.locals(best_set=int, facilities=int)
    cdef int _best_set(self, int component, int entrant, int taken_branch) noexcept nogil
    @cython.locals(end=int, bit=int, total=double)
    cdef int _next_set(self, int component, int facilities) noexcept nogil
    cdef bint _has_changed(self, int component) noexcept nogil
    @cython.locals(facilities=int)
    cdef void _solve(self, int component) noexcept nogil
    @cython.locals(is_open=bint, value=double)
    cdef double _weigh(self, int component, int facilities, int entrant, int taken_branch) noexcept nogil
