/* Where the field is smooth, each bisection halves a triangle's error and quarters an edge's. Bisections are bought in
 * the order of their gain for each new element, down to the price at which the predicted error meets the goal. Corners
 * gain less from each, and get further bisections of their own. */
#include "solver/adapt/marking.h"

#include "solver/mesh/refine.h"
#include "solver/post/points/site.h"

enum { DEEPEST_TRIANGLE = 7, DEEPEST_EDGE = 4, MOST_CORNERS = 4096, MOST_HALVINGS = 12, CORNER_QUERIES = 256 };

#define GAIN_AT_A_CORNER 2.2  /* halving the elements there divides its error by 2 (a tip) to 2.5 (a right angle) */
#define PRICE_OF_A_HALVING 40 /* in units of the price of one element */

static int triangle_depth(double error, double price) {
  int depth = 0;
  for (double gain = error / 2; depth < DEEPEST_TRIANGLE && gain > price; gain /= 4) depth++;
  return depth;
}

static int edge_depth(double error, double price) {
  int depth = 0;
  for (double gain = 0.75 * error; depth < DEEPEST_EDGE && gain > price; gain /= 8) depth++;
  return depth;
}

static double predicted_error(const fembem_mesh *mesh, const error_map *errors, double price) {
  double total = 0;
  for (int t = 0; t < mesh->triangle_count; t++)
    total += errors->triangles[t] / (1 << triangle_depth(errors->triangles[t], price));
  for (int e = 0; e < mesh->edge_count; e++) total += errors->edges[e] / (1 << 2 * edge_depth(errors->edges[e], price));
  return total;
}

static double find_price(const fembem_mesh *mesh, const error_map *errors, double reduction) {
  const double total = error_total(mesh, errors);
  double high = total, low = total / (1e3 * reduction * reduction * (mesh->triangle_count + mesh->edge_count));
  while (high > 1.05 * low) {
    const double middle = sqrt(low) * sqrt(high);
    if (predicted_error(mesh, errors, middle) * reduction > total)
      high = middle;
    else
      low = middle;
  }
  return low;
}

typedef struct {
  unsigned char *triangles, *edges;
  bool any;
} depth_map;

static double edge_length(const fembem_mesh *mesh, int e) {
  return distance(mesh->nodes[mesh->edges[e].from], mesh->nodes[mesh->edges[e].to]);
}

/* No element becomes so small that its nodes' rounding would show. */
static void set_triangle_depth(const fembem_mesh *mesh, double least, int t, int depth, depth_map *map) {
  while (depth > 0 && triangle_area(mesh, t) < least * least * (1 << depth)) depth--;
  map->triangles[t] = depth;
  map->any |= depth > 0;
}

static void set_edge_depth(const fembem_mesh *mesh, double least, int e, int depth, depth_map *map) {
  while (depth > 0 && edge_length(mesh, e) < least * (1 << depth)) depth--;
  map->edges[e] = depth;
  map->any |= depth > 0;
}

static fembem_status count_halvings(const surveyor *survey, const error_map *errors, double price,
                                    unsigned char *halvings, fembem_error *err) {
  const discrete_space *space = survey->space;
  const fembem_mesh *mesh = space->mesh;
  SCRATCH(scratch);
  double *left = ARRAY(&scratch, double, mesh->node_count);
  bool *on_border = ARRAY(&scratch, bool, mesh->node_count);
  if (scratch.failed) return fail_no_memory(err);
  for (int side = 0; side < 3 * mesh->triangle_count; side++) {
    const int t = side / 3, node = side_from(mesh, side), opposite = space->topology.opposite[side];
    left[node] += errors->triangles[t] / (1 << triangle_depth(errors->triangles[t], price) / 2);
    on_border[node] |= opposite < 0 || mesh->patch[opposite / 3] != mesh->patch[t];
  }
  for (int e = 0; e < mesh->edge_count; e++) {
    const double error = errors->edges[e] / (1 << edge_depth(errors->edges[e], price));
    left[mesh->edges[e].from] += error;
    left[mesh->edges[e].to] += error;
    on_border[mesh->edges[e].from] = on_border[mesh->edges[e].to] = true;
  }
  for (int i = 0, tried = 0; i < mesh->node_count && tried < MOST_CORNERS; i++) {
    const double excess = left[i] / (PRICE_OF_A_HALVING * price);
    if (!on_border[i] || excess <= 1) continue;
    tried++;
    if (is_sharp_corner(survey, i)) halvings[i] = (int)fmin(MOST_HALVINGS, ceil(log(excess) / log(GAIN_AT_A_CORNER)));
  }
  return FEMBEM_OK;
}

/* Replaces *mesh by one whose elements are half as wide at the old nodes that are due more than `done` halvings. */
static fembem_status halve_at_corners(const discrete_space *space, const unsigned char *halvings, int done,
                                      double least, fembem_mesh **mesh, bool *any, fembem_error *err) {
  const fembem_mesh *coarse = *mesh;
  SCRATCH(scratch);
  depth_map map = {ARRAY(&scratch, unsigned char, coarse->triangle_count),
                   ARRAY(&scratch, unsigned char, coarse->edge_count), false};
  if (scratch.failed) return fail_no_memory(err);
  const int old = space->mesh->node_count;
  for (int t = 0; t < coarse->triangle_count; t++)
    for (const int *node = coarse->triangles[t]; node < coarse->triangles[t] + 3; node++)
      if (*node < old && halvings[*node] > done) set_triangle_depth(coarse, least, t, 2, &map);
  for (int e = 0; e < coarse->edge_count; e++) {
    const int from = coarse->edges[e].from, to = coarse->edges[e].to;
    if ((from < old && halvings[from] > done) || (to < old && halvings[to] > done))
      set_edge_depth(coarse, least, e, 1, &map);
  }
  *any = map.any;
  if (!map.any) return FEMBEM_OK;
  fembem_mesh *fine = NULL;
  const fembem_status status = mesh_bisect(coarse, map.triangles, map.edges, space->control, &fine, err);
  mesh_free(*mesh);
  *mesh = fine;
  return status;
}

fembem_status refine_to_reduce(const discrete_space *space, const error_map *errors, double reduction,
                               fembem_mesh **out, fembem_error *err) {
  const fembem_mesh *mesh = space->mesh;
  *out = NULL;
  SCOPED(surveyor_release) surveyor survey = {0};
  TRY(surveyor_prepare(&survey, space, CORNER_QUERIES, err));
  SCRATCH(scratch);
  depth_map map = {ARRAY(&scratch, unsigned char, mesh->triangle_count),
                   ARRAY(&scratch, unsigned char, mesh->edge_count), false};
  unsigned char *halvings = ARRAY(&scratch, unsigned char, mesh->node_count);
  if (scratch.failed) return fail_no_memory(err);

  const double price = find_price(mesh, errors, reduction), least = 1e3 * survey.reach;
  for (int t = 0; t < mesh->triangle_count; t++)
    set_triangle_depth(mesh, least, t, triangle_depth(errors->triangles[t], price), &map);
  for (int e = 0; e < mesh->edge_count; e++) set_edge_depth(mesh, least, e, edge_depth(errors->edges[e], price), &map);
  if (!map.any) return FEMBEM_OK;
  TRY(count_halvings(&survey, errors, price, halvings, err));
  TRY(mesh_bisect(mesh, map.triangles, map.edges, space->control, out, err));
  for (int done = 0; map.any; done++) TRY(halve_at_corners(space, halvings, done, least, out, &map.any, err));
  return FEMBEM_OK;
}
