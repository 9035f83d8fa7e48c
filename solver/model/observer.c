#include "solver/model/observer.h"

#include <stdlib.h>

#include "solver/base/numbers.h"
#include "solver/base/vectors.h"
#include "solver/linalg/dense/tall.h"
#include "solver/post/snapshot.h"

#define ON_THE_GRID 1e-9 /* a snapshot within this part of a step is at the step's end */

static int by_time(const void *first, const void *second) {
  const due_snapshot *a = first, *b = second;
  return a->time != b->time ? order_of(a->time, b->time) : a->index - b->index;
}

fembem_status observer_create(observer *o, pencil *p, const solve_request *request, fembem_error *err) {
  const discrete_space *space = p->space;
  const int count = request->on_snapshot ? request->snapshot_count : 0;
  o->p = p;
  o->request = request;
  o->due = ARRAY(&o->memory, due_snapshot, count);
  o->layers = ARRAY(&o->memory, double, layers_size(&space->gamma));
  o->last_rate = ARRAY(&o->memory, double, p->pattern.size + p->layout.size);
  for (int slot = SLOT_STATE; slot <= SLOT_DATA; slot++) {
    o->blend[slot] = ARRAY(&o->memory, double, p->pattern.size + p->layout.size);
    o->full[slot] = ARRAY(&o->memory, double, slot == SLOT_DATA ? p->layout.size : p->pattern.size);
  }
  o->u_before = ARRAY(&o->memory, double, space->mesh->node_count);
  o->u_now = ARRAY(&o->memory, double, space->mesh->node_count);
  o->phi = ARRAY(&o->memory, double, space->gamma.element_count);
  if (o->memory.failed) return fail_no_memory(err);
  for (int k = 0; k < count; k++) o->due[k] = (due_snapshot){request->snapshot_times[k], k};
  qsort(o->due, count, sizeof *o->due, by_time);
  o->due_end = o->due + count;
  TRY(form_builder_create(p, &o->memory, &o->builder, err));
  return series_build(&o->series, &o->builder, &o->survey, request, err);
}

void observer_release(observer *o) {
  arena_free(&o->series.memory);
  surveyor_release(&o->survey);
  arena_free(&o->memory);
}

fembem_status observer_use_basis(observer *o, const frame_basis *basis, fembem_error *err) {
  o->basis = basis;
  return series_project(&o->series, basis, err);
}

static fembem_status record(observer *o, frame f, int n, bool has_rate, fembem_error *err) {
  if (o->series.reads_layers) frame_add_layers(o->p, &f, o->layers);
  return series_record(&o->series, &f, n, has_rate, err);
}

/* The frame's state, rate and data in the pencil's own unknowns. */
static fembem_status expand(observer *o, frame *f, fembem_error *err) {
  for (int slot = SLOT_STATE; o->basis && slot <= SLOT_DATA; slot++) {
    if (!f->slot[slot]) continue;
    const dense columns = slot == SLOT_DATA ? dense_of(o->basis->data, o->p->layout.size, o->basis->data_count)
                                            : dense_of(o->basis->states, o->p->pattern.size, o->basis->state_count);
    vector_zero(columns.rows, o->full[slot]);
    TRY(tall_add(columns, 1, f->slot[slot], o->full[slot], o->p->space->control, err));
    f->slot[slot] = o->full[slot];
  }
  return FEMBEM_OK;
}

/* u_now is set; `mean` is what φ belongs to. */
static fembem_status hand_over_step(observer *o, full_step step, frame mean, fembem_error *err) {
  frame_add_layers(o->p, &mean, o->layers);
  frame_fluxes(o->p, &mean, o->phi);
  step.u1 = o->u_now;
  step.phi = o->phi;
  return o->request->on_step(o->request->context, &step, err);
}

fembem_status observe_start(observer *o, const start_state *start, fembem_error *err) {
  const bool steady = o->p->space->problem.time.steps == 0;
  const frame f = {{[SLOT_STATE] = start->at.z, [SLOT_RATE] = start->rate, [SLOT_DATA] = start->at.d}};
  TRY(record(o, f, 0, steady || start->rate, err));
  for (; o->due < o->due_end && (steady || o->due->time <= 0); o->due++)
    TRY(snapshot_deliver(&o->builder, &o->survey, &f, o->due->index, o->request, err));
  if (!o->request->on_step) return FEMBEM_OK;
  pencil_to_nodal(o->p, start->at.z, o->u_now);
  return steady ? hand_over_step(o, (full_step){.u0 = o->u_now}, f, err) : FEMBEM_OK;
}

static fembem_status deliver_between(observer *o, const stepper *s, fembem_error *err) {
  const double t0 = s->plan->time.times[s->n - 1], t1 = s->plan->time.times[s->n];
  const double part = fmin(1, (o->due->time - t0) / (t1 - t0));
  frame f = {{[SLOT_STATE] = s->now.z, [SLOT_RATE] = s->rate.z, [SLOT_DATA] = s->now.d}};
  const double *earlier[] = {s->before.z, s->n > 1 ? o->last_rate : s->rate.z, s->before.d};
  for (int slot = SLOT_STATE; slot <= SLOT_DATA && part < 1 - ON_THE_GRID; slot++) {
    const int size = slot == SLOT_DATA ? s->system->data_size : s->system->size;
    vector_combine(size, 1 - part, earlier[slot], part, f.slot[slot], o->blend[slot]);
    f.slot[slot] = o->blend[slot];
  }
  if (o->p->space->problem.circuit_count == 0) f.slot[SLOT_RATE] = NULL; /* only a current density needs it */
  TRY(expand(o, &f, err));
  return snapshot_deliver(&o->builder, &o->survey, &f, o->due->index, o->request, err);
}

static fembem_status show_step(observer *o, const stepper *s, fembem_error *err) {
  double *spare = o->u_before;
  o->u_before = o->u_now;
  o->u_now = spare;
  frame now = {{[SLOT_STATE] = s->now.z}}, mean = {{[SLOT_STATE] = s->mean.z, [SLOT_DATA] = s->mean.d}};
  TRY(expand(o, &now, err));
  pencil_to_nodal(o->p, now.slot[SLOT_STATE], o->u_now);
  const bool mean_is_now = s->plan->time.scheme == SCHEME_EULER || s->plan->time.scheme == SCHEME_WEIGHTED_EULER;
  if (mean_is_now) mean.slot[SLOT_STATE] = NULL;
  TRY(expand(o, &mean, err));
  if (mean_is_now) mean.slot[SLOT_STATE] = now.slot[SLOT_STATE];
  const double *t = s->plan->time.times;
  return hand_over_step(o, (full_step){.index = s->n, .t0 = t[s->n - 1], .t1 = t[s->n], .u0 = o->u_before}, mean, err);
}

fembem_status observe_step(observer *o, const stepper *s, fembem_error *err) {
  const double *t = s->plan->time.times;
  const bool last = s->n == s->plan->time.steps;
  const frame f = {
      {[SLOT_STATE] = s->now.z, [SLOT_RATE] = s->rate.z, [SLOT_DATA] = s->now.d, [SLOT_DATA_RATE] = s->rate.d}};
  TRY(record(o, f, s->n, true, err));
  for (; o->due < o->due_end && (last || o->due->time <= t[s->n] + ON_THE_GRID * s->tau); o->due++)
    TRY(deliver_between(o, s, err));
  if (o->due < o->due_end && o->due->time < t[s->n + 1]) vector_copy(s->system->size, s->rate.z, o->last_rate);
  return o->request->on_step ? show_step(o, s, err) : FEMBEM_OK;
}
