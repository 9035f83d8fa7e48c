#include "solver/reduced/small.h"

#include <lapacke.h>

#include "solver/base/parallel.h"
#include "solver/base/vectors.h"

VECTORISED void small_product(dense A, double scale, const double *x, double *y) {
  for (int j = 0; j < A.columns; j++) {
    const double *column = dense_column(A, j), weight = scale * x[j];
#pragma omp simd
    for (int i = 0; i < A.rows; i++) y[i] += weight * column[i];
  }
}

static fembem_status read_table(void *context, data_request request, double *d, fembem_error *err) {
  (void)request, (void)err;
  small_model *small = context;
  vector_copy(small->signals->count, small->signals->table + (size_t)++small->reads * small->signals->count, d);
  return FEMBEM_OK;
}

VECTORISED static void apply_mass(void *context, const double *z, const double *d, double *y) {
  (void)d;
  const small_model *small = context;
  const int lifts = small->R.columns, m = small->T.rows;
  vector_zero(m, y);
  small_product(small->R, 1, z, y);
  for (int j = 0; j < m; j++) {
    const double *column = dense_column(small->T, j), weight = z[lifts + j];
    const int rows = j + 2 < m ? j + 2 : m;
#pragma omp simd
    for (int i = 0; i < rows; i++) y[i] += weight * column[i];
  }
}

/* c = (1 + s T)⁻¹ c. A pair of complex eigenvalues is a block of two on T's diagonal. */
VECTORISED static void substitute(dense T, double s, double *c) {
  for (int j = T.rows - 1; j >= 0;) {
    const double *right = dense_column(T, j), *left = j > 0 ? right - T.stride : right;
    const bool pair = j > 0 && left[j] != 0;
    if (pair) {
      const double a = 1 + s * left[j - 1], b = s * right[j - 1], e = s * left[j], f = 1 + s * right[j];
      const double first = (f * c[j - 1] - b * c[j]) / (a * f - b * e),
                   second = (a * c[j] - e * c[j - 1]) / (a * f - b * e);
      c[j - 1] = first, c[j] = second;
    } else {
      c[j] *= 1 / (1 + s * right[j]);
    }
    const double of_right = s * c[j], of_left = pair ? s * c[j - 1] : 0;
    j -= pair ? 2 : 1;
#pragma omp simd
    for (int i = 0; i < j + 1; i++) c[i] -= of_right * right[i] + of_left * left[i];
  }
}

static fembem_status solve(void *context, double sigma, const double *y, const double *d, double *z,
                           fembem_error *err) {
  (void)err;
  const small_model *small = context;
  double *c = z + small->R.columns;
  vector_copy(small->R.columns, d, z);
  vector_combine(small->T.rows, sigma, y, 0, y, c);
  small_product(small->R, small->sigma - sigma, d, c);
  substitute(small->T, sigma - small->sigma, c);
  return FEMBEM_OK;
}

step_system small_system(small_model *small) {
  small->reads = 0;
  const signal_set *signals = small->signals;
  return (step_system){
      signals->count + small->T.rows, signals->count, signals->pointwise_count, read_table, apply_mass, solve, small};
}

static fembem_status schur_form(dense T, dense Q, bool *found, fembem_error *err) {
  const int m = T.rows, room = 64 * m + 64;
  SCRATCH(scratch);
  double *real = ARRAY(&scratch, double, m), *imaginary = ARRAY(&scratch, double, m),
         *work = ARRAY(&scratch, double, room);
  if (scratch.failed) return fail_no_memory(err);
  lapack_int sorted = 0;
  *found = isfinite(vector_dot(m * m, T.at, T.at)) &&
           LAPACKE_dgees_work(LAPACK_COL_MAJOR, 'V', 'N', NULL, m, T.at, T.stride, &sorted, real, imaginary, Q.at,
                              Q.stride, work, room, NULL) == 0;
  return FEMBEM_OK;
}

fembem_status small_model_create(krylov_basis *b, const signal_set *signals, arena *pool, small_model *out,
                                 fembem_error *err) {
  const int m = b->count, lifts = b->lift_count;
  const dense both = dense_of(ARRAY(pool, double, (size_t)m *(m + lifts)), m, m + lifts);
  *out = (small_model){.signals = signals,
                       .sigma = b->shifts[0],
                       .T = dense_of(both.at, m, m),
                       .Q = dense_of(ARRAY(pool, double, (size_t)m *m), m, m),
                       .R = dense_of(ARRAY(pool, double, (size_t)m *lifts), m, lifts),
                       .start = {ARRAY(pool, double, lifts + m), signals->table}};
  if (pool->failed) return fail_no_memory(err);
  vector_copy(lifts, signals->table, out->start.z);
  if (m == 0) return FEMBEM_OK;
  for (int j = 0; j < m + lifts; j++)
    vector_copy(m, j < m ? dense_column(b->M, j) : dense_column(b->R, j - m), dense_column(both, j));
  krylov_solve_projected(b, both);
  bool found = false;
  TRY(schur_form(out->T, out->Q, &found, err));
  b->broken |= !found;
  dense_multiply(1, out->Q, TRANSPOSED, dense_part(both, 0, m, m, lifts), AS_IS, 0, out->R, NULL);
  for (int j = 0; j < m; j++) out->start.z[lifts + j] = vector_dot(m, dense_column(out->Q, j), b->start);
  return FEMBEM_OK;
}
