# The state of a dissection. pieces.py has the terms.

cimport cython

from reassemble._ctypes cimport Bytes, Int, Ints, IntsIn

cdef class Pieces:
    cdef IntsIn tail, turn, face  # the plane graph's
    cdef Int real_faces  # faces from this number up are the insides of rings

    # Shared between threads. No two pieces write to the same entry.
    cdef Ints members    # a dart that leaves each vertex; after `span`, the one towards its parent
    cdef Ints links      # the result: the darts to contract, in order
    cdef Ints size       # beside `members`: that of the member's subtree
    cdef Ints position   # by vertex: its index in `members`
    cdef Ints visited    # by vertex: when
    cdef Ints band       # by vertex: the depth at which its band starts
    cdef Bytes on_rim    # by vertex: whether it touches an open face
    cdef Ints searched   # by face: when, or NEVER once it is open
    cdef Ints depth      # by face: how many edges lie between it and an open face
    cdef Ints blocked    # by edge: when the search crossed it, or NEVER once it is cut
    cdef Bytes stopped   # one flag, set after an error or Ctrl-C

    # One thread's own.
    cdef Ints pending    # three for each waiting piece: first member, last member + 1, first link
    cdef Int waiting     # how many pieces
    cdef Int clock       # counts searches, so that marks need no clearing
    cdef Ints queue      # a dart of each real face that the search reached, by rising depth
    cdef Int queued
    cdef Ints by_depth   # scratch for `find_bands`
    cdef Ints stack      # scratch for `span` and `bisect`
    cdef Ints crossings  # scratch for `add_bands`: darts into parts that it has yet to visit
    cdef Ints ancestors  # and the first members of the parts on the way back to the root

    @cython.final
    cdef void add_piece(self, Int first, Int last, Int link) noexcept nogil
    @cython.final
    cdef void search(self, Int first, Int last) noexcept nogil
    @cython.final
    cdef void span(self, Int first, Int last) noexcept nogil
    @cython.final
    cdef void cut(self, Int d) noexcept nogil
    @cython.final
    cdef void open_face(self, Int start) noexcept nogil
