/* The operators of d/dt (M z − q) + L z = b:
 *
 *     parabolic:    M = mass(c)                  L = stiffness(a) + transfer + a_e S
 *     relaxation:   M = stiffness(c) + a_e S     L = stiffness(a)
 *
 * S acts on the trace less the jump g. The sparse parts are stored; S stays with the exterior. */
#pragma once

#include "solver/coupling/exterior.h"
#include "solver/linalg/factor.h"
#include "solver/system/forcing.h"

/* The combination α M + β L. */
typedef struct {
  double alpha, beta;
} pencil_shift;

typedef enum {
  PENCIL_TRANSIENT,
  PENCIL_SETTLED,    /* the state that constant data lead to */
  PENCIL_CAPACITIVE, /* M z = q, in relaxation */
  PENCIL_VACUUM,     /* the same with one c everywhere */
  PENCIL_KIND_COUNT
} pencil_kind;

typedef struct {
  arena memory;
  const discrete_space *space;
  exterior *free_space;
  pencil_kind kind;
  pencil_shift shift; /* the one that it will mostly be solved with */
  data_layout layout;
  materials material;
  double a_e;
  /* The space's anchors and more: where the field is nearly constant, as in copper beside an insulator, a node's
   * unknown is its small difference from an anchor's value. NULL if no node has one. */
  int *anchor;
  sparse_pattern pattern;
  double *M, *L;
  bool gauged, *adrift; /* see space_check_uniqueness */
  double *rhs, *trace, *traction;
} pencil;

/* `vacuum` is the c of PENCIL_VACUUM. It borrows space and free_space. */
fembem_status pencil_create(const discrete_space *space, exterior *free_space, pencil_kind kind, double vacuum,
                            pencil **out, fembem_error *err);
void pencil_free(pencil *p); /* NULL is fine. */

/* The factor of a_e S, and of the load, in α M + β L. */
static inline double field_weight(const pencil *p, pencil_shift shift) {
  return p->space->problem.equation == EQUATION_RELAXATION ? shift.alpha : shift.beta;
}

/* The factor of a triangle's stiffness matrix in α M + β L. */
static inline double pencil_stiffness(const pencil *p, pencil_shift shift, int t) {
  const bool relaxation = p->space->problem.equation == EQUATION_RELAXATION;
  return shift.beta * p->material.diffusion[t] + (relaxation ? shift.alpha * p->material.capacity[t] : 0);
}

/* ---- Between unknowns and nodal values ---- */

/* The most unknowns in a node's value; and in a triangle's, with its scalar. */
enum { DEEPEST_CHAIN = 8, MOST_TRIANGLE_UNKNOWNS = 3 * DEEPEST_CHAIN + 1 };

static inline int anchor_of(const pencil *p, int i) {
  return p->anchor && i < p->space->mesh->node_count ? p->anchor[i] : -1;
}

static inline double node_value(const pencil *p, const double *z, int node) {
  double u = z[node];
  for (int i = anchor_of(p, node); i >= 0; i = p->anchor[i]) u += z[i];
  return u;
}

/* The transpose: adds a node's load to the unknowns that its value is made of. */
static inline void node_add(const pencil *p, int node, double load, double *y) {
  for (int i = node; i >= 0; i = anchor_of(p, i)) y[i] += load;
}

/* The unknowns that a triangle's values are made of, each with the corners that it counts in, as bits. */
typedef struct {
  int count;
  int index[MOST_TRIANGLE_UNKNOWNS];
  unsigned char corners[MOST_TRIANGLE_UNKNOWNS];
} triangle_unknowns;
enum { ALL_CORNERS = 7 };

void pencil_triangle_unknowns(const pencil *p, int t, triangle_unknowns *out);
/* The corners' values less what they share exactly: all that a gradient needs, with no digits lost. */
void pencil_triangle_variation(const pencil *p, const double *z, int t, double u[3]);

void pencil_to_nodal(const pencil *p, const double *z, double *u);
/* Leaves the scalars as they are. */
void pencil_from_nodal(const pencil *p, const double *u, double *z);
/* w = u − g on the nodes of Γ. z or d may be NULL, for zero. */
void pencil_trace(const pencil *p, const double *z, const double *d, double *w);

/* ---- Products ---- */

/* y = M z − q. d may be NULL. */
void pencil_apply_mass(pencil *p, const double *z, const double *d, double *y);
/* M z and L z, with no data. */
void pencil_apply_both(pencil *p, const double *z, double *Mz, double *Lz);
/* y += weight (a_e S (u − g) − load). z or d may be NULL. */
void pencil_add_field_terms(pencil *p, double weight, const double *z, const double *d, double *y);

/* ---- Solves ---- */

typedef struct {
  factor *factored; /* NULL if there is none yet */
  pencil_shift shift;
  bool checked;
} pencil_factor;

/* Factorises α M + β L, unless f holds that already. bytes_held are the run's, for control->reserve. */
fembem_status pencil_factorise(pencil *p, pencil_shift shift, double bytes_held, pencil_factor *f, fembem_error *err);
void pencil_factor_release(pencil_factor *f);

/* α (M z − q − y) + β (L z − b) = 0 on the free unknowns, with the others from d. y or d may be NULL, for zero.
 * The first solve with a factor is checked by its residual. */
fembem_status pencil_solve(pencil *p, pencil_factor *f, const double *y, const double *d, double *z, fembem_error *err);

/* The rates of a settled state: zero, but for each Φ, which grows at I / ∫ c. */
void pencil_settled_rate(const pencil *p, const double *d, double *rate);

/* ---- The steps of pencil_create ---- */

fembem_status pencil_choose_anchors(pencil *p, fembem_error *err);
fembem_status pencil_assemble(pencil *p, fembem_error *err);
