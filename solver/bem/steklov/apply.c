/* Products with a finished Steklov operator, and the flux that belongs to a trace. */
#include <cblas.h>

#include "solver/base/vectors.h"
#include "solver/bem/steklov/parts.h"
#include "solver/bem/trace.h"

/* y −= op(X) x. */
static void subtract_product(dense X, enum CBLAS_TRANSPOSE op, const double *x, double *y) {
  cblas_dgemv(CblasColMajor, op, X.rows, X.columns, -1, X.at, X.stride, x, 1, 1, y, 1);
}

double steklov_flux(const steklov *s, const double *w, double *phi) {
  const double far_value = vector_dot(s->X.columns, s->c, w);
  for (int e = 0; e < s->X.rows; e++) phi[e] = -s->kappa * far_value * s->equilibrium[e];
  subtract_product(s->X, CblasNoTrans, w, phi);
  return s->neutral ? far_value : 0;
}

void steklov_pull_back(const steklov *s, const double *on_phi, double on_infinity, double *on_w) {
  const double on_far_value = s->neutral ? on_infinity : -s->kappa * vector_dot(s->X.rows, s->equilibrium, on_phi);
  vector_add(s->X.columns, on_far_value, s->c, on_w);
  subtract_product(s->X, CblasTrans, on_phi, on_w);
}

void steklov_apply(const steklov *s, bool transposed, const double *w, double *y, double *work) {
  vector_zero(s->curve->node_count, y);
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
    vector_copy(s->S.rows, dense_column(s->S, j), column);
    return;
  }
  const double *X_j = dense_column(s->X, j), net_flux = s->kappa * s->c[j];
  vector_zero(s->curve->node_count, column);
  for (int e = 0; e < s->curve->element_count; e++)
    trace_spread(&s->curve->elements[e], s->lengths[e] * (X_j[e] + net_flux * s->equilibrium[e]), 0, column);
}
