cimport cython

from taxcord.cut.lagrangian.reduced_costs cimport ReducedCosts
from taxcord.cut.lagrangian.relaxation cimport Relaxation

cdef double _size(double last, double agreement, double least) noexcept
cdef double _step(double last, int surplus, double least) noexcept

@cython.final
cdef class Descent:
    cdef bint strong
    cdef const unsigned char[::1] is_hub, required
    cdef const int[::1] site, parent, color, first_child
    cdef const int[::1] group_sites, group_nodes, group_colors, cluster_bundles
    cdef int first_site, last_site, first_node, last_node, first_color, last_color, first_bundle, last_bundle
    cdef const int[:, ::1] nodes
    cdef const double[::1] weight
    cdef double[:, ::1] share, last_move
    cdef double[::1] price, rent, node_weight, rent_step, charged, price_step, taking, share_step
    cdef readonly double[::1] times_kept
    cdef unsigned char[::1] is_kept
    cdef int[::1] overbooked, heaviest, surplus
    cdef public long long visits
    cdef readonly Relaxation relaxation
    cdef ReducedCosts reduced_costs

    cpdef void descend(self, int passes, double pace, const double[::1] targets, double[::1] bounds)
    cpdef void mark_viable(self, const double[::1] values, unsigned char[::1] nodes, unsigned char[::1] edges)
    cdef void _enter(self, int cluster) noexcept
    cdef double _bound(self) noexcept
    cdef double _spread_shares(self) noexcept
    cdef void _read_pieces(self) noexcept
    @cython.locals(is_top=int, is_fork=bint)
    cdef void _count_tenants(self) noexcept
    @cython.locals(count=double, givers=double, takers=double, disputed=bint)
    cdef double _count_disputes(self) noexcept
    cdef void _move(self, double least) noexcept
    @cython.locals(takers=int, agreement=double, moved=double, given=double)
    cdef void _move_shares(self, int bundle, double least) noexcept
