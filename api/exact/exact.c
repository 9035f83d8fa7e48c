/* The data that make u and u_e the solution:
 *
 *     f = c ∂t u − div(a ∇u),    u⁰ = u(·, 0),    g = u − u_e,    h = a ∂n u − a_e ∂n u_e.
 */
#include "api/exact/solution.h"

const expr *normal_derivative(expr_scope *s, const expr *u) {
  return expr_add(s, expr_multiply(s, expr_derivative(s, u, OP_X), expr_variable(s, OP_NX)),
                  expr_multiply(s, expr_derivative(s, u, OP_Y), expr_variable(s, OP_NY)));
}

static const expr *source_of(const exact_solution *exact, const job_region *region, const expr *u) {
  expr_scope *s = exact->scope;
  const expr *a = region->diffusion.formula;
  const expr *xx = expr_derivative(s, expr_multiply(s, a, expr_derivative(s, u, OP_X)), OP_X);
  const expr *yy = expr_derivative(s, expr_multiply(s, a, expr_derivative(s, u, OP_Y)), OP_Y);
  const expr *rate = exact->end > 0 ? expr_derivative(s, u, OP_T) : expr_number(s, 0);
  return expr_binary(s, OP_NET, expr_multiply(s, region->capacity.formula, rate),
                     expr_negate(s, expr_binary(s, OP_NET, xx, yy)));
}

/* A patch in several named areas takes the formula of the last. */
static fembem_status assign_formulas(exact_solution *exact, const named_mesh *mesh, fembem_error *err) {
  const job_exact *given = &exact->job->exact;
  const int patch_count = mesh->mesh->patch_count;
  SCRATCH(scratch);
  const job_datum **of_area = ARRAY(&scratch, const job_datum *, mesh->areas.count);
  double *areas = ARRAY(&scratch, double, patch_count);
  job_datum *zero = ARRAY(&exact->memory, job_datum, 1);
  if (scratch.failed || !zero) return fail_no_memory(err);
  *zero = (job_datum){.formula = expr_number(exact->scope, 0), .place = INTERIOR_PLACE};
  for (int p = 0; p < patch_count; p++) exact->u[p] = given->interior[0].region ? zero : &given->interior[0].u;

  for (const job_exact_interior *it = given->interior; it < given->interior + given->interior_count && it->region;
       it++) {
    const mesh_group *area = mesh_groups_find(&mesh->areas, it->region);
    if (!area) return fail_at(err, FEMBEM_INVALID, it->u.place, "the mesh has no region \"%.200s\"", it->region);
    of_area[area - mesh->areas.groups] = &it->u;
  }
  for (int g = 0; g < mesh->areas.count; g++)
    for (int m = 0; of_area[g] && m < mesh->areas.groups[g].member_count; m++)
      exact->u[mesh->areas.groups[g].members[m]] = of_area[g];

  mesh_patch_areas(mesh->mesh, areas);
  for (int p = 0; p < patch_count; p++)
    if (exact->u[p] == zero && areas[p] > 0)
      return fail_at(err, FEMBEM_INVALID, INTERIOR_PLACE, "there is no formula for \"%.200s\"",
                     exact->setup->regions[p].name);
  return FEMBEM_OK;
}

static fembem_status fill_regions(exact_solution *exact, problem_setup *setup, fembem_error *err) {
  for (int p = 0; p < exact->mesh->patch_count; p++) {
    const job_region *region = setup->region_of_patch[p];
    const job_datum *u = exact->u[p];
    if (!region->source.given)
      TRY(expr_datum(exact->scope, source_of(exact, region, u->formula), 1, exact->end, u->place,
                     &setup->regions[p].source, err));
    if (!region->initial.given)
      TRY(expr_function(exact->scope, u->formula, 1, u->place, &setup->regions[p].initial, err));
  }
  return FEMBEM_OK;
}

typedef enum { EDGE_VALUE, EDGE_FLUX, EDGE_JUMP, EDGE_FLUX_JUMP } edge_quantity;

