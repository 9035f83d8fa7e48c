/* A model's life: its facts, and its costly parts as they are needed. */
#include "solver/model/parts.h"

/* Estimates of the memory that a run takes. */
static double mesh_bytes(double nodes, bool transient) { return nodes * (transient ? 520 : 400); }
static double exterior_bytes(double elements) { return 24 * elements * elements; }

double model_bytes(double nodes, double interface_elements, bool transient) {
  const double factor_bytes = 34 * nodes * log2(nodes + 2) + 8 * interface_elements * interface_elements;
  return 8e6 + mesh_bytes(nodes, transient) + exterior_bytes(interface_elements) + factor_bytes;
}

double model_bytes_held(const model *m) {
  return mesh_bytes(m->space.mesh->node_count, m->space.problem.time.steps > 0) +
         exterior_bytes(m->space.gamma.element_count);
}

pencil_kind model_main_kind(const model *m) {
  const field_problem *problem = &m->space.problem;
  if (problem->time.steps > 0) return PENCIL_TRANSIENT;
  return problem->equation == EQUATION_PARABOLIC || problem->time.settled ? PENCIL_SETTLED : PENCIL_CAPACITIVE;
}

/* The non-symmetric coupling is elliptic if k > a_e / 4 next to Γ. */
static bool non_symmetric_is_proven(const discrete_space *space) {
  for (const interface_edge *e = space->gamma.edges; e < space->gamma.edges + space->gamma.edge_count; e++)
    if (e->side >= 0 && !(field_coefficient(space)[e->side / 3] > space->problem.exterior.coefficient / 4))
      return false;
  return true;
}

/* The flux is k (ambient − u), and that difference is about a / ∫ k of u. */
static int find_stiff_transfer(const discrete_space *space) {
  for (int b = 0; b < space->problem.boundary_count; b++) {
    const boundary_part *part = &space->boundaries[b];
    double ratio = 0;
    for (int e = 0; part->transfer && e < part->edge_count; e++)
      ratio += transfer_on(part, e) / space->material.diffusion[marked_side(&space->topology, part->marked[e]) / 3];
    if (ratio > 1e11) return b;
  }
  return -1;
}

static fembem_status find_facts(model *m, fembem_error *err) {
  const discrete_space *space = &m->space;
  const field_problem *problem = &space->problem;
  model_facts *facts = &m->facts;
  const bool proven = non_symmetric_is_proven(space), transient = problem->time.steps > 0;
  facts->coupling = problem->coupling;
  if (facts->coupling == COUPLING_AUTO)
    facts->coupling = proven && problem->equation == EQUATION_PARABOLIC ? COUPLING_NON_SYMMETRIC : COUPLING_SYMMETRIC;
  facts->coupling_proven = proven || facts->coupling == COUPLING_SYMMETRIC;
  facts->open = interface_is_open(&space->gamma);
  facts->radius = facts->open                    ? space->gamma.pieces[0].curve.radius
                  : problem->exterior.radius > 0 ? problem->exterior.radius
                                                 : 1;
  for (int k = 0; k < 2; k++) facts->value_jump[k] = space->value_jump_count ? space->value_jumps[0].boundaries[k] : -1;
  facts->stiff_transfer = find_stiff_transfer(space);
  facts->bytes = model_bytes(space->mesh->node_count, space->gamma.element_count, transient);
  if (transient && problem->time.settled)
    TRY(space_check_uniqueness(space, false, &facts->constant_is_free, NULL, err));
  return space_check_uniqueness(space, transient, &facts->constant_is_free, NULL, err);
}

fembem_status model_create(const field_problem *problem, const run_control *control, model **out, fembem_error *err) {
  *out = NULL;
  if (!(problem->exterior.coefficient > 0) || !isfinite(problem->exterior.coefficient))
    return fail(err, FEMBEM_INVALID, "the coefficient of free space is %g; it must be positive",
                problem->exterior.coefficient);
  model *m = arena_owner_create(sizeof *m);
  if (!m) return fail_no_memory(err);
  fembem_status status = space_create(problem, control, &m->memory, &m->space, err);
  if (status == FEMBEM_OK) status = find_facts(m, err);
  if (status == FEMBEM_OK)
    *out = m;
  else
    model_free(m);
  return status;
}

void model_release(model *m, pencil_kind kind) {
  pencil_factor_release(&m->factors[kind]);
  pencil_free(m->pencils[kind]);
  m->pencils[kind] = NULL;
}

void model_release_all(model *m) {
  for (int kind = 0; kind < PENCIL_KIND_COUNT; kind++) model_release(m, kind);
  forcing_free(m->data);
  exterior_free(m->free_space);
  m->data = NULL;
  m->free_space = NULL;
}

void model_free(model *m) {
  if (!m) return;
  model_release_all(m);
  mesh_free(m->own_mesh);
  arena_free(&m->memory);
}

const fembem_mesh *model_mesh(const model *m) { return m->space.mesh; }
const interface *model_interface(const model *m) { return &m->space.gamma; }
const model_facts *model_describe(const model *m) { return &m->facts; }

fembem_status model_prepare(model *m, pencil_kind kind, fembem_error *err) {
  const discrete_space *space = &m->space;
  const run_control *control = space->control;
  if (!m->data && control->reserve) TRY(control->reserve(control->context, m->facts.bytes, err));
  if (!m->data) TRY(forcing_create(space, &m->data, err));
  if (!m->free_space)
    TRY(exterior_create(&space->problem, &space->gamma, m->facts.coupling == COUPLING_SYMMETRIC, control,
                        &m->free_space, err));
  return m->pencils[kind] ? FEMBEM_OK : pencil_create(space, m->free_space, kind, m->vacuum, &m->pencils[kind], err);
}

fembem_status model_solve_shifted(model *m, pencil_kind kind, pencil_shift shift, const double *y, const double *d,
                                  double *z, fembem_error *err) {
  TRY(pencil_factorise(m->pencils[kind], shift, model_bytes_held(m), &m->factors[kind], err));
  return pencil_solve(m->pencils[kind], &m->factors[kind], y, d, z, err);
}
