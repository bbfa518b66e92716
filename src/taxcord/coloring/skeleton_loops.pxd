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
cdef class SkeletonBuilder:
    cdef readonly int site_count, node_count
    cdef int[::1] site_parent, tree_node, site, parent, color, clump, latest, path

    cpdef void sweep(self, const int[::1] parent, const int[::1] end, const int[::1] leaves_before,
                     const int[::1] shade, const int[::1] colors)
    @cython.locals(start="int[::1]", place="int[::1]")
    cpdef void sort_into(self, int[::1] site, int[::1] parent, int[::1] color, int[::1] clump)
    cdef int _add_clump(self, int site, int color, int depth) noexcept nogil
    cdef int _deepest_up_to(self, int site, int depth) noexcept nogil
    cdef int _add_node(self, int site, int color, int parent) noexcept nogil
