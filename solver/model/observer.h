/* Turns each step into what the request asks for: series, snapshots and the caller's own look at it. */
#pragma once

#include "solver/model/start.h"
#include "solver/post/series.h"

typedef struct {
  double time;
  int index;
} due_snapshot;

typedef struct {
  arena memory;
  pencil *p;
  const solve_request *request;
  const frame_basis *basis; /* NULL while the steps are in the pencil's own unknowns */
  form_builder builder;
  surveyor survey;
  series_set series;
  due_snapshot *due, *due_end;
  double *layers;
  double *last_rate;              /* kept for a snapshot inside the next step */
  double *blend[3], *full[3];     /* state, rate and data: between two steps, and out of the basis */
  double *u_before, *u_now, *phi; /* for the caller's on_step */
} observer;

/* o begins as {0}, and needs observer_release whatever happens. */
fembem_status observer_create(observer *o, pencil *p, const solve_request *request, fembem_error *err);
void observer_release(observer *o);

fembem_status observe_start(observer *o, const start_state *start, fembem_error *err);
/* From now on the steps are coordinates in this basis, which it borrows. */
fembem_status observer_use_basis(observer *o, const frame_basis *basis, fembem_error *err);
fembem_status observe_step(observer *o, const stepper *s, fembem_error *err);
