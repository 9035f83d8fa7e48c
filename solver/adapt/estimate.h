/* The error of a stationary solution's energy, in three parts.
 *
 *   - In Ω: for the quadratic bubble b of each edge, residual(b)² / a(b, b).
 *   - In free space: the residual of the boundary integral equation.
 *   - On curves: what the sliver between each chord and its arc would add to the energy. */
#pragma once

#include "solver/adapt/cases.h"
#include "solver/post/forms/frame.h"

#define ROUNDING_ENERGY 1e-13 /* times k max u²: an energy below this counts as rounding */

typedef struct {
  double *triangles, *edges; /* the second for the marked edges */
} error_map;

double error_total(const fembem_mesh *mesh, const error_map *errors);

typedef struct {
  const load_case *load;
  const pencil *p;
  pencil_shift shift;
  frame at;              /* with its layers */
  const double *initial; /* the nodal values that the step began with, or NULL */
} solved_case;

/* The stiffness of α M + β L in a triangle, and that of free space. */
static inline double case_stiffness(const solved_case *c, int t) { return pencil_stiffness(c->p, c->shift, t); }
static inline double case_exterior(const solved_case *c) { return field_weight(c->p, c->shift) * c->p->a_e; }

/* Solves the case, and sets *error to the relative error of its field energy. The map gets the parts of that, with
 * those in weak regions weighted as the goal asks (regions.h). */
fembem_status estimate_case(model *m, const load_case *load, const adapt_goal *goal, error_map *errors, double *error,
                            fembem_error *err);

/* ---- Its parts, which add to the map ---- */

/* Also sets density[t] to the load per area that the equation leaves in each triangle: f − c ∂t u. */
fembem_status add_bubble_errors(const solved_case *c, double *density, error_map *errors, fembem_error *err);
fembem_status add_outline_errors(const solved_case *c, const double *density, double energy, error_map *errors,
                                 fembem_error *err);

/* Between a chord and its arc. */
double sliver_area(const fembem_mesh *mesh, const mesh_edge *e);
/* Whether the inside of its ellipse is. */
bool curve_is_on_left(const fembem_mesh *mesh, const mesh_edge *e);
/* The patches on the left and the right of a marked edge, −1 for none; false unless it is a curved border of one. */
bool patches_beside(const discrete_space *space, int e, int patch[2]);
/* The mean of ∂n u_e over an edge of Γ. */
double interface_flux(const solved_case *c, const free_piece *piece, int edge);
/* k ∂n u, as a flux or transfer condition gives it in the middle of one of its edges. */
fembem_status condition_flux(const solved_case *c, int boundary, int edge, double *flux, fembem_error *err);
/* A datum at the middle of an edge; 0 where an electrode is excited. */
fembem_status datum_on_edge(const solved_case *c, const datum *f, vec2 a, vec2 b, double *value, fembem_error *err);
