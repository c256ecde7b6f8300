/* Min-plus matrices with windings: storage, and the innermost loops.
 *
 * Cell (w, i, j) is the length of a walk from slot i to slot j that winds w times, for w in
 * -reach..reach. Cells have 32 bits, or 64 if `wide`, and saturate: two infinities add without
 * wrapping, and a minimum never exceeds one. Rows are padded to whole blocks of 64 bytes.
 *
 * With a budget of failures, all that is repeated for each number `spent` in 0..budget: the
 * shortest walk if at most that many edges on it are free. Like windings, they add along a walk.
 */
#ifndef FLOWTYPE_MINPLUS_H
#define FLOWTYPE_MINPLUS_H

#include <assert.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "flowtype/_engines/dispatch.h"

#define MP_DISPATCH DISPATCH("avx512f", "avx2", "default")
#define MP_LANES INDEPENDENT

typedef struct {
    int32_t size, stride, reach, budget, wide;
    ptrdiff_t depth; /* cells from one number of failures to the next */
    int64_t infinity;
    int64_t best; /* the shortest closed walk of winding 1 through eliminated faces */
    void *cells;
} Matrix;

#define MP_MIN(a, b) ((a) < (b) ? (a) : (b))
/* A cell, which is at most half its type's range. A loop that only copied would become a call of
 * memcpy, and its array would then stay out of the registers. */
#define MP_FETCH(T, cell) MP_MIN(cell, (T)((((T)1 << (8 * sizeof(T) - 2)) - 1)))
#define MP_ROW(T, m, w, i) \
    ((T *)(m)->cells + ((ptrdiff_t)((w) + (m)->reach) * (m)->size + (i)) * (m)->stride)
#define MP_CALL(name, m, ...) ((m)->wide ? name##_64(m, __VA_ARGS__) : name##_32(m, __VA_ARGS__))

