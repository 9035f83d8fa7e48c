/* The size of a mesh from the areas and lengths of the shapes alone. */
#include "api/geometry/figures.h"
#include "api/geometry/job_mesh.h"

/* Measured: the mesher's triangles in a square of the given size, and its edges in that length of outline; what even a
 * coarse mesh spends on one shape; and the bytes of a Gmsh file for each triangle. */
static const double TRIANGLES_IN_SQUARE = 4, EDGES_IN_LENGTH = 1.25;
static const double EDGES_OF_SHAPE = 48, TRIANGLES_OF_SHAPE = 300;
static const double BYTES_OF_TRIANGLE = 55;

static mesh_size sized(double triangles, double outline_edges, double interface_edges) {
  return (mesh_size){ceil((triangles + outline_edges) / 2 + 1), ceil(triangles), ceil(interface_edges)};
}

/* The box of the shapes before it holds the figure, so that it is likely to be painted onto them. */
static bool is_nested(box earlier, box own) {
  return earlier.low.x <= own.low.x && earlier.low.y <= own.low.y && earlier.high.x >= own.high.x &&
         earlier.high.y >= own.high.y;
}

static mesh_size estimate_shapes(const job_spec *job) {
  const bool is_grid = job->mesh.kind == JOB_MESH_GRID;
  const double size = job->mesh.size.given ? job->mesh.size.value : INFINITY;
  const double density = is_grid ? 2 : TRIANGLES_IN_SQUARE;
  double triangles = 0, outline_edges = 0, interface_edges = 0;
  box regions = box_empty(); /* of the latest region that was not nested */
  for (int i = 0; i < job->shape_count; i++) {
    vec2 corners[4];
    const figure f = figure_of_shape(&job->shapes[i], corners);
    const double own = f.size > 0 && !is_grid ? lesser(f.size, size) : size, area = figure_area(&f);
    const double length = figure_perimeter(&f) / own;
    const double edges = is_grid ? length : greater(EDGES_IN_LENGTH * length, greater(EDGES_OF_SHAPE, f.point_count));
    const bool nested = is_nested(regions, figure_bounds(&f));
    if (nested) triangles -= density * area / (size * size);
    if (figure_is_meshed(&f)) triangles += density * area / (own * own);
    if (!is_grid && (nested || figure_is_meshed(&f))) triangles += TRIANGLES_OF_SHAPE;
    if (!nested || f.hole) outline_edges += edges;
    if (!nested) interface_edges += edges;
    if (!nested && figure_is_meshed(&f)) regions = figure_bounds(&f);
  }
  return sized(greater(triangles, 0), outline_edges, interface_edges);
}

static mesh_size estimate_unrefined(const job_spec *job) {
  if (job->mesh.kind == JOB_MESH_INLINE) { /* Euler's formula gives the outline */
    const double nodes = job->mesh.node_count, triangles = job->mesh.triangle_count;
    return (mesh_size){nodes, triangles, greater(3, 2 * nodes - triangles - 2)};
  }
  if (job->mesh.kind != JOB_MESH_FILE) return estimate_shapes(job);
  const double triangles = (double)job->mesh.file_size / BYTES_OF_TRIANGLE, outline = 3 * sqrt(triangles);
  return sized(triangles, outline, outline);
}

mesh_size job_mesh_estimate(const job_spec *job, int extra_refinements) {
  mesh_size size = estimate_unrefined(job);
  for (int k = job->mesh.refine + extra_refinements; k > 0 && isfinite(size.nodes); k--) {
    const double edges = size.nodes + size.triangles - 1;
    size = (mesh_size){size.nodes + edges, 4 * size.triangles, 2 * size.interface_elements};
  }
  return size;
}
