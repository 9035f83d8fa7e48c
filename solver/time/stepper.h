/* The time schemes, one step at a time. */
#pragma once

#include "solver/problem/problem.h"
#include "solver/time/system.h"

typedef struct {
  problem_time time;
  const bool *rough;  /* for each step from 1: it begins the run or meets a jump in the data */
  const bool *smooth; /* for each step: it and the one before lie on one smooth stretch of the solution */
  bool singular_mass; /* then Crank–Nicolson would ring for ever after a rough step, and takes Euler steps there */
  bool wants_mean;    /* of the steps */
} time_plan;

/* A state with its data. */
typedef struct {
  double *z, *d;
} phase_point;

typedef struct {
  const step_system *system;
  const time_plan *plan;
  int n;      /* the steps taken */
  double tau; /* the last one's length */
  phase_point now, before, earlier, earliest;
  phase_point rate; /* the time derivatives at tⁿ; of d, in its pointwise part */
  phase_point mean; /* what the step's constant φ belongs to, if the plan wants it */
  phase_point from, stage;
  double *y;
} stepper;

/* Borrows system and plan; the arrays belong to pool. The caller then fills s->now with the start. */
fembem_status stepper_create(const step_system *system, const time_plan *plan, arena *pool, stepper *s,
                             fembem_error *err);
fembem_status stepper_advance(stepper *s, fembem_error *err);

/* The length δ of the implicit stages of a step of length τ: they solve with M + δ L. */
double stage_length(scheme_kind scheme, double tau);
/* Step n's length; that of the step before, `last`, where they differ by rounding alone. */
double step_length(const problem_time *time, int n, double last);
