/* Times meshing, reading and refining at a quarter of a million, one million and four million triangles. */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "api/read/gmsh.h"
#include "solver/mesh/grid.h"
#include "solver/mesh/refine.h"
#include "solver/mesh/topology.h"
#include "tests/support/mesh_measures.h"
#include "tests/support/scenes.h"

static const run_control UNLIMITED = {0};

static double cpu_seconds(void) { return (double)clock() / CLOCKS_PER_SEC; }

static void require(fembem_status status, const fembem_error *err) {
  if (status == FEMBEM_OK) return;
  fprintf(stderr, "%s\n", err->message);
  exit(1);
}

static void report(const char *what, const fembem_mesh *mesh, double start) {
  const double seconds = cpu_seconds() - start;
  printf("%-22s %9d %8.3f %12.3f %10.1f\n", what, mesh->triangle_count, seconds, 1e6 * seconds / mesh->triangle_count,
         mesh_least_angle(mesh));
}

/* As text in format 2.2, the slowest to read. */
static void time_reading(const fembem_mesh *mesh) {
  char *text = NULL;
  size_t size = 0;
  FILE *file = open_memstream(&text, &size);
  fprintf(file, "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n%d\n", mesh->node_count);
  for (int i = 0; i < mesh->node_count; i++)
    fprintf(file, "%d %.16g %.16g 0\n", i + 1, mesh->nodes[i].x, mesh->nodes[i].y);
  fprintf(file, "$EndNodes\n$Elements\n%d\n", mesh->triangle_count);
  for (int t = 0; t < mesh->triangle_count; t++)
    fprintf(file, "%d 2 2 %d 1 %d %d %d\n", t + 1, mesh->patch[t] + 1, mesh->triangles[t][0] + 1,
            mesh->triangles[t][1] + 1, mesh->triangles[t][2] + 1);
  fprintf(file, "$EndElements\n");
  fclose(file);

  SCRATCH(scratch);
  fembem_error err;
  gmsh_mesh read;
  imported_mesh checked;
  const double start = cpu_seconds();
  require(gmsh_read(text, size, &UNLIMITED, &scratch, &read, &err), &err);
  require(mesh_import(&read.arrays, &UNLIMITED, &scratch, &checked, &err), &err);
  report("Gmsh text, checked", checked.mesh, start);
  mesh_free(checked.mesh);
  free(text);
}

/* A box with a round and a rectangular electrode, and a disc astride its wall. */
static void time_mesher(double size) {
  scene s = {0};
  scene_rectangle(&s, (vec2){-2, -2}, (vec2){2, 2});
  scene_circle(&s, (vec2){2, 1}, 0.6);
  as_electrode(scene_circle(&s, (vec2){-0.7, 0}, 0.5));
  as_electrode(scene_rectangle(&s, (vec2){0.6, -0.8}, (vec2){0.8, 0.8}));
  SCRATCH(scratch);
  fembem_error err;
  layout l;
  fembem_mesh *mesh, *fine;
  double start = cpu_seconds();
  require(layout_create(&s.drawing, &UNLIMITED, &scratch, &l, &err), &err);
  require(mesh_generate(&l, (mesh_wish){size, false}, &UNLIMITED, &mesh, &err), &err);
  report("shapes", mesh, start);
  time_reading(mesh);
  start = cpu_seconds();
  require(mesh_refine_uniformly(mesh, &UNLIMITED, &fine, &err), &err);
  report("uniform refinement", fine, start);
  mesh_free(fine);
  mesh_free(mesh);
}

static void time_grid(int squares) {
  scene s = {0};
  scene_rectangle(&s, (vec2){0, 0}, (vec2){1, 1});
  SCRATCH(scratch);
  fembem_error err;
  layout l;
  fembem_mesh *mesh;
  mesh_topology topology;
  const double start = cpu_seconds();
  require(layout_create(&s.drawing, &UNLIMITED, &scratch, &l, &err), &err);
  require(mesh_from_grid(&l, 1.0 / squares, &UNLIMITED, &mesh, &err), &err);
  require(mesh_topology_create(mesh, &scratch, &topology, &err), &err);
  report("grid and neighbours", mesh, start);
  mesh_free(mesh);
}

int main(void) {
  printf("%-22s %9s %8s %12s %10s\n", "", "triangles", "CPU s", "s / million", "least angle");
  for (int level = 0; level < 3; level++) {
    time_mesher(0.0146 / (1 << level));
    time_grid(354 << level);
  }
  return 0;
}
