cimport cython

from taxcord.cut.lagrangian.crossover cimport Crossover
from taxcord.cut.lagrangian.reduced_costs cimport ReducedCosts
from taxcord.cut.lagrangian.relaxation cimport Relaxation
from taxcord.cut.lagrangian.rents cimport Rents

cdef double _rounding_margin(double bound) noexcept
cdef double _next_step(double step, int pieces, double first_rise, double smallest) noexcept
cdef double _whole_part(double number) noexcept

@cython.final
cdef class Pricing:
    cdef bint strong, expired
    cdef const int[::1] color, group_sites, group_nodes, group_colors
    cdef double[::1] weight, price, rent, rent_step, piece_weight, floor, step, best_price, runner_up
    cdef unsigned char[::1] kept, candidate
    cdef int[::1] piece_count, best_piece
    cdef readonly Relaxation relaxation
    cdef readonly Crossover crossover
    cdef readonly Rents rents
    cdef ReducedCosts reduced_costs
    cdef object deadline
    cdef long work_since_check
    cdef readonly int[::1] times_opened
    cdef readonly double value, ceiling

    cpdef void improve_all(self, int passes, double[::1] values, double[::1] ceilings)
    cpdef void improve(self, int group, int passes, double at_least, double enough)
    cdef double _bound(self, int group) noexcept
    cpdef void mark_viable(self, int group, double value, unsigned char[::1] nodes, unsigned char[::1] edges)
    cpdef void mark_all_viable(self, const int[::1] groups, const double[::1] values,
                               unsigned char[::1] nodes, unsigned char[::1] edges)
    cdef double _prepare(self, int group) noexcept
    @cython.locals(within=bint)
    cdef void _find_candidate(self, int group) noexcept
    cdef void _compare_piece(self, int top) noexcept
    cdef void _move_prices(self, int group, double smallest) noexcept
    cdef void _move_rent(self, int node, double smallest) noexcept
    cdef bint _is_late(self, int group) except -1
