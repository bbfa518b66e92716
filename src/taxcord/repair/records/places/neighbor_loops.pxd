cimport cython

cdef int _SCARCE, _FORCED

@cython.final
cdef class Reaches:
    cdef float[::1] values

    cdef void _clear_all(self)
    cdef inline float distance(self, Py_ssize_t row) noexcept nogil
    cdef inline void set(self, Py_ssize_t row, float distance, float gap, float steps) noexcept nogil
    cdef inline void clear(self, Py_ssize_t row) noexcept nogil
    cdef inline void put(self, Py_ssize_t row, Reaches source, Py_ssize_t at, float length,
                         float steps) noexcept nogil
    cdef inline void join(self, Py_ssize_t row, Reaches source, Py_ssize_t at, float length,
                          float steps) noexcept nogil
    cpdef void arrive(self, const int[::1] rows)
    @cython.locals(table="float[:, ::1]")
    cpdef object take(self, const int[::1] rows)
    cpdef void take_over(self, const int[::1] rows, Reaches source, const int[::1] places)

@cython.final
cdef class Branches:
    cdef const int[::1] parent
    cdef const float[::1] lengths, steps

    @cython.locals(node=Py_ssize_t, above=Py_ssize_t)
    cpdef void sweep(self, unsigned char[::1] asked, Reaches below, Reaches beside, Reaches outside)
    @cython.locals(length=float, steps=float)
    cdef inline void descend(self, Py_ssize_t node, Py_ssize_t row, Py_ssize_t above, Reaches beside,
                             Reaches outside) noexcept nogil
    @cython.locals(row=Py_ssize_t, node=Py_ssize_t, above=Py_ssize_t, place=Py_ssize_t)
    cpdef void enter_tips(self, const int[::1] nodes, const int[::1] parent_rows,
                          const int[::1] tops, Reaches at_tops, const int[::1] top_rows,
                          const unsigned char[::1] kinds, Reaches beside_trusted, Reaches beside_all,
                          Reaches outside, int[::1] places)

@cython.final
cdef class NeighborTable:
    cdef int[::1] taxa
    cdef Reaches reaches
    cdef Py_ssize_t width

    @cython.locals(node=Py_ssize_t, above=Py_ssize_t, last_asked="int[::1]")
    cpdef void sweep(self, Branches branches, const int[::1] tips, const int[::1] taxa, Reaches below,
                     const int[::1] inside, const int[::1] outside)
    cdef inline void _load(self, Py_ssize_t row, Py_ssize_t tip, int taxon, Reaches below) noexcept nogil
    cdef inline void _copy(self, Py_ssize_t row, Py_ssize_t source, float length, float steps) noexcept nogil
    @cython.locals(shared=int, remoteness=float, slot=Py_ssize_t, at=Py_ssize_t)
    cdef void _merge(self, Py_ssize_t row, Py_ssize_t source, float length, float steps) noexcept nogil
    @cython.locals(weakest=Py_ssize_t, most=float, slot=Py_ssize_t)
    cdef inline Py_ssize_t _weakest(self, Py_ssize_t row) noexcept nogil
    @cython.locals(remoteness=float)
    cdef inline float _remoteness(self, Py_ssize_t slot) noexcept nogil
    @cython.locals(slot=Py_ssize_t, i=Py_ssize_t, at=Py_ssize_t)
    cpdef void read(self, const int[::1] rows, const float[::1] lengths, const float[::1] steps,
                    int[:, ::1] taxa, float[:, :, :] reaches)

@cython.locals(slots=int, deepest=int, shared=int, node=Py_ssize_t)
cpdef tuple assign_rows(const int[::1] parent, const int[::1] tips, const int[::1] depths,
                        const unsigned char[::1] asked, int width, int[::1] inside, int[::1] outside)
cpdef void measure_paths(const double[::1] heights, const double[::1] depths, const int[::1] nodes,
                         const int[::1] ancestors, float[::1] lengths, float[::1] steps)
cpdef void gather_nearest(const int[::1] parent, const double[::1] lengths, double[::1] distances,
                          int[::1] nearest)
cpdef void spread_nearest(const int[::1] parent, const double[::1] lengths, double[::1] distances,
                          int[::1] nearest)
