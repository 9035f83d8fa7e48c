#include "solver/reduced/signals.h"

#include "solver/base/vectors.h"
#include "solver/linalg/dense.h"

/* A system with no unknowns, which notes what the scheme reads: a column for each term. */
typedef struct {
  const forcing *data;
  dense table;
} recorder;

static fembem_status record_read(void *context, data_request request, double *d, fembem_error *err) {
  recorder *r = context;
  TRY(forcing_amplitudes(r->data, request, d, err));
  for (int k = 0; k < r->table.columns; k++)
    dense_column(r->table, k)[r->table.rows] = r->data->terms[k].count ? d[k] : 0;
  r->table.rows++;
  return FEMBEM_OK;
}

static fembem_status record_run(const reduction_goal *goal, arena *pool, dense *table, fembem_error *err) {
  const time_plan *plan = goal->plan;
  const int terms = goal->data->term_count;
  const int most = 1 + plan->time.steps * (plan->time.scheme <= SCHEME_EULER ? 1 : 4);
  recorder r = {goal->data, {ARRAY(pool, double, (size_t)most *terms), 0, terms, most}};
  const step_system system = {.data_size = terms, .read = record_read, .context = &r};
  stepper s;
  TRY(stepper_create(&system, plan, pool, &s, err));
  TRY(record_read(&r, goal->start_request, s.now.d, err));
  while (s.n < plan->time.steps) {
    if (s.n % 256 == 0) TRY(control_poll(goal->p->space->control, PHASE_ASSEMBLE, 1, err));
    TRY(stepper_advance(&s, err));
  }
  *table = r.table;
  return FEMBEM_OK;
}

typedef struct {
  dense table;    /* what is left of each term's amplitudes; a signal takes the place of its term's */
  double *size;   /* of each column at first; 0 once it is used up */
  double *mixing; /* of each signal: its share in each term */
  int *column;    /* of each signal */
  int count;
} merger;

/* Gram–Schmidt on the terms of one kind, the least explained first. */
static void merge_terms(const forcing *data, bool pointwise, merger *m) {
  const int rows = m->table.rows, terms = m->table.columns;
  for (;;) {
    int pivot = -1;
    double most = 1e-13;
    for (int k = 0; k < terms; k++) {
      if (m->size[k] == 0 || term_is_pointwise(&data->terms[k]) != pointwise) continue;
      const double left = vector_largest(rows, dense_column(m->table, k)) / m->size[k];
      if (left > most) {
        most = left;
        pivot = k;
      }
    }
    if (pivot < 0) return;
    double *signal = dense_column(m->table, pivot), *shares = m->mixing + (size_t)m->count * terms;
    shares[pivot] = most * m->size[pivot];
    vector_scale(rows, 1 / shares[pivot], signal);
    m->size[pivot] = 0;
    m->column[m->count++] = pivot;
    const double squared = vector_dot(rows, signal, signal);
    for (int k = 0; k < terms; k++)
      for (int again = 0; again < 2 && m->size[k] > 0 && term_is_pointwise(&data->terms[k]) == pointwise; again++) {
        const double share = vector_dot(rows, signal, dense_column(m->table, k)) / squared;
        vector_add(rows, -share, signal, dense_column(m->table, k));
        shares[k] += share;
      }
  }
}

fembem_status signals_create(const reduction_goal *goal, arena *pool, signal_set *out, fembem_error *err) {
  const forcing *data = goal->data;
  const int terms = data->term_count;
  SCRATCH(scratch);
  merger m = {.size = ARRAY(&scratch, double, terms),
              .mixing = ARRAY(&scratch, double, (size_t)terms *terms),
              .column = ARRAY(&scratch, int, terms)};
  TRY(record_run(goal, &scratch, &m.table, err));
  for (int k = 0; k < terms; k++) m.size[k] = vector_largest(m.table.rows, dense_column(m.table, k));
  merge_terms(data, true, &m);
  out->pointwise_count = m.count;
  merge_terms(data, false, &m);

  out->count = m.count;
  out->table = ARRAY(pool, double, (size_t)m.table.rows *m.count);
  out->shapes = ARRAY(pool, double, (size_t)data->layout.size *m.count);
  if (pool->failed) return fail_no_memory(err);
  for (int j = 0; j < m.count; j++) {
    forcing_expand(data, m.mixing + (size_t)j * terms, out->shapes + (size_t)j * data->layout.size);
    for (int row = 0; row < m.table.rows; row++)
      out->table[(size_t)row * m.count + j] = dense_column(m.table, m.column[j])[row];
  }
  return FEMBEM_OK;
}
