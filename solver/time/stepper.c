#include "solver/time/stepper.h"

#include <float.h>

#include "solver/base/numbers.h"
#include "solver/base/vectors.h"

#define GAMMA (1 - M_SQRT1_2)

double stage_length(scheme_kind scheme, double tau) {
  return scheme == SCHEME_SDIRK2 ? GAMMA * tau : scheme == SCHEME_CRANK_NICOLSON ? tau / 2 : tau;
}

double step_length(const problem_time *time, int n, double last) {
  const double tau = time->times[n] - time->times[n - 1];
  return fabs(tau - last) <= fmin(8 * DBL_EPSILON * time->times[n], 1e-6 * tau) ? last : tau;
}

fembem_status stepper_create(const step_system *system, const time_plan *plan, arena *pool, stepper *s,
                             fembem_error *err) {
  *s = (stepper){.system = system, .plan = plan, .y = ARRAY(pool, double, system->size)};
  phase_point *points[] = {&s->now, &s->before, &s->earlier, &s->earliest, &s->rate, &s->mean, &s->from, &s->stage};
  for (int k = 0; k < COUNT_OF(points); k++)
    *points[k] = (phase_point){ARRAY(pool, double, system->size), ARRAY(pool, double, system->data_size)};
  return pool->failed ? fail_no_memory(err) : FEMBEM_OK;
}

/* out = a p + b q, as far as M z − q depends on it. */
static void combine(const stepper *s, double a, phase_point p, double b, phase_point q, phase_point out) {
  vector_combine(s->system->size, a, p.z, b, q.z, out.z);
  vector_combine(s->system->pointwise_size, a, p.d, b, q.d, out.d);
}

static void set_mean(const stepper *s, double a, phase_point p, double b, phase_point q) {
  if (!s->plan->wants_mean) return;
  vector_combine(s->system->size, a, p.z, b, q.z, s->mean.z);
  vector_combine(s->system->data_size, a, p.d, b, q.d, s->mean.d);
}

static fembem_status read_data(const stepper *s, read_kind kind, double t1, double *d, fembem_error *err) {
  return s->system->read(s->system->context, (data_request){kind, s->plan->time.times[s->n - 1], t1}, d, err);
}

static double shift_of(const stepper *s) { return 1 / stage_length(s->plan->time.scheme, s->tau); }

/* An implicit Euler stage from `from`, with the data in to.d. */
static fembem_status solve_stage(const stepper *s, phase_point from, phase_point to, fembem_error *err) {
  if (s->system->size == 0) return FEMBEM_OK;
  s->system->apply_mass(s->system->context, from.z, from.d, s->y);
  return s->system->solve(s->system->context, shift_of(s), s->y, to.d, to.z, err);
}

static fembem_status stage_at(const stepper *s, double t, phase_point from, phase_point to, fembem_error *err) {
  TRY(read_data(s, READ_POINT, t, to.d, err));
  return solve_stage(s, from, to, err);
}

/* The step's last stage, whose difference quotient is the rate. */
static fembem_status last_stage(const stepper *s, read_kind kind, phase_point from, fembem_error *err) {
  TRY(read_data(s, kind, s->plan->time.times[s->n], s->now.d, err));
  TRY(solve_stage(s, from, s->now, err));
  combine(s, 1, s->now, -1, from, s->rate);
  vector_scale(s->system->size, shift_of(s), s->rate.z);
  vector_scale(s->system->pointwise_size, shift_of(s), s->rate.d);
  set_mean(s, 1, s->now, 0, s->now);
  return FEMBEM_OK;
}

/* A last stage's rate is first order. The polynomial through the grid values of the last two or three steps is better,
 * where they lie on one smooth stretch. A parabola alone would overstate a sine's rate by (ωτ)²/3, far more than the
 * scheme's own error. The first step is damped, so no cubic reaches into it. */
