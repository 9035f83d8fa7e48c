/* libfembem: 2D fields in unbounded space, by coupled finite and boundary elements. It solves
 *
 *     c ∂t u − div(a ∇u) = f                    in the mesh
 *     Δu_e = 0                                  in the free space around it
 *     u = u_e + g,   a ∂n u = a_e ∂n u_e + h    where they meet, with n pointing out of the mesh
 *
 * Everything is counted from 0, and arrays are copied. A call that fails changes nothing, leaves *out NULL and fills
 * err, which may be NULL. Any number of threads may share what a call takes as const. */
#ifndef FEMBEM_H
#define FEMBEM_H

#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

#ifdef __GNUC__
#define FEMBEM_API __attribute__((visibility("default")))
#else
#define FEMBEM_API
#endif

/* The values of this and of every other enum never change. */
typedef enum {
  FEMBEM_OK = 0,
  FEMBEM_INVALID = 1,    /* the input cannot be right */
  FEMBEM_NO_MEMORY = 2,  /* an allocation failed */
  FEMBEM_CANCELLED = 3,  /* a callback asked to stop */
  FEMBEM_LIMIT = 4,      /* the input is larger than a limit allows */
  FEMBEM_NOT_FINITE = 5, /* data were NaN or infinite where they were needed */
  FEMBEM_NOT_UNIQUE = 6, /* the problem has no answer, or many */
  FEMBEM_FAILED = 7      /* the computation went wrong */
} fembem_status;

/* Filled by a call that fails. */
typedef struct {
  char message[512]; /* the cause, as a sentence */
  char place[256];   /* the input at fault, or empty */
} fembem_error;

typedef struct fembem_mesh fembem_mesh;
typedef struct fembem_problem fembem_problem;
typedef struct fembem_step fembem_step;
typedef struct fembem_result fembem_result;

/* The version of the library that is loaded, such as "1.0.0". */
FEMBEM_API const char *fembem_version(void);

/* ---- Mesh ---- */

/* nodes has x and y of each node, triangles three nodes each, and edges two. regions gives each triangle's region and
 * boundaries each edge's boundary, numbered without gaps; NULL puts all in number 0. List only the edges that are to
 * carry a condition. One that is no side of a triangle is a body in free space. Every node must be used. */
FEMBEM_API fembem_status fembem_mesh_create(int node_count, const double *nodes, int triangle_count,
                                            const int *triangles, const int *regions, int edge_count, const int *edges,
                                            const int *boundaries, fembem_mesh **out, fembem_error *err);
FEMBEM_API void fembem_mesh_free(fembem_mesh *mesh); /* NULL is fine. */

/* ---- Problem ---- */

/* A steady problem with the defaults named below. It borrows mesh, which must outlive it. */
FEMBEM_API fembem_status fembem_problem_create(const fembem_mesh *mesh, fembem_problem **out, fembem_error *err);
FEMBEM_API void fembem_problem_free(fembem_problem *problem); /* NULL is fine. */

/* Coefficients and data, with what they may depend on. They are 0 unless it says otherwise. */
typedef enum {
  /* `where` is a region. */
  FEMBEM_CAPACITY = 0,  /* c(x) ≥ 0; 1 */
  FEMBEM_DIFFUSION = 1, /* a(x) > 0; 1 */
  FEMBEM_SOURCE = 2,    /* f(x, t) */
  FEMBEM_INITIAL = 3,   /* u(x) at t = 0 */
  /* `where` is a boundary. Each needs a condition, and one of another kind replaces the one before. */
  FEMBEM_VALUE = 4,    /* u = v(x, t) */
  FEMBEM_FLUX = 5,     /* a ∂n u = q(x, t) */
  FEMBEM_TRANSFER = 6, /* k(x) ≥ 0 in a ∂n u = k (v − u) */
  FEMBEM_AMBIENT = 7,  /* v(x, t) in the same */
  FEMBEM_FLOATING = 8, /* one unknown value, with the total flux Q(t) */
  /* Free space: `where` is 0. */
  FEMBEM_JUMP = 9,       /* g(x, t) */
  FEMBEM_FLUX_JUMP = 10, /* h(x, t) */
  FEMBEM_APPLIED_X = 11, /* A(t) and B(t), for a field that is A x + B y far away */
  FEMBEM_APPLIED_Y = 12
} fembem_datum;

typedef struct {
  double x, y, t;
  double nx, ny; /* on an edge, the unit normal out of the mesh; otherwise 0 */
} fembem_point;

/* They may be called in any order, and from as many threads at once as the problem is allowed. */
typedef double fembem_function(const fembem_point *point, void *context);
typedef double fembem_amplitude(double t, void *context);

/* These two replace the datum. A context must stay valid for as long as the problem is solved. */
FEMBEM_API fembem_status fembem_problem_set_constant(fembem_problem *problem, fembem_datum what, int where,
                                                     double value, fembem_error *err);
FEMBEM_API fembem_status fembem_problem_set_function(fembem_problem *problem, fembem_datum what, int where,
                                                     fembem_function *function, void *context, fembem_error *err);
/* Adds shape(x) · amplitude(t) to a datum that may depend on time. Either may be NULL for 1. This is much faster than
 * a function of both, since the shape is integrated only once. */
FEMBEM_API fembem_status fembem_problem_add_term(fembem_problem *problem, fembem_datum what, int where,
                                                 fembem_function *shape, fembem_amplitude *amplitude, void *context,
                                                 fembem_error *err);

