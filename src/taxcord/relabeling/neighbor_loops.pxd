cimport cython

cdef Py_ssize_t _DISTANCE, _GAP, _STEPS, _LENGTH, _COUNT

cpdef void measure_paths(const double[::1] heights, const double[::1] depths, const int[::1] nodes,
                         const int[::1] ancestors, float[:, ::1] paths)

@cython.final
cdef class ReachTable:
    cdef float[:, ::1] rows
    cdef const int[::1] parent
    cdef const float[:, ::1] branches
    cdef unsigned char[::1] asked

    @cython.locals(node=Py_ssize_t, above=Py_ssize_t)
    cpdef void gather(self, const unsigned char[::1] counted)
    @cython.locals(node=Py_ssize_t, above=Py_ssize_t, measure=Py_ssize_t, length=float, step=float)
    cpdef void spread(self)
    cdef inline void _join(self, Py_ssize_t row, Py_ssize_t source, float length, float step) noexcept

@cython.final
cdef class NeighborTable:
    cdef int[:, ::1] taxa
    cdef float[:, :, ::1] reaches
    cdef Py_ssize_t width
    cdef int[::1] last

    @cython.locals(inside=Py_ssize_t, node=Py_ssize_t, above=Py_ssize_t, length=float, step=float)
    cpdef void sweep(self, const int[::1] parent, const float[:, ::1] branches, unsigned char[::1] asked)
    cdef void _transpose(self, const int[::1] rows, const float[:, ::1] paths, int[:, ::1] taxa,
                         float[:, :, ::1] reaches) noexcept
    cdef inline void _copy(self, Py_ssize_t row, Py_ssize_t source, float length, float step) noexcept
    cdef inline void _put(self, Py_ssize_t row, Py_ssize_t slot, Py_ssize_t source, Py_ssize_t at,
                          float length, float step) noexcept
    @cython.locals(shared=int, taxon=int, distance=float, gap=float, slot=Py_ssize_t, at=Py_ssize_t)
    cdef void _merge(self, Py_ssize_t row, Py_ssize_t source, float length, float step) noexcept
    @cython.locals(weakest=Py_ssize_t, slot=Py_ssize_t)
    cdef inline Py_ssize_t _weakest(self, Py_ssize_t row) noexcept
    cdef inline float _remoteness(self, Py_ssize_t row, Py_ssize_t slot) noexcept
