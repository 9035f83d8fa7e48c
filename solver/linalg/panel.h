/* The packed form of a supernode's columns of the factor, and the short vectors that work on it.
 *
 * A panel is cut into strips of STRIP columns, of which the first may be narrower. A strip is stored as its triangle,
 * row by row and with the reciprocal of the diagonal, and then its rectangle in tiles of LANES rows, each column by
 * column. The last tile has the rows that remain, and may be empty. So a sweep reads one unbroken stream. */
#pragma once

#include "solver/linalg/dense.h"

/* A vector wider than the processor's would be kept in memory, at a third of the speed. */
#ifdef __x86_64__
enum { LANES = 4 };
#else
enum { LANES = 2 };
#endif
enum { STRIP = 4, SLACK = 16, LINE = 8 /* numbers in a cache line */ };

/* Loops over these have no remainder: they run on into the next column, or into SLACK numbers of spare room. */
typedef double lanes __attribute__((vector_size(LANES * sizeof(double)), aligned(sizeof(double)), may_alias));
#define LANES_AT(address) (*(lanes *)(address))

/* Marks a kernel that must be compiled anew for each instruction set and each constant width. */
#define KERNEL static inline __attribute__((always_inline))
#define UNROLLED _Pragma("GCC unroll 4")

KERNEL double lanes_total(const lanes *v) {
  double total = (*v)[0] + (*v)[1];
  UNROLLED for (int k = 2; k < LANES; k += 2) total += (*v)[k] + (*v)[k + 1];
  return total;
}

static inline int first_strip_width(int width) { return (width - 1) % STRIP + 1; }
static inline int in_full_tiles(int rows) { return rows & -LANES; }
/* Where entry (i, j) lies in a strip's triangle. */
static inline int in_triangle(int i, int j) { return i * (i + 1) / 2 + j; }

/* Packs the lower trapezoid of L. */
void panel_pack(dense L, double *panel);
/* Copies the last rows of a panel, which lie under its triangle. */
void panel_last_rows(const double *panel, int height, dense rows);
