#include <cblas.h>
#include <string.h>

#include "solver/bem/steklov_parts.h"
#include "solver/bem/trace.h"

/* y = alpha op(A) x + beta y. */
static void multiply(double alpha, dense A, enum CBLAS_TRANSPOSE op, const double *x, double beta, double *y) {
  cblas_dgemv(CblasColMajor, op, A.rows, A.columns, alpha, A.at, A.stride, x, 1, beta, y, 1);
}

static void solve_lower(dense L, enum CBLAS_TRANSPOSE op, double *x) {
  cblas_dtrsv(CblasColMajor, CblasLower, op, CblasNonUnit, L.rows, L.at, L.stride, x, 1);
}

double steklov_flux(const steklov *s, const double *w, double *phi) {
  const double far_value = cblas_ddot(s->Y.columns, s->c, 1, w, 1);
  memset(phi, 0, s->Y.rows * sizeof *phi);
  multiply(-1, s->Y, CblasNoTrans, w, 1, phi);
  if (s->symmetric) solve_lower(s->L, CblasTrans, phi);
  if (s->neutral) return far_value;
  cblas_daxpy(s->Y.rows, -s->kappa * far_value, s->equilibrium, 1, phi, 1);
  return 0;
}

void steklov_pull_back(const steklov *s, const double *on_phi, double on_infinity, double *on_w) {
  const int n = s->Y.rows;
  const double on_far_value = s->neutral ? on_infinity : -s->kappa * cblas_ddot(n, s->equilibrium, 1, on_phi, 1);
  cblas_daxpy(s->Y.columns, on_far_value, s->c, 1, on_w, 1);
  if (!s->symmetric) {
    multiply(-1, s->Y, CblasTrans, on_phi, 1, on_w);
    return;
  }
  pthread_mutex_lock(&s->spare->lock);
  cblas_dcopy(n, on_phi, 1, s->spare->values, 1);
  solve_lower(s->L, CblasNoTrans, s->spare->values);
  multiply(-1, s->Y, CblasTrans, s->spare->values, 1, on_w);
  pthread_mutex_unlock(&s->spare->lock);
}

void steklov_apply(const steklov *s, bool transposed, const double *w, double *y, double *work) {
  memset(y, 0, s->curve->node_count * sizeof *y);
  if (s->symmetric) {
    cblas_dsymv(CblasColMajor, CblasLower, s->S.rows, 1, s->S.at, s->S.stride, w, 1, 1, y, 1);
  } else if (transposed) {
    for (int e = 0; e < s->curve->element_count; e++) work[e] = -s->lengths[e] * trace_mean(&s->curve->elements[e], w);
    steklov_pull_back(s, work, 0, y);
  } else {
    steklov_flux(s, w, work);
    for (int e = 0; e < s->curve->element_count; e++)
      trace_spread(&s->curve->elements[e], -s->lengths[e] * work[e], 0, y);
  }
}

void steklov_column(const steklov *s, int j, double *column) {
  if (s->symmetric) {
    memcpy(column, dense_column(s->S, j), s->S.rows * sizeof *column);
    return;
  }
  const double *Y_j = dense_column(s->Y, j), net_flux = s->kappa * s->c[j];
  memset(column, 0, s->curve->node_count * sizeof *column);
  for (int e = 0; e < s->curve->element_count; e++)
    trace_spread(&s->curve->elements[e], s->lengths[e] * (Y_j[e] + net_flux * s->equilibrium[e]), 0, column);
}
