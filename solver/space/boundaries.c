/* The edges and nodes of each condition. */
#include "solver/fem/quadrature.h"
#include "solver/problem/evaluate.h"
#include "solver/space/space.h"

/* Turned so that Ω, or else free space, is on its left. */
static load_segment oriented(const discrete_space *space, int marked) {
  const mesh_edge *e = &space->mesh->edges[marked];
  const bool turn = space->topology.left[marked] < 0 && (space->topology.right[marked] >= 0 || e->solid == SOLID_LEFT);
  const int from = turn ? e->to : e->from, to = turn ? e->from : e->to;
  return (load_segment){space->mesh->nodes[from], space->mesh->nodes[to], from, to};
}

static fembem_status allocate_part(boundary_part *part, int edges, arena *pool, fembem_error *err) {
  const int most_nodes = 2 * edges;
  part->edges = ARRAY(pool, load_segment, edges);
  part->marked = ARRAY(pool, int, edges);
  part->nodes = ARRAY(pool, int, most_nodes);
  part->x = ARRAY(pool, double, most_nodes);
  part->y = ARRAY(pool, double, most_nodes);
  part->nx = ARRAY(pool, double, most_nodes);
  part->ny = ARRAY(pool, double, most_nodes);
  part->length = ARRAY(pool, double, most_nodes);
  part->flux_share = ARRAY(pool, double, most_nodes);
  part->value_share = ARRAY(pool, double, most_nodes);
  return pool->failed ? fail_no_memory(err) : FEMBEM_OK;
}

/* place[node] may be left over from another part. */
static int node_in_part(boundary_part *part, int *place, int node, vec2 p) {
  if (place[node] >= part->node_count || part->nodes[place[node]] != node) {
    const int i = place[node] = part->node_count++;
    part->nodes[i] = node;
    part->x[i] = p.x;
    part->y[i] = p.y;
  }
  return place[node];
}

static void add_edge(const discrete_space *space, int marked, bool active, boundary_part *part, int *place) {
  const load_segment e = oriented(space, marked);
  const int ends[2] = {node_in_part(part, place, e.from, e.a), node_in_part(part, place, e.to, e.b)};
  if (!active) return;
  part->marked[part->edge_count] = marked;
  part->edges[part->edge_count++] = e;
  const vec2 n = right_normal(e.a, e.b);
  for (int k = 0; k < 2; k++) {
    part->length[ends[k]] += distance(e.a, e.b) / 2;
    part->nx[ends[k]] += n.x;
    part->ny[ends[k]] += n.y;
  }
}

static void normalise_normals(boundary_part *part) {
  for (int i = 0; i < part->node_count; i++) {
    const double size = hypot(part->nx[i], part->ny[i]);
    if (size > 0) {
      part->nx[i] /= size;
      part->ny[i] /= size;
    }
  }
}

static fembem_status integrate_transfer(const problem_boundary *b, boundary_part *part, arena *pool,
                                        fembem_error *err) {
  if (!(part->transfer = ARRAY(pool, double[3], part->edge_count))) return fail_no_memory(err);
  for (int e = 0; e < part->edge_count; e++)
    for (int q = 0; q < gauss_3.count; q++) {
      const double s = gauss_3.points[q].s;
      const load_segment *edge = &part->edges[e];
      const vec2 p = between(edge->a, edge->b, s), n = right_normal(edge->a, edge->b);
      double k = 0;
      TRY(function_evaluate(&b->transfer, b->place, &(point_batch){1, &p.x, &p.y, &n.x, &n.y}, 0, &k, err));
      if (k < 0)
        return fail_at(err, FEMBEM_INVALID, b->transfer.place ? b->transfer.place : b->place,
                       "the transfer coefficient is %g at (%g, %g) m; it must not be negative", k, p.x, p.y);
      k *= gauss_3.points[q].weight * distance(edge->a, edge->b);
      part->transfer[e][0] += k * (1 - s) * (1 - s);
      part->transfer[e][1] += k * (1 - s) * s;
      part->transfer[e][2] += k * s * s;
    }
  return FEMBEM_OK;
}

