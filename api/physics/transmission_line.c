#include "api/physics/transmission_line.h"

#include <lapacke.h>
#include <math.h>
#include <string.h>

#include "api/physics/physics.h"
#include "solver/linalg/dense.h"

/* Two conductors are alike if their own capacitances and inductances agree this well. */
static const double alike_within = 0.01;

/* A matrix whose eigenvalues are further apart than this is singular, but for rounding. */
static const double singular_below = 1e-10;

/* out = Aᵖ = Q Λᵖ Qᵀ, for the symmetric part of A, which must be positive definite. */
static fembem_status matrix_power(int n, const double *A, double p, double *out, fembem_error *err) {
  SCRATCH(scratch);
  double *Q = ARRAY(&scratch, double, (size_t)n *n), *lambda = ARRAY(&scratch, double, n);
  if (scratch.failed) return fail_no_memory(err);
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++) Q[i + j * n] = (A[i + j * n] + A[j + i * n]) / 2;
  if (LAPACKE_dsyev(LAPACK_COL_MAJOR, 'V', 'L', n, Q, n, lambda) != 0 || !(lambda[0] > singular_below * lambda[n - 1]))
    return fail_at(err, FEMBEM_NOT_UNIQUE, "/output/transmission_line/ground",
                   "a signal conductor has no capacitance to this ground, so the line has no impedance; name the "
                   "return conductor of each");

  for (int k = 0; k < n; k++)
    for (int i = 0; i < n; i++) Q[i + k * n] *= pow(lambda[k], p / 2);
  return dense_multiply(1, dense_of(Q, n, n), AS_IS, dense_of(Q, n, n), TRANSPOSED, 0, dense_of(out, n, n), NULL);
}

/* X = S X S. */
static fembem_status sandwich(dense S, dense X, dense work) {
  TRY(dense_multiply(1, S, AS_IS, X, AS_IS, 0, work, NULL));
  return dense_multiply(1, work, AS_IS, S, AS_IS, 0, X, NULL);
}

/* The symmetric Z with Z C Z = L:  Z = C^−½ (C^½ L C^½)^½ C^−½. */
static fembem_status characteristic_impedance(int n, const double *C, const double *L, double *Z, fembem_error *err) {
  SCRATCH(scratch);
  const size_t size = (size_t)n * n;
  double *root = ARRAY(&scratch, double, size), *work = ARRAY(&scratch, double, size);
  if (scratch.failed) return fail_no_memory(err);

  memcpy(Z, L, size * sizeof *Z);
  TRY(matrix_power(n, C, 0.5, root, err));
  TRY(sandwich(dense_of(root, n, n), dense_of(Z, n, n), dense_of(work, n, n)));
  TRY(matrix_power(n, Z, 0.5, Z, err));
  TRY(matrix_power(n, C, -0.5, root, err));
  return sandwich(dense_of(root, n, n), dense_of(Z, n, n), dense_of(work, n, n));
}

static bool has_even_diagonal(const double *A) { return fabs(A[0] - A[3]) <= alike_within * fmax(A[0], A[3]); }

static void add_pair(job_result *result, result_item *line, const double *C, const double *L, const double *Z) {
  const double own = (Z[0] + Z[3]) / 2, mutual = Z[1];
  result_number(result, line, "differential_impedance", 2 * (own - mutual), "ohm");
  if (!has_even_diagonal(C) || !has_even_diagonal(L)) return;
  result_number(result, line, "even_impedance", own + mutual, "ohm");
  result_number(result, line, "odd_impedance", own - mutual, "ohm");
}

fembem_status transmission_line_add(job_result *result, result_item *line, int n, const double *capacitance,
                                    const double *in_vacuum, fembem_error *err) {
  const item_shape square = {n, n};
  result_array(result, line, "capacitance", square, capacitance, "F/m");
  result_item *inductance = result_array(result, line, "inductance", square, NULL, "H/m");
  result_item *impedance = result_array(result, line, "characteristic_impedance", square, NULL, "ohm");
  if (!inductance || !impedance) return fail_no_memory(err);

  /* L = μ₀ ε₀ C₀⁻¹ */
  double *L = inductance->values, *Z = impedance->values;
  TRY(matrix_power(n, in_vacuum, -1, L, err));
  for (int i = 0; i < n * n; i++) L[i] *= VACUUM_PERMEABILITY * VACUUM_PERMITTIVITY;
  TRY(characteristic_impedance(n, capacitance, L, Z, err));

  if (n == 1) {
    result_number(result, line, "impedance", Z[0], "ohm");
    result_number(result, line, "effective_permittivity", capacitance[0] / in_vacuum[0], "1");
  }
  if (n == 2) add_pair(result, line, capacitance, L, Z);
  return FEMBEM_OK;
}
