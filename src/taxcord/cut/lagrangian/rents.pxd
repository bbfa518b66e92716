cimport cython

@cython.final
cdef class Rents:
    cdef const int[::1] site, parent, color
    cdef const unsigned char[::1] is_hub
    cdef const double[::1] price, split_cost
    cdef double[::1] rent, charge, best_rent, heaviest, runner_up
    cdef readonly double[::1] level
    cdef int[::1] holders

    cpdef void start(self, const double[::1] weight)
    cdef void set_level(self, int node, double level) noexcept nogil
    cpdef void set_charges(self, int first, int last) noexcept nogil
    cdef void count(self, int first, int last, const int[::1] piece, const double[::1] weight,
                    int[::1] roots) noexcept nogil
    cdef void keep_as_best(self, int first, int last) noexcept nogil
    cdef void return_to_best(self, int first, int last) noexcept nogil
    @cython.locals(above=double)
    cdef double _above(self, int node) noexcept nogil
    cdef void _clear(self, int first, int last) noexcept nogil
    cdef void _hand_up(self, int node, double weight) noexcept nogil
    cdef void _add(self, int node, double weight) noexcept nogil
