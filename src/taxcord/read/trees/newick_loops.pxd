cimport cython
from libc.stdint cimport int64_t

ctypedef const unsigned char* Text

cdef int _LABEL, _LENGTH, _NODE_COMMENT, _BRANCH_COMMENT
cdef int _NEWLINE, _SPACE, _OPEN, _CLOSE, _COMMA, _COLON, _SEMICOLON, _BRACKET, _END_BRACKET, _BRACE
cdef int _QUOTE, _DOUBLE_QUOTE, _BACKSLASH, _UNDERSCORE, _AMPERSAND
cdef bytes _TEXT_BYTES, _PLAIN_BYTES
cdef Text _IS_TEXT, _IS_PLAIN

@cython.locals(depth=int64_t, position=int64_t)
cpdef int64_t comment_end(Text data, int64_t start, int64_t size) noexcept nogil

@cython.locals(position=int64_t, goes_on=bint)
cpdef int64_t quote_end(Text data, int64_t start, int64_t size) noexcept nogil

cdef bint _ends_tree(Text data, int64_t position, int64_t size) noexcept nogil

cdef int64_t _number_end(Text data, int64_t position, int64_t size) noexcept nogil

@cython.locals(position=int64_t)
cdef int64_t _digits_end(Text data, int64_t start, int64_t size) noexcept nogil

@cython.locals(text=Text, whole=int64_t, position=int64_t, after=int64_t, leaves=int64_t, inner=int64_t,
               depth=int64_t, label_may_start=bint, new_line=bint, byte=int)
cpdef tuple survey(bytes data, int64_t start, int64_t size)

@cython.final
cdef class Scanner:
    cdef bytes data
    cdef Text plain_data
    cdef readonly bint has_comments
    cdef int64_t size, position
    cdef readonly int count
    cdef readonly int[::1] parent
    cdef readonly unsigned char[::1] quotes
    cdef readonly int64_t[:, ::1] starts, ends
    cdef readonly bytearray rewritten

    @cython.locals(node=int, byte=int, above=int)
    cpdef void scan(self)
    @cython.locals(data=Text, size=int64_t, label_end=int64_t, end=int64_t, following=int64_t, added=int64_t)
    cdef int _scan_plain(self, int node) noexcept nogil
    cdef inline int _peek(self) except -2
    @cython.locals(node=int)
    cdef int _open_nodes(self, int above) except -1
    @cython.locals(after=int64_t)
    cdef bint _starts_name(self, int64_t position) except -1
    @cython.locals(after=int64_t, is_break=bint)
    cdef inline int64_t _past_break(self, int64_t position) noexcept
    @cython.locals(byte=int)
    cdef void _read_label(self, int node)
    @cython.locals(start=int64_t, end=int64_t, position=int64_t, byte=int, quote=int)
    cdef void _read_quoted(self, int node)
    cdef void _read_partly_quoted(self, int node, int64_t start, int64_t end)
    @cython.locals(data=Text, position=int64_t, end=int64_t, byte=int)
    cdef void _read_unquoted(self, int node, int64_t start)
    @cython.locals(data=Text, after=int64_t, following=int64_t)
    cdef int64_t _name_bracket_end(self, int64_t start, int64_t end, int64_t position) except -2
    @cython.locals(data=Text, start=int64_t, position=int64_t, end=int64_t, plain_end=int64_t, text=bytes)
    cdef void _read_branch(self, int node)
    @cython.locals(byte=int)
    cdef void _read_branch_comments(self, int node)
    @cython.locals(end=int64_t)
    cdef void _read_comment(self, int row, int node)
    @cython.locals(start=int64_t)
    cdef void _add_comment(self, int row, int node, int64_t end)
    cdef int64_t _rewritten_end(self)
    cdef void _rewrite(self, int row, int node, bytes text)
    @cython.locals(start=int64_t, end=int64_t)
    cdef bytes _text(self, int row, int node)
    @cython.locals(byte=int)
    cdef str _explain(self, int node)
