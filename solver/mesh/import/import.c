#include "solver/mesh/import.h"

#include <float.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "solver/base/numbers.h"
#include "solver/geometry/box.h"
#include "solver/mesh/import/conformity.h"

/* A triangle lower than this, relative to its length, is flat. */
static const double FLATNESS = 1e-12;
/* A node this near an edge, relative to its length, was meant to be on it. */
static const double TOUCHING = 1e-6;

typedef struct {
  char text[sizeof((fembem_error *)0)->place];
} place_text;

static place_text place_of(const mesh_arrays *given, const char *array, int index) {
  place_text place;
  const char *base = given->place ? given->place : "";
  if (given->node_tags || index < 0)
    snprintf(place.text, sizeof place.text, "%s", base);
  else
    snprintf(place.text, sizeof place.text, "%s/%s/%d", base, array, index);
  return place;
}

static long node_name(const mesh_arrays *given, int node) { return given->node_tags ? given->node_tags[node] : node; }
static long triangle_name(const mesh_arrays *given, int t) {
  return given->triangle_tags ? given->triangle_tags[t] : t;
}
static bool is_below(int index, int count) { return index >= 0 && index < count; }

static fembem_status check_ranges(const mesh_arrays *given, fembem_error *err) {
  for (int i = 0; i < given->node_count; i++)
    if (!point_is_in_range(given->nodes[i]))
      return fail_at(err, FEMBEM_INVALID, place_of(given, "nodes", i).text,
                     "node %ld has a coordinate that is not a number, or is beyond %g", node_name(given, i),
                     MESH_RANGE);
  for (int t = 0; t < given->triangle_count; t++)
    for (int k = 0; k < 3; k++)
      if (!is_below(given->triangles[t][k], given->node_count))
        return fail_at(err, FEMBEM_INVALID, place_of(given, "triangles", t).text,
                       "triangle %d has the node %d, but there are only %d, counted from 0", t, given->triangles[t][k],
                       given->node_count);
  for (int a = 0; a < given->area_count; a++)
    for (int i = 0; i < given->areas[a].count; i++)
      if (!is_below(given->areas[a].items[i], given->triangle_count))
        return fail_at(err, FEMBEM_INVALID, given->place,
                       "a region has the triangle %d, but there are only %d, counted from 0", given->areas[a].items[i],
                       given->triangle_count);
  return FEMBEM_OK;
}

static fembem_status check_edges(const mesh_arrays *given, const edge_set *set, fembem_error *err) {
  for (int i = 0; i < set->count; i++) {
    const int a = set->ends[i][0], b = set->ends[i][1];
    if (!is_below(a, given->node_count) || !is_below(b, given->node_count))
      return fail_at(err, FEMBEM_INVALID, set->place, "the edge [%d, %d] is not among the %d nodes, counted from 0", a,
                     b, given->node_count);
    if (distance(given->nodes[a], given->nodes[b]) < 1 / MESH_RANGE)
      return fail_at(err, FEMBEM_INVALID, set->place, "the edge from node %ld to node %ld has no length",
                     node_name(given, a), node_name(given, b));
  }
  return FEMBEM_OK;
}

static fembem_status copy_triangles(const mesh_arrays *given, fembem_mesh *mesh, fembem_error *err) {
  for (int t = 0; t < mesh->triangle_count; t++) {
    int *corner = memcpy(mesh->triangles[t], given->triangles[t], sizeof *mesh->triangles);
    const vec2 a = mesh->nodes[corner[0]];
    const box bounds = box_union(box_at(a), box_around(mesh->nodes[corner[1]], mesh->nodes[corner[2]]));
    const double area = triangle_area(mesh, t), length = box_extent(bounds);
    const double lowest = greater(FLATNESS * length, greater(2 * DBL_EPSILON * box_magnitude(bounds), 1 / MESH_RANGE));
    if (2 * fabs(area) <= lowest * length)
      return fail_at(err, FEMBEM_INVALID, place_of(given, "triangles", t).text,
                     "triangle %ld has no area: its nodes %ld, %ld and %ld lie on one line, at (%g, %g)",
                     triangle_name(given, t), node_name(given, corner[0]), node_name(given, corner[1]),
                     node_name(given, corner[2]), a.x, a.y);
    if (area > 0) continue;
    corner[1] = given->triangles[t][2];
    corner[2] = given->triangles[t][1];
  }
  return FEMBEM_OK;
}

/* ---- Edges ---- */

typedef struct {
  int low, high; /* nodes */
  int rank;      /* in all sets, one after the other */
  bool conditioned;
} listed_edge;

