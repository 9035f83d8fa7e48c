/* The L² projection onto continuous piecewise linear functions. */
#pragma once

#include "solver/base/error.h"

/* Segments (two corners each) or triangles (three). */
typedef struct {
  int node_count, count, corners;
  const int *nodes;
  const double *measure; /* length or area */
} cell_list;

/* Replaces the loads ∫ f vᵢ by the projection's nodal values. A node in no cell gets 0. */
fembem_status project_loads(const cell_list *cells, double *values, fembem_error *err);
