cimport cython

@cython.locals(count=int, leaf=Py_ssize_t)
cpdef void count_held(const int[::1] firsts, const int[::1] sizes, const unsigned char[::1] counted,
                      int[::1] counts)
@cython.locals(strongest=int, unit=int, leaf=int)
cpdef void find_strongest(const int[::1] enclosing, const double[::1] values, int[::1] best)
cpdef void bound_taxa(const int[::1] taxa, const unsigned char[::1] counted, int[::1] starts, int[::1] ends)
@cython.locals(first=int, taxon=int, size=int, start=int, found=int)
cpdef void find_partners(const int[::1] firsts, const int[::1] sizes, const int[::1] enclosing,
                         const int[::1] unit_of_leaf, const int[::1] held, const int[::1] taxa,
                         const int[::1] counts, const int[::1] starts, const int[::1] ends,
                         int[::1] others, int[::1] partners, int largest)
