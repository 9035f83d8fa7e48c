/* Eliminates φ and u_∞ from the boundary integral equations of one piece. */
#include "solver/base/vectors.h"
#include "solver/bem/multipole/clusters.h"
#include "solver/bem/operators.h"
#include "solver/bem/steklov/halved_cholesky.h"
#include "solver/bem/steklov/parts.h"

enum { COLUMNS_PER_POLL = 256 };

/* So near the capacity, rounding alone would decide the answer's size. */
static const double LEAST_LOG_RATIO = 1e-9;

/* What is needed only while a steklov is made. The elements are in the order that suits the factorisation. */
typedef struct {
  arena pool;
  dense_run run;
  int *order;
  bem_curve curve; /* with a safe radius */
  double *lengths, *equilibrium;
  dense V;
  const halved_cholesky *L;
} elimination;

static fembem_status poll_at_column(const dense_run *run, int j) {
  return j % COLUMNS_PER_POLL ? FEMBEM_OK : control_poll(run->control, run->phase, run->fraction, run->err);
}

static fembem_status prepare(const steklov *s, elimination *work) {
  const int n = s->curve->element_count;
  bem_element *elements = ARRAY(&work->pool, bem_element, n);
  work->order = ARRAY(&work->pool, int, n);
  work->lengths = ARRAY(&work->pool, double, n);
  work->equilibrium = ARRAY(&work->pool, double, n);
  work->V = dense_of(ARRAY(&work->pool, double, (size_t)n *n), n, n);
  if (work->pool.failed) return fail_no_memory(work->run.err);
  TRY(halved_order(s->curve, work->order, work->run.err));
  for (int e = 0; e < n; e++) {
    elements[e] = s->curve->elements[work->order[e]];
    work->lengths[e] = s->lengths[work->order[e]];
  }
  work->curve = *s->curve;
  work->curve.elements = elements;
  /* The capacity is at most the radius of any disc around the curve. */
  work->curve.radius = 4 * disc_around(bounds_of_elements(n, elements)).radius;
  return FEMBEM_OK;
}

/* S = W = Dᵀ V D, where D takes w to its slope on the one-sided elements. */
static fembem_status fill_hypersingular(steklov *s, elimination *work) {
  const bem_element *elements = work->curve.elements;
  const int n = work->V.rows, m = s->S.rows;
  double *slope = ARRAY(&work->pool, double, n), *column = ARRAY(&work->pool, double, m);
  if (work->pool.failed) return fail_no_memory(work->run.err);
  for (int e = 0; e < n; e++)
    slope[e] = elements[e].two_sided ? 0 : (elements[e].s_b - elements[e].s_a) / work->lengths[e];

  for (int f = 0; f < n; f++) {
    TRY(poll_at_column(&work->run, f));
    if (elements[f].two_sided) continue;
    const double *V_f = dense_column(work->V, f);
    vector_zero(m, column);
    for (int e = 0; e < n; e++) column[elements[e].to] += slope[e] * V_f[e];
    for (int e = 0; e < n; e++) column[elements[e].from] -= slope[e] * V_f[e];
    vector_add(m, slope[f], column, dense_column(s->S, elements[f].to));
    vector_add(m, -slope[f], column, dense_column(s->S, elements[f].from));
  }
  return FEMBEM_OK;
}

/* Finds φ_eq and κ. The potential of φ_eq is log(R / capacity) / 2π. */
static fembem_status find_equilibrium(steklov *s, const elimination *work) {
  const int n = work->V.rows;
  vector_copy(n, work->lengths, work->equilibrium);
  TRY(halved_cholesky_solve(work->L, AS_IS, dense_of(work->equilibrium, n, 1), &work->run));
  TRY(halved_cholesky_solve(work->L, TRANSPOSED, dense_of(work->equilibrium, n, 1), &work->run));
  const double potential = 1 / vector_dot(n, work->lengths, work->equilibrium);
  vector_scale(n, potential, work->equilibrium);
  for (int e = 0; e < n; e++) s->equilibrium[work->order[e]] = work->equilibrium[e];
  if (s->neutral) return FEMBEM_OK;

  const double capacity = work->curve.radius * exp(-2 * M_PI * potential), room = log(s->curve->radius / capacity);
  if (!(room > LEAST_LOG_RATIO))
    return fail(work->run.err, FEMBEM_INVALID,
                "the radius is %g m; it must be above the interface's logarithmic capacity, %g m", s->curve->radius,
                capacity);
  s->kappa = 2 * M_PI / room;
  return FEMBEM_OK;
}

