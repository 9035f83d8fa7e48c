#include "solver/reduced/reduced.h"

#include "solver/base/vectors.h"
#include "solver/linalg/dense/tall.h"
#include "solver/reduced/agreement.h"

enum { MOST_TERMS = 200, MOST_VECTORS = 600 };
#define MOST_BASIS_BYTES 4e9

typedef struct {
  double direct_cost; /* in solves */
  double span;        /* the end time over the shortest step */
} step_costs;

static step_costs costs_of(const problem_time *time) {
  enum { SOLVES_FOR_A_FACTORISATION = 25 };
  step_costs costs = {0};
  double tau = 0;
  for (int n = 1; n <= time->steps; n++) {
    const double own = step_length(time, n, tau);
    costs.direct_cost +=
        (time->scheme == SCHEME_SDIRK2 ? 2 : 1) + (n > 1 && own != tau ? SOLVES_FOR_A_FACTORISATION : 0);
    costs.span = fmax(costs.span, time->times[time->steps] / own);
    tau = own;
  }
  return costs;
}

/* Crank–Nicolson does not damp the fast modes, so the basis has to hold more of them. */
static double shift_factor(scheme_kind scheme) {
  return scheme == SCHEME_CRANK_NICOLSON ? 10 : scheme == SCHEME_SDIRK2 ? 2 : 1;
}

/* Rates from 1/T to 1/τ matter. One shift near their geometric mean serves four or five decades. */
static void choose_shifts(const problem_time *time, double span, krylov_basis *b) {
  b->shift_count = (int)fmin(MOST_SHIFTS, span < 5e4 ? 1 : ceil(log10(span) / 3));
  for (int k = 0; k < b->shift_count; k++) {
    const int band = (k + (b->shift_count - 1) / 2) % b->shift_count;
    b->shifts[k] = 5 * shift_factor(time->scheme) * pow(span, (band + 0.5) / b->shift_count) / time->times[time->steps];
  }
}

/* What one chain has needed on the paper's capacitor. */
static double expected_length(const problem_time *time, double span) {
  return 5.6 * pow(fmin(span, 1e5), 0.25) * pow(shift_factor(time->scheme), 0.45);
}

static fembem_status reserve_basis(const krylov_basis *b, int count, fembem_error *err) {
  const run_control *control = b->p->space->control;
  const double bytes = krylov_bytes(b, b->shift_count, count);
  return control->reserve ? control->reserve(control->context, bytes, err) : FEMBEM_OK;
}

/* Extends the basis until a model agrees with the one before. The first, tiny pair only measures the field. */
static fembem_status grow(krylov_basis *b, const time_plan *plan, const signal_set *signals, int likely, arena *pool,
                          small_model *fine, bool *agree, fembem_error *err) {
  small_model coarse;
  double size = INFINITY;
  TRY(small_model_create(b, signals, pool, fine, err));
  for (int round = 0; !*agree && !b->broken; round++) {
    const int least = 3 * b->chain_count * b->shift_count + 1, lag = b->count / 10 > least ? b->count / 10 : least;
    if (b->count + lag > b->capacity && b->chain_count > 0) return FEMBEM_OK;
    const int count = round == 1 && likely > b->count + lag && likely < b->capacity ? likely : b->count + lag;
    TRY(reserve_basis(b, count, err));
    TRY(krylov_extend(b, count, err));
    coarse = *fine;
    TRY(small_model_create(b, signals, pool, fine, err));
    if (b->chain_count == 0) coarse = *fine; /* it is exact, but for rounding */
    if (!b->broken) TRY(models_agree(b, plan, fine, &coarse, &size, agree, err));
    if (b->chain_count == 0) break;
  }
  return FEMBEM_OK;
}

static fembem_status build(const reduction_goal *goal, const signal_set *signals, krylov_basis *b, int likely,
                           arena *pool, reduced_model *out, fembem_error *err) {
  small_model *small = ARRAY(pool, small_model, 1);
  b->columns = ARRAY(pool, double, (size_t)goal->p->pattern.size *(b->lift_count + b->capacity + 1));
  if (pool->failed) return fail_no_memory(err);
  TRY(krylov_begin(b, signals, goal->start, err));
  TRY(grow(b, goal->plan, signals, likely, pool, small, &out->trusted, err));
  if (!out->trusted) return FEMBEM_OK;
  out->basis = (frame_basis){.state_count = b->lift_count + b->count,
                             .data_count = signals->count,
                             .states = b->columns,
                             .data = signals->shapes};
  out->system = small_system(small);
  out->start = small->start;
  return tall_rotate(krylov_vectors(b), small->Q, goal->p->space->control, err);
}

fembem_status reduce(const reduction_goal *goal, bool insist, arena *pool, reduced_model *out, fembem_error *err) {
  const problem_time *time = &goal->plan->time;
  const double n = goal->p->pattern.size + pow(goal->p->space->gamma.node_count, 2) / 100; /* the work of a solve */
  const step_costs costs = costs_of(time);
  const double length = expected_length(time, costs.span), overhead = goal->needs_every_field ? time->steps : 0;
  const double budget = insist ? INFINITY : (costs.direct_cost - overhead) / 2; /* a vector costs about two solves */
  *out = (reduced_model){0};
  if (goal->data->has_general || goal->data->term_count > MOST_TERMS) return FEMBEM_OK;
  if (!insist && (budget < length || n * costs.direct_cost < 5e5)) return FEMBEM_OK;

  signal_set *signals = ARRAY(pool, signal_set, 1);
  if (!signals) return fail_no_memory(err);
  TRY(signals_create(goal, pool, signals, err));
  const int chains = signals->count + (vector_largest(goal->p->pattern.size, goal->start) > 0);
  const double capacity = fmin(fmin(MOST_VECTORS, 1.5 * budget), MOST_BASIS_BYTES / 8 / goal->p->pattern.size);
  if (capacity < chains + 2 || (!insist && fmin(budget, capacity) < 0.7 * chains * length)) return FEMBEM_OK;

  SCOPED(krylov_release)
  krylov_basis b = {
      .p = goal->p, .bytes_held = goal->bytes_held, .lift_count = signals->count, .capacity = (int)capacity};
  choose_shifts(time, costs.span, &b);
  fembem_status status = build(goal, signals, &b, (int)(0.7 * length), pool, out, err);
  /* What direct stepping may not share: a basis too large for the memory, or a signal that is not neutral alone. */
  if (status == FEMBEM_LIMIT || status == FEMBEM_NO_MEMORY || status == FEMBEM_NOT_UNIQUE) {
    status = FEMBEM_OK;
    out->trusted = false;
  }
  if (!out->trusted) arena_release(pool, b.columns);
  return status;
}
