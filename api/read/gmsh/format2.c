/* MSH 2.2. The count at the top of a section is text, also in a binary file.
 *
 *     node:            tag x y z
 *     text element:    tag type tag-count physical elementary [partition-count partitions…] nodes…
 *     binary elements: in blocks, after `type count tag-count`, each as `tag tags… nodes…`
 */
#include "api/read/gmsh/contents.h"

static long read_tag(cursor *in) { return cursor_int(in); }

static long read_heading(cursor *in) {
  const bool binary = in->binary;
  in->binary = false;
  const long count = cursor_count(in, cursor_size(in));
  cursor_read_line(in);
  in->binary = binary;
  return count;
}

void format2_read_nodes(contents *file, bool parametric) {
  for (long left = read_heading(&file->in); left > 0 && contents_ok(file); left--) {
    contents_add_node(file, cursor_int(&file->in));
    contents_read_coordinates(file);
    if (!parametric) continue;
    const int dimension = cursor_int(&file->in);
    cursor_int(&file->in); /* the entity */
    for (int k = 0; k < dimension && dimension < 3; k++) cursor_double(&file->in);
  }
}

static void read_element(contents *file, long tag, element_kind kind, long tag_count) {
  int group = 0;
  for (long k = 0; k < tag_count && contents_ok(file); k++) {
    const int value = cursor_int(&file->in);
    if (k == 0) group = value;
    if (k == 2 && value > 0 && tag_count > 3) contents_refuse_partitions(file);
  }
  const int first = contents_count(file, kind.dimension);
  contents_read_element(file, tag, kind, read_tag);
  contents_join_group(file, kind.dimension, group, first);
}

void format2_read_elements(contents *file) {
  cursor *in = &file->in;
  for (long left = read_heading(in); left > 0 && contents_ok(file);) {
    const long text_tag = in->binary ? 0 : cursor_int(in);
    const element_kind kind = contents_element_kind(file, cursor_int(in));
    const long count = in->binary ? cursor_count(in, cursor_int(in)) : 1, tag_count = cursor_count(in, cursor_int(in));
    for (long i = 0; i < count && contents_ok(file); i++)
      read_element(file, in->binary ? cursor_int(in) : text_tag, kind, tag_count);
    left -= count;
  }
}
