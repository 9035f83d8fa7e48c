/* Physical groups. */
#include <stdint.h>
#include <stdlib.h>

#include "api/base/text.h"
#include "api/read/gmsh/contents.h"

/* A small file could otherwise ask for any amount of memory. */
static const double MOST_GROUPS_OF_ELEMENT = 32, MEMBERS_ALWAYS_ALLOWED = 1e6;

/* Names are UTF-8. In one that is not, as older programs on Windows wrote them, a byte is read as Latin-1. */
static const char *copy_name(arena *pool, cursor_line line) {
  if (line.length >= 2 && line.text[0] == '"' && line.text[line.length - 1] == '"')
    line = (cursor_line){line.text + 1, line.length - 2};
  char *name = ARRAY(pool, char, 2 * line.length + 1), *next = name;
  for (int i = 0; name && i < line.length;) {
    const int length = utf8_length(line.text + i, line.length - i);
    const unsigned char byte = line.text[i];
    if (length > 0) {
      next = mempcpy(next, line.text + i, length);
    } else {
      *next++ = (char)(0xC0 | byte >> 6);
      *next++ = (char)(0x80 | (byte & 0x3F));
    }
    i += length > 0 ? length : 1;
  }
  return name;
}

void contents_read_names(contents *file) {
  cursor *in = &file->in;
  in->binary = false;
  for (long left = cursor_count(in, cursor_size(in)); left > 0 && contents_ok(file); left--) {
    const int dimension = cursor_int(in), group = cursor_int(in);
    const char *name = copy_name(file->pool, cursor_read_line(in));
    if (name && name[0] && (dimension == 1 || dimension == 2))
      APPEND(file->pool, file->names, (group_name){dimension, abs(group), name});
  }
}

/* ---- Triangles that are written more than once ---- */

static bool same_nodes(const int a[3], const int b[3]) {
  for (int k = 0; k < 3; k++)
    if ((a[k] != b[0] && a[k] != b[1] && a[k] != b[2]) || (b[k] != a[0] && b[k] != a[1] && b[k] != a[2])) return false;
  return true;
}

static uint64_t mixed(uint64_t bits) {
  bits = (bits + 1) * 0x9E3779B97F4A7C15;
  bits = (bits ^ bits >> 32) * 0xD6E8FEB86659FD93;
  return bits ^ bits >> 32;
}

/* Keeps the first of each, and returns the new number of every triangle; NULL if there is no memory. */
static int *merge_triangles(contents *file, arena *scratch) {
  int(*triangles)[3] = file->triangles.items;
  const size_t size = 2 * (size_t)file->triangles.count + 1;
  int *table = ARRAY(scratch, int, size), *number = ARRAY(scratch, int, file->triangles.count); /* table: from 1 */
  if (scratch->failed) return NULL;
  int kept = 0;
  for (int t = 0; t < file->triangles.count; t++) {
    size_t slot = (mixed(triangles[t][0]) + mixed(triangles[t][1]) + mixed(triangles[t][2])) % size;
    while (table[slot] && !same_nodes(triangles[table[slot] - 1], triangles[t])) slot = (slot + 1) % size;
    if (!table[slot]) {
      memmove(triangles[kept], triangles[t], sizeof *triangles);
      file->triangle_tags.items[kept] = file->triangle_tags.items[t];
      table[slot] = ++kept;
    }
    number[t] = table[slot] - 1;
  }
  file->triangles.count = file->triangle_tags.count = kept;
  return number;
}

/* ---- Lists of members ---- */

static int by_group(const void *first, const void *second) {
  const membership *a = first, *b = second;
  if (a->dimension != b->dimension) return a->dimension - b->dimension;
  return a->group != b->group ? a->group - b->group : a->first - b->first;
}

static int by_number(const void *first, const void *second) {
  const group_name *a = first, *b = second;
  return a->dimension != b->dimension ? a->dimension - b->dimension : a->group - b->group;
}

static int by_name(const void *first, const void *second) {
  const group_name *a = first, *b = second;
  return a->dimension != b->dimension ? a->dimension - b->dimension : strcmp(a->name, b->name);
}