static const expr *edge_formula(const exact_solution *exact, edge_quantity what, int patch) {
  expr_scope *s = exact->scope;
  /* A body in free space has the exterior's value and no jumps. */
  if (patch == exact->mesh->patch_count) return what == EDGE_VALUE ? exact->u_e : expr_number(s, 0);
  const expr *u = exact->u[patch]->formula;
  if (what == EDGE_VALUE) return u;
  if (what == EDGE_JUMP) return u == exact->u_e ? expr_number(s, 0) : expr_subtract(s, u, exact->u_e);
  const expr *flux = expr_multiply(s, exact->setup->region_of_patch[patch]->diffusion.formula, normal_derivative(s, u));
  if (what == EDGE_FLUX) return flux;
  return expr_binary(s, OP_NET, flux,
                     expr_scale(s, -exact->job->exterior.coefficient.value, normal_derivative(s, exact->u_e)));
}

static fembem_status fill_edges(exact_solution *exact, edge_quantity what, const char *place, datum *out,
                                fembem_error *err) {
  SCRATCH(scratch);
  const expr **formulas = ARRAY(&scratch, const expr *, exact->mesh->patch_count + 1);
  if (!formulas) return fail_no_memory(err);
  for (int p = 0; p <= exact->mesh->patch_count; p++) formulas[p] = edge_formula(exact, what, p);
  return zoned_datum(exact, formulas, place, out, err);
}

static fembem_status fill_data(exact_solution *exact, problem_setup *setup, const named_mesh *mesh, fembem_error *err) {
  const job_spec *job = exact->job;
  exact->u = ARRAY(&exact->memory, const job_datum *, exact->mesh->patch_count);
  if (!exact->u) return fail_no_memory(err);
  TRY(assign_formulas(exact, mesh, err));
  TRY(fill_regions(exact, setup, err));
  for (int b = 0; b < job->boundary_count; b++) {
    const job_boundary *boundary = &job->boundaries[b];
    const edge_quantity what = boundary->kind == CONDITION_VALUE ? EDGE_VALUE : EDGE_FLUX;
    if (boundary->data.exact) TRY(fill_edges(exact, what, boundary->data.place, &setup->boundaries[b].data, err));
  }
  if (job->exterior.outside == OUTSIDE_NONE) return FEMBEM_OK;
  problem_exterior *exterior = &setup->problem.exterior;
  if (!job->exterior.jump.given) TRY(fill_edges(exact, EDGE_JUMP, "/exact", &exterior->jump, err));
  if (!job->exterior.flux_jump.given) TRY(fill_edges(exact, EDGE_FLUX_JUMP, "/exact", &exterior->flux_jump, err));
  return FEMBEM_OK;
}

fembem_status exact_create(problem_setup *setup, const named_mesh *mesh, exact_solution **out, fembem_error *err) {
  *out = NULL;
  const job_spec *job = setup->job;
  if (!job->exact.given) return FEMBEM_OK;
  exact_solution *exact = arena_owner_create(sizeof *exact);
  if (!exact) return fail_no_memory(err);
  exact->setup = setup;
  exact->job = job;
  exact->scope = job->scope;
  exact->mesh = mesh->mesh;
  exact->end = job->time.times[job->time.steps];
  exact->u_e = job->exact.exterior.formula ? job->exact.exterior.formula : expr_number(job->scope, 0);
  const fembem_status status = fill_data(exact, setup, mesh, err);
  if (status == FEMBEM_OK)
    *out = exact;
  else
    exact_free(exact);
  return status;
}

void exact_free(exact_solution *exact) {
  if (!exact) return;
  norms_free(exact->norms);
  arena_free(&exact->memory);
}

fembem_status exact_check(const exact_solution *exact, const model *m, job_result *result, fembem_error *err) {
  TRY(check_interior(exact, result, err));
  return check_exterior(exact, m, result, err);
}
