/* The innermost loops of a table join, for cells of 4 or 8 bytes.
 *
 * An entry is `lanes` cells, one for each scenario: 1 or TABLE_LANES. Terms and tables stop at INF,
 * a quarter of the cell's range. A sum stops at twice that, so that taking one term back out of it
 * leaves either the exact rest or at least INF.
 *
 * With a budget of failures, an entry is instead a cell of 8 bytes for each number in 0..budget:
 * the least cut if at most that many edges fail. Such entries add by convolution.
 */
#include <stddef.h>
#include <stdint.h>

#include "flowtype/_engines/dispatch.h"
#include <string.h>

#define TABLE_LANES 32

#define TABLE_LOOP static DISPATCH("avx2", "default")

#define TABLE_MIN(a, b) ((a) < (b) ? (a) : (b))
#define TABLE_CALL(name, arguments) (cell == 4 ? name##_int32_t arguments : name##_int64_t arguments)
#define TABLE_SUM(sum, term, INF) (TABLE_MIN(sum, 2 * (INF) - (term)) + (term))

/* Runs `body` with the constant `n`, so that the compiler can vectorise each case. */
#define TABLE_BY_LANES(body)                                              \
    if (lanes == 1) { const size_t n = 1; body }                          \
    else if (lanes == TABLE_LANES) { const size_t n = TABLE_LANES; body } \
    else { const size_t n = lanes; body }

/* Runs `body` for each cell `x` of a scope, with the cell `y` of a table over the bits `mask`.
 * The low bits that they share form runs; `(a - b) & b` steps through the subsets of b. */
#define TABLE_RUNS(n, body)                                                \
    do {                                                                   \
        size_t inner = 0, from = 0;                                        \
        do {                                                               \
            const size_t to = (outer | inner) * lanes;                     \
            for (size_t i = 0; i < (n); i++) {                             \
                const size_t x = to + i, y = from + i;                     \
                body;                                                      \
            }                                                              \
            from += (n);                                                   \
        } while ((inner = (inner - high) & high));                         \
    } while ((outer = (outer - rest) & rest));
#define TABLE_ALIGNED(body)                                                \
    const size_t run = (mask + 1) & ~mask, high = mask & ~(run - 1);       \
    const size_t rest = (entries - 1) & ~mask;                             \
    size_t outer = 0;                                                      \
    switch (run * lanes) {                                                 \
    case 2: TABLE_RUNS(2, body) break;                                     \
    case 4: TABLE_RUNS(4, body) break;                                     \
    default: TABLE_RUNS(run * lanes, body)                                 \
    }

#define TABLE_LOOPS(Cell, INF)                                                                     \
    /* Row r of `count` capacities goes to lane r. */                                              \
    TABLE_LOOP void load_##Cell(Cell *__restrict terms, const int64_t *__restrict rows,            \
                                size_t count, size_t filled, size_t lanes) {                       \
        for (size_t first = 0; first < count; first += 128)                                        \
            for (size_t r = 0; r < filled; r++)                                                    \
                for (size_t d = first; d < TABLE_MIN(first + 128, count); d++)                     \
                    terms[d * lanes + r] = (Cell)TABLE_MIN(rows[r * count + d], INF);              \
    }                                                                                              \
    /* Give the scope a new highest bit, with an edge of capacities `out` and `in` from bit 0. */  \
    TABLE_LOOP void widen_##Cell(Cell *__restrict scope, size_t entries,                           \
                                 const Cell *__restrict out, const Cell *__restrict in,            \
                                 size_t lanes) {                                                   \
        Cell *__restrict upper = scope + entries * lanes;                                          \
        TABLE_BY_LANES(for (size_t x = 0; x < entries; x++) for (size_t i = 0; i < n; i++) {       \
            const Cell sum = scope[x * n + i];                                                     \
            const Cell odd = -(Cell)(x & 1);                                                       \
            scope[x * n + i] = TABLE_SUM(sum, out[i] & odd, INF);                                  \
            upper[x * n + i] = TABLE_SUM(sum, in[i] & ~odd, INF);                                  \
        })                                                                                         \
    }                                                                                              \
    /* Add a table to the scope. */                                                                \
    TABLE_LOOP void add_##Cell(Cell *__restrict scope, size_t entries,                             \
                               const Cell *__restrict table, size_t mask, size_t lanes) {          \
        TABLE_ALIGNED(scope[x] = TABLE_SUM(scope[x], table[y], INF))                               \
    }                                                                                              \
    /* Minimise over bit 0. */                                                                     \
    TABLE_LOOP void halve_##Cell(const Cell *__restrict scope, size_t entries,                     \
                                 Cell *__restrict table, size_t lanes) {                           \
        TABLE_BY_LANES(for (size_t y = 0; y < entries / 2; y++) for (size_t i = 0; i < n; i++) {   \
            const Cell least = TABLE_MIN(scope[2 * y * n + i], scope[(2 * y + 1) * n + i]);        \
            table[y * n + i] = TABLE_MIN(least, INF);                                              \
        })                                                                                         \
    }

