cimport cython

cdef int EMPTY, MIXED

@cython.final
cdef class Marks:
    cdef const int[::1] end
    cdef int[::1] cells

    @cython.locals(low=Py_ssize_t, high=Py_ssize_t)
    cdef void add(self, int node) noexcept
    @cython.locals(cell=Py_ssize_t, found=int)
    cdef int nearest(self, int node) noexcept

@cython.final
cdef class Fences:
    cdef const int[::1] parent, end
    cdef int[::1] owner, tops
    cdef Marks fenced
    cdef bint hard

    cpdef bint admits(self, int leaf, int color)
    cpdef void add(self, int leaf, int color)
    @cython.locals(branch=int)
    cdef void _take(self, int node, int color) noexcept

@cython.final
cdef class Clades:
    cdef const int[::1] parent, end
    cdef int[::1] shade, tops
    cdef Marks occupied, mixed
    cdef bint hard

    cpdef bint admits(self, int leaf, int color)
    cpdef void add(self, int leaf, int color)
