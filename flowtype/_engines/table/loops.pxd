# The loops of loops.h. `cell` is the size of a cell in bytes.

from libc.stdint cimport int64_t

ctypedef int64_t *Cells

cdef extern from "flowtype/_engines/table/loops.h" nogil:
    enum: TABLE_LANES
    void load "table_load" (int cell, void *terms, const int64_t *rows, size_t count, size_t filled, size_t lanes)
    void widen "table_widen" (int cell, void *scope, size_t entries, void *out, void *back, size_t lanes)
    void add "table_add" (int cell, void *scope, size_t entries, const void *table, size_t mask, size_t lanes)
    void halve "table_halve" (int cell, void *scope, size_t entries, void *table, size_t lanes)
    void convolve "table_convolve" (Cells total, const int64_t *term, size_t n)
    void widen_budgeted "table_widen_budgeted" (void *scope, size_t entries, void *out, void *back, size_t n)
    void add_budgeted "table_add_budgeted" (void *scope, size_t entries, void *table, size_t mask, size_t n)
    void project "table_project" (Cells scope, size_t entries, Cells table, size_t mask)
    void subtract "table_subtract" (Cells scope, size_t entries, Cells table, size_t mask)
