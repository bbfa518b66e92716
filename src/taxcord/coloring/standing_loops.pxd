cimport cython

@cython.locals(loss=double, gain=double, present=double, absent=double)
cpdef void fit_membership(const int[::1] parent, const int[::1] passed, const int[::1] strangers,
                          double change, double[:, ::1] cost)
cpdef void list_others(const int[::1] colors, const int[::1] firsts, const int[::1] lasts,
                       const int[::1] own, const int[::1] rows, int[:, ::1] lists)
cpdef void highest_on_paths(int[::1] jump, double[::1] highest, const int[::1] site,
                            const int[::1] parent, const int[::1] edges, double[::1] found)
