#include <cblas.h>
#include <string.h>

#include "solver/bem/clusters.h"
#include "solver/bem/operators.h"
#include "solver/bem/steklov_parts.h"

enum { COLUMNS_PER_POLL = 256 };

/* So near the capacity, rounding alone would decide the answer's size. */
static const double LEAST_LOG_RATIO = 1e-9;

static fembem_status poll_at_column(const dense_run *run, int j) {
  return j % COLUMNS_PER_POLL ? FEMBEM_OK : control_poll(run->control, run->phase, run->fraction, run->err);
}

/* S = W = Dᵀ V D, where D takes w to its slope on the one-sided elements. */
static fembem_status fill_hypersingular(steklov *s, dense V, const dense_run *run) {
  const bem_element *elements = s->curve->elements;
  SCRATCH(scratch);
  double *slope = ARRAY(&scratch, double, V.rows), *column = ARRAY(&scratch, double, s->S.rows);
  if (scratch.failed) return fail_no_memory(run->err);
  for (int e = 0; e < V.rows; e++)
    slope[e] = elements[e].two_sided ? 0 : (elements[e].s_b - elements[e].s_a) / s->lengths[e];

  for (int f = 0; f < V.rows; f++) {
    TRY(poll_at_column(run, f));
    if (elements[f].two_sided) continue;
    const double *V_f = dense_column(V, f);
    memset(column, 0, s->S.rows * sizeof *column);
    for (int e = 0; e < V.rows; e++) column[elements[e].to] += slope[e] * V_f[e];
    for (int e = 0; e < V.rows; e++) column[elements[e].from] -= slope[e] * V_f[e];
    cblas_daxpy(s->S.rows, slope[f], column, 1, dense_column(s->S, elements[f].to), 1);
    cblas_daxpy(s->S.rows, -slope[f], column, 1, dense_column(s->S, elements[f].from), 1);
  }
  return FEMBEM_OK;
}

/* Finds φ_eq and κ. The potential of φ_eq is log(R / capacity) / 2π. */
static fembem_status find_equilibrium(steklov *s, double safe_radius, fembem_error *err) {
  const int n = s->L.rows;
  cblas_dcopy(n, s->lengths, 1, s->equilibrium, 1);
  cblas_dtrsv(CblasColMajor, CblasLower, CblasNoTrans, CblasNonUnit, n, s->L.at, n, s->equilibrium, 1);
  cblas_dtrsv(CblasColMajor, CblasLower, CblasTrans, CblasNonUnit, n, s->L.at, n, s->equilibrium, 1);
  const double potential = 1 / cblas_ddot(n, s->lengths, 1, s->equilibrium, 1);
  cblas_dscal(n, potential, s->equilibrium, 1);
  if (s->neutral) return FEMBEM_OK;

  const double capacity = safe_radius * exp(-2 * M_PI * potential), room = log(s->curve->radius / capacity);
  if (!(room > LEAST_LOG_RATIO))
    return fail(err, FEMBEM_INVALID, "the radius is %g m; it must be above the interface's logarithmic capacity, %g m",
                s->curve->radius, capacity);
  s->kappa = 2 * M_PI / room;
  return FEMBEM_OK;
}

/* Y = B becomes B − ℓ cᵀ. */
static fembem_status remove_far_value(steklov *s, const dense_run *run) {
  for (int j = 0; j < s->Y.columns; j++) {
    TRY(poll_at_column(run, j));
    s->c[j] = cblas_ddot(s->Y.rows, s->equilibrium, 1, dense_column(s->Y, j), 1);
    cblas_daxpy(s->Y.rows, -s->c[j], s->lengths, 1, dense_column(s->Y, j), 1);
  }
  return FEMBEM_OK;
}

/* A constant trace has no flux: Y 1 = 0. What the solve has left of a row's sum is taken from its element's node. */
static fembem_status balance_rows(steklov *s, fembem_error *err) {
  SCRATCH(scratch);
  double *sums = ARRAY(&scratch, double, s->Y.rows);
  if (scratch.failed) return fail_no_memory(err);
  for (int j = 0; j < s->Y.columns; j++) cblas_daxpy(s->Y.rows, 1, dense_column(s->Y, j), 1, sums, 1);
  for (int e = 0; e < s->Y.rows; e++) dense_column(s->Y, s->curve->elements[e].from)[e] -= sums[e];
  return FEMBEM_OK;
}

