#include "solver/post/points/recovery.h"

#include "solver/base/numbers.h"
#include "solver/fem/element.h"

enum { USUAL_NODES = 14, USUAL_BORDER_SIDES = 4, MOST_TRIANGLES = 96, LINEAR_TERMS = 3, TERMS = 6 };
#define CURVATURE_PENALTY 1e-3

static bool contains(int count, const int *list, int item) {
  while (count > 0 && list[count - 1] != item) count--;
  return count > 0;
}

/* Adaptation cuts a curved border finer than the mesh behind it. Its nodes would then crowd out the rows that tell how
 * the field bends away from the border. */
static int wanted_nodes(int border_sides) {
  return smaller(USUAL_NODES + 2 * larger(border_sides - USUAL_BORDER_SIDES, 0), STENCIL_MOST - 2);
}

/* Grows the patch across sides, by the nearest triangle first. */
static void collect_nodes(const discrete_space *space, int triangle, vec2 p, gradient_stencil *out) {
  const fembem_mesh *mesh = space->mesh;
  int found[MOST_TRIANGLES] = {triangle}, count = 1;
  double gap[MOST_TRIANGLES] = {0}; /* infinite once taken */
  int border_sides = 0;
  out->count = 0;
  while (out->count < wanted_nodes(border_sides)) {
    int nearest = 0;
    for (int k = 1; k < count; k++) nearest = gap[k] < gap[nearest] ? k : nearest;
    if (isinf(gap[nearest])) return;
    gap[nearest] = INFINITY;
    for (int side = 3 * found[nearest]; side < 3 * found[nearest] + 3; side++) {
      const int node = side_from(mesh, side), opposite = space->topology.opposite[side], other = opposite / 3;
      if (!contains(out->count, out->nodes, node)) out->nodes[out->count++] = node;
      const bool is_border = opposite < 0 || mesh->patch[other] != mesh->patch[triangle] ||
                             boundary_on(&space->problem, space->topology.marked[side]) >= 0;
      border_sides += is_border;
      if (is_border || count == MOST_TRIANGLES || contains(count, found, other)) continue;
      found[count] = other;
      gap[count++] = distance(centroid_of(mesh, other), p);
    }
  }
}

/* The rows of a map that takes the nodes to a round cloud of unit size, however thin the patch is. */
static void whiten(const fembem_mesh *mesh, const gradient_stencil *stencil, vec2 *center, vec2 rows[2]) {
  const vec2 origin = mesh->nodes[stencil->nodes[0]];
  vec2 mean = {0, 0};
  for (int k = 0; k < stencil->count; k++)
    mean = add(mean, scaled(1.0 / stencil->count, sub(mesh->nodes[stencil->nodes[k]], origin)));
  *center = add(origin, mean);
  double xx = 0, xy = 0, yy = 0, spread[2] = {0, 0};
  for (int k = 0; k < stencil->count; k++) {
    const vec2 d = sub(mesh->nodes[stencil->nodes[k]], *center);
    xx += d.x * d.x;
    xy += d.x * d.y;
    yy += d.y * d.y;
  }
  const double angle = atan2(2 * xy, xx - yy) / 2;
  rows[0] = (vec2){cos(angle), sin(angle)};
  rows[1] = (vec2){-sin(angle), cos(angle)};
  for (int i = 0; i < 2; i++) {
    for (int k = 0; k < stencil->count; k++)
      spread[i] += pow(dot(rows[i], sub(mesh->nodes[stencil->nodes[k]], *center)), 2);
    rows[i] = scaled(sqrt(stencil->count / spread[i]), rows[i]);
  }
}

/* Solves the definite A X = B in place, by elimination. */
static void solve_small(double A[TERMS][TERMS], vec2 B[TERMS]) {
  for (int k = 0; k < TERMS; k++)
    for (int i = 0; i < TERMS; i++) {
      if (i == k) continue;
      const double ratio = A[i][k] / A[k][k];
      for (int j = k; j < TERMS; j++) A[i][j] -= ratio * A[k][j];
      B[i] = sub(B[i], scaled(ratio, B[k]));
    }
  for (int k = 0; k < TERMS; k++) B[k] = scaled(1 / A[k][k], B[k]);
}

void recover_gradient(const discrete_space *space, int triangle, vec2 p, gradient_stencil *out) {
  collect_nodes(space, triangle, p, out);
  vec2 center, rows[2];
  whiten(space->mesh, out, &center, rows);

  /* Least squares in 1, ξ, η, ξ², ξη, η². A small penalty on the curvature settles what the nodes leave open. */
  double basis[STENCIL_MOST][TERMS], normal[TERMS][TERMS] = {0};
  for (int k = 0; k < out->count; k++) {
    const vec2 d = sub(space->mesh->nodes[out->nodes[k]], center);
    const double xi = dot(rows[0], d), eta = dot(rows[1], d), terms[TERMS] = {1, xi, eta, xi * xi, xi * eta, eta * eta};
    for (int i = 0; i < TERMS; i++) {
      basis[k][i] = terms[i];
      for (int j = 0; j < TERMS; j++) normal[i][j] += terms[i] * terms[j];
    }
  }
  for (int i = LINEAR_TERMS; i < TERMS; i++) normal[i][i] += CURVATURE_PENALTY;

  const double xi = dot(rows[0], sub(p, center)), eta = dot(rows[1], sub(p, center));
  vec2 gradients[TERMS] = {{0, 0},
                           rows[0],
                           rows[1],
                           scaled(2 * xi, rows[0]),
                           add(scaled(eta, rows[0]), scaled(xi, rows[1])),
                           scaled(2 * eta, rows[1])};
  solve_small(normal, gradients);
  for (int k = 0; k < out->count; k++) {
    out->weights[k] = (vec2){0, 0};
    for (int i = 0; i < TERMS; i++) out->weights[k] = add(out->weights[k], scaled(basis[k][i], gradients[i]));
  }
}
