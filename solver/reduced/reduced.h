/* Reduced stepping. With data Σ θⱼ(t) dⱼ and K = σ M + L, let wⱼ solve K wⱼ = dⱼ. Then z = Σ θⱼ wⱼ + V c, where V is a
 * rational Krylov basis of K⁻¹ M, and c obeys the Galerkin projection of the same equation, under the same scheme. */
#pragma once

#include "solver/post/forms/frame.h"
#include "solver/time/stepper.h"

typedef struct {
  pencil *p;
  const forcing *data;
  const time_plan *plan;
  data_request start_request;
  const double *start;
  double bytes_held;
  bool needs_every_field; /* each step will be expanded, which takes most of the gain */
} reduction_goal;

typedef struct {
  bool trusted; /* to agree with direct stepping to 10⁻⁸ of the field's size; else the rest is of no use */
  frame_basis basis;
  step_system system; /* for one run of the plan */
  phase_point start;
} reduced_model;

/* Builds the model where that should pay, or if `insist` wherever it can. What it holds belongs to pool. */
fembem_status reduce(const reduction_goal *goal, bool insist, arena *pool, reduced_model *out, fembem_error *err);
