/* Nodes and elements, whatever the format. */
#include <stdlib.h>

#include "api/read/gmsh/contents.h"
#include "solver/base/numbers.h"
#include "solver/geometry/segment.h"

enum { POLL_EVERY = 16384 };

#define LINE(nodes)                                                                                                    \
  { 1, 2, nodes }
#define TRIANGLE(nodes)                                                                                                \
  { 2, 3, nodes }
#define QUADRANGLE(nodes)                                                                                              \
  { 2, 4, nodes }
#define VOLUME                                                                                                         \
  { 3, 0, 0 }

/* By Gmsh's number for the type. The corners always come first. */
static const element_kind KINDS[] = {
    [15] = {0, 1, 1},      [1] = LINE(2),         [8] = LINE(3),         [26] = LINE(4),        [27] = LINE(5),
    [28] = LINE(6),        [62] = LINE(7),        [63] = LINE(8),        [64] = LINE(9),        [65] = LINE(10),
    [66] = LINE(11),       [2] = TRIANGLE(3),     [9] = TRIANGLE(6),     [20] = TRIANGLE(9),    [21] = TRIANGLE(10),
    [22] = TRIANGLE(12),   [23] = TRIANGLE(15),   [24] = TRIANGLE(15),   [25] = TRIANGLE(21),   [42] = TRIANGLE(28),
    [43] = TRIANGLE(36),   [44] = TRIANGLE(45),   [45] = TRIANGLE(55),   [46] = TRIANGLE(66),   [3] = QUADRANGLE(4),
    [10] = QUADRANGLE(9),  [16] = QUADRANGLE(8),  [36] = QUADRANGLE(16), [37] = QUADRANGLE(25), [38] = QUADRANGLE(36),
    [39] = QUADRANGLE(12), [40] = QUADRANGLE(16), [41] = QUADRANGLE(20), [47] = QUADRANGLE(49), [4] = VOLUME,
    [5] = VOLUME,          [6] = VOLUME,          [7] = VOLUME,          [11] = VOLUME,         [12] = VOLUME,
    [13] = VOLUME,         [14] = VOLUME,         [17] = VOLUME,         [18] = VOLUME,         [19] = VOLUME,
    [29] = VOLUME,         [30] = VOLUME,         [31] = VOLUME,         [92] = VOLUME,         [93] = VOLUME};

bool contents_ok(contents *file) {
  if (file->in.status == FEMBEM_OK && file->pool->failed) file->in.status = fail_no_memory(file->in.err);
  return file->in.status == FEMBEM_OK;
}

static void poll_now_and_then(contents *file, long done) {
  if (done % POLL_EVERY != 0 || !contents_ok(file)) return;
  const double fraction = (double)(file->in.at - file->in.start) / (double)(file->in.end - file->in.start);
  file->in.status = control_poll(file->control, PHASE_MESH, 0.8 * fraction, file->in.err);
}

void contents_add_node(contents *file, long tag) {
  APPEND(file->pool, file->node_tags, tag);
  poll_now_and_then(file, file->node_tags.count);
}

void contents_read_coordinates(contents *file) {
  const double x = cursor_double(&file->in), y = cursor_double(&file->in), z = cursor_double(&file->in);
  APPEND(file->pool, file->nodes, (vec2){x, y});
  APPEND(file->pool, file->heights, z);
}

static int by_tag(const void *first, const void *second) {
  const long a = ((const tagged_node *)first)->tag, b = ((const tagged_node *)second)->tag;
  return (a > b) - (a < b);
}

void contents_index_nodes(contents *file) {
  const long *tags = file->node_tags.items;
  const int count = file->node_tags.count;
  int in_step = 0;
  while (in_step < count && tags[in_step] - in_step == tags[0]) in_step++;
  if (in_step == count) return;
  file->by_tag = ARRAY(file->pool, tagged_node, count);
  if (!contents_ok(file)) return;
  for (int i = 0; i < count; i++) file->by_tag[i] = (tagged_node){tags[i], i};
  qsort(file->by_tag, count, sizeof(tagged_node), by_tag);
  for (int i = 1; i < count; i++)
    if (file->by_tag[i].tag == file->by_tag[i - 1].tag)
      cursor_fail(&file->in, "two nodes have the number %ld", file->by_tag[i].tag);
}