#define MP_DEFINE(T, BITS, LANES)                                                                 \
    MP_DISPATCH static void mp_fill_##BITS(Matrix *m, T value) {                                  \
        T *cell = (T *)m->cells, *end = cell + m->depth * (m->budget + 1);                        \
        for (; cell < end; cell += LANES)                                                         \
            MP_LANES for (int l = 0; l < LANES; l++) cell[l] = value;                             \
    }                                                                                             \
                                                                                                  \
    /* A child's border lies in its parent as a few runs of slots, each forwards or backwards. */ \
    MP_DISPATCH static void mp_absorb_##BITS(Matrix *m, const Matrix *part, const int32_t *place, \
                                             int count) {                                         \
        const ptrdiff_t stride = m->stride, part_stride = part->stride;                           \
        for (int first = 0, last; first < count; first = last) {                                  \
            const int step = first + 1 < count && place[first + 1] < place[first] ? -1 : 1;       \
            for (last = first + 1; last < count && place[last] == place[last - 1] + step;) last++; \
            if (count < 2 * LANES) last = count; /* too short for vectors: take all at once */    \
            for (int s = 0; s <= m->budget; s++)                                                  \
                for (int w = -part->reach; w <= part->reach; w++) {                               \
                    T *const layer = MP_ROW(T, m, w, 0) + s * m->depth;                           \
                    const T *from = MP_ROW(T, part, w, 0) + s * part->depth + first;              \
                    for (int i = 0; i < count; i++, from += part_stride) {                        \
                        T *row = layer + place[i] * stride, *to = row + place[first];             \
                        if (count < 2 * LANES)                                                    \
                            for (int j = 0; j < count; j++)                                       \
                                row[place[j]] = MP_MIN(row[place[j]], from[j]);                   \
                        else if (step > 0)                                                        \
                            MP_LANES for (int j = 0; j < last - first; j++)                       \
                                to[j] = MP_MIN(to[j], from[j]);                                   \
                        else                                                                      \
                            MP_LANES for (int j = 0; j < last - first; j++)                       \
                                to[-j] = MP_MIN(to[-j], from[j]);                                 \
                    }                                                                             \
                }                                                                                 \
        }                                                                                         \
    }                                                                                             \
                                                                                                  \
    /* Whether one block of some rows holds no walk. Two faces are mostly joined by walks of just \
     * one winding, which the sides of the path that they lie on decide. */                       \
    INLINED int mp_barren_##BITS(const T *block, ptrdiff_t stride, int rows, int64_t infinity) {  \
        for (; rows--; block += stride) {                                                         \
            T least = (T)infinity;                                                                \
            MP_LANES for (int l = 0; l < LANES; l++) least = MP_MIN(least, block[l]);             \
            if (least < infinity) return 0;                                                       \
        }                                                                                         \
        return 1;                                                                                 \
    }                                                                                             \
                                                                                                  \
    MP_PIVOT(mp_pivot_##BITS, T, LANES, 0)                                                        \
    MP_PIVOT(mp_pivot_spending_##BITS, T, LANES, m->budget)                                       \
                                                                                                  \
    /* Many pivots at once, on tiles of four rows by one block that stay in registers. Walks wind \
     * a times and spend s on their way to a pivot, and then wind b times and spend t. */         \
    MP_DISPATCH static void mp_product_##BITS(Matrix *m, int a, int b, int s, int t, int k0,      \
                                              int k1, int i0, int i1, int j0, int j1) {           \
        const ptrdiff_t stride = m->stride;                                                       \
        const T *const before = MP_ROW(T, m, a, 0) + s * m->depth;                                \
        const T *const after = MP_ROW(T, m, b, k0) + t * m->depth;                                \
        T *const both = MP_ROW(T, m, a + b, 0) + (s + t) * m->depth;                              \
        for (int first = i0; first < i1; first += 32) {                                           \
            const int last = MP_MIN(first + 32, i1);                                              \
            unsigned useful = 0; /* a bit for each tile whose rows reach a pivot */               \
            for (int i = first; i < last; i++) {                                                  \
                T nearest = (T)m->infinity;                                                       \
                for (int k = k0; k < k1; k++) nearest = MP_MIN(nearest, before[i * stride + k]);  \
                useful |= (unsigned)(nearest < m->infinity) << ((i - first) / 4);                 \
            }                                                                                     \
            for (ptrdiff_t j = j0 & -LANES; j < j1 && useful; j += LANES) {                       \
                if (m->reach && mp_barren_##BITS(after + j, stride, k1 - k0, m->infinity)) continue; \
                for (int i = first; i < last; i += 4) {                                           \
                    if (!(useful >> ((i - first) / 4) & 1)) continue;                             \
                    const T *x[4], *via = after + j;                                              \
                    T *to[4];                                                                     \
                    for (int r = 0; r < 4; r++) {                                                 \
                        x[r] = before + MP_MIN(i + r, last - 1) * stride;                         \
                        to[r] = both + MP_MIN(i + r, last - 1) * stride;                          \
                    }                                                                             \
                    MP_TILE(T, LANES)                                                             \
                }                                                                                 \
            }                                                                                     \
        }                                                                                         \
    }

/* One pivot. Most rows cannot reach it with a given winding, or come no nearer for one more
 * failure, and are skipped. With a constant budget of 0, the compiler drops two of the loops. */
#define MP_PIVOT(name, T, LANES, BUDGET)                                                          \
    MP_DISPATCH static void name(Matrix *m, int k, int i0, int i1, int j0, int j1) {              \
        const int reach = m->reach, budget = BUDGET;                                              \
        const ptrdiff_t stride = m->stride, layer = stride * m->size, depth = m->depth;           \
        const T infinity = (T)m->infinity;                                                        \
        T *const cells = MP_ROW(T, m, 0, 0);                                                      \
        for (int a = -reach; a <= reach; a++)                                                     \
            for (int s = 0; s <= budget; s++)                                                     \
                for (int i = i0; i < i1; i++) {                                                   \
                    const T *cell = cells + s * depth + a * layer + i * stride + k, x = *cell;    \
                    if (x >= (s ? cell[-depth] : infinity)) continue;                             \
                    for (int b = a < 0 ? -reach - a : -reach; b <= MP_MIN(reach, reach - a); b++) \
                        for (int t = 0; s + t <= budget; t++) {                                   \
                            T *to = cells + (s + t) * depth + (a + b) * layer + i * stride;       \
                            const T *via = cells + t * depth + b * layer + k * stride;            \
                            for (ptrdiff_t j = j0 & -LANES; j < j1; j += LANES)                   \
                                MP_LANES for (int l = 0; l < LANES; l++)                          \
                                    to[j + l] = MP_MIN(to[j + l], (T)(x + via[j + l]));           \
                        }                                                                         \
                }                                                                                 \
    }

/* Each row of a tile is two arrays of half a block. Compilers keep an array in a register only if
 * it is a single vector, and AVX2's hold 32 bytes. */
#define MP_HALVES(step, T, H) \
    step(T, H, 0, 0) step(T, H, 0, 1) step(T, H, 1, 0) step(T, H, 1, 1) \
    step(T, H, 2, 0) step(T, H, 2, 1) step(T, H, 3, 0) step(T, H, 3, 1)
#define MP_LOAD(T, H, r, h) \
    T t##r##h[H];           \
    MP_LANES for (int l = 0; l < H; l++) t##r##h[l] = MP_FETCH(T, to[r][j + h * H + l]);
#define MP_STEP(T, H, r, h) \
    MP_LANES for (int l = 0; l < H; l++) t##r##h[l] = MP_MIN(t##r##h[l], (T)(x##r + via[h * H + l]));
#define MP_STORE(T, H, r, h) MP_LANES for (int l = 0; l < H; l++) to[r][j + h * H + l] = t##r##h[l];
#define MP_TILE(T, LANES)                                               \
    MP_HALVES(MP_LOAD, T, (LANES / 2))                                  \
    for (ptrdiff_t k = k0; k < k1; k++, via += stride) {                \
        const T x0 = x[0][k], x1 = x[1][k], x2 = x[2][k], x3 = x[3][k]; \
        MP_HALVES(MP_STEP, T, (LANES / 2))                              \
    }                                                                   \
    MP_HALVES(MP_STORE, T, (LANES / 2))

/* All the pivots of a small matrix without a budget. Its rows are a block or two, so skipping one
 * would save less than a wrong guess at the branch costs. */
#define MP_DEFINE_SMALL(T, BITS, LANES)                                                           \
    INLINED void mp_block_##BITS(T *cells, ptrdiff_t stride, ptrdiff_t layer, int k, int j,       \
                                 int winds) {                                                     \
        T back[LANES], level[LANES], on[LANES]; /* from the pivot, by winding */                  \
        const T *via = cells + k * stride + j;                                                    \
        MP_LANES for (int l = 0; l < LANES; l++) {                                                \
            level[l] = MP_FETCH(T, via[l]);                                                       \
            if (winds) back[l] = MP_FETCH(T, via[l - layer]), on[l] = MP_FETCH(T, via[l + layer]); \
        }                                                                                         \
        for (T *row = cells; row < cells + k * stride; row += stride) {                           \
            const T x = row[k], less = winds ? row[k - layer] : 0, more = winds ? row[k + layer] : 0; \
            T *to = row + j;                                                                      \
            MP_LANES for (int l = 0; l < LANES; l++) {                                            \
                T same = MP_MIN(to[l], (T)(x + level[l]));                                        \
                if (winds) {                                                                      \
                    const T round = MP_MIN((T)(less + on[l]), (T)(more + back[l]));               \
                    const T down = MP_MIN((T)(less + level[l]), (T)(x + back[l]));                \
                    const T up = MP_MIN((T)(more + level[l]), (T)(x + on[l]));                    \
                    to[l - layer] = MP_MIN(to[l - layer], down);                                  \
                    to[l + layer] = MP_MIN(to[l + layer], up);                                    \
                    same = MP_MIN(same, round);                                                   \
                }                                                                                 \
                to[l] = same;                                                                     \
            }                                                                                     \
        }                                                                                         \
    }                                                                                             \
                                                                                                  \
    MP_DISPATCH static void mp_eliminate_##BITS(Matrix *m, int kept, int high) {                  \
        const ptrdiff_t stride = m->stride, layer = stride * m->size;                             \
        T *const cells = MP_ROW(T, m, 0, 0);                                                      \
        for (int k = high - 1; k >= kept; k--) {                                                  \
            if (m->reach) m->best = MP_MIN(m->best, cells[layer + k * stride + k]);               \
            for (int j = 0; j < k; j += LANES)                                                    \
                if (m->reach)                                                                     \
                    mp_block_##BITS(cells, stride, layer, k, j, 1);                               \
                else                                                                              \
                    mp_block_##BITS(cells, stride, layer, k, j, 0);                               \
        }                                                                                         \
    }                                                                                             \
                                                                                                  \
    /* Until its turn, a pivot's entry in `height` is the highest that it may be. */              \
    MP_DISPATCH static void mp_substitute_##BITS(const T *cell, int64_t infinity, int kept,       \
                                                 int size, int64_t *__restrict height) {          \
        for (int j = kept; j < size; j++) height[j] = infinity;                                   \
        for (int i = 0; i < size && kept < size; i++) {                                           \
            const int skipped = i < kept ? kept : 0;                                              \
            int64_t lowest = 0;                                                                   \
            for (int j = 0; j < (skipped ? 0 : i); j++)                                           \
                lowest = lowest > height[j] - cell[j] ? lowest : height[j] - cell[j];             \
            const int64_t own = height[i] = skipped ? height[i] : MP_MIN(lowest, height[i]);      \
            for (int j = skipped ? kept : i + 1; j < size; j++)                                   \
                height[j] = MP_MIN(height[j], own + cell[j - skipped]);                           \
            cell += size - skipped;                                                               \
        }                                                                                         \
    }