TABLE_LOOPS(int32_t, INT32_MAX / 2)
TABLE_LOOPS(int64_t, INT64_MAX / 2)

static inline void table_load(int cell, void *terms, const int64_t *rows, size_t count,
                              size_t filled, size_t lanes) {
    TABLE_CALL(load, (terms, rows, count, filled, lanes));
}

static inline void table_widen(int cell, void *scope, size_t entries, const void *out,
                               const void *in, size_t lanes) {
    TABLE_CALL(widen, (scope, entries, out, in, lanes));
}

static inline void table_add(int cell, void *scope, size_t entries, const void *table, size_t mask,
                             size_t lanes) {
    TABLE_CALL(add, (scope, entries, table, mask, lanes));
}

static inline void table_halve(int cell, const void *scope, size_t entries, void *table,
                               size_t lanes) {
    TABLE_CALL(halve, (scope, entries, table, lanes));
}

/* Entries with a budget have n = budget + 1 cells, which never rise and never pass INF. */

/* sum[j] becomes the least sum[j - s] + term[s]. A failure that gains nothing is skipped. */
static inline void table_convolve(int64_t *__restrict sum, const int64_t *__restrict term,
                                  size_t n) {
    size_t useful = n;
    while (useful > 1 && term[useful - 1] == term[useful - 2]) useful--;
    for (size_t j = n; j--;) {
        int64_t least = INT64_MAX / 2;
        for (size_t s = 0; s < TABLE_MIN(useful, j + 1); s++)
            least = TABLE_MIN(least, sum[j - s] + term[s]);
        sum[j] = least;
    }
}

static inline void table_widen_budgeted(void *cells, size_t entries, const void *out,
                                        const void *in, size_t n) {
    int64_t *scope = (int64_t *)cells;
    memcpy(scope + entries * n, scope, entries * n * sizeof *scope);
    for (size_t x = 0; x < entries; x += 2) {
        table_convolve(scope + (x + 1) * n, (const int64_t *)out, n);
        table_convolve(scope + (entries + x) * n, (const int64_t *)in, n);
    }
}

static inline void table_add_budgeted(void *scope, size_t entries, const void *table, size_t mask,
                                      size_t n) {
    const size_t lanes = 1;
    TABLE_ALIGNED(table_convolve((int64_t *)scope + x * n, (const int64_t *)table + y * n, n))
}

/* The way down has one lane of 8 bytes. */

/* Lower each entry of a table to the least entry of the scope that agrees with it. */
TABLE_LOOP void table_project(const int64_t *__restrict scope, size_t entries,
                              int64_t *__restrict table, size_t mask) {
    const size_t lanes = 1;
    TABLE_ALIGNED(table[y] = TABLE_MIN(table[y], scope[x]))
}

/* Take a table, of either sign, out of the scope. Nothing may have saturated. */
TABLE_LOOP void table_subtract(int64_t *__restrict scope, size_t entries,
                               const int64_t *__restrict table, size_t mask) {
    const size_t lanes = 1;
    TABLE_ALIGNED(scope[x] -= table[y])
}
