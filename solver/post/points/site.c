#include "solver/post/points/site.h"

#include <float.h>

#include "solver/geometry/box.h"

enum { MOST_AT_A_POINT = 64 };

static fembem_status survey_faces(surveyor *s, fembem_error *err) {
  const plane_faces *faces = &s->space->faces;
  SCRATCH(scratch);
  int *boundary = ARRAY(&scratch, int, faces->face_count);
  s->uniform = ARRAY(&s->memory, bool, faces->face_count);
  if (!boundary || !s->uniform) return fail_no_memory(err);
  box bounds = box_empty();
  for (const border_edge *e = faces->edges; e < faces->edges + faces->edge_count; e++) {
    bounds = box_including(bounds, faces->mesh->nodes[e->from]);
    boundary[e->face] = e->boundary;
    s->uniform[e->face] = faces->faces[e->face].electrode && has_one_value(&s->space->problem.boundaries[e->boundary]);
  }
  for (const border_edge *e = faces->edges; e < faces->edges + faces->edge_count; e++)
    s->uniform[e->face] &= e->boundary == boundary[e->face];
  s->extent = distance(bounds.low, bounds.high);
  s->reach = 1e-13 * s->extent + 8 * DBL_EPSILON * fmax(norm(bounds.low), norm(bounds.high));
  return FEMBEM_OK;
}

static box border_box(const void *context, int edge) {
  const plane_faces *faces = context;
  return box_around(faces->mesh->nodes[faces->edges[edge].from], faces->mesh->nodes[faces->edges[edge].to]);
}

/* An arc keeps within half its chord's length of the chord. */
static box arc_box(const void *context, int edge) {
  const fembem_mesh *mesh = context;
  const vec2 a = mesh->nodes[mesh->edges[edge].from], b = mesh->nodes[mesh->edges[edge].to];
  return box_widened(box_around(a, b), mesh->edges[edge].curve < 0 ? 0 : distance(a, b) / 2);
}

fembem_status surveyor_prepare(surveyor *s, const discrete_space *space, long queries, fembem_error *err) {
  s->space = space;
  if (!s->uniform) TRY(survey_faces(s, err));
  if (s->locator && queries <= 4 * s->expected_queries) return FEMBEM_OK;
  s->expected_queries = queries;
  s->locator = mesh_locator_create(space->mesh, queries, &s->memory);
  if (s->locator &&
      box_tree_create(space->faces.edge_count, border_box, &space->faces, queries, &s->memory, &s->borders) &&
      box_tree_create(space->mesh->edge_count, arc_box, space->mesh, queries, &s->memory, &s->arcs))
    return FEMBEM_OK;
  s->locator = NULL;
  return fail_no_memory(err);
}

static int triangle_at(const surveyor *s, vec2 p, int patch_count, const int *patches) {
  const fembem_mesh *mesh = s->space->mesh;
  int found[MOST_AT_A_POINT], best = -1, best_rank = -1;
  const int count = mesh_locate(s->locator, p, s->reach, MOST_AT_A_POINT, found);
  for (int k = 0; k < count; k++) {
    int rank = mesh->patch[found[k]];
    for (int i = 0; i < patch_count; i++) rank += patches[i] == mesh->patch[found[k]] ? mesh->patch_count : 0;
    if (rank > best_rank || (rank == best_rank && found[k] < best)) {
      best = found[k];
      best_rank = rank;
    }
  }
  return best;
}

static site along_edge(const surveyor *s, const border_edge *e, point_home home, vec2 p) {
  const vec2 *nodes = s->space->mesh->nodes;
  return (site){.home = home,
                .point = p,
                .piece = s->space->faces.faces[e->face].piece,
                .from = e->from,
                .to = e->to,
                .s = nearest_on_segment(nodes[e->from], nodes[e->to], p)};
}

