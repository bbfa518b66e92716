cimport cython

from taxcord.cut.lagrangian.crossover cimport Crossover
from taxcord.cut.lagrangian.subgradient cimport Pricing

@cython.final
cdef class Probes:
    cdef object search
    cdef Pricing pricing
    cdef Crossover crossover
    cdef bint strong
    cdef double saved_split_cost
    cdef int passes, joint_passes
    cdef int[::1] doubtful, kept, saved_kept
    cdef const int[::1] color, group_nodes, group_colors
    cdef double[::1] weight, price, rent, saved_rent, saved_weight, saved_price, split_cost
    cdef unsigned char[::1] is_needed, replaceable
    cdef readonly unsigned char[::1] ever_kept, ever_cut, is_settled

    @cython.locals(change=int, count=int)
    cpdef void classify(self, int group)
    cdef bint _is_doubtful(self, int node, int change) noexcept
    @cython.locals(count=int, together=bint, weight=double)
    cdef void _sift(self, int group, double optimum, int change, const int[:] nodes)
    cdef bint _settles(self, int group, int change, const int[:] nodes) except -1
    cpdef bint spare_least(self, int group, const int[::1] nodes, const double[::1] penalties) except -1
    @cython.locals(cut_reach=Py_ssize_t, keep_reach=Py_ssize_t, is_cut=bint)
    cpdef void cut_in_turn(self, int group, const int[::1] nodes)
    cdef bint _cuts_with_rest(self, int group, double optimum, const int[::1] nodes) except -1
    cdef bint _need_all(self, int group, const int[::1] nodes) except -1
    cdef bint _scale(self, int group, double scale) noexcept
    cdef bint _still_best(self, int group) except -1
    @cython.locals(value=double, ceiling=double)
    cdef bint _probe(self, int group, int node, double weight, double target) except -1
    cdef void _save(self, int group)
    cdef void _restore_problem(self, int group) noexcept
    cdef void _restore_kept(self, int group) noexcept
    cdef void _record(self, int group) noexcept
