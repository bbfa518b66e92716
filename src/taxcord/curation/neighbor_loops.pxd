cimport cython

@cython.locals(node=Py_ssize_t, at=Py_ssize_t, measure=Py_ssize_t)
cpdef void gather(const int[::1] parent, const float[:, ::1] branches, const int[::1] leaves,
                  float[:, ::1] below, float[:, ::1] outside)
@cython.locals(node=Py_ssize_t, measure=Py_ssize_t)
cpdef void spread(const int[::1] parent, const float[:, ::1] branches, float[:, ::1] below, float[:, ::1] outside)
cdef void _join(float[:, ::1] rows, Py_ssize_t row, float[:, ::1] sources, Py_ssize_t at,
                 float length, float step) noexcept

@cython.final
cdef class NeighborTable:
    cdef int[:, ::1] taxa
    cdef float[:, :, ::1] reaches
    cdef Py_ssize_t width

    @cython.locals(inside=Py_ssize_t, node=Py_ssize_t)
    cpdef void sweep(self, const int[::1] parent, const float[:, ::1] branches)
    cdef inline void _copy(self, Py_ssize_t row, Py_ssize_t source, float length, float step) noexcept
    cdef inline void _put(self, Py_ssize_t row, Py_ssize_t slot, Py_ssize_t source, Py_ssize_t at,
                          float length, float step) noexcept
    @cython.locals(shared=int, taxon=int, distance=float, gap=float, slot=Py_ssize_t, at=Py_ssize_t)
    cdef void _merge(self, Py_ssize_t row, Py_ssize_t source, float length, float step) noexcept
    @cython.locals(weakest=Py_ssize_t, slot=Py_ssize_t)
    cdef inline Py_ssize_t _weakest(self, Py_ssize_t row) noexcept
    cdef inline float _remoteness(self, Py_ssize_t row, Py_ssize_t slot) noexcept
