/* Scaled by its diagonal, a mass matrix has a condition of at most 4 on any mesh, so conjugate gradients gain a digit
 * in every two steps. */
#include "solver/fem/projection.h"

#include "solver/base/arena.h"
#include "solver/base/vectors.h"

enum { STEPS_TO_ROUNDING = 40 };

/* A cell with m corners has the mass matrix measure (1 + δᵢⱼ) / (m (m + 1)). */
static double off_diagonal(const cell_list *cells, int k) {
  return cells->measure[k] / (cells->corners * (cells->corners + 1));
}

static void apply_mass(const cell_list *cells, const double *x, double *y) {
  vector_zero(cells->node_count, y);
  for (int k = 0; k < cells->count; k++) {
    const int *corner = cells->nodes + (size_t)k * cells->corners;
    const double entry = off_diagonal(cells, k);
    double sum = 0;
    for (int i = 0; i < cells->corners; i++) sum += x[corner[i]];
    for (int i = 0; i < cells->corners; i++) y[corner[i]] += entry * (sum + x[corner[i]]);
  }
}

fembem_status project_loads(const cell_list *cells, double *values, fembem_error *err) {
  const int n = cells->node_count;
  SCRATCH(scratch);
  double *diagonal = ARRAY(&scratch, double, n), *r = ARRAY(&scratch, double, n), *z = ARRAY(&scratch, double, n);
  double *p = ARRAY(&scratch, double, n), *Mp = ARRAY(&scratch, double, n);
  if (scratch.failed) return fail_no_memory(err);
  for (int k = 0; k < cells->count * cells->corners; k++)
    diagonal[cells->nodes[k]] += 2 * off_diagonal(cells, k / cells->corners);

  const double size = vector_largest(n, values);
  if (size == 0) return FEMBEM_OK;
  for (int i = 0; i < n; i++) r[i] = values[i] / size;
  vector_zero(n, values);
  double first = 0, previous = 0;
  for (int step = 0; step < STEPS_TO_ROUNDING; step++) {
    for (int i = 0; i < n; i++) z[i] = diagonal[i] > 0 ? r[i] / diagonal[i] : 0;
    const double rz = vector_dot(n, r, z);
    if (step == 0) first = rz;
    if (rz <= 1e-36 * first) break;
    vector_combine(n, 1, z, step ? rz / previous : 0, p, p);
    apply_mass(cells, p, Mp);
    const double length = rz / vector_dot(n, p, Mp);
    vector_add(n, length * size, p, values);
    vector_add(n, -length, Mp, r);
    previous = rz;
  }
  return FEMBEM_OK;
}
