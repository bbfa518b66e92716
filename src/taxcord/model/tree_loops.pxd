cimport cython

@cython.locals(end="int[::1]", result=object)
cpdef clade_ends(const int[::1] parent)
cpdef void count_down(const int[::1] parent, int[::1] values)
cpdef void count_up(const int[::1] parent, int[::1] values)
@cython.locals(counts="int[::1]")
cpdef object tally(const int[:] keys, int count)
cpdef void add_down(const int[::1] parent, double[::1] values)
cpdef void add_up(const int[::1] parent, double[::1] values)
cpdef void inherit(const int[::1] parent, int[::1] values)
cpdef void least_up(const int[::1] parent, int[::1] values)
