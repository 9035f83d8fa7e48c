/* A problem, as plain borrowed data in SI units. Every physics is one of two equations in Ω,
 *
 *     parabolic:    c ∂t u − div(a ∇u) = f
 *     relaxation:   ∂t (−div(c ∇u) − f) − div(a ∇u) = 0      (c is a permittivity, a a conductivity, f a charge)
 *
 * with Δu_e = 0 in free space, and u = u_e + g, k ∂n u = a_e ∂n u_e + h on Γ. The "field coefficient" k is a in the
 * first and c in the second. A `place` is the caller's name for a piece of input, which errors hand back. */
#pragma once

#include "solver/mesh/mesh.h"
#include "solver/problem/datum.h"

typedef enum { EQUATION_PARABOLIC, EQUATION_RELAXATION } equation_kind;

/* One for each patch of the mesh. */
typedef struct {
  space_function capacity;  /* c ≥ 0; c > 0 for relaxation */
  space_function diffusion; /* a > 0; a ≥ 0 for relaxation */
  datum source;             /* f */
  space_function initial;   /* parabolic alone */
  int circuit;              /* the circuit that it belongs to, or −1 */
  const char *name, *place;
} problem_region;

/* Patches that are driven together, in the parabolic equation with c as their conductivity. U is a voltage per length
 * and I the total current. */
typedef enum {
  CIRCUIT_SOLID_CURRENT, /* J = c (U − ∂t u), with the one U that gives ∫ J = drive */
  CIRCUIT_SOLID_VOLTAGE, /* the same with U = drive */
  CIRCUIT_ISOLATED,      /* the same with ∫ J = 0 in each connected part */
  CIRCUIT_COIL_CURRENT,  /* no eddies, and J = drive / area */
  CIRCUIT_COIL_VOLTAGE,  /* no eddies, and the uniform J for which drive = I / ∫ c + ∂t mean(u) */
  CIRCUIT_COIL_DENSITY   /* no eddies, and J is the patches' source */
} circuit_kind;

typedef struct {
  circuit_kind kind;
  datum drive; /* of time alone */
} problem_circuit;

typedef enum {
  CONDITION_VALUE,    /* u = data */
  CONDITION_FLUX,     /* k ∂n u = data */
  CONDITION_TRANSFER, /* a ∂n u = transfer (data − u) */
  CONDITION_FLOATING  /* one unknown value, with the total flux `data`, of time alone */
} condition_kind;

typedef struct {
  condition_kind kind;
  datum data;
  space_function transfer;
  const char *name, *place;
} problem_boundary;

typedef enum { FAR_FIELD_LOG, FAR_FIELD_NEUTRAL } far_field_kind;

typedef enum {
  OUTSIDE_BY_BORDER, /* the outside is closed off where its border says so */
  OUTSIDE_OPEN,      /* the outside is free space whatever its border */
  OUTSIDE_NONE       /* no free space anywhere: an edge with no condition is insulated */
} outside_kind;

typedef struct {
  outside_kind outside;
  far_field_kind far_field;
  double coefficient; /* a_e */
  double radius;      /* R; 0 takes the larger of 1 and the diameter of all bodies */
  datum jump, flux_jump;
  datum applied[2]; /* of time alone: far away, u tends to applied[0] x + applied[1] y */
  const char *radius_place, *far_field_place;
} problem_exterior;

typedef enum { SCHEME_WEIGHTED_EULER, SCHEME_EULER, SCHEME_CRANK_NICOLSON, SCHEME_SDIRK2 } scheme_kind;
typedef enum { COUPLING_AUTO, COUPLING_NON_SYMMETRIC, COUPLING_SYMMETRIC } coupling_kind;
typedef enum { STEPPING_AUTO, STEPPING_DIRECT, STEPPING_REDUCED } stepping_kind;

typedef struct {
  int steps;           /* 0 for a steady problem, which takes its data at t = 0 */
  const double *times; /* steps + 1 of them, ascending from 0 */
  scheme_kind scheme;
  /* Start from (or, with no steps, solve for) the state that the data at t = 0 settle to. Otherwise relaxation starts
   * from (or solves for) the capacitive state −div(c ∇u) = f. A steady parabolic problem is always settled. */
  bool settled;
  bool from_rest; /* parabolic: the data are switched on just after t = 0, so that free space has no field at 0 */
} problem_time;

enum { MOST_TYPICAL_TIMES = 4 };

/* A few times of the run that follow no period, and how many. */
static inline int typical_times(const problem_time *time, double times[MOST_TYPICAL_TIMES]) {
  static const double shares[MOST_TYPICAL_TIMES] = {0.13, 0.47, 0.71, 1};
  for (int k = 0; k < MOST_TYPICAL_TIMES; k++) times[k] = time->steps ? shares[k] * time->times[time->steps] : 0;
  return time->steps ? MOST_TYPICAL_TIMES : 1;
}

typedef struct {
  equation_kind equation;
  const fembem_mesh *mesh;
  const problem_region *regions; /* mesh->patch_count of them */
  int boundary_count, circuit_count;
  const problem_boundary *boundaries;
  const int *boundary_of_label; /* for each label of the mesh: a boundary, or −1 */
  const problem_circuit *circuits;
  problem_exterior exterior;
  problem_time time;
  coupling_kind coupling; /* auto: non-symmetric where a > a_e/4 next to Γ in the parabolic equation */
  stepping_kind stepping;
  int interface_split; /* boundary elements for each edge of Γ; 0 counts as 1 */
  bool refuse_shorts;  /* electrodes that touch at different values are an error, not a jump in the data */
} field_problem;

/* The condition on a marked edge, or −1; also for the edge −1. */
static inline int boundary_on(const field_problem *problem, int marked) {
  const int label = marked >= 0 ? problem->mesh->edges[marked].label : -1;
  return label >= 0 && problem->boundary_of_label ? problem->boundary_of_label[label] : -1;
}

static inline bool is_electrode(const field_problem *problem, int boundary) {
  if (boundary < 0) return false;
  return problem->boundaries[boundary].kind == CONDITION_VALUE ||
         problem->boundaries[boundary].kind == CONDITION_FLOATING;
}

/* The circuit of triangle t, or −1. */
static inline int circuit_of(const field_problem *problem, int t) {
  return problem->circuit_count ? problem->regions[problem->mesh->patch[t]].circuit : -1;
}

static inline bool is_coil(circuit_kind kind) { return kind >= CIRCUIT_COIL_CURRENT; }

/* Whether c ∂t u is a term of the equation in triangle t. */
static inline bool has_mass(const field_problem *problem, int t) {
  const int circuit = circuit_of(problem, t);
  return problem->equation == EQUATION_PARABOLIC && (circuit < 0 || !is_coil(problem->circuits[circuit].kind));
}

/* Whether an electrode is at one value all over. */
static inline bool has_one_value(const problem_boundary *b) {
  bool constant = !b->data.general.at;
  for (int k = 0; k < b->data.term_count; k++) constant &= !b->data.terms[k].shape.at;
  return constant || b->kind == CONDITION_FLOATING;
}
