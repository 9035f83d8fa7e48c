/* Outlines, electrodes and borders between materials cut the plane round a node into sectors. The field has no bound
 * in a sector that is reflex, or that is obtuse and has an electrode on one side alone. */
#include <stdlib.h>

#include "solver/base/numbers.h"
#include "solver/post/points/site.h"

enum { MOST_RAYS = 64 };
#define DEGREES (M_PI / 180)
/* With a margin over 180° and 90°, so that the polygon of a curve has no sharp corners. */
#define REFLEX (200 * DEGREES)
#define OBTUSE (105 * DEGREES)

typedef struct {
  double angle, length;
  bool electrode;
} ray;

typedef struct {
  int count;
  ray rays[MOST_RAYS];
} ray_fan;

static void add_ray(const discrete_space *space, int node, int other, int marked, ray_fan *fan) {
  const vec2 along = sub(space->mesh->nodes[other], space->mesh->nodes[node]);
  if (fan->count < MOST_RAYS)
    fan->rays[fan->count++] = (ray){atan2(along.y, along.x), norm(along),
                                    is_electrode(&space->problem, boundary_on(&space->problem, marked))};
}

static bool differ_markedly(double a, double b) { return fabs(a - b) > 0.05 * fmax(a, b); }

static bool is_border(const discrete_space *space, int side) {
  const int t = side / 3, opposite = space->topology.opposite[side], other = opposite / 3;
  if (is_electrode(&space->problem, boundary_on(&space->problem, space->topology.marked[side]))) return true;
  const double *k = field_coefficient(space), *a = space->material.diffusion;
  if (opposite >= 0)
    return space->mesh->patch[t] != space->mesh->patch[other] &&
           (differ_markedly(k[t], k[other]) || differ_markedly(a[t], a[other]));
  const bool conducts = space->problem.equation == EQUATION_RELAXATION && a[t] > 0;
  return conducts || space->gamma.edge_count == 0 || boundary_on(&space->problem, space->topology.marked[side]) >= 0 ||
         differ_markedly(k[t], space->problem.exterior.coefficient);
}

static void find_rays(const surveyor *s, int node, ray_fan *fan) {
  const discrete_space *space = s->space;
  int triangles[MOST_RAYS];
  const int count = mesh_locate(s->locator, space->mesh->nodes[node], s->reach, MOST_RAYS, triangles);
  for (int k = 0; k < 3 * count; k++) {
    const int side = 3 * triangles[k / 3] + k % 3, from = side_from(space->mesh, side), to = side_to(space->mesh, side);
    if ((from == node || (to == node && space->topology.opposite[side] < 0)) && is_border(space, side))
      add_ray(space, node, from + to - node, space->topology.marked[side], fan);
  }
  for (const border_edge *e = space->faces.edges; e < space->faces.edges + space->faces.edge_count; e++)
    if (e->side < 0 && e->from == node) add_ray(space, node, e->to, e->marked, fan);
}

static int by_angle(const void *a, const void *b) { return order_of(((const ray *)a)->angle, ((const ray *)b)->angle); }

bool is_sharp_corner(const surveyor *s, int node) {
  ray_fan fan = {0};
  find_rays(s, node, &fan);
  qsort(fan.rays, fan.count, sizeof *fan.rays, by_angle);
  for (int k = 0; k < fan.count; k++) {
    const ray *a = &fan.rays[k], *b = &fan.rays[(k + 1) % fan.count];
    const double angle = b->angle - a->angle + (k + 1 == fan.count ? 2 * M_PI : 0), middle = a->angle + angle / 2;
    if (angle <= (a->electrode == b->electrode ? REFLEX : OBTUSE)) continue;
    const vec2 step = scaled(0.01 * fmin(a->length, b->length), (vec2){cos(middle), sin(middle)});
    const point_home home = site_of(s, add(s->space->mesh->nodes[node], step)).home;
    if (home == IN_MESH || home == IN_FREE_SPACE) return true;
  }
  return false;
}
