#include "solver/coupling/interface.h"

#define MOST_ELEMENTS 1e9 /* so that an int can number their ends */

static bool is_two_sided(const plane_faces *faces, const border_edge *e) {
  return e->twin >= 0 && faces->edges[e->twin].face == e->face;
}

/* A line with one piece on both sides is listed once. */
static bool is_listed(const plane_faces *faces, int e) {
  const border_edge *edge = &faces->edges[e];
  return faces->faces[edge->face].free && !(is_two_sided(faces, edge) && edge->twin < e);
}

static fembem_status count_edges(const field_problem *problem, const plane_faces *faces, interface *gamma,
                                 fembem_error *err) {
  for (int e = 0; e < faces->edge_count; e++) {
    if (!is_listed(faces, e)) continue;
    const border_edge *edge = &faces->edges[e];
    if (edge->boundary >= 0 && !is_electrode(problem, edge->boundary)) {
      const problem_boundary *b = &problem->boundaries[edge->boundary];
      const vec2 p = between(faces->mesh->nodes[edge->from], faces->mesh->nodes[edge->to], 0.5);
      return fail_at(err, FEMBEM_INVALID, b->place,
                     "'%s' faces free space at (%g, %g) m, where a flux or transfer condition has no meaning; give "
                     "the rest of that outline conditions too, or insulate it with \"exterior\": false",
                     b->name, p.x, p.y);
    }
    gamma->pieces[faces->faces[edge->face].piece].edge_count++;
    gamma->edge_count++;
  }
  return FEMBEM_OK;
}

/* Lists each piece's edges in the order of their loops. */
static fembem_status collect_edges(const plane_faces *faces, interface *gamma, fembem_error *err) {
  SCRATCH(scratch);
  bool *seen = ARRAY(&scratch, bool, faces->edge_count);
  int *filled = ARRAY(&scratch, int, gamma->piece_count);
  if (scratch.failed) return fail_no_memory(err);
  for (int k = 1; k < gamma->piece_count; k++)
    gamma->pieces[k].first_edge = gamma->pieces[k - 1].first_edge + gamma->pieces[k - 1].edge_count;
  for (int first = 0; first < faces->edge_count; first++)
    for (int e = first; !seen[e]; e = faces->edges[e].next) {
      seen[e] = true;
      if (!is_listed(faces, e)) continue;
      const border_edge *edge = &faces->edges[e];
      const int k = faces->faces[edge->face].piece;
      gamma->edges[gamma->pieces[k].first_edge + filled[k]++] =
          (interface_edge){.from = edge->from,
                           .to = edge->to,
                           .side = edge->side,
                           .marked = edge->marked,
                           .boundary = edge->boundary,
                           .two_sided = is_two_sided(faces, edge)};
    }
  return FEMBEM_OK;
}

/* listed[node] is 1 + its latest place in gamma->nodes. */
static int node_in_piece(interface *gamma, const free_piece *piece, int *listed, int node) {
  if (listed[node] <= piece->first_node) {
    gamma->nodes[gamma->node_count++] = node;
    listed[node] = gamma->node_count;
  }
  return listed[node] - 1 - piece->first_node;
}

static void make_elements(const fembem_mesh *mesh, interface *gamma, free_piece *piece, int *listed) {
  const int split = gamma->split;
  piece->first_node = gamma->node_count;
  piece->first_element = split * piece->first_edge;
  for (int e = piece->first_edge; e < piece->first_edge + piece->edge_count; e++) {
    const interface_edge *edge = &gamma->edges[e];
    const vec2 a = mesh->nodes[edge->from], b = mesh->nodes[edge->to];
    const int from = node_in_piece(gamma, piece, listed, edge->from);
    const int to = node_in_piece(gamma, piece, listed, edge->to);
    for (int k = 0; k < split; k++) {
      const double s_a = (double)k / split, s_b = (k + 1.0) / split;
      gamma->elements[split * e + k] = (bem_element){
          between(a, b, s_a), k + 1 < split ? between(a, b, s_b) : b, from, to, s_a, s_b, edge->two_sided};
    }
  }
  piece->curve.element_count = split * piece->edge_count;
  piece->curve.node_count = gamma->node_count - piece->first_node;
  piece->curve.elements = gamma->elements + piece->first_element;
}

/* The larger of 1 and the diameter of what the outside's border encloses. */
static double default_radius(const fembem_mesh *mesh, const interface *gamma) {
  double squared = 1;
  const int count = interface_is_open(gamma) ? gamma->pieces[0].curve.node_count : 0;
  for (int i = 0; i < count; i++) {
    const vec2 p = mesh->nodes[gamma->nodes[i]];
    for (int j = 0; j < i; j++) {
      const vec2 across = sub(p, mesh->nodes[gamma->nodes[j]]);
      if (dot(across, across) > squared) squared = dot(across, across);
    }
  }
  return sqrt(squared);
}

fembem_status interface_create(const field_problem *problem, plane_faces *faces, const run_control *control,
                               arena *pool, interface *out, fembem_error *err) {
  *out = (interface){.split = problem->interface_split > 1 ? problem->interface_split : 1};
  for (int k = 0; k < faces->face_count; k++) faces->faces[k].piece = faces->faces[k].free ? out->piece_count++ : -1;
  if (!(out->pieces = ARRAY(pool, free_piece, out->piece_count))) return fail_no_memory(err);
  TRY(count_edges(problem, faces, out, err));
  const double elements = (double)out->split * out->edge_count;
  TRY(limit_check(control->interface_elements, elements, "boundary elements", err));
  TRY(limit_check((run_limit){MOST_ELEMENTS, NULL}, elements, "boundary elements", err));

  SCRATCH(scratch);
  int *listed = ARRAY(&scratch, int, problem->mesh->node_count);
  out->element_count = (int)elements;
  out->edges = ARRAY(pool, interface_edge, out->edge_count);
  out->elements = ARRAY(pool, bem_element, out->element_count);
  out->nodes = ARRAY(pool, int, 2 * (size_t)out->edge_count);
  if (scratch.failed || pool->failed) return fail_no_memory(err);
  TRY(collect_edges(faces, out, err));
  for (int k = 0; k < out->piece_count; k++) make_elements(problem->mesh, out, &out->pieces[k], listed);

  if (faces->faces[0].free) out->pieces[0].curve.unbounded = true;
  const double radius = problem->exterior.radius > 0 ? problem->exterior.radius : default_radius(problem->mesh, out);
  for (int k = 0; k < out->piece_count; k++) out->pieces[k].curve.radius = radius;
  return FEMBEM_OK;
}