static fembem_status check_part(const discrete_space *space, int boundary, fembem_error *err) {
  const problem_boundary *b = &space->problem.boundaries[boundary];
  const boundary_part *part = &space->boundaries[boundary];
  if (part->edge_count == 0)
    return fail_at(err, FEMBEM_INVALID, b->place,
                   "'%s' touches neither a region nor free space, or later conditions cover all of it, so its "
                   "condition would have no effect",
                   b->name);
  if (is_electrode(&space->problem, boundary)) return FEMBEM_OK;
  for (int e = 0; e < part->edge_count; e++) {
    const vec2 p = between(part->edges[e].a, part->edges[e].b, 0.5);
    if (space->topology.left[part->marked[e]] >= 0 && space->topology.right[part->marked[e]] >= 0)
      return fail_at(err, FEMBEM_INVALID, b->place,
                     "'%s' has material on both sides at (%g, %g) m; a flux or transfer condition must lie along an "
                     "outline (\"exterior\": false insulates every outline that has no condition)",
                     b->name, p.x, p.y);
  }
  return FEMBEM_OK;
}

/* What all the electrodes at a node have there together. */
typedef struct {
  double length;
  int electrodes;
} node_claims;

static void claim_nodes(const boundary_part *part, node_claims *claims) {
  for (int i = 0; i < part->node_count; i++) {
    claims[part->nodes[i]].length += part->length[i];
    claims[part->nodes[i]].electrodes++;
  }
}

static void take_shares(boundary_part *part, const node_claims *claims) {
  for (int i = 0; i < part->node_count; i++) {
    const node_claims all = claims[part->nodes[i]];
    part->flux_share[i] = all.length > 0 ? part->length[i] / all.length : 0;
    part->value_share[i] = 1.0 / all.electrodes;
  }
}

static fembem_status share_nodes(discrete_space *space, fembem_error *err) {
  SCRATCH(scratch);
  node_claims *claims = ARRAY(&scratch, node_claims, space->mesh->node_count);
  if (!claims) return fail_no_memory(err);
  for (int b = 0; b < space->problem.boundary_count; b++)
    if (is_electrode(&space->problem, b)) claim_nodes(&space->boundaries[b], claims);
  for (int b = 0; b < space->problem.boundary_count; b++)
    if (is_electrode(&space->problem, b)) take_shares(&space->boundaries[b], claims);
  return FEMBEM_OK;
}

fembem_status space_find_boundaries(discrete_space *space, arena *pool, fembem_error *err) {
  const field_problem *problem = &space->problem;
  const int edge_count = space->mesh->edge_count;
  SCRATCH(scratch);
  bool *faces_space = ARRAY(&scratch, bool, edge_count);
  int *counts = ARRAY(&scratch, int, problem->boundary_count), *place = ARRAY(&scratch, int, space->mesh->node_count);
  space->boundaries = ARRAY(pool, boundary_part, problem->boundary_count);
  if (scratch.failed || pool->failed) return fail_no_memory(err);
  for (int e = 0; e < space->gamma.edge_count; e++)
    if (space->gamma.edges[e].marked >= 0) faces_space[space->gamma.edges[e].marked] = true;
  for (int e = 0; e < edge_count; e++)
    if (boundary_on(problem, e) >= 0) counts[boundary_on(problem, e)]++;

  for (int b = 0; b < problem->boundary_count; b++) {
    boundary_part *part = &space->boundaries[b];
    TRY(allocate_part(part, counts[b], pool, err));
    for (int e = 0; e < edge_count; e++)
      if (boundary_on(problem, e) == b)
        add_edge(space, e, faces_space[e] || marked_side(&space->topology, e) >= 0, part, place);
    normalise_normals(part);
    TRY(check_part(space, b, err));
    if (problem->boundaries[b].kind == CONDITION_TRANSFER)
      TRY(integrate_transfer(&problem->boundaries[b], part, pool, err));
  }
  return share_nodes(space, err);
}
