from reassemble.internal cimport Int, Long

cdef extern from "flowtype/_engines/matrix/minplus.h" nogil:
    ctypedef struct Matrix:
        Int size, reach
        Long infinity, best

    Matrix* mp_new(int size, int reach, Long infinity)
    Long mp_get(const Matrix* m, int w, int i, int j)
    void mp_lower(Matrix* m, int w, int i, int j, Long length)
    void mp_absorb(Matrix* m, const Matrix* part, const Int* place, int count)
    void mp_relax(Matrix* m, int k0, int k1, int i0, int i1, int j0, int j1)

ctypedef Matrix* Typing