static vec2 foot_on(const fembem_mesh *mesh, int from, int to, vec2 p) {
  return between(mesh->nodes[from], mesh->nodes[to], nearest_on_segment(mesh->nodes[from], mesh->nodes[to], p));
}

/* The nearest edge of this face, or with face −1 the nearest that has a field beside it, within reach; or NULL. */
static const border_edge *nearest_edge(const surveyor *s, int face, vec2 p, double reach) {
  const plane_faces *faces = &s->space->faces;
  const border_edge *nearest = NULL;
  box_search search = box_search_begin(&s->borders, box_widened(box_at(p), reach));
  for (int k; box_search_next(&search, &k);) {
    const border_edge *e = &faces->edges[k];
    if (face >= 0 ? e->face != face : e->side < 0 && !faces->faces[e->face].free) continue;
    const double gap = distance(p, foot_on(faces->mesh, e->from, e->to, p));
    if (gap < reach || (gap == reach && (!nearest || e > nearest))) {
      nearest = e;
      reach = gap;
    }
  }
  return nearest;
}

static site site_preferring(const surveyor *s, vec2 p, int patch_count, const int *patches) {
  const int triangle = triangle_at(s, p, patch_count, patches);
  if (triangle >= 0) return (site){.home = IN_MESH, .point = p, .triangle = triangle, .from = -1};
  const plane_faces *faces = &s->space->faces;
  const int east = faces_edge_east_of(faces, p), face = east >= 0 ? faces->edges[east].face : 0;
  if (faces->faces[face].free)
    return (site){.home = IN_FREE_SPACE, .point = p, .piece = faces->faces[face].piece, .from = -1};
  if (!faces->faces[face].electrode) return (site){.home = IN_NOTHING, .point = p, .from = -1};
  if (!s->uniform[face]) return along_edge(s, nearest_edge(s, face, p, INFINITY), IN_ELECTRODE, p);
  const border_edge *any = faces->edges + (east >= 0 ? east : 0);
  while (any->face != face) any++;
  return along_edge(s, any, IN_ELECTRODE, p);
}

site site_of(const surveyor *s, vec2 p) { return site_preferring(s, p, 0, NULL); }

/* A point between a chord and its arc goes onto the chord. */
static vec2 onto_polygon(const surveyor *s, vec2 p) {
  const fembem_mesh *mesh = s->space->mesh;
  box_search search = box_search_begin(&s->arcs, box_at(p));
  for (int k; box_search_next(&search, &k);) {
    const mesh_edge *e = &mesh->edges[k];
    if (e->curve < 0) continue;
    const mesh_curve *curve = &mesh->curves[e->curve];
    const vec2 a = mesh->nodes[e->from], chord = sub(mesh->nodes[e->to], a), offset = sub(p, curve->center);
    if (cross(chord, sub(p, a)) * cross(chord, sub(curve->center, a)) >= 0) continue;
    const double rounding = s->reach / fmin(curve->radii.x, curve->radii.y);
    if (hypot(offset.x / curve->radii.x, offset.y / curve->radii.y) <= 1 + rounding &&
        dot(sub(p, a), sub(p, add(a, chord))) < 0)
      return foot_on(mesh, e->from, e->to, p);
  }
  return p;
}

site probe_site(const surveyor *s, vec2 p, int patch_count, const int *patches) {
  p = onto_polygon(s, p);
  const site plain = site_preferring(s, p, patch_count, patches);
  if (plain.home == IN_MESH) return plain;
  const plane_faces *faces = &s->space->faces;
  const border_edge *e = nearest_edge(s, -1, p, s->reach + (plain.home == IN_FREE_SPACE ? 0 : 1e-9 * s->extent));
  if (!e) return plain;
  p = foot_on(faces->mesh, e->from, e->to, p);
  if (e->side >= 0) return (site){.home = IN_MESH, .point = p, .triangle = e->side / 3, .from = -1};
  return along_edge(s, e, IN_FREE_SPACE, p);
}
