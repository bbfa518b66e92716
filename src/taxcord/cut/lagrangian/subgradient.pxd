cimport cython

from taxcord.cut.lagrangian.crossover cimport Crossover
from taxcord.cut.lagrangian.reduced_costs cimport ReducedCosts
from taxcord.cut.lagrangian.relaxation cimport Relaxation
from taxcord.cut.lagrangian.rents cimport Rents

cdef int _WORTH_A_THREAD, _WORK_BETWEEN_CHECKS

cdef double _rounding_margin(double bound) noexcept nogil
cdef double _next_step(double step, int pieces, double first_rise, double smallest) noexcept nogil
cdef double _whole_part(double number) noexcept nogil

@cython.final
cdef class Pricing:
    cdef bint strong, expired
    cdef const int[::1] color, group_sites, group_nodes, group_colors
    cdef double[::1] weight, price, rent, rent_step, piece_weight, floor, step, best_price, runner_up
    cdef const double[::1] split_cost
    cdef int[::1] kept, candidate, piece_count, best_piece
    cdef readonly Relaxation relaxation
    cdef readonly Crossover crossover
    cdef readonly Rents rents
    cdef ReducedCosts reduced_costs
    cdef object deadline
    cdef long long work_since_check
    cdef readonly int[::1] times_opened
    cdef readonly double value, ceiling

    @cython.locals(unlimited=double)
    cpdef void improve_all(self, int passes, double[::1] values, double[::1] ceilings)
    cpdef void improve(self, int group, int passes, double at_least, double enough)
    cdef int _improve(self, int group, int passes, double at_least, double enough) except -1 nogil
    cdef double _bound(self, int group) noexcept nogil
    cpdef void mark_viable(self, int group, double value, unsigned char[::1] nodes, unsigned char[::1] edges)
    cdef void _mark_viable(self, int group, double value, unsigned char[::1] nodes,
                           unsigned char[::1] edges) noexcept nogil
    cpdef void mark_all_viable(self, const int[::1] groups, const double[::1] values,
                               unsigned char[::1] nodes, unsigned char[::1] edges)
    cdef double _prepare(self, int group) noexcept nogil
    cdef void _find_candidate(self, int group) noexcept nogil
    @cython.locals(best=int, top=int)
    cdef int _kept_top(self, int node) noexcept nogil
    cdef void _compare_piece(self, int top) noexcept nogil
    cdef void _move_prices(self, int group, double smallest) noexcept nogil
    cdef void _move_rent(self, int node, double smallest) noexcept nogil
    cdef bint _is_late(self) except -1 nogil
    cpdef bint check_deadline(self) except -1
