/* The packed form of a supernode's columns of the factor.
 *
 * A panel is cut into strips of STRIP columns, of which the first may be narrower. A strip is stored as its triangle,
 * row by row and with the reciprocal of the diagonal, and then its rectangle in tiles of LANES rows, each column by
 * column. The last tile has the rows that remain, and may be empty. So a sweep reads one unbroken stream. */
#pragma once

#include "solver/linalg/dense.h"
#include "solver/linalg/lanes.h"

enum { STRIP = 4 };

static inline int first_strip_width(int width) { return (width - 1) % STRIP + 1; }
static inline int in_full_tiles(int rows) { return rows & -LANES; }
/* Where entry (i, j) lies in a strip's triangle. */
static inline int in_triangle(int i, int j) { return i * (i + 1) / 2 + j; }

/* Packs the lower trapezoid of L. */
void panel_pack(dense L, double *panel);
/* Copies the last rows of a panel, which lie under its triangle. */
void panel_last_rows(const double *panel, int height, dense rows);
