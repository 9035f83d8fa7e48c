#include "api/write/vtk.h"

#include "api/base/deflate.h"

/* A packed array is {blocks, size of a block, size of the last, each one's packed size} in 64 bits each, and then
 * the blocks. Meshes shrink to a fraction. Computed fields have all their digits, so that deflating them would take
 * longer than the solve and save little: their blocks are stored. */
enum { BLOCK_ITEMS = 1 << 13, ARRAYS = 2 * VTK_MOST_DATA + 4 };

typedef struct {
  const void *values;
  double unit;
  int step;
  size_t item_size;
  bool deflate;
} array_source;

/* Gives items first … first + count − 1, where they lie or in `room`. */
typedef const void *item_getter(const array_source *source, size_t first, size_t count, void *room);

static const void *get_as_they_are(const array_source *source, size_t first, size_t count, void *room) {
  (void)count, (void)room;
  return (const char *)source->values + first * source->item_size;
}

static const void *get_vectors(const array_source *source, size_t first, size_t count, void *room) {
  const vec2 *values = (const vec2 *)source->values + first;
  double(*out)[3] = room;
  for (size_t i = 0; i < count; i++) {
    out[i][0] = values[i].x / source->unit;
    out[i][1] = values[i].y / source->unit;
    out[i][2] = 0;
  }
  return room;
}

static const void *get_cell_ends(const array_source *source, size_t first, size_t count, void *room) {
  for (size_t i = 0; i < count; i++) ((int32_t *)room)[i] = (int32_t)(first + i + 1) * source->step;
  return room;
}

static const void *get_cell_types(const array_source *source, size_t first, size_t count, void *room) {
  (void)first;
  return memset(room, source->step, count);
}

static void put_word(sink *out, size_t index, uint64_t word) {
  if (!out->failed) memcpy(out->bytes + index * sizeof word, &word, sizeof word);
}

static void pack(sink *out, size_t count, item_getter *get, const array_source *source) {
  const size_t blocks = (count + BLOCK_ITEMS - 1) / BLOCK_ITEMS, header = (3 + blocks) * sizeof(uint64_t);
  const size_t longest = count < BLOCK_ITEMS ? count : BLOCK_ITEMS;
  SCRATCH(scratch);
  void *room = arena_allocate(&scratch, longest, source->item_size);
  SCOPED(deflater_free) deflater packer = deflater_create(source->deflate);
  out->size = 0;
  if (!room || !sink_room(out, header)) out->failed = true;
  if (out->failed) return;
  out->size = header;
  put_word(out, 0, blocks);
  put_word(out, 1, longest * source->item_size);
  put_word(out, 2, (count ? (count - 1) % BLOCK_ITEMS + 1 : 0) * source->item_size);
  for (size_t block = 0, first = 0; block < blocks; block++, first += BLOCK_ITEMS) {
    const size_t items = count - first < BLOCK_ITEMS ? count - first : BLOCK_ITEMS;
    const void *bytes = get(source, first, items, room);
    put_word(out, 3 + block, deflater_write(&packer, bytes, items * source->item_size, out));
  }
}

static sink *describe(vtk_array *array, const char *name, const char *type, int components) {
  array->name = name;
  array->type = type;
  array->components = components;
  return &array->packed;
}

void vtk_pack_doubles(vtk_array *array, const char *name, int count, const double *values) {
  const array_source source = {.values = values, .item_size = sizeof *values};
  pack(describe(array, name, "Float64", 1), (size_t)count, get_as_they_are, &source);
}

void vtk_pack_vectors(vtk_array *array, const char *name, int count, const vec2 *values) {
  const array_source source = {.values = values, .unit = 1, .item_size = 3 * sizeof(double)};
  pack(describe(array, name, "Float64", 3), (size_t)count, get_vectors, &source);
}

void vtk_pack_integers(vtk_array *array, const char *name, int count, const int *values) {
  const array_source source = {.values = values, .item_size = sizeof *values, .deflate = true};
  pack(describe(array, name, "Int32", 1), (size_t)count, get_as_they_are, &source);
}