static int find_node(const contents *file, long tag) {
  const int count = file->node_tags.count;
  if (file->by_tag) {
    const tagged_node *found = bsearch(&(tagged_node){tag, 0}, file->by_tag, count, sizeof(tagged_node), by_tag);
    return found ? found->index : -1;
  }
  const long index = count > 0 ? tag - file->node_tags.items[0] : -1;
  return index >= 0 && index < count ? (int)index : -1;
}

element_kind contents_element_kind(contents *file, int type) {
  const element_kind kind = type > 0 && type < COUNT_OF(KINDS) ? KINDS[type] : KINDS[0];
  if (kind.dimension == 3)
    cursor_fail(&file->in, "this is a 3D mesh, and fembem needs a 2D one: mesh a plane surface with gmsh -2");
  else if (kind.nodes == 0)
    cursor_fail(&file->in, "elements of type %d cannot be read; mesh in 2D with gmsh -2 -order 1", type);
  return kind;
}

static void add_triangle(contents *file, long tag, int a, int b, int c) {
  if (!RESERVE(file->pool, file->triangles, 1)) return;
  memcpy(file->triangles.items[file->triangles.count++], (int[]){a, b, c}, sizeof(int[3]));
  APPEND(file->pool, file->triangle_tags, tag);
}

/* The shorter diagonal of those that lie inside; in a tie, the one at the lowest node, however the corners are listed.
 */
static int diagonal_start(const vec2 *nodes, const int corner[4]) {
  const vec2 a = nodes[corner[0]], b = nodes[corner[1]], c = nodes[corner[2]], d = nodes[corner[3]];
  if (turn(a, c, b) * turn(a, c, d) >= 0) return 1;
  if (turn(b, d, a) * turn(b, d, c) >= 0) return 0;
  const double excess = distance_squared(a, c) - distance_squared(b, d);
  if (fabs(excess) > 1e-6 * distance_squared(a, c)) return excess > 0;
  int lowest = 0;
  for (int k = 1; k < 4; k++)
    if (corner[k] < corner[lowest]) lowest = k;
  return lowest % 2;
}

void contents_read_element(contents *file, long tag, element_kind kind, long (*read_tag)(cursor *)) {
  int corner[4] = {0};
  for (int k = 0; k < kind.nodes; k++) {
    const long node = read_tag(&file->in);
    if (k < kind.corners && (corner[k] = find_node(file, node)) < 0)
      cursor_fail(&file->in, "element %ld has the node %ld, which is not in the file", tag, node);
  }
  poll_now_and_then(file, ++file->element_count);
  if (!contents_ok(file)) return;
  file->curved_cells += kind.dimension == 2 && kind.nodes > kind.corners;
  file->quadrangles += kind.corners == 4;
  if (kind.corners == 2 && RESERVE(file->pool, file->edges, 1))
    memcpy(file->edges.items[file->edges.count++], corner, sizeof(int[2]));
  if (kind.corners == 3) add_triangle(file, tag, corner[0], corner[1], corner[2]);
  if (kind.corners == 4) {
    const int k = diagonal_start(file->nodes.items, corner);
    add_triangle(file, tag, corner[k], corner[k + 1], corner[k + 2]);
    add_triangle(file, tag, corner[k], corner[k + 2], corner[(k + 3) % 4]);
  }
}

int contents_count(const contents *file, int dimension) {
  return dimension == 1 ? file->edges.count : dimension == 2 ? file->triangles.count : 0;
}

void contents_join_group(contents *file, int dimension, int group, int first) {
  const int count = contents_count(file, dimension) - first;
  if (count == 0 || group == 0) return;
  group = abs(group); /* the sign is an orientation */
  membership *last = file->memberships.count ? &file->memberships.items[file->memberships.count - 1] : NULL;
  if (last && last->dimension == dimension && last->group == group && last->first + last->count == first)
    last->count += count;
  else
    APPEND(file->pool, file->memberships, (membership){dimension, group, first, count});
}

void contents_refuse_partitions(contents *file) {
  cursor_fail(&file->in, "the mesh is partitioned; save it whole, without -part or after Mesh > Unpartition");
}
