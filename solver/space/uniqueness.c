/* A connected part of the problem needs something that fixes its constant. A pivot would not tell reliably. */
#include "solver/base/sets.h"
#include "solver/space/space.h"

static void join_parts(const discrete_space *space, int *part) {
  const fembem_mesh *mesh = space->mesh;
  for (int t = 0; t < mesh->triangle_count; t++)
    for (int k = 1; k < 3; k++) sets_join(part, mesh->triangles[t][0], mesh->triangles[t][k]);
  for (int i = 0; space->unknowns.anchor && i < mesh->node_count; i++)
    if (space->unknowns.anchor[i] >= 0) sets_join(part, i, space->unknowns.anchor[i]);
  for (int k = 0; k < space->gamma.piece_count; k++) {
    const int *nodes = space->gamma.nodes + space->gamma.pieces[k].first_node;
    for (int i = 1; i < space->gamma.pieces[k].curve.node_count; i++) sets_join(part, nodes[0], nodes[i]);
  }
}

/* A mass that acts on u − Φ holds nothing, while a voltage-driven coil's inductance does. */
static bool mass_holds(const discrete_space *space, int t) {
  const bool has_scalar = space->unknowns.scalar && space->unknowns.scalar[t] >= 0;
  return has_mass(&space->problem, t) ? space->material.capacity[t] > 0 && !has_scalar : has_scalar;
}

static void mark_held_parts(const discrete_space *space, bool with_mass, int *part, bool *held) {
  for (int k = 0; k < space->unknowns.prescribed_count; k++) held[set_of(part, space->unknowns.prescribed[k])] = true;
  for (int b = 0; b < space->problem.boundary_count; b++) {
    const boundary_part *boundary = &space->boundaries[b];
    for (int e = 0; boundary->transfer && e < boundary->edge_count; e++)
      held[set_of(part, boundary->edges[e].from)] |= boundary->transfer[e][1] > 0;
  }
  for (int t = 0; with_mass && t < space->mesh->triangle_count; t++)
    held[set_of(part, space->mesh->triangles[t][0])] |= mass_holds(space, t);
  if (interface_is_open(&space->gamma) && space->problem.exterior.far_field == FAR_FIELD_LOG)
    held[set_of(part, space->gamma.nodes[0])] = true;
}

static fembem_status refuse_part(const discrete_space *space, int node, fembem_error *err) {
  const char *place = "";
  for (int t = 0; t < 3 * space->mesh->triangle_count; t++)
    if (space->mesh->triangles[t / 3][t % 3] == node) place = space->problem.regions[space->mesh->patch[t / 3]].place;
  const vec2 p = space->mesh->nodes[node];
  return fail_at(err, FEMBEM_NOT_UNIQUE, place,
                 "the problem has no unique answer: the part at (%g, %g) m is closed all round, and nothing fixes its "
                 "constant; give one of its boundaries a %s, or leave it open to free space",
                 p.x, p.y, space->problem.equation == EQUATION_RELAXATION ? "voltage" : "value");
}

fembem_status space_check_uniqueness(const discrete_space *space, bool with_mass, bool *gauged, bool *adrift,
                                     fembem_error *err) {
  const int n = space->mesh->node_count;
  SCRATCH(scratch);
  int *part = sets_create(&scratch, n);
  bool *held = ARRAY(&scratch, bool, n);
  if (scratch.failed) return fail_no_memory(err);
  join_parts(space, part);
  mark_held_parts(space, with_mass, part, held);

  const int outside = interface_is_open(&space->gamma) ? set_of(part, space->gamma.nodes[0]) : -1;
  *gauged = outside >= 0 && !held[outside];
  for (int i = 0; i < n; i++) {
    const int own = set_of(part, i);
    if (!held[own] && own != outside && space->unknowns.role[i] == ROLE_FREE) return refuse_part(space, i, err);
    if (adrift) adrift[i] = *gauged && own == outside;
  }
  return FEMBEM_OK;
}