/* S = W becomes W + Yᵀ Y, with the diagonal that makes S 1 = 0 exact, plus κ c cᵀ. */
static fembem_status complete_symmetric(steklov *s, const dense_run *run) {
  const int m = s->S.rows;
  TRY(dense_rank_update(1, s->Y, TRANSPOSED, 1, s->S, run));
  dense_mirror(s->S);
  for (int j = 0; j < m; j++) {
    TRY(poll_at_column(run, j));
    double *column = dense_column(s->S, j), sum = 0;
    column[j] = 0;
#pragma omp simd reduction(+ : sum)
    for (int i = 0; i < m; i++) sum += column[i];
    column[j] = -sum;
    for (int i = 0; !s->neutral && i < m; i++) column[i] += s->kappa * (s->c[i] * s->c[j]);
  }
  return FEMBEM_OK;
}

static fembem_status eliminate(steklov *s, const run_control *control, fembem_error *err) {
  const dense_run run = {control, PHASE_BOUNDARY, 1, err};
  bem_curve safe = *s->curve; /* the capacity is at most the radius of any disc around the curve */
  safe.radius = 4 * disc_around(bounds_of_elements(safe.element_count, safe.elements)).radius;
  TRY(bem_assemble(&safe, control, s->L.at, s->Y.at, err));
  if (s->symmetric) TRY(fill_hypersingular(s, s->L, &run));

  bool definite;
  TRY(dense_cholesky(s->L, &definite, &run));
  if (!definite || !isfinite(dense_column(s->L, s->L.rows - 1)[s->L.rows - 1]))
    return fail(err, FEMBEM_INVALID, "the border of free space has edges that overlap, cross or have no length");
  TRY(find_equilibrium(s, safe.radius, err));
  TRY(remove_far_value(s, &run));

  TRY(dense_lower_solve(FROM_LEFT, s->L, AS_IS, s->Y, &run));
  if (!s->symmetric) {
    TRY(dense_lower_solve(FROM_LEFT, s->L, TRANSPOSED, s->Y, &run));
    arena_release(&s->pool, s->L.at);
    s->L = (dense){0};
  }
  TRY(balance_rows(s, err));
  return s->symmetric ? complete_symmetric(s, &run) : FEMBEM_OK;
}

static fembem_status allocate(steklov *s, fembem_error *err) {
  const int n = s->curve->element_count, m = s->curve->node_count;
  s->lengths = ARRAY(&s->pool, double, n);
  s->equilibrium = ARRAY(&s->pool, double, n);
  s->c = ARRAY(&s->pool, double, m);
  s->Y = dense_of(ARRAY(&s->pool, double, (size_t)n *m), n, m);
  s->L = dense_of(ARRAY(&s->pool, double, (size_t)n *n), n, n);
  if (s->symmetric) {
    s->S = dense_of(ARRAY(&s->pool, double, (size_t)m *m), m, m);
    s->spare = arena_allocate(&s->pool, 1, sizeof *s->spare + n * sizeof(double));
    if (s->spare) s->spare->lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
  }
  if (s->pool.failed) return fail_no_memory(err);
  for (int e = 0; e < n; e++) s->lengths[e] = distance(s->curve->elements[e].a, s->curve->elements[e].b);
  return FEMBEM_OK;
}

fembem_status steklov_create(const bem_curve *curve, bool symmetric, bool neutral, const run_control *control,
                             steklov **out, fembem_error *err) {
  *out = NULL;
  if (curve->element_count == 0) return fail(err, FEMBEM_INVALID, "a piece of free space has no border");
  steklov *s = arena_owner_create(sizeof *s);
  if (!s) return fail_no_memory(err);
  s->curve = curve;
  s->symmetric = symmetric;
  s->neutral = neutral;
  fembem_status status = allocate(s, err);
  if (status == FEMBEM_OK) status = eliminate(s, control, err);
  if (status == FEMBEM_OK)
    *out = s;
  else
    steklov_free(s);
  return status;
}

void steklov_free(steklov *s) {
  if (s) arena_free(&s->pool);
}
