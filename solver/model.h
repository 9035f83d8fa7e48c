/* The solver's front: a problem is discretised once, perhaps adapted, and solved for what a request asks. */
#pragma once

#include "solver/coupling/interface.h"
#include "solver/problem/narrow.h"
#include "solver/problem/problem.h"

typedef struct model model;

/* What is known of a problem before any matrix is made. */
typedef struct {
  coupling_kind coupling; /* never auto */
  bool coupling_proven;   /* false for a non-symmetric one with a ≤ a_e/4 somewhere next to Γ */
  bool open;              /* the outside is free space */
  bool constant_is_free;  /* neutral, and only u_∞ = 0 fixes the constant */
  /* Two electrodes that meet at different values, so that their fluxes and the energy have no bound; or −1. */
  int value_jump[2];
  int stiff_transfer; /* a boundary whose transfer is so large that rounding spoils its flux, or −1 */
  double radius;      /* R as used */
  double bytes;       /* an estimate of the solve's peak memory */
} model_facts;

/* Checks the problem, finds free space and decides uniqueness, all in about linear time. It copies the struct and
 * borrows what that points to, and control. */
fembem_status model_create(const field_problem *problem, const run_control *control, model **out, fembem_error *err);
void model_free(model *m); /* NULL is fine. */

/* These three change with model_adapt. */
const fembem_mesh *model_mesh(const model *m);
const interface *model_interface(const model *m);
const model_facts *model_describe(const model *m);

/* The peak memory of a solve of this size, for refusing a job before its mesh is made. */
double model_bytes(double nodes, double interface_elements, bool transient);

/* ---- Capacitance ---- */

/* Relaxation alone: the electrodes whose Maxwell matrix is wanted. */
typedef struct {
  int count;
  const int *boundaries;
  double vacuum; /* if not 0, also the matrix with this c everywhere, free space included */
} conductor_set;

/* Entry i · count + j is the charge on i with j at 1 and the others at 0. in_vacuum may be NULL. */
fembem_status model_capacitance(model *m, const conductor_set *conductors, double *maxwell, double *in_vacuum,
                                fembem_error *err);

/* ---- Adaptivity ---- */

enum { ADAPT_MOST_LEVELS = 48 };

typedef struct {
  double tolerance;         /* of the field energy, relative */
  double region_tolerance;  /* if not 0, about that of each patch's own energy, however small that is */
  conductor_set conductors; /* each one's excitation is held to the tolerance too */
  bool forces;              /* they will be asked for */
  int probe_count;
  const vec2 *probes;            /* where the field beside an electrode is asked for */
  int most_nodes, most_elements; /* where to stop short, if before the control's limits; 0 for no such bound */
} adapt_goal;

typedef enum { ADAPT_REACHED, ADAPT_NODE_LIMIT, ADAPT_ELEMENT_LIMIT, ADAPT_STALLED } adapt_outcome;

typedef struct {
  adapt_outcome outcome;
  int level_count; /* the last level is the model's mesh */
  struct {
    int nodes, interface_elements;
    double relative_error;
  } levels[ADAPT_MOST_LEVELS];
} adapt_report;

/* Solves, estimates, marks and refines, and replaces *m by the model on the last mesh, which it owns. Patches and
 * labels stay as they are. A transient problem adapts to the stationary problems of its first step and its end. */
fembem_status model_adapt(model **m, const adapt_goal *goal, adapt_report *report, fembem_error *err);

/* ---- Series ---- */