/* X = B becomes B − ℓ cᵀ. */
static fembem_status remove_far_value(steklov *s, const elimination *work) {
  for (int j = 0; j < s->X.columns; j++) {
    TRY(poll_at_column(&work->run, j));
    s->c[j] = vector_dot(s->X.rows, work->equilibrium, dense_column(s->X, j));
    vector_add(s->X.rows, -s->c[j], work->lengths, dense_column(s->X, j));
  }
  return FEMBEM_OK;
}

/* S = W becomes W + Yᵀ Y for Y = L⁻¹ (B − ℓ cᵀ), with the diagonal that makes S 1 = 0 exact, plus κ c cᵀ. */
static fembem_status complete_symmetric(steklov *s, dense Y, const dense_run *run) {
  const int m = s->S.rows;
  TRY(dense_rank_update(1, Y, TRANSPOSED, 1, s->S, run));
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

/* Puts the rows of X in the curve's order. A constant trace has no flux, so what rounding has left of a row's sum is
 * taken from a node of its element. */
static fembem_status finish_rows(steklov *s, elimination *work) {
  const int n = s->X.rows;
  double *sorted = ARRAY(&work->pool, double, n), *sums = ARRAY(&work->pool, double, n);
  if (work->pool.failed) return fail_no_memory(work->run.err);
  for (int j = 0; j < s->X.columns; j++) {
    TRY(poll_at_column(&work->run, j));
    double *column = dense_column(s->X, j);
    vector_copy(n, column, sorted);
    for (int e = 0; e < n; e++) column[work->order[e]] = sorted[e];
    vector_add(n, 1, column, sums);
  }
  for (int e = 0; e < n; e++) dense_column(s->X, s->curve->elements[e].from)[e] -= sums[e];
  return FEMBEM_OK;
}

static fembem_status eliminate(steklov *s, elimination *work) {
  const dense_run *run = &work->run;
  TRY(prepare(s, work));
  TRY(bem_assemble(&work->curve, run->control, work->V.at, s->X.at, run->err));
  if (s->symmetric) TRY(fill_hypersingular(s, work));
  TRY(halved_cholesky_create(work->V, run, &work->pool, &work->L));
  if (!work->L)
    return fail(run->err, FEMBEM_INVALID, "the border of free space has edges that overlap, cross or have no length");
  TRY(find_equilibrium(s, work));
  TRY(remove_far_value(s, work));
  TRY(halved_cholesky_solve(work->L, AS_IS, s->X, run));
  if (s->symmetric) TRY(complete_symmetric(s, s->X, run));
  TRY(halved_cholesky_solve(work->L, TRANSPOSED, s->X, run));
  return finish_rows(s, work);
}

static fembem_status allocate(steklov *s, fembem_error *err) {
  const int n = s->curve->element_count, m = s->curve->node_count;
  s->lengths = ARRAY(&s->pool, double, n);
  s->equilibrium = ARRAY(&s->pool, double, n);
  s->c = ARRAY(&s->pool, double, m);
  s->X = dense_of(ARRAY(&s->pool, double, (size_t)n *m), n, m);
  if (s->symmetric) s->S = dense_of(ARRAY(&s->pool, double, (size_t)m *m), m, m);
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
  elimination work = {.run = {control, PHASE_BOUNDARY, 1, err}};
  if (status == FEMBEM_OK) status = eliminate(s, &work);
  arena_free(&work.pool);
  if (status == FEMBEM_OK)
    *out = s;
  else
    steklov_free(s);
  return status;
}

void steklov_free(steklov *s) {
  if (s) arena_free(&s->pool);
}
