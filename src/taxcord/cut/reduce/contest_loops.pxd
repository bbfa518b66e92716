cimport cython

cpdef void absorb(const int[::1] parent, const unsigned char[::1] private, double[::1] weight,
                  int[::1] forks, int[::1] home)
@cython.locals(count=int, nearest=int)
cpdef int skip_idle_sites(const int[::1] site_parent, const unsigned char[::1] linked,
                          const int[::1] site, int[::1] above, int[::1] new) except -1
@cython.locals(reach="int[::1]")
cpdef void unite_rivals(const int[::1] site_parent, const int[::1] site, const int[::1] parent,
                        const int[::1] color, bint hard, int[::1] highest, int[::1] group)
cpdef void number_components(const int[::1] left, const int[::1] right, int[::1] group)
cdef void _unite(int[::1] group, int one, int other) noexcept nogil
@cython.locals(count=int)
cdef void _number_sets(int[::1] group) noexcept nogil
@cython.locals(count=int, last=int)
cpdef int number_pairs(const int[::1] order, const int[::1] groups, const int[::1] sites,
                       int[::1] numbers, int[::1] group_of) except -1
cpdef void find_branches(int[::1] jump, const int[::1] site, const int[::1] parent,
                      const int[::1] children, int[::1] branch)
