#include "solver/coupling/faces.h"

#include "solver/base/sets.h"

static vec2 tail(const plane_faces *f, int e) { return f->mesh->nodes[f->edges[e].from]; }
static vec2 head(const plane_faces *f, int e) { return f->mesh->nodes[f->edges[e].to]; }

/* Counts the edges, and writes them unless edges is NULL. */
static int list_edges(const field_problem *problem, const mesh_topology *topology, border_edge *edges) {
  const fembem_mesh *mesh = problem->mesh;
  int count = 0;
  for (int side = 0; side < 3 * mesh->triangle_count; side++) {
    if (topology->opposite[side] >= 0) continue;
    const int marked = topology->marked[side];
    const unsigned far_side = marked >= 0 && topology->left[marked] == side ? SOLID_RIGHT : SOLID_LEFT;
    if (edges)
      edges[count] = (border_edge){.from = side_from(mesh, side),
                                   .to = side_to(mesh, side),
                                   .side = side,
                                   .marked = marked,
                                   .boundary = boundary_on(problem, marked),
                                   .twin = -1,
                                   .solid = marked >= 0 && mesh->edges[marked].solid & far_side};
    count++;
  }
  for (int marked = 0; marked < mesh->edge_count; marked++) {
    const mesh_edge *e = &mesh->edges[marked];
    const int boundary = boundary_on(problem, marked);
    if (boundary < 0 || topology->left[marked] >= 0 || topology->right[marked] >= 0) continue;
    for (int back = 0; edges && back < 2; back++)
      edges[count + back] = (border_edge){.from = back ? e->to : e->from,
                                          .to = back ? e->from : e->to,
                                          .side = -1,
                                          .marked = marked,
                                          .boundary = boundary,
                                          .twin = count + !back,
                                          .solid = e->solid & (back ? SOLID_LEFT : SOLID_RIGHT)};
    count += 2;
  }
  return count;
}

/* A border goes on by the sharpest turn to the right, and turns back only at the tip of a line. */
static fembem_status link_edges(plane_faces *f, fembem_error *err) {
  SCRATCH(scratch);
  int *first_out = ARRAY(&scratch, int, f->mesh->node_count), *next_out = ARRAY(&scratch, int, f->edge_count);
  if (scratch.failed) return fail_no_memory(err);
  for (int e = 0; e < f->edge_count; e++) { /* both count from 1 */
    next_out[e] = first_out[f->edges[e].from];
    first_out[f->edges[e].from] = e + 1;
  }
  for (int e = 0; e < f->edge_count; e++) {
    const vec2 along = sub(head(f, e), tail(f, e));
    double sharpest = INFINITY;
    for (int out = first_out[f->edges[e].to] - 1; out >= 0; out = next_out[out] - 1) {
      const vec2 onward = sub(head(f, out), tail(f, out));
      const double turn = out == f->edges[e].twin ? 2 * M_PI : atan2(cross(along, onward), dot(along, onward));
      if (turn < sharpest) {
        sharpest = turn;
        f->edges[e].next = out;
      }
    }
  }
  return FEMBEM_OK;
}

static int strip_of(const plane_faces *f, double y) {
  return (int)fmin(f->strip_count - 1, (y - f->bottom) / (f->top - f->bottom) * f->strip_count);
}

static fembem_status index_strips(plane_faces *f, arena *pool, fembem_error *err) {
  f->bottom = INFINITY;
  f->top = -INFINITY;
  double descent = 0;
  for (int e = 0; e < f->edge_count; e++) {
    f->bottom = fmin(f->bottom, head(f, e).y);
    f->top = fmax(f->top, head(f, e).y);
    descent += fmax(0, tail(f, e).y - head(f, e).y);
  }
  /* So many strips that the lists hold a few entries for each edge. */
  f->strip_count =
      descent > 0 ? 1 + (int)(f->edge_count * (f->top - f->bottom) / fmax(descent, f->top - f->bottom)) : 1;
  int *start = f->strip_start = ARRAY(pool, int, f->strip_count + 2);
  if (!start) return fail_no_memory(err);
  for (int e = 0; e < f->edge_count; e++)
    if (head(f, e).y < tail(f, e).y)
      for (int s = strip_of(f, head(f, e).y); s <= strip_of(f, tail(f, e).y); s++) start[s + 2]++;
  for (int s = 0; s < f->strip_count; s++) start[s + 2] += start[s + 1];
  if (!(f->strip_edges = ARRAY(pool, int, start[f->strip_count + 1]))) return fail_no_memory(err);
  for (int e = 0; e < f->edge_count; e++)
    if (head(f, e).y < tail(f, e).y)
      for (int s = strip_of(f, head(f, e).y); s <= strip_of(f, tail(f, e).y); s++) f->strip_edges[start[s + 1]++] = e;
  return FEMBEM_OK;
}

