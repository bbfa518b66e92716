cimport cython

@cython.locals(found=int, fork=int)
cpdef int find_forks(const int[::1] parent, const int[::1] counts, int[::1] forks,
                     int[::1] fork_parents, int[::1] branches)

cpdef int walk(const int[::1] heading, int node)

@cython.locals(total=double, inside=double, outside=double, gap=double, weight=double, length=double)
cpdef void measure(const int[::1] parent, const double[::1] lengths, const int[::1] counts,
                   double[::1] gaps, double[::1] means, double[::1] variances)
