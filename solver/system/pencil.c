#include "solver/system/pencil.h"

#include "solver/base/vectors.h"
#include "solver/time/stepper.h"

#define RESISTIVE_SHIFT 1e-14 /* of the slowest rate of relaxation */

/* The resistive state is one implicit step, far longer than any relaxation takes: conductors settle, and what is
 * insulated keeps its charge. */
static pencil_shift resistive_shift(const discrete_space *space) {
  double least_a = INFINITY, largest_c = space->problem.exterior.coefficient;
  for (int t = 0; t < space->mesh->triangle_count; t++) {
    if (space->material.diffusion[t] > 0) least_a = fmin(least_a, space->material.diffusion[t]);
    largest_c = fmax(largest_c, space->material.capacity[t]);
  }
  return isfinite(least_a) ? (pencil_shift){RESISTIVE_SHIFT * least_a / largest_c, 1} : (pencil_shift){1, 0};
}

static pencil_shift usual_shift(const discrete_space *space, pencil_kind kind) {
  const problem_time *time = &space->problem.time;
  if (kind == PENCIL_TRANSIENT)
    return (pencil_shift){1 / stage_length(time->scheme, time->times[time->steps] / time->steps), 1};
  if (kind != PENCIL_SETTLED) return (pencil_shift){1, 0};
  return space->problem.equation == EQUATION_RELAXATION ? resistive_shift(space) : (pencil_shift){0, 1};
}

static fembem_status set_up(pencil *p, double vacuum, fembem_error *err) {
  const discrete_space *space = p->space;
  p->shift = usual_shift(space, p->kind);
  p->layout = data_layout_of(space);
  p->material = space->material;
  p->a_e = p->kind == PENCIL_VACUUM ? vacuum : space->problem.exterior.coefficient;
  if (p->kind == PENCIL_VACUUM) p->material.capacity = ARRAY(&p->memory, double, space->mesh->triangle_count);
  p->adrift = ARRAY(&p->memory, bool, space->mesh->node_count);
  p->rhs = ARRAY(&p->memory, double, space->unknowns.size);
  p->trace = ARRAY(&p->memory, double, space->gamma.node_count);
  p->traction = ARRAY(&p->memory, double, space->gamma.node_count);
  if (p->memory.failed) return fail_no_memory(err);
  for (int t = 0; p->kind == PENCIL_VACUUM && t < space->mesh->triangle_count; t++) p->material.capacity[t] = vacuum;

  TRY(space_check_uniqueness(space, p->kind == PENCIL_TRANSIENT, &p->gauged, p->adrift, err));
  TRY(pencil_choose_anchors(p, err));
  return pencil_assemble(p, err);
}

fembem_status pencil_create(const discrete_space *space, exterior *free_space, pencil_kind kind, double vacuum,
                            pencil **out, fembem_error *err) {
  *out = NULL;
  pencil *p = arena_owner_create(sizeof *p);
  if (!p) return fail_no_memory(err);
  p->space = space;
  p->free_space = free_space;
  p->kind = kind;
  const fembem_status status = set_up(p, vacuum, err);
  if (status == FEMBEM_OK)
    *out = p;
  else
    pencil_free(p);
  return status;
}

void pencil_free(pencil *p) {
  if (p) arena_free(&p->memory);
}

void pencil_triangle_unknowns(const pencil *p, int t, triangle_unknowns *out) {
  out->count = 0;
  for (int corner = 0; corner < 3; corner++)
    for (int i = p->space->mesh->triangles[t][corner]; i >= 0; i = anchor_of(p, i)) {
      if (p->anchor && p->space->unknowns.role[i] == ROLE_TIED) continue;
      int k = p->anchor ? 0 : out->count;
      while (k < out->count && out->index[k] != i) k++;
      if (k == out->count) {
        out->index[k] = i;
        out->corners[k] = 0;
        out->count++;
      }
      out->corners[k] |= 1U << corner;
    }
}

void pencil_triangle_variation(const pencil *p, const double *z, int t, double u[3]) {
  if (!p->anchor) {
    for (int corner = 0; corner < 3; corner++) u[corner] = z[p->space->mesh->triangles[t][corner]];
    return;
  }
  triangle_unknowns own;
  pencil_triangle_unknowns(p, t, &own);
  u[0] = u[1] = u[2] = 0;
  for (int k = 0; k < own.count; k++)
    for (int corner = 0; corner < 3; corner++)
      if (own.corners[k] != ALL_CORNERS && own.corners[k] >> corner & 1) u[corner] += z[own.index[k]];
}

void pencil_to_nodal(const pencil *p, const double *z, double *u) {
  for (int i = 0; i < p->space->mesh->node_count; i++) u[i] = node_value(p, z, i);
}

void pencil_from_nodal(const pencil *p, const double *u, double *z) {
  for (int i = 0; i < p->space->mesh->node_count; i++)
    z[i] = p->space->unknowns.role[i] == ROLE_TIED ? 0 : u[i] - (anchor_of(p, i) >= 0 ? u[p->anchor[i]] : 0);
}

void pencil_trace(const pencil *p, const double *z, const double *d, double *w) {
  const interface *gamma = &p->space->gamma;
  for (int i = 0; i < gamma->node_count; i++)
    w[i] = (z ? node_value(p, z, gamma->nodes[i]) : 0) - (d ? d[p->layout.jump + i] : 0);
}

void pencil_add_field_terms(pencil *p, double weight, const double *z, const double *d, double *y) {
  const interface *gamma = &p->space->gamma;
  pencil_trace(p, z, d, p->trace);
  exterior_apply(p->free_space, false, p->gauged, p->trace, p->traction);
  for (int i = 0; i < gamma->node_count; i++) node_add(p, gamma->nodes[i], weight * p->a_e * p->traction[i], y);
  if (!d) return;
  const double *load = d + p->layout.load;
  vector_add(p->pattern.size, -weight, load, y);
  for (int i = 0; p->anchor && i < p->space->mesh->node_count; i++)
    if (load[i] != 0) node_add(p, p->anchor[i], -weight * load[i], y);
}

void pencil_apply_mass(pencil *p, const double *z, const double *d, double *y) {
  sparse_apply(&p->pattern, p->M, z, y);
  if (p->space->problem.equation == EQUATION_RELAXATION) pencil_add_field_terms(p, 1, z, d, y);
}

void pencil_apply_both(pencil *p, const double *z, double *Mz, double *Lz) {
  sparse_apply_pair(&p->pattern, p->M, p->L, z, Mz, Lz);
  pencil_add_field_terms(p, 1, z, NULL, p->space->problem.equation == EQUATION_RELAXATION ? Mz : Lz);
}