typedef enum {
  FEMBEM_OUTSIDE_AUTO = 0, /* free space, unless its whole border carries conditions; the default */
  FEMBEM_OUTSIDE_OPEN = 1, /* free space, whatever its border */
  FEMBEM_OUTSIDE_NONE = 2  /* no free space anywhere: an edge with no condition is insulated */
} fembem_outside;

typedef enum {
  FEMBEM_FAR_FIELD_LOG = 0,    /* u_e = A(t) log(|x| / R) + O(1 / |x|); the default */
  FEMBEM_FAR_FIELD_NEUTRAL = 1 /* no net flux, and u_e tends to an unknown constant */
} fembem_far_field;

/* diffusion is a_e (1 by default). radius is R; 0, the default, takes the larger of 1 and the mesh's diameter. */
FEMBEM_API fembem_status fembem_problem_set_exterior(fembem_problem *problem, fembem_outside outside, double diffusion,
                                                     fembem_far_field far_field, double radius, fembem_error *err);

/* times has steps + 1 entries that ascend from 0; NULL with 0 steps makes the problem steady again. */
FEMBEM_API fembem_status fembem_problem_set_times(fembem_problem *problem, int steps, const double *times,
                                                  fembem_error *err);
/* The ascending times at which any datum is not continuous, so that no rule integrates across them. */
FEMBEM_API fembem_status fembem_problem_set_jump_times(fembem_problem *problem, int count, const double *times,
                                                       fembem_error *err);
/* The points, as x and y each, whose series the result holds: in the mesh, in free space or inside an electrode. */
FEMBEM_API fembem_status fembem_problem_set_probes(fembem_problem *problem, int count, const double *points,
                                                   fembem_error *err);

typedef enum {
  FEMBEM_SCHEME = 0,          /* a fembem_scheme */
  FEMBEM_COUPLING = 1,        /* a fembem_coupling */
  FEMBEM_STEPPING = 2,        /* a fembem_stepping */
  FEMBEM_STEADY_START = 3,    /* 1 starts from the state that the data at t = 0 settle to, not from FEMBEM_INITIAL */
  FEMBEM_INTERFACE_SPLIT = 4, /* boundary elements for each edge that faces free space; 1 */
  FEMBEM_THREADS = 5          /* the most that one solve uses; 1 */
} fembem_option;

/* The first of each is the default. */
typedef enum {
  FEMBEM_WEIGHTED_EULER = 0,
  FEMBEM_EULER = 1,
  FEMBEM_CRANK_NICOLSON = 2,
  FEMBEM_SDIRK2 = 3
} fembem_scheme;
typedef enum { FEMBEM_COUPLING_AUTO = 0, FEMBEM_NON_SYMMETRIC = 1, FEMBEM_SYMMETRIC = 2 } fembem_coupling;
typedef enum { FEMBEM_STEPPING_AUTO = 0, FEMBEM_DIRECT = 1, FEMBEM_REDUCED = 2 } fembem_stepping;

FEMBEM_API fembem_status fembem_problem_set_option(fembem_problem *problem, fembem_option option, int value,
                                                   fembem_error *err);

/* ---- Solving ---- */

/* Both are called on the thread that called fembem_solve, and cancel the solve by returning false. An observer is lent
 * the field at each of the times, from t = 0 on. The fraction rises from 0 to 1. */
typedef bool fembem_observer(const fembem_step *step, void *context);
typedef bool fembem_progress(double fraction, void *context);

/* observer, progress and out may each be NULL. The first solve sets the process's OpenBLAS to one thread. */
FEMBEM_API fembem_status fembem_solve(const fembem_problem *problem, fembem_observer *observer,
                                      fembem_progress *progress, void *context, fembem_result **out, fembem_error *err);

/* A step is for the observer's thread alone, until the observer returns. For NULL these give −1, NaN and NULL. */
FEMBEM_API int fembem_step_index(const fembem_step *step);
FEMBEM_API double fembem_step_time(const fembem_step *step);
FEMBEM_API const double *fembem_step_values(const fembem_step *step); /* u at each node */
/* u at any points, and ∇u (two numbers each) unless gradients is NULL. It is NaN in a space that is closed off. */
FEMBEM_API fembem_status fembem_step_sample(const fembem_step *step, int count, const double *points, double *values,
                                            double *gradients, fembem_error *err);

/* ---- Result ---- */

typedef enum {
  FEMBEM_PROBE_VALUE = 0,      /* `which` is a probe: u */
  FEMBEM_PROBE_GRADIENT = 1,   /* ∇u, as two numbers for each time */
  FEMBEM_BOUNDARY_FLUX = 2,    /* `which` is a boundary: ∫ a ∂n u ds, positive where it feeds the field */
  FEMBEM_BOUNDARY_MEAN = 3,    /* of u along it: a floating boundary's value */
  FEMBEM_EXTERIOR_FLUX = 4,    /* `which` is 0: ∫ a_e ∂n u_e ds over the border of free space */
  FEMBEM_EXTERIOR_INFINITY = 5 /* the constant that a neutral far field tends to */
} fembem_series;

/* *out gets an array that the result owns, with an entry for each of the steps + 1 times. An entry that the scheme
 * does not define, such as a flux at t = 0, is NaN. */
FEMBEM_API fembem_status fembem_result_series(const fembem_result *result, fembem_series what, int which,
                                              const double **out, fembem_error *err);
/* A sentence that the user should read before trusting the numbers, or NULL after the last. */
FEMBEM_API const char *fembem_result_warning(const fembem_result *result, int index);
FEMBEM_API void fembem_result_free(fembem_result *result); /* NULL is fine. */

#ifdef __cplusplus
}
#endif

#endif
