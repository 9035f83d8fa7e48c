#include "solver/reduced/small.h"

#include <lapacke.h>

#include "solver/base/parallel.h"
#include "solver/base/vectors.h"

VECTORISED static void small_product(dense A, double scale, const double *x, double *y) {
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
  if (small->eigenvalues) {
#pragma omp simd
    for (int i = 0; i < m; i++) y[i] += small->eigenvalues[i] * z[lifts + i];
    return;
  }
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
      c[j - 1] = first;
      c[j] = second;
    } else {
      c[j] *= 1 / (1 + s * right[j]);
    }
    const double of_right = s * c[j], of_left = pair ? s * c[j - 1] : 0;
    j -= pair ? 2 : 1;
#pragma omp simd
    for (int i = 0; i < j + 1; i++) c[i] -= of_right * right[i] + of_left * left[i];
  }
}

VECTORISED static void divide(int m, const double *eigenvalues, double s, double *c) {
#pragma omp simd
  for (int i = 0; i < m; i++) c[i] /= 1 + s * eigenvalues[i];
}

static fembem_status solve(void *context, double sigma, const double *y, const double *d, double *z,
                           fembem_error *err) {
  (void)err;
  const small_model *small = context;
  double *c = z + small->R.columns;
  vector_copy(small->R.columns, d, z);
  vector_combine(small->T.rows, sigma, y, 0, y, c);
  small_product(small->R, small->sigma - sigma, d, c);
  if (small->eigenvalues)
    divide(small->T.rows, small->eigenvalues, sigma - small->sigma, c);
  else
    substitute(small->T, sigma - small->sigma, c);
  return FEMBEM_OK;
}

step_system small_system(small_model *small) {
  small->reads = 0;
  const signal_set *signals = small->signals;
  return (step_system){.size = signals->count + small->T.rows,
                       .data_size = signals->count,
                       .pointwise_size = signals->pointwise_count,
                       .read = read_table,
                       .apply_mass = apply_mass,
                       .solve = solve,
                       .context = small};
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

/* The eigenvectors of a triangular T, with a unit diagonal. False if they are too far from orthogonal to be safe. */
static bool find_eigenvectors(dense T, dense X) {
  for (int j = 0; j < T.rows; j++) {
    double *x = dense_column(X, j), size = 0;
    if (j > 0 && dense_column(T, j - 1)[j] != 0) return false;
    x[j] = 1;
    for (int i = j; i >= 0; i--) { /* above i, x holds the sums of what is known */
      if (i < j) {
        x[i] /= dense_column(T, j)[j] - dense_column(T, i)[i];
        size += fabs(x[i]);
      }
      vector_add(i, x[i], dense_column(T, i), x);
    }
    if (!(size < 0.9)) return false; /* then ‖X⁻¹‖₁ < 10 */
  }
  return true;
}

/* c = X⁻¹ c. */
static void undo(dense X, double *c) {
  for (int j = X.rows - 1; j > 0; j--) vector_add(j, -c[j], dense_column(X, j), c);
}

static fembem_status try_to_diagonalise(small_model *small, arena *pool, fembem_error *err) {
  const int m = small->T.rows;
  SCRATCH(scratch);
  const dense X = dense_of(ARRAY(&scratch, double, (size_t)m *m), m, m);
  if (!X.at) return fail_no_memory(err);
  if (!find_eigenvectors(small->T, X)) return FEMBEM_OK;
  const dense QX = dense_of(ARRAY(pool, double, (size_t)m *m), m, m);
  small->eigenvalues = ARRAY(pool, double, m);
  if (pool->failed) return fail_no_memory(err);
  for (int j = 0; j < m; j++) small->eigenvalues[j] = dense_column(small->T, j)[j];
  dense_multiply(1, small->Q, AS_IS, X, AS_IS, 0, QX, NULL);
  small->Q = QX;
  for (int j = 0; j < small->R.columns; j++) undo(X, dense_column(small->R, j));
  undo(X, small->start.z + small->R.columns);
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
  return try_to_diagonalise(out, pool, err);
}
