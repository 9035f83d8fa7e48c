/* The force on a body, by virtual work. A weight χ is 1 on the body and falls to 0 before anything else on which a
 * force acts. With Maxwell's stress T, and f the force density of currents and charges around the body,
 *
 *     F = −∫_Ω (T ∇χ + χ f) + ∫_Γ χ T_e n ds + ∫_walls χ T n ds.
 *
 * The second term is the force on the weighted layers of Γ in the field of all others, so no stress is taken on a
 * surface, where it would converge badly at corners. A body that lies on a wall counts as a hair's breadth from it. */
#pragma once

#include "solver/post/regions.h"

typedef struct {
  bool defined;
  quadratic_form in_mesh[2], in_free_space[2]; /* for x and y */
} force_forms;

/* What they need belongs to pool. */
fembem_status electrode_force(const pencil *p, int boundary, arena *pool, force_forms *out, fembem_error *err);
fembem_status region_force(const pencil *p, const triangle_set *body, arena *pool, force_forms *out, fembem_error *err);

/* ---- Their parts ---- */

/* χ at each node. `inside` marks the body's triangles, and χ is 1 on its nodes on entry. A passive body
 * has no net charge or current. */
fembem_status force_weight(const pencil *p, const bool *inside, bool passive, double *chi, fembem_error *err);
/* ∫_Γ χ T_e n ds. T has the sign of the electric stress, times `sign`. */
fembem_status layer_force(const pencil *p, const double *chi, double sign, arena *pool, quadratic_form out[2],
                          fembem_error *err);