static int by_nodes(const void *first, const void *second) {
  const listed_edge *a = first, *b = second;
  return a->low != b->low ? a->low - b->low : a->high - b->high;
}

/* Marks each edge once, however often it is listed. `edge_of` gets the marked edge of each rank. */
static void mark_edges(const mesh_arrays *given, listed_edge *listed, fembem_mesh *mesh, int *edge_of, bool *wanted) {
  int count = 0;
  for (int s = 0; s < given->outline_count; s++)
    for (int i = 0; i < given->outlines[s].count; i++, count++) {
      const edge_set *set = &given->outlines[s];
      const int a = set->ends[i][0], b = set->ends[i][1];
      listed[count] = (listed_edge){smaller(a, b), larger(a, b), count, set->conditioned};
    }
  qsort(listed, count, sizeof *listed, by_nodes);
  mesh->edge_count = 0;
  for (int i = 0; i < count; i++) {
    if (i == 0 || by_nodes(&listed[i - 1], &listed[i]))
      mesh->edges[mesh->edge_count++] = (mesh_edge){listed[i].low, listed[i].high, -1, -1, 0};
    edge_of[listed[i].rank] = mesh->edge_count - 1;
    wanted[mesh->edge_count - 1] |= listed[i].conditioned;
  }
}

/* Drops the loose edges that no condition wants. The topology's `marked` is not kept up. */
static void drop_idle_edges(fembem_mesh *mesh, mesh_topology *topology, const bool *wanted, int *number) {
  int kept = 0;
  for (int e = 0; e < mesh->edge_count; e++) {
    number[e] = wanted[e] || topology->left[e] >= 0 || topology->right[e] >= 0 ? kept++ : -1;
    if (number[e] < 0) continue;
    mesh->edges[number[e]] = mesh->edges[e];
    topology->left[number[e]] = topology->left[e];
    topology->right[number[e]] = topology->right[e];
  }
  mesh->edge_count = kept;
}

static fembem_status label_edges(const mesh_arrays *given, int *edge_of, const int *number, arena *pool,
                                 imported_mesh *out, fembem_error *err) {
  SCRATCH(scratch);
  index_list *lists = ARRAY(&scratch, index_list, given->outline_count);
  int *label = ARRAY(&scratch, int, out->mesh->edge_count);
  if (scratch.failed) return fail_no_memory(err);
  for (int s = 0; s < given->outline_count; edge_of += given->outlines[s++].count) {
    lists[s].items = edge_of;
    for (int i = 0; i < given->outlines[s].count; i++)
      if (number[edge_of[i]] >= 0) edge_of[lists[s].count++] = number[edge_of[i]];
  }
  partition labels;
  TRY(partition_create(out->mesh->edge_count, given->outline_count, lists, label, pool, &labels, err));
  for (int e = 0; e < out->mesh->edge_count; e++) out->mesh->edges[e].label = label[e];
  out->mesh->label_count = labels.class_count;
  out->outlines = labels.classes_of_list;
  return FEMBEM_OK;
}

/* ---- The whole ---- */

static fembem_status refuse_flaw(const mesh_arrays *given, mesh_flaw flaw, fembem_error *err) {
  if (flaw.kind == FLAW_NONE) return FEMBEM_OK;
  const place_text place = place_of(given, "triangles", flaw.triangle);
  const long first = flaw.triangle < 0 ? -1 : triangle_name(given, flaw.triangle);
  const long second = flaw.other < 0 ? -1 : triangle_name(given, flaw.other);
  const long a = node_name(given, flaw.edge[0]), b = node_name(given, flaw.edge[1]), node = node_name(given, flaw.node);
  const char *advice = given->node_tags ? "; in Gmsh, join the surfaces with BooleanFragments or Coherence" : "";
  char what[200];
  if (flaw.kind == FLAW_REPEATED)
    snprintf(what, sizeof what, "triangle %ld repeats triangle %ld", first, second);
  else if (flaw.kind == FLAW_THREE)
    snprintf(what, sizeof what, "three triangles share the edge from node %ld to node %ld: the third is triangle %ld",
             a, b, first);
  else if (flaw.kind == FLAW_OVERLAP && flaw.triangle >= 0)
    snprintf(what, sizeof what, "triangle %ld overlaps triangle %ld", first, second);
  else if (flaw.kind == FLAW_OVERLAP)
    snprintf(what, sizeof what,
             "the edge from node %ld to node %ld is no side of a triangle, but runs through triangle %ld", a, b,
             second);
  else if (flaw.kind == FLAW_CROSSING)
    snprintf(what, sizeof what, "the edge from node %ld to node %ld crosses another", a, b);
  else if (flaw.kind == FLAW_HANGING)
    snprintf(what, sizeof what,
             "parts of the mesh touch without sharing nodes: node %ld hangs on the edge from node %ld to node %ld",
             node, a, b);
  else
    snprintf(what, sizeof what, "parts of the mesh touch without sharing nodes: nodes %ld and %ld are in one place", a,
             node);
  return fail_at(err, FEMBEM_INVALID, place.text, "%s, at (%g, %g)%s", what, flaw.point.x, flaw.point.y, advice);
}

