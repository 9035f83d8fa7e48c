#include "solver/model/start.h"

#include "solver/base/vectors.h"
#include "solver/fem/projection.h"
#include "solver/mesh/patches.h"

static fembem_status add_initial_loads(model *m, int patch, double *loads, fembem_error *err) {
  const discrete_space *space = &m->space;
  const problem_region *region = &space->problem.regions[patch];
  SCRATCH(scratch);
  triangle_set set;
  TRY(triangles_of_patches(space->mesh, 1, &patch, &scratch, &set, err));
  if (set.count == 0) return FEMBEM_OK;
  const load_domain domain = {
      .mesh = space->mesh, .count = set.count, .triangles = set.triangles, .place = region->place};
  load_rule *rule = NULL;
  TRY(load_rule_create(&domain, &region->initial, 1, &(double){0}, space->control, &scratch, &rule, err));
  m->data->doubt = worse_feature(m->data->doubt, load_rule_doubt(rule));
  return load_rule_add(rule, 0, 1, space->control, loads, NULL, err);
}

/* A floating electrode's nodes are one. */
static fembem_status project_initial_loads(const discrete_space *space, double *u, fembem_error *err) {
  const fembem_mesh *mesh = space->mesh;
  const int *tie = space->unknowns.anchor;
  SCRATCH(scratch);
  int *corners = ARRAY(&scratch, int, 3 * (size_t)mesh->triangle_count);
  double *areas = ARRAY(&scratch, double, mesh->triangle_count);
  if (scratch.failed) return fail_no_memory(err);
  for (int t = 0; t < mesh->triangle_count; t++) {
    areas[t] = triangle_area(mesh, t);
    for (int k = 0; k < 3; k++) {
      const int node = mesh->triangles[t][k];
      corners[3 * t + k] = tie && tie[node] >= 0 ? tie[node] : node;
    }
  }
  for (int i = 0; tie && i < mesh->node_count; i++)
    if (tie[i] >= 0) {
      u[tie[i]] += u[i];
      u[i] = 0;
    }
  TRY(project_loads(&(cell_list){.node_count = mesh->node_count,
                                 .count = mesh->triangle_count,
                                 .corners = 3,
                                 .nodes = corners,
                                 .measure = areas},
                    u, err));
  for (int i = 0; tie && i < mesh->node_count; i++)
    if (tie[i] >= 0) u[i] = u[tie[i]];
  return FEMBEM_OK;
}

fembem_status model_initial_value(model *m, double *u, fembem_error *err) {
  const fembem_mesh *mesh = m->space.mesh;
  vector_zero(mesh->node_count, u);
  for (int p = 0; p < mesh->patch_count; p++)
    if (!function_is_zero(&m->space.problem.regions[p].initial)) TRY(add_initial_loads(m, p, u, err));
  return vector_largest(mesh->node_count, u) == 0 ? FEMBEM_OK : project_initial_loads(&m->space, u, err);
}

static fembem_status start_from_initial_value(model *m, start_state *out, fembem_error *err) {
  SCRATCH(scratch);
  double *u = ARRAY(&scratch, double, m->space.mesh->node_count);
  if (!u) return fail_no_memory(err);
  TRY(model_initial_value(m, u, err));
  pencil_from_nodal(m->pencils[PENCIL_TRANSIENT], u, out->at.z);
  forcing_set_start(m->data, u);
  out->request = (data_request){READ_START, 0, m->space.problem.time.times[1]};
  return forcing_read(m->data, out->request, out->at.d, err);
}

/* A transient run takes its start over from another pencil, whose anchors may differ. */
static fembem_status start_from_equilibrium(model *m, pencil_kind kind, start_state *out, fembem_error *err) {
  const pencil_kind main_kind = model_main_kind(m);
  out->request = (data_request){READ_POINT, 0, 0};
  TRY(forcing_read(m->data, out->request, out->at.d, err));
  if (kind != main_kind && vector_largest(m->data->layout.size, out->at.d) == 0) return FEMBEM_OK;
  TRY(model_prepare(m, kind, err));
  TRY(model_solve_shifted(m, kind, m->pencils[kind]->shift, NULL, out->at.d, out->at.z, err));
  if (kind == PENCIL_SETTLED) pencil_settled_rate(m->pencils[kind], out->at.d, out->rate);
  if (kind == main_kind) return FEMBEM_OK;

  SCRATCH(scratch);
  double *u = ARRAY(&scratch, double, m->space.mesh->node_count);
  if (!u) return fail_no_memory(err);
  pencil_to_nodal(m->pencils[kind], out->at.z, u);
  pencil_from_nodal(m->pencils[main_kind], u, out->at.z);
  model_release(m, kind);
  return FEMBEM_OK;
}

fembem_status model_start(model *m, arena *pool, start_state *out, fembem_error *err) {
  const field_problem *problem = &m->space.problem;
  const bool settled = problem->time.settled || model_main_kind(m) == PENCIL_SETTLED;
  const int size = m->space.unknowns.size;
  *out = (start_state){.at = {ARRAY(pool, double, size), ARRAY(pool, double, m->data->layout.size)},
                       .rate = settled ? ARRAY(pool, double, size) : NULL};
  if (pool->failed) return fail_no_memory(err);
  if (settled) return start_from_equilibrium(m, PENCIL_SETTLED, out, err);
  if (problem->equation == EQUATION_RELAXATION) return start_from_equilibrium(m, PENCIL_CAPACITIVE, out, err);
  return start_from_initial_value(m, out, err);
}
