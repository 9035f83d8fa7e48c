/* The one map of which unknowns are free, prescribed or tied. */
#include <string.h>

#include "solver/base/sets.h"
#include "solver/space/space.h"

static void measure_circuits(discrete_space *space) {
  for (int t = 0; t < space->mesh->triangle_count; t++) {
    const int k = circuit_of(&space->problem, t);
    if (k < 0) continue;
    const double area = triangle_area(space->mesh, t);
    space->circuits[k].area += area;
    space->circuits[k].conductance += area * space->material.capacity[t];
  }
}

static fembem_status check_circuit(const discrete_space *space, int k, fembem_error *err) {
  const field_problem *problem = &space->problem;
  const circuit_kind kind = problem->circuits[k].kind;
  const bool needs_area = kind != CIRCUIT_ISOLATED && kind != CIRCUIT_COIL_DENSITY;
  const bool needs_conductance = needs_area && kind != CIRCUIT_COIL_CURRENT;
  if (!needs_area || (needs_conductance ? space->circuits[k].conductance : space->circuits[k].area) > 0)
    return FEMBEM_OK;
  return fail_at(err, FEMBEM_INVALID, problem->circuits[k].drive.place, "the driven region has no %s",
                 space->circuits[k].area > 0 ? "conductivity" : "area");
}

static int add_scalar(discrete_space *space, bool is_flux_linkage) {
  unknown_map *map = &space->unknowns;
  map->is_flux_linkage[map->size - space->mesh->node_count] = is_flux_linkage;
  return map->size++;
}

static bool is_isolated_conductor(const discrete_space *space, int t) {
  const int k = circuit_of(&space->problem, t);
  return k >= 0 && space->problem.circuits[k].kind == CIRCUIT_ISOLATED && space->material.capacity[t] > 0;
}

static fembem_status add_driven_scalars(discrete_space *space, fembem_error *err) {
  for (int k = 0; k < space->problem.circuit_count; k++) {
    TRY(check_circuit(space, k, err));
    const circuit_kind kind = space->problem.circuits[k].kind;
    const bool has_scalar = kind == CIRCUIT_SOLID_CURRENT || kind == CIRCUIT_COIL_VOLTAGE;
    space->circuits[k].scalar = has_scalar ? add_scalar(space, kind == CIRCUIT_SOLID_CURRENT) : -1;
    if (kind == CIRCUIT_COIL_VOLTAGE) add_scalar(space, false);
  }
  return FEMBEM_OK;
}

/* Each connected part of an isolated conductor has a Φ of its own. */
static void join_isolated_parts(const discrete_space *space, int *parts) {
  for (int side = 0; side < 3 * space->mesh->triangle_count; side++) {
    const int t = side / 3, other = space->topology.opposite[side] / 3;
    if (space->topology.opposite[side] > side && is_isolated_conductor(space, t) &&
        is_isolated_conductor(space, other) && circuit_of(&space->problem, t) == circuit_of(&space->problem, other))
      sets_join(parts, t, other);
  }
}

static fembem_status add_scalars(discrete_space *space, arena *pool, fembem_error *err) {
  const field_problem *problem = &space->problem;
  const int triangle_count = space->mesh->triangle_count;
  unknown_map *map = &space->unknowns;
  SCRATCH(scratch);
  int *parts = sets_create(&scratch, triangle_count);
  space->circuits = ARRAY(pool, circuit_part, problem->circuit_count);
  map->scalar = ARRAY(pool, int, triangle_count);
  map->is_flux_linkage = ARRAY(pool, bool, triangle_count + 2 * problem->circuit_count);
  if (scratch.failed || pool->failed) return fail_no_memory(err);

  measure_circuits(space);
  TRY(add_driven_scalars(space, err));
  join_isolated_parts(space, parts);
  for (int t = 0; t < triangle_count; t++) {
    const int k = circuit_of(problem, t), first = set_of(parts, t);
    if (is_isolated_conductor(space, t))
      map->scalar[t] = first == t ? add_scalar(space, true) : map->scalar[first];
    else
      map->scalar[t] = k >= 0 ? space->circuits[k].scalar : -1;
  }
  return FEMBEM_OK;
}

/* Floating electrodes that touch are one conductor, whose first node is the anchor of all its others. */
static fembem_status tie_floating_nodes(discrete_space *space, arena *pool, fembem_error *err) {
  unknown_map *map = &space->unknowns;
  for (int b = 0; b < space->problem.boundary_count; b++) {
    if (space->problem.boundaries[b].kind != CONDITION_FLOATING) continue;
    if (!map->anchor && !(map->anchor = sets_create(pool, space->mesh->node_count))) return fail_no_memory(err);
    const boundary_part *part = &space->boundaries[b];
    for (int i = 0; i < part->node_count; i++) {
      sets_join(map->anchor, part->nodes[0], part->nodes[i]);
      map->role[part->nodes[i]] = ROLE_FREE;
    }
  }
  if (!map->anchor) return FEMBEM_OK;
  for (int i = 0; i < space->mesh->node_count; i++) map->anchor[i] = set_of(map->anchor, i);
  for (int i = 0; i < space->mesh->node_count; i++) {
    if (map->anchor[i] == i)
      map->anchor[i] = -1;
    else
      map->role[i] = ROLE_TIED;
  }
  return FEMBEM_OK;
}

fembem_status space_map_unknowns(discrete_space *space, arena *pool, fembem_error *err) {
  const fembem_mesh *mesh = space->mesh;
  unknown_map *map = &space->unknowns;
  map->size = mesh->node_count;
  if (space->problem.circuit_count > 0) TRY(add_scalars(space, pool, err));
  map->role = ARRAY(pool, unsigned char, map->size);
  map->prescribed = ARRAY(pool, int, 2 * mesh->edge_count);
  map->prescribed_index = ARRAY(pool, int, mesh->node_count);
  if (pool->failed) return fail_no_memory(err);

  memset(map->role, ROLE_TIED, mesh->node_count);
  for (int t = 0; t < mesh->triangle_count; t++)
    for (int k = 0; k < 3; k++) map->role[mesh->triangles[t][k]] = ROLE_FREE;
  for (int b = 0; b < space->problem.boundary_count; b++) {
    if (space->problem.boundaries[b].kind != CONDITION_VALUE) continue;
    const boundary_part *part = &space->boundaries[b];
    for (int i = 0; i < part->node_count; i++) map->role[part->nodes[i]] = ROLE_PRESCRIBED;
  }
  for (int i = 0; i < mesh->node_count; i++) {
    map->prescribed_index[i] = map->role[i] == ROLE_PRESCRIBED ? map->prescribed_count : -1;
    if (map->role[i] == ROLE_PRESCRIBED) map->prescribed[map->prescribed_count++] = i;
  }
  return tie_floating_nodes(space, pool, err);
}
