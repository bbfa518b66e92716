cimport cython

cdef int _UNCOLORED, _MIXED

cpdef void blend(const int[::1] parent, const int[::1] nodes, const int[::1] colors, int[::1] shade)
@cython.locals(agree=int)
cdef int _blended(int one, int other) noexcept nogil
cpdef void counting_sort(const int[::1] keys, int[::1] order, int[::1] starts)
cpdef void count_loads(const int[::1] site_parent, const int[::1] site, const int[::1] parent,
                       int[::1] loads)
cpdef void find_meetings(const int[::1] site_parent, const int[::1] site, const int[::1] parent,
                         int[::1] marks, unsigned char[::1] meets)

@cython.final
cdef class Shades:
    cdef const int[::1] colors, end, leaves_before
    cdef Py_ssize_t colored, other

    @cython.locals(first=Py_ssize_t, stop=Py_ssize_t, colored=Py_ssize_t, other=Py_ssize_t, shade=int)
    cdef inline int of(self, Py_ssize_t node) noexcept nogil
    @cython.locals(node=int, count=int, places="int[::1]")
    cpdef int list_top(self, const int[::1] parent, int[::1] nodes, int[::1] above, int[::1] shades)

@cython.final
cdef class SkeletonBuilder:
    cdef readonly int site_count, node_count
    cdef int[::1] site_parent, tree_node, site, parent, color, clump, latest, path

    cpdef void sweep(self, const int[::1] parent, Shades shades, bint clumped)
    @cython.locals(start="int[::1]", place="int[::1]")
    cpdef void sort_into(self, int[::1] site, int[::1] parent, int[::1] color, int[::1] clump)
    cdef int _add_clump(self, int site, int color, int depth) noexcept nogil
    cdef int _deepest_up_to(self, int site, int depth) noexcept nogil
    cdef int _add_node(self, int site, int color, int parent) noexcept nogil
