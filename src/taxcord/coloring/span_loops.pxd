cpdef void paint(const int[::1] parent, const int[::1] end, const int[::1] leaves,
                 const int[::1] colors, int[::1] painted, int[::1] tops)
