cpdef void count_parents(const int[:] colors, const int[::1] nearest, int[::1] parents,
                         unsigned char[::1] counts)
