#include "solver/post/points/points.h"

#include "solver/bem/potential.h"
#include "solver/fem/element.h"
#include "solver/post/points/recovery.h"

static double component(vec2 v, point_quantity what) { return what == OF_GRADIENT_X ? v.x : v.y; }

static bool is_made_of(const pencil *p, int node, int unknown) {
  while (node >= 0 && node != unknown) node = anchor_of(p, node);
  return node >= 0;
}

/* An anchor that all the nodes share adds nothing to a gradient but rounding. */
static void add_recovered(form_builder *b, int triangle, vec2 point, point_quantity what) {
  gradient_stencil stencil;
  recover_gradient(b->p->space, triangle, point, &stencil);
  int shared = stencil.nodes[0];
  for (int k = 1; k < stencil.count; k++)
    while (shared >= 0 && !is_made_of(b->p, stencil.nodes[k], shared)) shared = anchor_of(b->p, shared);
  for (int k = 0; k < stencil.count; k++)
    for (int i = stencil.nodes[k]; i != shared; i = anchor_of(b->p, i))
      form_add(b, SLOT_STATE, i, component(stencil.weights[k], what));
}

static void add_in_mesh(form_builder *b, const site *at, point_quantity what) {
  const fembem_mesh *mesh = b->p->space->mesh;
  if (what != OF_VALUE) {
    add_recovered(b, at->triangle, at->point, what);
    return;
  }
  double lambda[3];
  barycentric(mesh, at->triangle, at->point, lambda);
  for (int i = 0; i < 3; i++) form_add_node(b, SLOT_STATE, mesh->triangles[at->triangle][i], lambda[i]);
}

static void add_applied(form_builder *b, const free_piece *piece, vec2 weights) {
  if (!piece->curve.unbounded) return;
  form_add(b, SLOT_DATA, b->p->layout.applied, weights.x);
  form_add(b, SLOT_DATA, b->p->layout.applied + 1, weights.y);
}

static vec2 axis_of(point_quantity what) { return what == OF_GRADIENT_X ? (vec2){1, 0} : (vec2){0, 1}; }

/* ∇u_e = φ n + w′ t. Of a thin line's two sides, the mean size. */
static void add_on_element(form_builder *b, const free_piece *piece, int element, point_quantity what, double scale) {
  const interface *gamma = &b->p->space->gamma;
  const bem_element *e = &gamma->elements[element];
  const vec2 along = sub(e->b, e->a);
  const double slope = scale * component(along, what) * (e->s_b - e->s_a) / dot(along, along);
  form_add(b, SLOT_LAYERS, layers_phi(gamma) + element,
           scale * component(right_normal(e->a, e->b), what) * (e->two_sided ? 0.5 : 1));
  form_add(b, SLOT_LAYERS, piece->first_node + e->to, slope);
  form_add(b, SLOT_LAYERS, piece->first_node + e->from, -slope);
  add_applied(b, piece, scaled(scale, axis_of(what)));
}

/* The layers' own gradient has no bound at a polygon's nodes, so the surface takes the mean of its elements there. */
static void add_surface_gradient(form_builder *b, const site *at, point_quantity what) {
  const interface *gamma = &b->p->space->gamma;
  const free_piece *piece = &gamma->pieces[at->piece];
  const vec2 *nodes = b->p->space->mesh->nodes;
  const double reach = 1e-6 * distance(nodes[at->from], nodes[at->to]);
  int found[2], count = 0;
  for (int k = piece->first_element; k < piece->first_element + piece->curve.element_count && count < 2; k++) {
    const bem_element *e = &gamma->elements[k];
    if (distance(at->point, between(e->a, e->b, nearest_on_segment(e->a, e->b, at->point))) <= reach)
      found[count++] = k;
  }
  for (int k = 0; k < count; k++) add_on_element(b, piece, found[k], what, 1.0 / count);
}

/* Finds the two elements at a node where chords of one curve meet, if p is so near that the polygon's corner, which the
 * curve does not have, would show in the gradient. */
static bool is_at_false_corner(const discrete_space *space, const free_piece *piece, vec2 p, int found[2]) {
  const double nearness = 1.0 / 40;
  const interface *gamma = &space->gamma;
  int count = 0, curves[2];
  for (int k = piece->first_element; k < piece->first_element + piece->curve.element_count && count < 2; k++) {
    const bem_element *e = &gamma->elements[k];
    const int marked = gamma->edges[k / gamma->split].marked;
    if (marked < 0 || space->mesh->edges[marked].curve < 0) continue;
    if (fmin(distance(p, e->a), distance(p, e->b)) > nearness * distance(e->a, e->b)) continue;
    curves[count] = space->mesh->edges[marked].curve;
    found[count++] = k;
  }
  return count == 2 && curves[0] == curves[1];
}

