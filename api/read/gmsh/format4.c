/* MSH 4.1. Nodes and elements come in blocks, one for each point, curve or surface, and it is these entities that are
 * in physical groups. */
#include <stdlib.h>

#include "api/read/gmsh/contents.h"

static long read_count(cursor *in) { return cursor_count(in, cursor_size(in)); }

static int by_dimension_and_tag(const void *first, const void *second) {
  const entity *a = first, *b = second;
  return a->dimension != b->dimension ? a->dimension - b->dimension : (a->tag > b->tag) - (a->tag < b->tag);
}

/* tag, a point or a box, the physical groups, and but for a point the entities that bound it. */
static void read_entity(contents *file, int dimension) {
  cursor *in = &file->in;
  entity e = {dimension, cursor_int(in), file->entity_groups.count, 0};
  for (int k = 0; k < (dimension ? 6 : 3); k++) cursor_double(in);
  for (long left = read_count(in); left > 0 && contents_ok(file); left--, e.group_count++) {
    const int group = cursor_int(in);
    APPEND(file->pool, file->entity_groups, group);
  }
  for (long left = dimension ? read_count(in) : 0; left > 0 && contents_ok(file); left--) cursor_int(in);
  APPEND(file->pool, file->entities, e);
}

void format4_read_entities(contents *file) {
  long counts[4];
  for (int dimension = 0; dimension < 4; dimension++) counts[dimension] = read_count(&file->in);
  for (int dimension = 0; dimension < 4; dimension++)
    for (long i = 0; i < counts[dimension] && contents_ok(file); i++) read_entity(file, dimension);
  if (file->entities.count > 0) qsort(file->entities.items, file->entities.count, sizeof(entity), by_dimension_and_tag);
}

/* The number of blocks; the total and the range of tags that follow it are not needed. */
static long read_heading(cursor *in) {
  const long blocks = read_count(in);
  for (int k = 0; k < 3; k++) cursor_size(in);
  return blocks;
}

static int read_dimension(cursor *in) {
  const int dimension = cursor_int(in);
  if (dimension >= 0 && dimension <= 3) return dimension;
  cursor_fail(in, "a block has the dimension %d", dimension);
  return 0;
}

void format4_read_nodes(contents *file) {
  cursor *in = &file->in;
  for (long blocks = read_heading(in); blocks > 0 && contents_ok(file); blocks--) {
    const int dimension = read_dimension(in);
    cursor_int(in); /* the entity */
    const int parameters = cursor_int(in) ? dimension : 0;
    const long count = read_count(in);
    for (long i = 0; i < count && contents_ok(file); i++) contents_add_node(file, cursor_size(in));
    for (long i = 0; i < count && contents_ok(file); i++) {
      contents_read_coordinates(file);
      for (int k = 0; k < parameters; k++) cursor_double(in);
    }
  }
}

void format4_read_elements(contents *file) {
  cursor *in = &file->in;
  for (long blocks = read_heading(in); blocks > 0 && contents_ok(file); blocks--) {
    entity key = {.dimension = read_dimension(in)};
    key.tag = cursor_int(in);
    const element_kind kind = contents_element_kind(file, cursor_int(in));
    const int first = contents_count(file, kind.dimension);
    for (long left = read_count(in); left > 0 && contents_ok(file); left--)
      contents_read_element(file, cursor_size(in), kind, cursor_size);
    if (file->entities.count == 0) continue;
    const entity *owner = bsearch(&key, file->entities.items, file->entities.count, sizeof key, by_dimension_and_tag);
    if (owner && file->memberships.count > in->end - in->start)
      cursor_fail(in, "the elements are in too many physical groups");
    for (int k = 0; owner && k < owner->group_count && contents_ok(file); k++)
      contents_join_group(file, kind.dimension, file->entity_groups.items[owner->first_group + k], first);
  }
}
