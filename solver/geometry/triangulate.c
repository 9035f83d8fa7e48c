/* Builds a constrained Delaunay triangulation: points by insertion, then walls by flipping what crosses them. */
#include "solver/geometry/box_tree.h"
#include "solver/geometry/triangulation.h"

enum { POLL_EVERY = 256 };

/* Walks towards p. The side that is tried first keeps changing, so that the walk cannot go in circles. */
static int find_cell(const triangulation *t, int start, vec2 p) {
  int current = start;
  unsigned dice = 1;
  for (bool moved = true; moved;) {
    moved = false;
    dice = dice * 1664525 + 1013904223;
    for (unsigned k = 0; k < 3 && !moved; k++) {
      const int side = 3 * current + (int)(((dice >> 16) + k) % 3);
      moved = orientation(vertex_at(t, start_of(t, side)), vertex_at(t, end_of(t, side)), p) < 0;
      if (moved) current = across(t, side) / 3;
    }
  }
  return current;
}

/* In passes of growing density along a curve through the plane: walks are short, and flips are few. */
static fembem_status insert_points(triangulation *t, int count, const vec2 *points, const run_control *control,
                                   fembem_error *err) {
  SCRATCH(scratch);
  const int *order = order_by_place(count, box_of_point, points, &scratch);
  if (!order || !RESERVE(t->pool, t->vertices, count) || !RESERVE(t->pool, t->cells, 2L * count + 2))
    return fail_no_memory(err);
  for (int i = 0; i < count; i++) triangulation_add_vertex(t, to_lattice(t, points[i]));

  int last = 0, done = 0;
  for (long stride = 1L << 30; stride > 0; stride /= 2)
    for (long rank = stride; rank <= count; rank += 2 * stride) {
      if (done++ % POLL_EVERY == 0) TRY(control_poll(control, PHASE_MESH, 0, err));
      const int v = FRAME_VERTICES + order[rank - 1];
      last = find_cell(t, last, vertex_at(t, v));
      triangulation_insert(t, v, last);
    }
  return FEMBEM_OK;
}

typedef LIST(wall_ends) edge_list;

static int side_of_line(const triangulation *t, wall_ends line, int v) {
  return orientation(vertex_at(t, line.from), vertex_at(t, line.to), vertex_at(t, v));
}

/* The edges that cross a wall that is no edge yet. False if a vertex or another wall is in its way. */
static bool list_crossings(const triangulation *t, wall_ends wall, edge_list *crossings) {
  const int first = t->vertices.items[wall.from].side;
  int spoke = first;
  while (side_of_line(t, wall, end_of(t, spoke)) >= 0 || side_of_line(t, wall, apex_of(t, spoke)) <= 0) {
    spoke = next_spoke(t, spoke);
    if (spoke == first) return false;
  }
  for (int side = next_side(spoke); wall_at(t, side) == NO_WALL;) {
    APPEND(t->pool, *crossings, (wall_ends){start_of(t, side), end_of(t, side)});
    const int entry = across(t, side), ahead = apex_of(t, entry), where = side_of_line(t, wall, ahead);
    if (where == 0) return ahead == wall.to;
    side = where > 0 ? next_side(entry) : previous_side(entry);
  }
  return false;
}

/* Sloan's method: some crossing edge can always be flipped, and in the end none crosses. */
static void flip_crossings(triangulation *t, wall_ends wall, edge_list *crossings) {
  int kept = 0;
  for (int i = 0; i < crossings->count; i++) {
    wall_ends edge = crossings->items[i];
    const int side = triangulation_find_side(t, edge.from, edge.to);
    if (triangulation_can_flip(t, side)) {
      edge = (wall_ends){apex_of(t, side), apex_of(t, across(t, side))};
      const int cells[2] = {side / 3, across(t, side) / 3};
      triangulation_flip(t, side);
      for (int k = 0; k < 6; k++) APPEND(t->pool, t->doubtful, 3 * cells[k / 3] + k % 3);
    }
    if (side_of_line(t, wall, edge.from) * side_of_line(t, wall, edge.to) < 0) crossings->items[kept++] = edge;
  }
  crossings->count = kept;
}

int triangulation_force_side(triangulation *t, int from, int to) {
  const wall_ends ends = {from, to};
  edge_list crossings = {0};
  if (triangulation_find_side(t, from, to) < 0 && list_crossings(t, ends, &crossings) && !t->pool->failed)
    while (crossings.count > 0) flip_crossings(t, ends, &crossings);
  arena_release(t->pool, crossings.items);
  return triangulation_find_side(t, from, to);
}

fembem_status triangulation_create(int point_count, const vec2 *points, int wall_count, const wall_ends *walls,
                                   const run_control *control, arena *pool, triangulation *out, fembem_error *err) {
  box bounds = box_empty();
  for (int i = 0; i < point_count; i++) bounds = box_union(bounds, box_at(points[i]));
  if (!triangulation_begin(bounds, pool, out)) return fail_no_memory(err);
  TRY(insert_points(out, point_count, points, control, err));

  for (int i = 0; i < wall_count; i++) {
    if (i % POLL_EVERY == 0) TRY(control_poll(control, PHASE_MESH, 0, err));
    const int side = triangulation_force_side(out, FRAME_VERTICES + walls[i].from, FRAME_VERTICES + walls[i].to);
    if (pool->failed) break;
    if (side < 0) return fail(err, FEMBEM_FAILED, "the mesher met outlines that cross where it had found none");
    triangulation_set_wall(out, side, i);
    triangulation_restore(out, side);
  }
  return pool->failed ? fail_no_memory(err) : FEMBEM_OK;
}
