#include "solver/linalg/panel.h"

#include <string.h>

void panel_pack(dense L, double *panel) {
  for (int first = 0, end = first_strip_width(L.columns); first < L.columns; first = end, end += STRIP) {
    for (int i = first; i < end; i++) {
      for (int j = first; j < i; j++) *panel++ = dense_column(L, j)[i];
      *panel++ = 1 / dense_column(L, i)[i];
    }
    for (int j = first; j < end; j++, panel += L.rows - end)
      memcpy(panel, dense_column(L, j) + end, (L.rows - end) * sizeof *panel);
  }
}

void panel_last_rows(const double *panel, int height, dense rows) {
  for (int first = 0, end = first_strip_width(rows.columns); first < rows.columns; first = end, end += STRIP) {
    panel += in_triangle(end - first, 0);
    for (int j = first; j < end; j++) {
      panel += height - end;
      memcpy(dense_column(rows, j), panel - rows.rows, rows.rows * sizeof *panel);
    }
  }
}
