/* Where a body is far stiffer than all that holds it, its level is lost in the rounding of its own stiffness. So its
 * values become u = c + ũ: one node is the anchor c, the others keep their differences ũ, and the body's stiffness acts
 * on ũ alone. Bodies nest (copper in a poor conductor in an insulator), and so do the anchors. */
#include "solver/base/numbers.h"
#include "solver/base/sets.h"
#include "solver/base/vectors.h"
#include "solver/system/pencil.h"

#define CONTRAST 1e6   /* a body that is so much stiffer than its hold gets an anchor */
#define LEVEL_SPAN 100 /* the ratio of the stiffnesses that are joined at a time */

typedef struct {
  int *body;               /* sets of nodes */
  double *strength;        /* at each node: the largest stiffness that still acts on an undivided value */
  double *stiffest, *hold; /* of each body */
  int *root, *depth;       /* of each body: its anchor, and how deep its chains are */
} body_search;

static double stiffness_in(const pencil *p, int t) { return pencil_stiffness(p, p->shift, t); }

static double mass_in(const pencil *p, int t) {
  if (p->shift.alpha == 0 || !has_mass(&p->space->problem, t)) return 0;
  return p->shift.alpha * p->material.capacity[t] * triangle_area(p->space->mesh, t);
}

/* The stiffest triangle, and the weakest of what might hold a body. */
static void find_extremes(const pencil *p, double *stiffest, double *weakest) {
  const discrete_space *space = p->space;
  double most = 0, least = space->gamma.edge_count ? field_weight(p, p->shift) * p->a_e : INFINITY, others = 0;
  for (int t = 0; t < space->mesh->triangle_count; t++) {
    const double k = stiffness_in(p, t);
    most = greater(k, most);
    least = lesser(k, least);
    others += mass_in(p, t);
  }
  for (int b = 0; b < space->problem.boundary_count; b++)
    for (int e = 0; e < space->boundaries[b].edge_count; e++) others += transfer_on(&space->boundaries[b], e);
  *stiffest = most;
  *weakest = others > 0 ? fmin(least, others) : least;
}

/* Joins the triangles from `floor` up to `ceiling`, and returns the stiffest below them. */
static double join_level(const pencil *p, double floor, double ceiling, body_search *s) {
  double next = 0;
  for (int t = 0; t < p->space->mesh->triangle_count; t++) {
    const double k = stiffness_in(p, t);
    const int *corner = p->space->mesh->triangles[t];
    if (k < floor) next = fmax(next, k);
    if (k < floor || k > ceiling) continue;
    for (int i = 0; i < 3; i++) {
      sets_join(s->body, corner[0], corner[i]);
      s->strength[corner[i]] = fmax(s->strength[corner[i]], k);
    }
  }
  return next;
}

/* A body is held by its stiffest neighbour, free space included, and by its mass and transfer in all. */
static void measure_holds(const pencil *p, double floor, body_search *s) {
  const discrete_space *space = p->space;
  vector_zero(space->mesh->node_count, s->hold);
  for (int i = 0; i < space->gamma.node_count; i++)
    s->hold[set_of(s->body, space->gamma.nodes[i])] = field_weight(p, p->shift) * p->a_e;
  for (int t = 0; t < space->mesh->triangle_count; t++)
    for (int i = 0; i < 3 && stiffness_in(p, t) < floor; i++) {
      double *hold = &s->hold[set_of(s->body, space->mesh->triangles[t][i])];
      *hold = fmax(*hold, stiffness_in(p, t));
    }
  for (int t = 0; t < space->mesh->triangle_count; t++)
    s->hold[set_of(s->body, space->mesh->triangles[t][0])] += mass_in(p, t);
  for (int b = 0; b < space->problem.boundary_count; b++)
    for (int e = 0; e < space->boundaries[b].edge_count; e++)
      s->hold[set_of(s->body, space->boundaries[b].edges[e].from)] += transfer_on(&space->boundaries[b], e);
}

/* A body's anchor is a prescribed node if it has any, so that those stay prescribed. */
static void find_roots(const pencil *p, body_search *s) {
  const int n = p->space->mesh->node_count;
  const unsigned char *role = p->space->unknowns.role;
  for (int i = 0; i < n; i++) {
    s->stiffest[i] = 0;
    s->root[i] = -1;
    s->depth[i] = 0;
  }
  for (int i = 0; i < n; i++) {
    const int b = set_of(s->body, i);
    int depth = 1;
    for (int a = p->anchor[i]; a >= 0; a = p->anchor[a]) depth++;
    s->depth[b] = larger(depth, s->depth[b]);
    s->stiffest[b] = fmax(s->stiffest[b], s->strength[i]);
    if (p->anchor[i] < 0 && (s->root[b] < 0 || (role[i] == ROLE_PRESCRIBED && role[s->root[b]] != ROLE_PRESCRIBED)))
      s->root[b] = i;
  }
}

static void anchor_bodies(pencil *p, body_search *s) {
  for (int i = 0; i < p->space->mesh->node_count; i++) {
    const int b = set_of(s->body, i);
    if (s->hold[b] == 0 || s->stiffest[b] <= CONTRAST * s->hold[b] || s->depth[b] >= DEEPEST_CHAIN) continue;
    s->strength[i] = 0;
    if (p->anchor[i] < 0 && i != s->root[b]) p->anchor[i] = s->root[b];
  }
}

fembem_status pencil_choose_anchors(pencil *p, fembem_error *err) {
  const int n = p->space->mesh->node_count, *ties = p->space->unknowns.anchor;
  double stiffest = 0, weakest = 0;
  find_extremes(p, &stiffest, &weakest);
  p->anchor = p->space->unknowns.anchor;
  if (stiffest <= CONTRAST * weakest) return FEMBEM_OK;

  SCRATCH(scratch);
  body_search s = {.body = sets_create(&scratch, n),
                   .strength = ARRAY(&scratch, double, n),
                   .stiffest = ARRAY(&scratch, double, n),
                   .hold = ARRAY(&scratch, double, n),
                   .root = ARRAY(&scratch, int, n),
                   .depth = ARRAY(&scratch, int, n)};
  p->anchor = ARRAY(&p->memory, int, n);
  if (scratch.failed || !p->anchor) return fail_no_memory(err);
  for (int i = 0; i < n; i++) {
    p->anchor[i] = ties ? ties[i] : -1;
    if (p->anchor[i] >= 0) sets_join(s.body, i, p->anchor[i]);
  }
  for (double ceiling = stiffest; ceiling > 0;) {
    TRY(control_poll(p->space->control, PHASE_ASSEMBLE, 0, err));
    const double floor = ceiling / LEVEL_SPAN;
    ceiling = join_level(p, floor, ceiling, &s);
    measure_holds(p, floor, &s);
    find_roots(p, &s);
    anchor_bodies(p, &s);
  }
  return FEMBEM_OK;
}
