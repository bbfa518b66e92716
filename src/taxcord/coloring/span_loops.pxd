cimport cython

cpdef void paint(const int[::1] parent, const int[::1] end, const int[::1] leaves,
                 const int[::1] colors, int[::1] painted, int[::1] tops)
@cython.locals(turned=bint)
cpdef void climb(const int[::1] end, const int[::1] owner, const int[::1] next_span,
                 const int[::1] at, const int[::1] to, const int[::1] own,
                 unsigned char[::1] going, int[:, :] met)
cpdef void add_distinct(const int[::1] rows, const int[::1] colors, int[:, ::1] lists)