MP_DEFINE(int32_t, 32, 16)
MP_DEFINE(int64_t, 64, 8)
MP_DEFINE_SMALL(int32_t, 32, 16)
MP_DEFINE_SMALL(int64_t, 64, 8)

/* A matrix with no walk in it, to be released with free(); NULL if memory ran out. */
static inline Matrix *mp_new(int size, int reach, int budget, int64_t infinity) {
    const int wide = infinity > INT32_MAX, lanes = wide ? 8 : 16;
    int blocks = (size + lanes - 1) / lanes;
    blocks |= blocks >= 8; /* an odd stride spreads a column over the cache */
    const size_t rows = (size_t)size * (2 * reach + 1);
    Matrix *m = (Matrix *)malloc(sizeof(Matrix) + 64 + 64 * rows * blocks * (budget + 1));
    if (!m) return NULL;
    m->size = size, m->stride = blocks * lanes, m->reach = reach, m->wide = wide;
    m->budget = budget, m->depth = (ptrdiff_t)rows * m->stride;
    m->infinity = m->best = infinity;
    m->cells = (void *)(((uintptr_t)(m + 1) + 63) & ~(uintptr_t)63);
    MP_CALL(mp_fill, m, infinity);
    return m;
}

static inline int64_t mp_get_spending(const Matrix *m, int spent, int w, int i, int j) {
    assert(0 <= spent && spent <= m->budget && abs(w) <= m->reach);
    assert(0 <= i && i < m->size && 0 <= j && j < m->size);
    const ptrdiff_t at = spent * m->depth + j;
    return m->wide ? MP_ROW(int64_t, m, w, i)[at] : MP_ROW(int32_t, m, w, i)[at];
}

