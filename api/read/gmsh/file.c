/* An MSH file, section by section. */
#include "api/base/text.h"
#include "api/read/gmsh/contents.h"
#include "solver/geometry/box.h"

/* How far nodes may be from one plane, relative to the extent of the mesh. */
static const double PLANE_TOLERANCE = 1e-7;

typedef struct {
  int major; /* 0 until it is read */
  bool binary, has_elements;
} format;

/* `version file-type data-size`; a binary file then has the int 1, which shows its byte order. */
static void read_format(cursor *in, format *f) {
  const double version = cursor_double(in);
  f->major = version >= 2 && version < 3 ? 2 : 4;
  f->binary = cursor_int(in) != 0;
  in->size_bytes = cursor_int(in);
  if (f->major == 4 && version != 4.1)
    cursor_fail(in, "the format is MSH %g, and only 2.2 and 4.1 can be read; save with -format msh41", version);
  if (!f->binary) return;
  if (in->size_bytes != 8 && (in->size_bytes != 4 || f->major == 2))
    cursor_fail(in, "binary numbers of %d bytes cannot be read; save as text", in->size_bytes);
  cursor_read_line(in);
  in->binary = true;
  in->swapped = false;
  const int one = cursor_int(in);
  in->swapped = one == 1 << 24;
  if (one != 1 && !in->swapped) cursor_fail(in, "the binary file is damaged; was it copied as text?");
}

static bool in_section(const cursor *in, const char *name) { return strcmp(in->section, name) == 0; }

static void read_nodes(contents *file, const format *f) {
  if (f->has_elements) cursor_fail(&file->in, "there are nodes after the elements; are two meshes in one file?");
  if (f->major == 2)
    format2_read_nodes(file, in_section(&file->in, "$ParametricNodes"));
  else
    format4_read_nodes(file);
}

static void read_elements(contents *file, format *f) {
  if (!f->has_elements) contents_index_nodes(file);
  f->has_elements = true;
  if (contents_ok(file)) (f->major == 2 ? format2_read_elements : format4_read_elements)(file);
}

static void read_section(contents *file, format *f) {
  cursor *in = &file->in;
  cursor_open_section(in);
  in->binary = f->binary && !in_section(in, "$MeshFormat");
  if (in_section(in, "$MeshFormat"))
    read_format(in, f);
  else if (f->major == 0 && !in_section(in, "$Comments"))
    cursor_fail(in, "the file does not begin with $MeshFormat; save it with -format msh41");
  else if (in_section(in, "$PhysicalNames"))
    contents_read_names(file);
  else if (in_section(in, "$Entities") && f->major == 4)
    format4_read_entities(file);
  else if (in_section(in, "$PartitionedEntities"))
    contents_refuse_partitions(file);
  else if (in_section(in, "$Nodes") || in_section(in, "$ParametricNodes"))
    read_nodes(file, f);
  else if (in_section(in, "$Elements"))
    read_elements(file, f);
  else
    cursor_skip_section(in);
  if (contents_ok(file)) cursor_close_section(in);
}

static fembem_status check_plane(const contents *file) {
  box bounds = box_empty();
  double low = INFINITY, high = -INFINITY;
  for (int t = 0; t < file->triangles.count; t++)
    for (int k = 0; k < 3; k++) {
      const int node = file->triangles.items[t][k];
      bounds = box_union(bounds, box_at(file->nodes.items[node]));
      low = lesser(low, file->heights.items[node]);
      high = greater(high, file->heights.items[node]);
    }
  if (!(high - low > PLANE_TOLERANCE * box_extent(bounds))) return FEMBEM_OK;
  return fail(file->in.err, FEMBEM_INVALID,
              "this is a surface in 3D, with z from %g to %g, and fembem needs a 2D mesh in the plane of x and y", low,
              high);
}

static void add_warnings(const contents *file, gmsh_mesh *out) {
  if (file->curved_cells > 0)
    out->warnings[out->warning_count++] = text_format(
        file->pool, "%ld elements of higher order were read as linear ones, by their corners.", file->curved_cells);
  if (file->quadrangles > 0)
    out->warnings[out->warning_count++] =
        text_format(file->pool, "%ld quadrangles were cut into two triangles each.", file->quadrangles);
}

fembem_status gmsh_read(const char *bytes, size_t size, const run_control *control, arena *pool, gmsh_mesh *out,
                        fembem_error *err) {
  *out = (gmsh_mesh){0};
  contents file = {.in = {bytes, bytes, bytes + size, .err = err}, .pool = pool, .control = control};
  if (size >= 3 && memcmp(bytes, "\xEF\xBB\xBF", 3) == 0) file.in.at += 3;
  if (cursor_is_done(&file.in)) return fail(err, FEMBEM_INVALID, "the file is empty");
  if (*file.in.at != '$')
    return fail(err, FEMBEM_INVALID,
                "this is no Gmsh mesh, which begins with $MeshFormat; from a .geo file, make one with gmsh -2");
  format f = {0};
  while (contents_ok(&file) && !cursor_is_done(&file.in)) read_section(&file, &f);
  TRY(file.in.status);
  if (!f.has_elements)
    return fail(err, FEMBEM_INVALID, "the file has no $Elements: it is cut off, or was saved before it was meshed");
  if (file.triangles.count == 0)
    return fail(err, FEMBEM_INVALID,
                "the mesh has no triangles; once there is any physical group, Gmsh saves only what is in one, so add a "
                "Physical Surface, and mesh with gmsh -2");
  TRY(check_plane(&file));
  TRY(contents_make_groups(&file, f.major == 2, out));
  add_warnings(&file, out);
  out->arrays.node_count = file.nodes.count;
  out->arrays.nodes = file.nodes.items;
  out->arrays.node_tags = file.node_tags.items;
  out->arrays.triangle_count = file.triangles.count;
  out->arrays.triangles = (const int(*)[3])file.triangles.items;
  out->arrays.triangle_tags = file.triangle_tags.items;
  return pool->failed ? fail_no_memory(err) : FEMBEM_OK;
}