static void sharpen_rate(const stepper *s) {
  if (!s->plan->smooth[s->n]) return;
  const bool cubic = s->n > 3 && s->plan->smooth[s->n - 1];
  const double *t = s->plan->time.times + s->n;
  const double h0 = s->tau, h1 = t[-1] - t[-2], h2 = cubic ? t[-2] - t[-3] : INFINITY;
  const double twist = h0 * (h0 + h1) / (h0 + h1 + h2);
  const double w0 = 1 + (h0 + twist) / (h0 + h1), w2 = twist / (h1 + h2), w1 = 1 - w0 - w2; /* of the steps' slopes */
  combine(s, 1, s->now, -1, s->before, s->rate);
  combine(s, 1, s->before, -1, s->earlier, s->from);
  combine(s, w0 / h0, s->rate, w1 / h1, s->from, s->rate);
  if (!cubic) return;
  combine(s, 1, s->earlier, -1, s->earliest, s->from);
  combine(s, 1, s->rate, w2 / h2, s->from, s->rate);
}

static fembem_status sdirk2(const stepper *s, fembem_error *err) {
  TRY(stage_at(s, s->plan->time.times[s->n - 1] + GAMMA * s->tau, s->before, s->stage, err));
  combine(s, 1, s->stage, -1, s->before, s->from);
  combine(s, 1, s->before, (1 - GAMMA) / GAMMA, s->from, s->from);
  TRY(last_stage(s, READ_POINT, s->from, err));
  set_mean(s, 1 - GAMMA, s->stage, GAMMA, s->now);
  sharpen_rate(s);
  return FEMBEM_OK;
}

/* Three Euler substeps u₁, u₂, u₃ of length γτ, and a fourth from u₂ + (1/γ − 3)(u₃ − u₂): no overshoot, and the
 * factorisation of the plain step. */
static fembem_status damped_sdirk2(const stepper *s, fembem_error *err) {
  const double t0 = s->plan->time.times[s->n - 1], delta = GAMMA * s->tau, beyond = 1 / GAMMA - 3;
  TRY(stage_at(s, t0 + delta, s->before, s->stage, err));
  TRY(stage_at(s, t0 + 2 * delta, s->stage, s->from, err));
  TRY(stage_at(s, t0 + 3 * delta, s->from, s->stage, err));
  combine(s, 1 - beyond, s->from, beyond, s->stage, s->from);
  return last_stage(s, READ_POINT, s->from, err);
}

/* The equations hold for the mean of both ends, which is an Euler stage of half the length. */
static fembem_status crank_nicolson(const stepper *s, fembem_error *err) {
  const double t1 = s->plan->time.times[s->n];
  TRY(read_data(s, READ_MEAN, t1, s->stage.d, err));
  vector_combine(s->system->pointwise_size, 0.5, s->stage.d, 0.5, s->before.d, s->stage.d);
  TRY(solve_stage(s, s->before, s->stage, err));
  TRY(read_data(s, READ_POINT, t1, s->now.d, err));
  vector_combine(s->system->size, 2, s->stage.z, -1, s->before.z, s->now.z);
  combine(s, 1 / s->tau, s->now, -1 / s->tau, s->before, s->rate);
  set_mean(s, 1, s->stage, 0, s->stage);
  sharpen_rate(s);
  return FEMBEM_OK;
}

static fembem_status two_half_steps(const stepper *s, fembem_error *err) {
  TRY(stage_at(s, s->plan->time.times[s->n - 1] + s->tau / 2, s->before, s->stage, err));
  return last_stage(s, READ_POINT, s->stage, err);
}

fembem_status stepper_advance(stepper *s, fembem_error *err) {
  const phase_point spare = s->earliest;
  s->earliest = s->earlier;
  s->earlier = s->before;
  s->before = s->now;
  s->now = spare;
  s->tau = step_length(&s->plan->time, ++s->n, s->tau);
  const bool rough = s->plan->rough[s->n];
  switch (s->plan->time.scheme) {
  case SCHEME_WEIGHTED_EULER: return last_stage(s, READ_WEIGHTED, s->before, err);
  case SCHEME_EULER: return last_stage(s, READ_POINT, s->before, err);
  case SCHEME_CRANK_NICOLSON: return rough && s->plan->singular_mass ? two_half_steps(s, err) : crank_nicolson(s, err);
  case SCHEME_SDIRK2: return rough ? damped_sdirk2(s, err) : sdirk2(s, err);
  }
  return fail(err, FEMBEM_INVALID, "the time scheme is unknown");
}
