cimport cython

@cython.locals(sums="double[:, ::1]", variance=double, weight=double, reach=double, total=double,
               squares=double, above=int, top_is_leaf=bint)
cpdef void compare_heights(const int[::1] parent, const double[::1] lengths, double slack,
                           double[:, ::1] heights, double[:, ::1] misfits, double[::1] variances)

@cython.locals(latest="int[::1]", tops="int[::1]", jumps="int[::1]", node=int, color=int, fork=int)
cpdef void mark_spans(const int[::1] parent, const int[::1] end, const int[::1] leaves,
                      const int[::1] colors, const double[::1] values, double[::1] marks)
