#include "solver/linalg/factor/panel.h"

#include "solver/base/parallel.h"

VECTORISED void panel_pack(dense L, double *panel) {
  for (int first = 0, end = first_strip_width(L.columns); first < L.columns; first = end, end += STRIP) {
    for (int i = first; i < end; i++) {
      for (int j = first; j < i; j++) *panel++ = dense_column(L, j)[i];
      *panel++ = 1 / dense_column(L, i)[i];
    }
    const int last_tile = end + in_full_tiles(L.rows - end);
    for (int i = end; i < last_tile; i += LANES)
      for (int j = first; j < end; j++, panel += LANES) LANES_AT(panel) = LANES_AT(dense_column(L, j) + i);
    for (int j = first; j < end; j++)
      for (int i = last_tile; i < L.rows; i++) *panel++ = dense_column(L, j)[i];
  }
}

void panel_last_rows(const double *panel, int height, dense rows) {
  for (int first = 0, end = first_strip_width(rows.columns); first < rows.columns; first = end, end += STRIP) {
    const int width = end - first, below = height - end, skipped = below - rows.rows;
    panel += in_triangle(width, 0);
    for (int i = skipped; i < below; i++) {
      const int tile = in_full_tiles(i), tile_rows = tile < in_full_tiles(below) ? LANES : below - tile;
      const double *row = panel + (size_t)tile * width + (i - tile);
      for (int j = 0; j < width; j++) dense_column(rows, first + j)[i - skipped] = row[j * tile_rows];
    }
    panel += (size_t)below * width;
  }
}
