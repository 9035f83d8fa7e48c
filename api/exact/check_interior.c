/* The derived source takes care of the equation inside each triangle. What is left to go wrong is across their sides:
 * a jump of u or of a ∂n u between regions, or inside a formula that switches; and a jump of u in time. */
#include <float.h>
#include <string.h>

#include "api/exact/solution.h"
#include "solver/mesh/topology.h"
#include "solver/norms/sampling.h"

enum { VALUE, FLUX, QUANTITIES, SPOTS = 3 };

/* Smaller jumps, against the largest value seen, are rounding. */
static const double NOTICED = 1e-6;

typedef struct {
  space_function of[QUANTITIES];
  const expr *flux;
} patch_trace;

typedef struct {
  double largest, jump;
  int side;
} worst_jump;

/* A quantity at three spots along a side, just inside its triangle (`inward` 1) or its neighbour (−1). */
static void sample(const space_function *f, vec2 a, vec2 b, double inward, double t, double *values) {
  const vec2 n = right_normal(a, b);
  const double gap = 1e-10 * distance(a, b) + 4 * DBL_EPSILON * norm(a);
  double x[SPOTS], y[SPOTS];
  for (int i = 0; i < SPOTS; i++) {
    const vec2 p = sub(between(a, b, 0.1 + 0.4 * i), scaled(inward * gap, n));
    x[i] = p.x;
    y[i] = p.y;
  }
  space_function_values(f, &(point_batch){SPOTS, x, y, (double[]){n.x, n.x, n.x}, (double[]){n.y, n.y, n.y}}, t,
                        values);
}

/* A straight side lies a little off a curved border. The jump that this causes varies along the side as much as it is
 * large, so only what exceeds its variation counts. */
static void measure(const space_function *inside, const space_function *beyond, const fembem_mesh *mesh, int side,
                    double t, worst_jump *worst) {
  const vec2 a = mesh->nodes[side_from(mesh, side)], b = mesh->nodes[side_to(mesh, side)];
  double own[SPOTS], other[SPOTS], J[SPOTS];
  sample(inside, a, b, 1, t, own);
  sample(beyond, a, b, -1, t, other);
  for (int i = 0; i < SPOTS; i++) J[i] = own[i] - other[i];
  const double jump = fabs(J[1]) - fabs(J[0] - J[2]) - 2 * fabs(J[0] - 2 * J[1] + J[2]);
  if (!(jump > worst->jump)) return;
  worst->jump = jump;
  worst->side = side;
}

/* The size of u and of a ∇u, from a sample of the triangles. */
static void measure_sizes(const exact_solution *exact, const patch_trace *traces, double t, worst_jump *worst) {
  const fembem_mesh *mesh = exact->mesh;
  double values[SPOTS];
  for (int side = 0; side < 3 * mesh->triangle_count; side += 1 + 3 * (mesh->triangle_count / 1000))
    for (int q = 0; q < QUANTITIES; q++) {
      sample(&traces[mesh->patch[side / 3]].of[q], mesh->nodes[side_from(mesh, side)], mesh->nodes[side_to(mesh, side)],
             1, t, values);
      worst[q].largest = fmax(worst[q].largest, fabs(values[1]));
    }
}

static void measure_sides(const exact_solution *exact, const mesh_topology *topology, const patch_trace *traces,
                          double t, worst_jump *worst) {
  const fembem_mesh *mesh = exact->mesh;
  for (int side = 0; side < 3 * mesh->triangle_count; side++) {
    if (topology->opposite[side] < side) continue;
    const int p = mesh->patch[side / 3], q = mesh->patch[topology->opposite[side] / 3];
    const bool alike = traces[p].flux == traces[q].flux && exact->u[p]->formula == exact->u[q]->formula;
    if (alike && expr_is_smooth(traces[p].flux) && expr_is_smooth(exact->u[p]->formula)) continue;
    measure(&traces[p].of[VALUE], &traces[q].of[VALUE], mesh, side, t, &worst[VALUE]);
    if (boundary_on(&exact->setup->problem, topology->marked[side]) < 0)
      measure(&traces[p].of[FLUX], &traces[q].of[FLUX], mesh, side, t, &worst[FLUX]);
  }
}

static void warn_of_jump(const exact_solution *exact, const mesh_topology *topology, const char *what, int side,
                         job_result *result) {
  const fembem_mesh *mesh = exact->mesh;
  const char *own = exact->setup->regions[mesh->patch[side / 3]].name;
  const char *other = exact->setup->regions[mesh->patch[topology->opposite[side] / 3]].name;
  const vec2 p =
      scaled(1 / exact->job->unit, between(mesh->nodes[side_from(mesh, side)], mesh->nodes[side_to(mesh, side)], 0.5));
  if (strcmp(own, other) == 0)
    result_warn(result, "The exact interior cannot be the solution: its %s jumps inside \"%s\", at (%.6g, %.6g).", what,
                own, p.x, p.y);
  else
    result_warn(result,
                "The exact interior cannot be the solution: its %s jumps between \"%s\" and \"%s\", at (%.6g, %.6g).",
                what, own, other, p.x, p.y);
}

static fembem_status check_time(const exact_solution *exact, int patch, job_result *result, fembem_error *err) {
  datum u;
  if (expr_is(exact->setup->region_of_patch[patch]->capacity.formula, 0)) return FEMBEM_OK;
  TRY(expr_datum(exact->scope, exact->u[patch]->formula, 1, exact->end, NULL, &u, err));
  if (u.jump_count > 0 && u.jumps[0] < exact->end)
    result_warn(result,
                "The exact interior cannot be the solution: it jumps at t = %.6g, which no source can do where there "
                "is capacity.",
                u.jumps[0]);
  return FEMBEM_OK;
}

fembem_status check_interior(const exact_solution *exact, job_result *result, fembem_error *err) {
  expr_scope *s = exact->scope;
  SCRATCH(scratch);
  patch_trace *traces = ARRAY(&scratch, patch_trace, exact->mesh->patch_count);
  if (!traces) return fail_no_memory(err);
  for (int p = 0; p < exact->mesh->patch_count; p++) {
    const expr *u = exact->u[p]->formula;
    traces[p].flux = expr_multiply(s, exact->setup->region_of_patch[p]->diffusion.formula, normal_derivative(s, u));
    TRY(expr_function(s, u, 1, NULL, &traces[p].of[VALUE], err));
    TRY(expr_function(s, traces[p].flux, 1, NULL, &traces[p].of[FLUX], err));
    TRY(check_time(exact, p, result, err));
  }
  mesh_topology topology;
  TRY(mesh_topology_create(exact->mesh, &scratch, &topology, err));
  worst_jump worst[QUANTITIES] = {0};
  for (int k = 0; k < (exact->end > 0 ? FITTING_TIMES : 1); k++) {
    measure_sizes(exact, traces, fitting_time(k, exact->end), worst);
    measure_sides(exact, &topology, traces, fitting_time(k, exact->end), worst);
  }
  for (int q = 0; q < QUANTITIES; q++)
    if (worst[q].jump > NOTICED * worst[q].largest)
      warn_of_jump(exact, &topology, q == VALUE ? "value" : "flux a ∂n u", worst[q].side, result);
  return FEMBEM_OK;
}
