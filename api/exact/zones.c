/* The solver has one datum for all of Γ, or of a boundary, but formulas and coefficients differ from patch to patch.
 * So each formula's terms are masked to the points on its own patches. A zone is a patch, or free space. */
#include <float.h>

#include "api/exact/solution.h"
#include "api/expr/breaks.h"
#include "solver/mesh/locate.h"
#include "solver/mesh/topology.h"

typedef struct {
  vec2 a, b;
  int zone;
} zone_edge;

typedef struct zone_map {
  const fembem_mesh *mesh;
  const mesh_locator *locator;
  int edge_count;
  zone_edge *edges; /* the outlines, and the bodies in free space */
  bool *has_edges;  /* for each zone: it has one of those, or a marked edge */
} zone_map;

typedef struct {
  const zone_map *map;
  const int *formula_of_zone;
  int formula;
  space_function inner;
} zone_mask;

static fembem_status map_zones(const fembem_mesh *mesh, arena *pool, zone_map **out, fembem_error *err) {
  SCRATCH(scratch);
  mesh_topology topology;
  TRY(mesh_topology_create(mesh, &scratch, &topology, err));
  int most = mesh->edge_count;
  for (int side = 0; side < 3 * mesh->triangle_count; side++) most += topology.opposite[side] < 0;
  zone_map *map = *out = ARRAY(pool, zone_map, 1);
  if (!map) return fail_no_memory(err);
  *map = (zone_map){
      .mesh = mesh, .edges = ARRAY(pool, zone_edge, most), .has_edges = ARRAY(pool, bool, mesh->patch_count + 1)};
  if (pool->failed) return fail_no_memory(err);

  for (int side = 0; side < 3 * mesh->triangle_count; side++) {
    const zone_edge edge = {mesh->nodes[side_from(mesh, side)], mesh->nodes[side_to(mesh, side)],
                            mesh->patch[side / 3]};
    if (topology.opposite[side] < 0) map->edges[map->edge_count++] = edge;
    if (topology.opposite[side] < 0 || topology.marked[side] >= 0) map->has_edges[edge.zone] = true;
  }
  for (int e = 0; e < mesh->edge_count; e++) {
    if (topology.left[e] >= 0 || topology.right[e] >= 0) continue;
    map->edges[map->edge_count++] =
        (zone_edge){mesh->nodes[mesh->edges[e].from], mesh->nodes[mesh->edges[e].to], mesh->patch_count};
    map->has_edges[mesh->patch_count] = true;
  }
  return FEMBEM_OK;
}

/* A point in no triangle is on a body in free space, or on a curve that refinement has followed further. */
static int zone_at(const zone_map *map, vec2 p) {
  int triangle, zone = map->mesh->patch_count;
  if (mesh_locate(map->locator, p, 16 * DBL_EPSILON * norm(p), 1, &triangle) > 0) return map->mesh->patch[triangle];
  double nearest = INFINITY;
  for (const zone_edge *e = map->edges; e < map->edges + map->edge_count; e++) {
    const vec2 gap = sub(p, between(e->a, e->b, nearest_on_segment(e->a, e->b, p)));
    if (dot(gap, gap) >= nearest) continue;
    nearest = dot(gap, gap);
    zone = e->zone;
  }
  return zone;
}

static void masked_at(const void *context, const point_batch *points, double t, double *values) {
  const zone_mask *mask = context;
  space_function_values(&mask->inner, points, t, values);
  for (int i = 0; i < points->count; i++)
    if (mask->formula_of_zone[zone_at(mask->map, (vec2){points->x[i], points->y[i]})] != mask->formula) values[i] = 0;
}

/* The general parts of all the formulas, each on its own zones. */
typedef struct {
  const zone_map *map;
  const int *formula_of_zone;
  const datum *parts;
} zoned_general;

static void general_at(const void *context, const point_batch *points, double t, double *values) {
  const zoned_general *general = context;
  for (int i = 0; i < points->count; i++) {
    const int formula = general->formula_of_zone[zone_at(general->map, (vec2){points->x[i], points->y[i]})];
    const point_batch one = {1, points->x + i, points->y + i, points->nx ? points->nx + i : NULL,
                             points->ny ? points->ny + i : NULL};
    space_function_values(&general->parts[formula].general, &one, t, values + i);
  }
}

static fembem_status join_parts(zoned_general all, int count, arena *pool, datum *out, fembem_error *err) {
  int term_count = 0, jump_count = 0;
  for (int f = 0; f < count; f++) {
    term_count += all.parts[f].term_count;
    jump_count += all.parts[f].jump_count;
  }
  datum_term *terms = ARRAY(pool, datum_term, term_count);
  zone_mask *masks = ARRAY(pool, zone_mask, term_count);
  zoned_general *general = ARRAY(pool, zoned_general, 1);
  time_list jumps = {.items = ARRAY(pool, double, jump_count)};
  if (pool->failed) return fail_no_memory(err);

  *general = all;
  *out = (datum){.terms = terms, .place = all.parts[0].place};
  for (int f = 0; f < count; f++) {
    const datum *part = &all.parts[f];
    for (const datum_term *term = part->terms; term < part->terms + part->term_count; term++) {
      *masks = (zone_mask){all.map, all.formula_of_zone, f, term->shape};
      terms[out->term_count++] =
          (datum_term){{.at = masked_at, .context = masks++, .place = out->place}, term->amplitude};
    }
    if (part->general.at) out->general = (space_function){.at = general_at, .context = general, .place = out->place};
    for (int j = 0; j < part->jump_count; j++) jumps.items[jumps.count++] = part->jumps[j];
  }
  time_list_tidy(&jumps);
  out->jump_count = jumps.count;
  out->jumps = jumps.items;
  return FEMBEM_OK;
}

fembem_status zoned_datum(exact_solution *exact, const expr *const *formulas, const char *place, datum *out,
                          fembem_error *err) {
  arena *pool = &exact->memory;
  if (!exact->zones) TRY(map_zones(exact->mesh, pool, &exact->zones, err));
  zone_map *map = exact->zones;
  const int zone_count = exact->mesh->patch_count + 1;
  const expr **distinct = ARRAY(pool, const expr *, zone_count);
  int *formula_of_zone = ARRAY(pool, int, zone_count), count = 0;
  datum *parts = ARRAY(pool, datum, zone_count);
  if (pool->failed) return fail_no_memory(err);

  for (int z = 0; z < zone_count; z++)
    if (map->has_edges[z]) formula_of_zone[z] = list_once(distinct, &count, formulas[z]);
  for (int f = 0; f < count; f++) TRY(expr_datum(exact->scope, distinct[f], 1, exact->end, place, &parts[f], err));
  *out = parts[0];
  if (count <= 1) return FEMBEM_OK;
  if (!map->locator) map->locator = mesh_locator_create(exact->mesh, 100L * map->edge_count, pool);
  if (!map->locator) return fail_no_memory(err);
  return join_parts((zoned_general){map, formula_of_zone, parts}, count, pool, out, err);
}
