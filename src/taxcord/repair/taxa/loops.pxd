cimport cython
from libc.math cimport exp, log1p

cpdef void heaviest_up(const int[::1] parent, double[::1] weights, int[::1] colors)

@cython.locals(higher=double, lower=double)
cpdef void score_up(const int[::1] parent, const double[::1] whole, double[::1] divided, bint summed)
