/* The coefficients c and a, triangle by triangle. */
#pragma once

#include "solver/problem/problem.h"

typedef struct {
  double *capacity, *diffusion; /* means */
  double (*moments)[3][3];      /* the means of c λᵢ λⱼ; NULL if c is constant in every patch */
} materials;

/* Refuses a coefficient that is out of range anywhere. The arrays belong to pool. */
fembem_status materials_create(const field_problem *problem, const run_control *control, arena *pool, materials *out,
                               fembem_error *err);

/* ∫ c λᵢ λⱼ over triangle t. */
static inline double mass_entry(const materials *m, int t, double area, int i, int j) {
  return area * (m->moments ? m->moments[t][i][j] : m->capacity[t] * (i == j ? 1.0 / 6 : 1.0 / 12));
}

/* ∫ c λᵢ over triangle t. */
static inline double mass_row(const materials *m, int t, double area, int i) {
  return mass_entry(m, t, area, i, 0) + mass_entry(m, t, area, i, 1) + mass_entry(m, t, area, i, 2);
}
