from reassemble.internal cimport Int, Long

cdef extern from "flowtype/_engines/matrix/minplus.h" nogil:
    ctypedef struct Matrix:
        Int size       # slots
        Int reach      # windings run from -reach to reach
        Long infinity  # INF32 or INF, which sets the width of a cell
        Long best      # the shortest closed walk of winding 1 through eliminated faces

    Matrix* mp_new(int size, int reach, int budget, Long infinity)
    Long mp_get(const Matrix* m, int w, int i, int j)
    void mp_lower(Matrix* m, int w, int i, int j, Long length)
    Long mp_get_spending(const Matrix* m, int spent, int w, int i, int j)
    void mp_lower_spending(Matrix* m, int spent, int w, int i, int j, Long length)
    void mp_absorb(Matrix* m, const Matrix* part, const Int* place, int count)
    void mp_relax(Matrix* m, int k0, int k1, int i0, int i1, int j0, int j1)
    void mp_eliminate(Matrix* m, int kept, int high)
    void mp_save(const Matrix* m, int kept, unsigned char* store)
    void mp_substitute(const void* store, Long infinity, int kept, int size, Long* height)

# The shortest walks between a front's slots. Those among its border's slots are its typing.
ctypedef Matrix* Walks