void vtk_grid_set_points(vtk_grid *grid, int count, const vec2 *points, double unit) {
  const array_source source = {.values = points, .unit = unit, .item_size = 3 * sizeof(double), .deflate = true};
  grid->point_count = count;
  pack(describe(&grid->points, "points", "Float64", 3), (size_t)count, get_vectors, &source);
}

void vtk_grid_set_cells(vtk_grid *grid, vtk_cell kind, int count, const int *corners) {
  const int size = kind == VTK_LINE ? 2 : kind == VTK_TRIANGLE ? 3 : 4;
  grid->cell_count = count;
  vtk_pack_integers(&grid->connectivity, "connectivity", size * count, corners);
  pack(describe(&grid->offsets, "offsets", "Int32", 1), (size_t)count, get_cell_ends,
       &(array_source){.step = size, .item_size = sizeof(int32_t), .deflate = true});
  pack(describe(&grid->types, "types", "UInt8", 1), (size_t)count, get_cell_types,
       &(array_source){.step = kind, .item_size = 1, .deflate = true});
}

/* The arrays that have been declared, in the order in which their bytes follow. */
typedef struct {
  sink *out;
  size_t offset;
  int count;
  const vtk_array *arrays[ARRAYS];
} appendix;

static void declare(appendix *to, const vtk_array *array) {
  if (!array->name) return;
  sink_printf(to->out, "    <DataArray Name=\"%s\" type=\"%s\"", array->name, array->type);
  if (array->components > 1) sink_printf(to->out, " NumberOfComponents=\"%d\"", array->components);
  sink_printf(to->out, " format=\"appended\" offset=\"%zu\"/>\n", to->offset);
  to->offset += array->packed.size;
  to->arrays[to->count++] = array;
  to->out->failed |= array->packed.failed;
}

static void declare_data(appendix *to, const char *element, const vtk_array *arrays) {
  if (!arrays->name) return;
  sink_printf(to->out, "   <%s %s=\"%s\">\n", element, arrays->components > 1 ? "Vectors" : "Scalars", arrays->name);
  for (int i = 0; i < VTK_MOST_DATA; i++) declare(to, &arrays[i]);
  sink_printf(to->out, "   </%s>\n", element);
}

void vtk_grid_write(const vtk_grid *grid, double time, sink *out) {
  appendix appended = {.out = out};
  sink_printf(out,
              "<?xml version=\"1.0\"?>\n<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" byte_order=\"%s\" "
              "header_type=\"UInt64\" compressor=\"vtkZLibDataCompressor\">\n <UnstructuredGrid>\n  <FieldData>\n"
              "   <DataArray Name=\"TimeValue\" type=\"Float64\" NumberOfTuples=\"1\" format=\"ascii\">",
              __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? "LittleEndian" : "BigEndian");
  sink_number(out, time);
  sink_printf(out, "</DataArray>\n  </FieldData>\n  <Piece NumberOfPoints=\"%d\" NumberOfCells=\"%d\">\n",
              grid->point_count, grid->cell_count);
  declare_data(&appended, "PointData", grid->point_data);
  declare_data(&appended, "CellData", grid->cell_data);
  sink_text(out, "   <Points>\n");
  declare(&appended, &grid->points);
  sink_text(out, "   </Points>\n   <Cells>\n");
  declare(&appended, &grid->connectivity);
  declare(&appended, &grid->offsets);
  declare(&appended, &grid->types);
  sink_text(out, "   </Cells>\n  </Piece>\n </UnstructuredGrid>\n <AppendedData encoding=\"raw\">\n_");
  for (int i = 0; i < appended.count; i++)
    sink_write(out, appended.arrays[i]->packed.bytes, appended.arrays[i]->packed.size);
  sink_text(out, "\n </AppendedData>\n</VTKFile>\n");
}

void vtk_grid_free(vtk_grid *grid) {
  sink_free(&grid->points.packed);
  sink_free(&grid->connectivity.packed);
  sink_free(&grid->offsets.packed);
  sink_free(&grid->types.packed);
  for (int i = 0; i < VTK_MOST_DATA; i++) {
    sink_free(&grid->point_data[i].packed);
    sink_free(&grid->cell_data[i].packed);
  }
}