/* k is the field coefficient. A vector quantity is marked ². An entry that is not defined is NaN. */
typedef enum {
  POINT_VALUE,        /* u: in Ω, in free space, or inside an electrode */
  POINT_GRADIENT,     /* ² ∇u; in Ω recovered from the triangles around it in its own patch */
  BOUNDARY_FLUX,      /* ∫ k ∂n u ds: a charge, in relaxation */
  BOUNDARY_VALUE,     /* the mean of u along it */
  BOUNDARY_CURRENT,   /* relaxation: conduction and displacement */
  BOUNDARY_FORCE,     /* ² relaxation: on the electrode */
  BOUNDARY_PEAK,      /* the largest |∇u| on the electrode */
  REGION_MEAN,        /* of u */
  REGION_ENERGY,      /* ½ ∫ k |∇u|² */
  REGION_LOSS,        /* ∫ a |∇u|² in relaxation, and ∫ J² / c in the parabolic equation */
  REGION_CURRENT,     /* parabolic: ∫ J */
  REGION_VOLTAGE,     /* parabolic: U, or what it would be across a coil of that shape */
  REGION_FORCE,       /* ² parabolic, magnetisation included; NaN where two patches with a ≠ a_e touch */
  EXTERIOR_FLUX,      /* ∫ a_e ∂n u_e ds over Γ */
  EXTERIOR_FLUX_SIZE, /* about ∫ |a_e ∂n u_e| ds over the outside's border: the scale for "no net flux" */
  EXTERIOR_INFINITY,  /* u_∞ */
  EXTERIOR_ENERGY     /* ½ a_e ∫ |∇u_e|², which means something without net flux and applied field */
} quantity;

typedef struct {
  quantity what;
  vec2 point;      /* POINT_… */
  int boundary;    /* BOUNDARY_… */
  int patch_count; /* REGION_…; for POINT_…, the patches to prefer on a border (none: the latest) */
  const int *patches;
  double *values; /* out: one number (² two, x then y) for each of the steps + 1 times */
} series_request;

/* ---- Snapshots ---- */

/* The field at one time. It is lent to a callback. */
typedef struct {
  int index;
  double time;
  const double *u;               /* at each node */
  const vec2 *gradient;          /* in each triangle */
  const double *current_density; /* parabolic with circuits: J in each triangle, or NULL */
  const double *phi;             /* ∂n u_e on each boundary element, an applied field included */
  const struct snapshot_source *source;
} snapshot;

typedef enum { IN_MESH, IN_FREE_SPACE, IN_ELECTRODE, IN_NOTHING /* closed off otherwise: NaN */ } point_home;

/* u at any points. gradient and home (a point_home each) may be NULL. */
fembem_status snapshot_sample(const snapshot *shot, int count, const vec2 *points, double *u, vec2 *gradient,
                              unsigned char *home, fembem_error *err);

typedef struct {
  double size; /* of ∇u */
  vec2 point;
  bool on_corner; /* of an electrode or between materials, where the true field has no bound */
  bool on_border; /* and, for an electrode, different materials meet there, so that its force may have none either */
} field_peak;

fembem_status snapshot_peak(const snapshot *shot, int patch_count, const int *patches, field_peak *out,
                            fembem_error *err);
/* The same along an electrode, on the side of Ω and of free space. */
fembem_status snapshot_electrode_peak(const snapshot *shot, int boundary, field_peak *out, fembem_error *err);

/* ---- Solving ---- */

/* A step with nodal values, between which u is linear, and its constant φ. A steady problem is one step with
 * t0 = t1 = 0 and u0 = u1. */
typedef struct {
  int index; /* from 1; 0 for a steady problem */
  double t0, t1;
  const double *u0, *u1, *phi;
} full_step;

/* A callback's failure ends the solve with its status and message. */
typedef struct {
  int series_count, snapshot_count;
  const series_request *series;
  const double *snapshot_times; /* in any order, linear between steps; the callback gets them by time */
  fembem_status (*on_snapshot)(void *context, const snapshot *shot, fembem_error *err);
  fembem_status (*on_step)(void *context, const full_step *step, fembem_error *err); /* NULL is faster */
  void *context;
} solve_request;

typedef struct {
  stepping_kind stepping; /* never auto; direct also where `reduced` was asked for and could not be trusted */
  bool data_jump;      /* the data jump inside the time span, or (second-order schemes) do not fit the initial state */
  narrow_feature load; /* the worst of a source, flux, jump or initial value, whose rules follow it */
  narrow_feature sampled; /* and of a coefficient or an electrode's value, which are read at fixed points */
} solve_report;

fembem_status model_solve(model *m, const solve_request *request, solve_report *report, fembem_error *err);
