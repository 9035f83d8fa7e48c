#include "solver/post/fluxes.h"

#include "solver/fem/element.h"

/* A test function, by its unknowns and by its nodal values. */
typedef struct {
  double *z, *u;
} test_function;

/* 1 on the electrode, and 0 on the others. Where the residual of the free unknowns vanishes they may as well be 0, and
 * then a good conductor that touches the electrode is tested as a whole, with no rounding from its stiffness. */
static fembem_status electrode_test(const pencil *p, int boundary, bool residual_vanishes, arena *pool,
                                    test_function *out, fembem_error *err) {
  const discrete_space *space = p->space;
  const boundary_part *part = &space->boundaries[boundary];
  *out = (test_function){ARRAY(pool, double, p->pattern.size), ARRAY(pool, double, space->mesh->node_count)};
  if (pool->failed) return fail_no_memory(err);
  for (int i = 0; i < part->node_count; i++) out->u[part->nodes[i]] = out->z[part->nodes[i]] = part->flux_share[i];
  if (!p->anchor) return FEMBEM_OK;
  pencil_from_nodal(p, out->u, out->z);
  for (int i = 0; residual_vanishes && i < space->mesh->node_count; i++)
    if (space->unknowns.role[i] == ROLE_FREE) out->z[i] = 0;
  pencil_to_nodal(p, out->z, out->u);
  return FEMBEM_OK;
}

static void add_rows(form_builder *b, const test_function *v, const double *matrix, frame_slot slot) {
  const sparse_pattern *pattern = &b->p->pattern;
  for (int i = 0; i < pattern->size; i++)
    for (int k = pattern->start[i]; v->z[i] != 0 && k < pattern->start[i + 1]; k++)
      form_add(b, slot, pattern->column[k], v->z[i] * matrix[k]);
}

/* vᵀ (a_e S w − load), or its rate. */
static void add_field_terms(form_builder *b, const test_function *v, bool rate) {
  pencil *p = b->p;
  const interface *gamma = &p->space->gamma;
  for (int i = 0; i < gamma->node_count; i++) p->trace[i] = p->a_e * v->u[gamma->nodes[i]];
  exterior_apply(p->free_space, true, false, p->trace, p->traction);
  form_add_trace(b, rate, p->traction);
  for (int i = 0; i < p->space->mesh->node_count; i++)
    if (v->u[i] != 0) form_add(b, rate ? SLOT_DATA_RATE : SLOT_DATA, p->layout.load + i, -v->u[i]);
}

/* vᵀ (d/dt (M z − q) + L z − b). */
static fembem_status add_residual(form_builder *b, int boundary, fembem_error *err) {
  SCRATCH(scratch);
  test_function v;
  TRY(electrode_test(b->p, boundary, true, &scratch, &v, err));
  add_rows(b, &v, b->p->M, SLOT_RATE);
  add_rows(b, &v, b->p->L, SLOT_STATE);
  add_field_terms(b, &v, b->p->space->problem.equation == EQUATION_RELAXATION);
  return FEMBEM_OK;
}

/* Of each node, the area that its hat stands for; or 0 on a border, where it would meet a surface charge too. */
static double *inner_areas(const discrete_space *space, arena *pool) {
  const fembem_mesh *mesh = space->mesh;
  double *area = ARRAY(pool, double, mesh->node_count);
  if (!area) return NULL;
  for (int side = 0; side < 3 * mesh->triangle_count; side++)
    area[side_from(mesh, side)] += triangle_area(mesh, side / 3) / 3;
  for (int side = 0; side < 3 * mesh->triangle_count; side++) {
    const int opposite = space->topology.opposite[side];
    if (opposite < 0 || mesh->patch[opposite / 3] != mesh->patch[side / 3] ||
        boundary_on(&space->problem, space->topology.marked[side]) >= 0)
      area[side_from(mesh, side)] = area[side_to(mesh, side)] = 0;
  }
  return area;
}

/* Conduction leaves space charge in the triangles at an electrode, which the electrode's hats would count as its own:
 * an error of order h. It is as dense as at the next nodes inwards, so the test takes that much of theirs away. */