/* The ray runs a hair above p, so it meets no node. */
int faces_edge_east_of(const plane_faces *f, vec2 p) {
  if (!(p.y >= f->bottom && p.y < f->top)) return -1;
  const int strip = strip_of(f, p.y);
  int nearest = -1;
  double nearest_x = INFINITY, nearest_slope = INFINITY;
  for (int k = f->strip_start[strip]; k < f->strip_start[strip + 1]; k++) {
    const vec2 low = head(f, f->strip_edges[k]), high = tail(f, f->strip_edges[k]);
    if (p.y < low.y || p.y >= high.y) continue;
    const double slope = (high.x - low.x) / (high.y - low.y);
    const double x = fmin(low.x + slope * (p.y - low.y), fmax(low.x, high.x));
    if (x > p.x && (x < nearest_x || (x == nearest_x && slope < nearest_slope))) {
      nearest = f->strip_edges[k];
      nearest_x = x;
      nearest_slope = slope;
    }
  }
  return nearest;
}

/* A clockwise loop encloses its face. Any other is an island in the face that lies east of it. Returns the number of
 * loops around each face. */
static int *number_faces(plane_faces *f, arena *scratch) {
  const int n = f->edge_count; /* in the sets, edge e is e + 1, and the outside is 0 */
  int *loop = sets_create(scratch, n), *same_face = sets_create(scratch, n + 1), *number = ARRAY(scratch, int, n + 1);
  int *eastmost = sets_create(scratch, n), *loop_count = ARRAY(scratch, int, n + 1);
  double *area = ARRAY(scratch, double, n);
  if (scratch->failed) return NULL;
  for (int e = 0; e < n; e++) sets_join(loop, e, f->edges[e].next);
  for (int e = 0; e < n; e++) {
    const int l = set_of(loop, e), twin = f->edges[e].twin;
    if (twin < 0 || set_of(loop, twin) != l) area[l] += cross(sub(tail(f, e), tail(f, l)), sub(head(f, e), tail(f, l)));
    if (tail(f, e).x > tail(f, eastmost[l]).x) eastmost[l] = e;
    sets_join(same_face, e + 1, l + 1);
  }
  for (int l = 0; l < n; l++)
    if (loop[l] == l && area[l] >= 0) sets_join(same_face, l + 1, faces_edge_east_of(f, tail(f, eastmost[l])) + 1);
  f->face_count = 1;
  for (int e = 0; e < n; e++) {
    if (set_of(same_face, e + 1) == e + 1) number[e + 1] = f->face_count++;
    f->edges[e].face = number[set_of(same_face, e + 1)];
    loop_count[f->edges[e].face] += loop[e] == e;
  }
  return loop_count;
}

/* A face is closed off if it is inside a hole with a condition, or if its whole border has conditions, unless that
 * border is several electrodes, or the face is an outside that is to stay open. */
static fembem_status decide_free_space(const field_problem *problem, const int *loop_count, plane_faces *f,
                                       fembem_error *err) {
  SCRATCH(scratch);
  bool *solid = ARRAY(&scratch, bool, f->face_count), *open = ARRAY(&scratch, bool, f->face_count);
  if (scratch.failed) return fail_no_memory(err);
  for (int k = 0; k < f->face_count; k++) f->faces[k].electrode = loop_count[k] > 0;
  for (const border_edge *e = f->edges; e < f->edges + f->edge_count; e++) {
    solid[e->face] |= e->solid;
    open[e->face] |= e->boundary < 0;
    f->faces[e->face].electrode &= is_electrode(problem, e->boundary);
  }
  open[0] |= problem->exterior.outside == OUTSIDE_OPEN || f->mesh->triangle_count == 0;
  for (int k = 0; k < f->face_count; k++)
    f->faces[k].free = problem->exterior.outside != OUTSIDE_NONE && !solid[k] && loop_count[k] > 0 &&
                       (open[k] || (f->faces[k].electrode && loop_count[k] > 1));
  return FEMBEM_OK;
}

fembem_status faces_create(const field_problem *problem, const mesh_topology *topology, arena *pool, plane_faces *out,
                           fembem_error *err) {
  *out = (plane_faces){.mesh = problem->mesh, .edge_count = list_edges(problem, topology, NULL)};
  if (!(out->edges = ARRAY(pool, border_edge, out->edge_count))) return fail_no_memory(err);
  list_edges(problem, topology, out->edges);
  TRY(link_edges(out, err));
  TRY(index_strips(out, pool, err));
  SCRATCH(scratch);
  const int *loop_count = number_faces(out, &scratch);
  if (!loop_count || !(out->faces = ARRAY(pool, plane_face, out->face_count))) return fail_no_memory(err);
  return decide_free_space(problem, loop_count, out, err);
}