/* Leaves them sorted by number. */
static fembem_status check_names(contents *file) {
  group_name *names = file->names.items;
  if (file->names.count == 0) return FEMBEM_OK;
  if (file->memberships.count == 0)
    return fail(file->in.err, FEMBEM_INVALID,
                "the file names physical groups, but no element is in one; format 2.2 loses them with -save_all "
                "(Mesh.SaveAll), so save without that, or in format 4.1");
  qsort(names, file->names.count, sizeof *names, by_name);
  for (int i = 1; i < file->names.count; i++)
    if (by_name(&names[i - 1], &names[i]) == 0 && names[i - 1].group != names[i].group)
      return fail(file->in.err, FEMBEM_INVALID, "the physical groups %d and %d are both named \"%s\"",
                  names[i - 1].group, names[i].group, names[i].name);
  qsort(names, file->names.count, sizeof *names, by_number);
  return FEMBEM_OK;
}

static gmsh_group group_of(const contents *file, const membership *run) {
  const group_name key = {run->dimension, run->group, NULL};
  const group_name *found =
      file->names.count ? bsearch(&key, file->names.items, file->names.count, sizeof key, by_number) : NULL;
  return (gmsh_group){found ? found->name : NULL, run->group};
}

static index_list list_triangles(contents *file, const membership *run, const membership *end, const int *number) {
  int_list triangles = {0};
  for (; run < end; run++)
    for (int t = run->first; t < run->first + run->count; t++) APPEND(file->pool, triangles, number ? number[t] : t);
  return (index_list){triangles.count, triangles.items};
}

static edge_set list_edges(contents *file, const membership *run, const membership *end) {
  LIST(int[2]) edges = {0};
  for (; run < end; run++)
    for (int e = run->first; e < run->first + run->count && RESERVE(file->pool, edges, 1); e++)
      memcpy(edges.items[edges.count++], file->edges.items[e], sizeof *edges.items);
  return (edge_set){.count = edges.count, .ends = (const int(*)[2])edges.items};
}

fembem_status contents_make_groups(contents *file, bool merge, gmsh_mesh *out) {
  membership *run = file->memberships.items;
  const int run_count = file->memberships.count;
  double members = 0;
  for (int i = 0; i < run_count; i++) members += run[i].count;
  if (members > MEMBERS_ALWAYS_ALLOWED + MOST_GROUPS_OF_ELEMENT * (file->triangles.count + file->edges.count))
    return fail(file->in.err, FEMBEM_INVALID, "the elements are in too many physical groups: %.0f each",
                members / (file->triangles.count + file->edges.count));
  TRY(check_names(file));
  if (run_count == 0) return FEMBEM_OK;
  qsort(run, run_count, sizeof *run, by_group);

  SCRATCH(scratch);
  const int *number = merge ? merge_triangles(file, &scratch) : NULL;
  if (scratch.failed) return fail_no_memory(file->in.err);
  LIST(gmsh_group) groups[2] = {{0}}; /* of curves and of surfaces */
  LIST(index_list) areas = {0};
  LIST(edge_set) outlines = {0};
  for (int i = 0, end = 0; i < run_count; i = end) {
    while (end < run_count && run[end].dimension == run[i].dimension && run[end].group == run[i].group) end++;
    APPEND(file->pool, groups[run[i].dimension - 1], group_of(file, &run[i]));
    if (run[i].dimension == 1)
      APPEND(file->pool, outlines, list_edges(file, run + i, run + end));
    else
      APPEND(file->pool, areas, list_triangles(file, run + i, run + end, number));
  }
  out->outlines = groups[0].items;
  out->areas = groups[1].items;
  out->arrays.outlines = out->edge_sets = outlines.items;
  out->arrays.outline_count = outlines.count;
  out->arrays.areas = areas.items;
  out->arrays.area_count = areas.count;
  return file->pool->failed ? fail_no_memory(file->in.err) : FEMBEM_OK;
}