/* `number` is zeroed. */
static void drop_unused_nodes(fembem_mesh *mesh, int *number) {
  for (int t = 0; t < mesh->triangle_count; t++)
    for (int k = 0; k < 3; k++) number[mesh->triangles[t][k]] = true;
  for (int e = 0; e < mesh->edge_count; e++) number[mesh->edges[e].from] = number[mesh->edges[e].to] = true;
  int kept = 0;
  for (int i = 0; i < mesh->node_count; i++) {
    if (!number[i]) continue;
    mesh->nodes[kept] = mesh->nodes[i];
    number[i] = kept++;
  }
  mesh->node_count = kept;
  for (int t = 0; t < mesh->triangle_count; t++)
    for (int k = 0; k < 3; k++) mesh->triangles[t][k] = number[mesh->triangles[t][k]];
  for (mesh_edge *e = mesh->edges; e < mesh->edges + mesh->edge_count; e++)
    *e = (mesh_edge){number[e->from], number[e->to], e->label, -1, 0};
}

static fembem_status fill_mesh(const mesh_arrays *given, const run_control *control, arena *pool, imported_mesh *out,
                               fembem_error *err) {
  fembem_mesh *mesh = out->mesh;
  SCRATCH(scratch);
  listed_edge *listed = ARRAY(&scratch, listed_edge, mesh->edge_count);
  int *edge_of = ARRAY(&scratch, int, mesh->edge_count), *edge_number = ARRAY(&scratch, int, mesh->edge_count);
  int *node_number = ARRAY(&scratch, int, mesh->node_count);
  bool *wanted = ARRAY(&scratch, bool, mesh->edge_count);
  if (scratch.failed) return fail_no_memory(err);

  for (int i = 0; i < mesh->node_count; i++) mesh->nodes[i] = given->nodes[i];
  TRY(copy_triangles(given, mesh, err));
  mark_edges(given, listed, mesh, edge_of, wanted);
  mesh_topology topology;
  TRY(mesh_topology_create(mesh, &scratch, &topology, err));
  drop_idle_edges(mesh, &topology, wanted, edge_number);
  if (mesh->triangle_count == 0 && mesh->edge_count == 0)
    return fail_at(err, FEMBEM_INVALID, given->place, "the mesh has no triangle, and no edge with a condition");
  mesh_flaw flaw;
  TRY(mesh_find_flaw(mesh, &topology, TOUCHING, control, &flaw, err));
  TRY(refuse_flaw(given, flaw, err));

  partition patches;
  TRY(partition_create(mesh->triangle_count, given->area_count, given->areas, mesh->patch, pool, &patches, err));
  mesh->patch_count = patches.class_count;
  out->areas = patches.classes_of_list;
  TRY(label_edges(given, edge_of, edge_number, pool, out, err));
  drop_unused_nodes(mesh, node_number);
  return mesh_check_size(control, mesh->node_count, err);
}

fembem_status mesh_import(const mesh_arrays *given, const run_control *control, arena *pool, imported_mesh *out,
                          fembem_error *err) {
  *out = (imported_mesh){0};
  TRY(mesh_check_growth(control, given->triangle_count / 2.0, err));
  TRY(check_ranges(given, err));
  double listed = 0;
  for (int s = 0; s < given->outline_count; s++) {
    TRY(check_edges(given, &given->outlines[s], err));
    listed += given->outlines[s].count;
  }
  TRY(mesh_check_growth(control, listed / 3, err));
  out->mesh = mesh_allocate(given->node_count, given->triangle_count, (int)listed, 0);
  if (!out->mesh) return fail_no_memory(err);
  const fembem_status status = fill_mesh(given, control, pool, out, err);
  if (status == FEMBEM_OK) return FEMBEM_OK;
  mesh_free(out->mesh);
  *out = (imported_mesh){0};
  return status;
}