/* Record a walk, unless a shorter one is known. */
static inline void mp_lower_spending(Matrix *m, int spent, int w, int i, int j, int64_t length) {
    const int64_t known = mp_get_spending(m, spent, w, i, j);
    const ptrdiff_t at = spent * m->depth + j;
    if (m->wide)
        MP_ROW(int64_t, m, w, i)[at] = MP_MIN(known, length);
    else
        MP_ROW(int32_t, m, w, i)[at] = (int32_t)MP_MIN(known, length);
}

#define mp_get(m, w, i, j) mp_get_spending(m, 0, w, i, j)
#define mp_lower(m, w, i, j, length) mp_lower_spending(m, 0, w, i, j, length)

/* Record the walks among the first `count` slots of `part`, whose slot i is `place[i]` here. */
static inline void mp_absorb(Matrix *m, const Matrix *part, const int32_t *place, int count) {
    assert(part->wide == m->wide && part->budget == m->budget);
    assert(part->reach <= m->reach && count <= part->size);
    for (int i = 0; i < count; i++) assert(0 <= place[i] && place[i] < m->size);
    m->best = MP_MIN(m->best, part->best);
    MP_CALL(mp_absorb, m, part, place, count);
}

/* Record the walks i -> k -> j for k, i and j in these half-open ranges. The columns are widened
 * to whole blocks, which is harmless: every cell written is still the length of a real walk. */
static inline void mp_relax(Matrix *m, int k0, int k1, int i0, int i1, int j0, int j1) {
    assert(0 <= k0 && k1 <= m->size && 0 <= i0 && i1 <= m->size && 0 <= j0 && j1 <= m->size);
    if (k1 - k0 == 1) {
        if (m->budget)
            MP_CALL(mp_pivot_spending, m, k0, i0, i1, j0, j1);
        else
            MP_CALL(mp_pivot, m, k0, i0, i1, j0, j1);
        return;
    }
    for (int a = -m->reach; a <= m->reach; a++)
        for (int b = -m->reach; b <= m->reach; b++)
            for (int s = 0; s <= m->budget && abs(a + b) <= m->reach; s++)
                for (int t = 0; s + t <= m->budget; t++)
                    MP_CALL(mp_product, m, a, b, s, t, k0, k1, i0, i1, j0, j1);
}

/* Eliminate the slots from `high` - 1 down to `kept`, and note the cut through each in `best`. */
static inline void mp_eliminate(Matrix *m, int kept, int high) {
    assert(!m->budget && m->reach <= 1 && 0 <= kept && high <= m->size);
    MP_CALL(mp_eliminate, m, kept, high);
}

/* Copy the pivots' rows and columns of a matrix without windings, as heights.py shows. */
static inline void mp_save(const Matrix *m, int kept, unsigned char *store) {
    const size_t cell = m->wide ? 8 : 4;
    assert(!m->reach && !m->budget && kept <= m->size);
    for (int i = 0; i < m->size; i++) {
        const size_t skipped = i < kept ? kept : 0, bytes = cell * (m->size - skipped);
        memcpy(store, (const char *)m->cells + cell * ((size_t)i * m->stride + skipped), bytes);
        store += bytes;
    }
}

/* From the heights of the first `kept` slots and a saved matrix, find those of the pivots. */
static inline void mp_substitute(const void *store, int64_t infinity, int kept, int size,
                                 int64_t *height) {
    if (infinity > INT32_MAX)
        mp_substitute_64((const int64_t *)store, infinity, kept, size, height);
    else
        mp_substitute_32((const int32_t *)store, infinity, kept, size, height);
}

#endif
