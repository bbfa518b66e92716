cimport cython

from taxcord.convexity.crossover cimport Crossover
from taxcord.convexity.relaxation cimport Relaxation

cpdef double rounding_margin(double bound) noexcept
cdef double _whole_part(double number) noexcept

@cython.final
cdef class Pricing:
    cdef bint strong, expired
    cdef const int[::1] color, group_sites, group_nodes, group_colors
    cdef double[::1] weight, price, piece_weight, floor, step, best_price, runner_up
    cdef unsigned char[::1] kept, candidate
    cdef int[::1] piece_count, best_piece
    cdef readonly Relaxation relaxation
    cdef Crossover crossover
    cdef object deadline
    cdef readonly long work_since_check, passes
    cdef readonly double value, ceiling

    cpdef void improve_all(self, int passes, double[::1] values, double[::1] ceilings)
    cpdef void improve(self, int group, int passes, double target)
    cdef double bound(self, int group) noexcept
    cpdef void bound_all(self, double[::1] bounds)
    cdef double _prepare(self, int group) noexcept
    @cython.locals(within=bint)
    cdef void _find_candidate(self, int group) noexcept
    cdef void _compare_piece(self, int top) noexcept
    cdef void _move_price(self, int color, double smallest) noexcept
    cdef bint _is_late(self, int group) except -1