static fembem_status discount_space_charge(const pencil *p, test_function *v, fembem_error *err) {
  const fembem_mesh *mesh = p->space->mesh;
  SCRATCH(scratch);
  const double *area = inner_areas(p->space, &scratch);
  if (!area) return fail_no_memory(err);
  for (int t = 0; t < mesh->triangle_count; t++) {
    if (!(p->material.diffusion[t] > 0)) continue;
    const int *corner = mesh->triangles[t];
    double on_electrode = 0, inner = 0;
    for (int i = 0; i < 3; i++) on_electrode += fmax(v->u[corner[i]], 0), inner += area[corner[i]] > 0;
    for (int i = 0; i < 3 && on_electrode > 0; i++)
      if (area[corner[i]] > 0) v->u[corner[i]] -= on_electrode * triangle_area(mesh, t) / (3 * inner * area[corner[i]]);
  }
  pencil_from_nodal(p, v->u, v->z);
  return FEMBEM_OK;
}

/* vᵀ (M z − q). */
static fembem_status add_charge(form_builder *b, int boundary, fembem_error *err) {
  SCRATCH(scratch);
  test_function v;
  TRY(electrode_test(b->p, boundary, false, &scratch, &v, err));
  if (b->p->shift.beta > 0) TRY(discount_space_charge(b->p, &v, err));
  add_rows(b, &v, b->p->M, SLOT_STATE);
  add_field_terms(b, &v, false);
  return FEMBEM_OK;
}

/* A floating electrode's given charge may leak into a conductor. The test meets that charge as a load, which is not
 * the field's. */
static fembem_status add_leaking_charge(form_builder *b, int boundary, fembem_error *err) {
  const discrete_space *space = b->p->space;
  const boundary_part *part = &space->boundaries[boundary];
  TRY(add_charge(b, boundary, err));
  form_add(b, SLOT_DATA, b->p->layout.total + boundary, part->flux_share[0]);
  return FEMBEM_OK;
}

fembem_status form_add_flux(form_builder *b, int boundary, fembem_error *err) {
  const field_problem *problem = &b->p->space->problem;
  const boundary_part *part = &b->p->space->boundaries[boundary];
  const condition_kind kind = problem->boundaries[boundary].kind;
  const bool relaxation = problem->equation == EQUATION_RELAXATION;
  if (kind == CONDITION_VALUE) return relaxation ? add_charge(b, boundary, err) : add_residual(b, boundary, err);
  if (kind == CONDITION_FLOATING && relaxation && b->p->shift.beta > 0) return add_leaking_charge(b, boundary, err);
  form_add(b, SLOT_DATA, b->p->layout.total + boundary, 1);
  for (int e = 0; part->transfer && e < part->edge_count; e++) {
    form_add_node(b, SLOT_STATE, part->edges[e].from, -part->transfer[e][0] - part->transfer[e][1]);
    form_add_node(b, SLOT_STATE, part->edges[e].to, -part->transfer[e][1] - part->transfer[e][2]);
  }
  return FEMBEM_OK;
}

fembem_status form_add_current(form_builder *b, int boundary, fembem_error *err) {
  return b->p->space->problem.boundaries[boundary].kind == CONDITION_VALUE ? add_residual(b, boundary, err) : FEMBEM_OK;
}

void form_add_boundary_mean(form_builder *b, int boundary) {
  const boundary_part *part = &b->p->space->boundaries[boundary];
  const problem_boundary *condition = &b->p->space->problem.boundaries[boundary];
  double length = 0;
  int own = -1;
  for (int i = 0; i < part->node_count; i++) {
    length += part->length[i];
    if (part->value_share[i] == 1) own = i;
  }
  const bool level = own >= 0 && has_one_value(condition); /* then one node gives it to the last digit */
  if (level) form_add_node(b, SLOT_STATE, part->nodes[own], 1);
  for (int i = 0; !level && i < part->node_count; i++)
    form_add_node(b, SLOT_STATE, part->nodes[i], part->length[i] / length);
}

void form_add_exterior_flux(form_builder *b, int first, int last, double scale) {
  const interface *gamma = &b->p->space->gamma;
  for (int e = first; e < last; e++)
    form_add(b, SLOT_LAYERS, layers_phi(gamma) + e,
             scale * b->p->a_e * distance(gamma->elements[e].a, gamma->elements[e].b));
}
