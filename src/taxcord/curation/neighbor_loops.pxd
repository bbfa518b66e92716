cimport cython

@cython.final
cdef class NeighborTable:
    cdef int[:, ::1] taxa
    cdef float[:, :, ::1] reaches
    cdef Py_ssize_t width

    @cython.locals(inside=Py_ssize_t, node=Py_ssize_t)
    cpdef void sweep(self, const int[::1] parent, const double[::1] lengths, const double[::1] steps)
    cdef inline void _copy(self, Py_ssize_t row, Py_ssize_t source, double length, double step) noexcept
    cdef inline void _put(self, Py_ssize_t row, Py_ssize_t slot, Py_ssize_t source, Py_ssize_t at,
                          double length, double step) noexcept
    @cython.locals(shared=int, taxon=int, distance=double, gap=double, slot=Py_ssize_t, at=Py_ssize_t)
    cdef void _merge(self, Py_ssize_t row, Py_ssize_t source, double length, double step) noexcept
    @cython.locals(weakest=Py_ssize_t, slot=Py_ssize_t)
    cdef inline Py_ssize_t _weakest(self, Py_ssize_t row) noexcept
    cdef inline double _remoteness(self, Py_ssize_t row, Py_ssize_t slot) noexcept
