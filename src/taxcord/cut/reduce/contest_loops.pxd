cpdef void absorb(const int[::1] parent, const unsigned char[::1] private, double[::1] weight,
                  int[::1] forks, int[::1] home)
cpdef void find_highest(const int[::1] site_parent, const int[::1] site, const int[::1] reach,
                        int[::1] highest)
cpdef void number_components(const int[::1] left, const int[::1] right, int[::1] group)
cpdef void find_branches(int[::1] jump, const int[::1] site, const int[::1] parent,
                      const int[::1] children, int[::1] branch)