static fembem_status add_in_free_space(form_builder *b, const site *at, point_quantity what, fembem_error *err) {
  const interface *gamma = &b->p->space->gamma;
  const free_piece *piece = &gamma->pieces[at->piece];
  int beside[2];
  if (what != OF_VALUE && is_at_false_corner(b->p->space, piece, at->point, beside)) {
    for (int k = 0; k < 2; k++) add_on_element(b, piece, beside[k], what, 0.5);
    return FEMBEM_OK;
  }
  SCRATCH(scratch);
  double *on_phi[3], *on_w[3];
  for (int k = 0; k < 3; k++) {
    on_phi[k] = ARRAY(&scratch, double, piece->curve.element_count);
    on_w[k] = ARRAY(&scratch, double, piece->curve.node_count);
  }
  if (scratch.failed) return fail_no_memory(err);
  bem_potential_weights(&piece->curve, at->point, on_phi, on_w);
  for (int e = 0; e < piece->curve.element_count; e++)
    form_add(b, SLOT_LAYERS, layers_phi(gamma) + piece->first_element + e, on_phi[what][e]);
  for (int i = 0; i < piece->curve.node_count; i++) form_add(b, SLOT_LAYERS, piece->first_node + i, on_w[what][i]);
  if (what == OF_VALUE) form_add(b, SLOT_LAYERS, layers_infinity(gamma) + at->piece, 1);
  add_applied(b, piece, what == OF_VALUE ? at->point : axis_of(what));
  return FEMBEM_OK;
}

fembem_status form_add_point(form_builder *b, const site *at, point_quantity what, fembem_error *err) {
  if (at->home == IN_MESH) {
    add_in_mesh(b, at, what);
  } else if (at->from < 0) {
    return add_in_free_space(b, at, what, err);
  } else if (what == OF_VALUE) {
    form_add_node(b, SLOT_STATE, at->from, 1 - at->s);
    form_add_node(b, SLOT_STATE, at->to, at->s);
  } else if (at->home == IN_FREE_SPACE) {
    add_surface_gradient(b, at, what);
  }
  return FEMBEM_OK;
}

fembem_status surface_spots(const discrete_space *space, int boundary, arena *pool, int *count, surface_spot **out,
                            fembem_error *err) {
  const boundary_part *part = &space->boundaries[boundary];
  const interface *gamma = &space->gamma;
  surface_spot *spots = *out = ARRAY(pool, surface_spot, 2 * (size_t)gamma->split * part->edge_count);
  if (!spots) return fail_no_memory(err);
  *count = 0;
  for (int k = 0; k < part->edge_count; k++) {
    const load_segment *e = &part->edges[k];
    const int sides[2] = {space->topology.left[part->marked[k]], space->topology.right[part->marked[k]]};
    for (int i = 0; i < 2; i++)
      if (sides[i] >= 0)
        spots[(*count)++] = (surface_spot){.point = between(e->a, e->b, 0.5),
                                           .from = e->from,
                                           .to = e->to,
                                           .triangle = sides[i] / 3,
                                           .piece = -1,
                                           .element = -1};
  }
  for (int k = 0, piece = 0; k < gamma->element_count; k++) {
    const interface_edge *edge = &gamma->edges[k / gamma->split];
    if (k == gamma->pieces[piece].first_element + gamma->pieces[piece].curve.element_count) piece++;
    if (edge->boundary == boundary)
      spots[(*count)++] = (surface_spot){.point = between(gamma->elements[k].a, gamma->elements[k].b, 0.5),
                                         .from = edge->from,
                                         .to = edge->to,
                                         .triangle = -1,
                                         .piece = piece,
                                         .element = k};
  }
  return FEMBEM_OK;
}

void form_add_spot(form_builder *b, const surface_spot *spot, point_quantity what) {
  if (spot->triangle >= 0)
    add_recovered(b, spot->triangle, spot->point, what);
  else
    add_on_element(b, &b->p->space->gamma.pieces[spot->piece], spot->element, what, 1);
}
