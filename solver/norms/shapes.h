/* Functions sₖ on Ω, projected once, so that the error of any Σ θₖ sₖ against a P1 function needs no quadrature.
 * With qₖ = sₖ − P sₖ and e = Σ θₖ P sₖ − u_h,
 *
 *     ‖u − u_h‖²    = ‖Σ θₖ qₖ‖² + eᵀM e
 *     ‖∇(u − u_h)‖² = ‖Σ θₖ ∇qₖ‖² + 2 Σ θₖ (∇qₖ, ∇e) + eᵀA e,
 *
 * in which every part is as small as the errors are. */
#pragma once

#include "solver/fem/graded_rule.h"
#include "solver/norms/amplitudes.h"
#include "solver/norms/hat_space.h"
#include "solver/norms/known.h"

/* Ω, with a rule for the triangles of each formula. */
typedef struct {
  const fembem_mesh *mesh;
  const run_control *control;
  hat_space space;
  int formula_count;
  graded_rule *rules;
} norm_domain;

typedef struct {
  int count;
  const known_shape *shapes[MOST_TERMS]; /* each has an entry for every formula */
  double *load[MOST_TERMS];              /* (sₖ, vᵢ) */
  double *projection[MOST_TERMS];        /* P sₖ */
  double *coupling[MOST_TERMS];          /* (∇qₖ, ∇vᵢ) */
  term_matrix l2, h1;                    /* (qₖ, qₗ) and (∇qₖ, ∇qₗ) */
  double *e, *Me, *Ae;                   /* work space */
  double (*residual)[3][BATCH_POINTS];   /* and more: qₖ and its gradient on a batch */
} shape_set;

/* Room for `count` shapes, which the caller then names. False without memory. */
bool shape_set_allocate(shape_set *set, int count, int node_count, arena *pool);
/* Projects them as they are at time t. */
fembem_status shape_set_project(shape_set *set, norm_domain *domain, double t, fembem_error *err);

/* The squares of u_l2, u_h1_semi and their projected forms, in the order of norm_kind. */
enum { SPACE_NORMS = 4 };

/* Adds `weight` times those of Σ θₖ sₖ − (w0 u0 + w1 u1). */
void shape_set_add_errors(shape_set *set, const hat_space *space, const double *theta, double w0, const double *u0,
                          double w1, const double *u1, double weight, double squares[SPACE_NORMS]);
/* The shapes' own Gram matrices in those four norms. */
void shape_set_grams(shape_set *set, const hat_space *space, term_matrix grams[SPACE_NORMS]);
