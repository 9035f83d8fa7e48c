/* A mesh from the caller's arrays. Its patches are the caller's regions, and its labels the caller's boundaries. */
#include "solver/library/arguments.h"
#include "solver/mesh/import.h"

/* Finds how many groups the items are in, and refuses a number that is negative or skipped. */
static fembem_status count_groups(int item_count, const int *group_of, const char *name, int *out, fembem_error *err) {
  *out = item_count > 0;
  if (!group_of) return FEMBEM_OK;
  SCRATCH(scratch);
  bool *used = ARRAY(&scratch, bool, item_count);
  if (!used) return fail_no_memory(err);
  int highest = -1;
  for (int i = 0; i < item_count; i++) {
    if (group_of[i] < 0) return fail_at(err, FEMBEM_INVALID, name, "%s[%d] is negative", name, i);
    if (group_of[i] < item_count) used[group_of[i]] = true;
    if (group_of[i] > highest) highest = group_of[i];
  }
  for (int g = 0; g < highest; g++)
    if (!used[g])
      return fail_at(err, FEMBEM_INVALID, name, "%s go up to %d but skip %d; number them from 0 without gaps", name,
                     highest, g);
  *out = highest + 1;
  return FEMBEM_OK;
}

/* One set for each boundary. */
static fembem_status sort_edges(int edge_count, const int *edges, const int *boundaries, arena *pool,
                                mesh_arrays *arrays, fembem_error *err) {
  TRY(count_groups(edge_count, boundaries, "boundaries", &arrays->outline_count, err));
  edge_set *sets = ARRAY(pool, edge_set, arrays->outline_count);
  int(*sorted)[2] = ARRAY(pool, int[2], edge_count), *next = ARRAY(pool, int, arrays->outline_count + 1);
  if (pool->failed) return fail_no_memory(err);
  for (int e = 0; e < edge_count; e++) sets[boundaries ? boundaries[e] : 0].count++;
  for (int b = 0; b < arrays->outline_count; b++) {
    sets[b] = (edge_set){sets[b].count, (const int(*)[2])sorted + next[b], true, "edges"};
    next[b + 1] = next[b] + sets[b].count;
  }
  for (int e = 0; e < edge_count; e++) {
    int *ends = sorted[next[boundaries ? boundaries[e] : 0]++];
    ends[0] = edges[2 * e];
    ends[1] = edges[2 * e + 1];
  }
  arrays->outlines = sets;
  return FEMBEM_OK;
}

static fembem_status label_by_boundary(const imported_mesh *imported, int boundary_count, fembem_error *err) {
  fembem_mesh *mesh = imported->mesh;
  SCRATCH(scratch);
  int *owner = ARRAY(&scratch, int, mesh->label_count); /* from 1 */
  if (!owner) return fail_no_memory(err);
  for (int b = 0; b < boundary_count; b++)
    for (int i = 0; i < imported->outlines[b].count; i++) {
      const int label = imported->outlines[b].items[i];
      if (owner[label])
        return fail_at(err, FEMBEM_INVALID, "edges", "boundaries %d and %d share an edge", owner[label] - 1, b);
      owner[label] = b + 1;
    }
  for (int e = 0; e < mesh->edge_count; e++) mesh->edges[e].label = owner[mesh->edges[e].label] - 1;
  mesh->label_count = boundary_count;
  return FEMBEM_OK;
}

/* The import drops unused nodes, after which nodal values would not be in the caller's order. */
static fembem_status keep_numbering(const mesh_arrays *given, const int *regions, const imported_mesh *imported,
                                    fembem_error *err) {
  fembem_mesh *mesh = imported->mesh;
  int kept = 0;
  while (kept < mesh->node_count && distance(mesh->nodes[kept], given->nodes[kept]) == 0) kept++;
  if (kept < given->node_count)
    return fail_at(err, FEMBEM_INVALID, "nodes", "node %d is in no triangle and no edge", kept);
  TRY(count_groups(mesh->triangle_count, regions, "regions", &mesh->patch_count, err));
  for (int t = 0; t < mesh->triangle_count; t++) mesh->patch[t] = regions ? regions[t] : 0;
  return label_by_boundary(imported, given->outline_count, err);
}

fembem_status fembem_mesh_create(int node_count, const double *nodes, int triangle_count, const int *triangles,
                                 const int *regions, int edge_count, const int *edges, const int *boundaries,
                                 fembem_mesh **out, fembem_error *err) {
  REQUIRE(out, err);
  *out = NULL;
  TRY(check_array(triangle_count, triangles, "triangles", err));
  TRY(check_array(edge_count, edges, "edges", err));
  SCRATCH(scratch);
  vec2 *points = NULL;
  TRY(copy_points(node_count, nodes, "nodes", &scratch, &points, err));
  mesh_arrays given = {.node_count = node_count,
                       .nodes = points,
                       .triangle_count = triangle_count,
                       .triangles = (const int(*)[3])triangles,
                       .place = "mesh"};
  TRY(sort_edges(edge_count, edges, boundaries, &scratch, &given, err));

  imported_mesh imported;
  TRY(mesh_import(&given, &(run_control){0}, &scratch, &imported, err));
  const fembem_status status = keep_numbering(&given, regions, &imported, err);
  if (status == FEMBEM_OK)
    *out = imported.mesh;
  else
    mesh_free(imported.mesh);
  return status;
}

void fembem_mesh_free(fembem_mesh *mesh) { mesh_free(mesh); }
