/* Random overlapping scenes are meshed and refined. FEMBEM_SCENES says how many, and FEMBEM_FIRST_SCENE from which
 * seed. */
#include <stdlib.h>
#include <string.h>

#include "solver/mesh/refine.h"
#include "solver/mesh/topology.h"
#include "tests/support/check.h"
#include "tests/support/mesh_measures.h"
#include "tests/support/scenes.h"

typedef struct {
  long meshed, refused, triangles, most_nodes;
} tally;

static long setting(const char *name, long preset) {
  const char *text = getenv(name);
  return text ? strtol(text, NULL, 10) : preset;
}

/* Snapping moves an outline by a few tolerances, and slicing an ellipse is not exact. */
static double area_allowance(const scene *s) {
  const double extent = box_extent(drawing_bounds(&s->drawing));
  double allowance = 0;
  for (const figure *f = s->figures; f < s->figures + s->drawing.count; f++)
    allowance +=
        3 * drawing_tolerance(&s->drawing) * figure_perimeter(f) + (f->kind == FIGURE_ELLIPSE) * 2e-6 * extent * extent;
  return allowance;
}

static const char *area_complaint(const scene *s, const fembem_mesh *mesh, const double *true_areas) {
  double areas[SCENE_FIGURES];
  mesh_curved_areas(mesh, areas);
  for (int i = 0; i < s->drawing.count; i++)
    if (fabs(areas[i] - (figure_is_meshed(&s->figures[i]) ? true_areas[i] : 0)) > area_allowance(s))
      return "an area is wrong";
  return NULL;
}

/* A triangle may be thin only where the drawing is: its shortest side then has both ends on outlines. */
static const char *shape_complaint(const scene *s, const fembem_mesh *mesh) {
  SCRATCH(scratch);
  bool *on_outline = ARRAY(&scratch, bool, mesh->node_count);
  const double tolerance = drawing_tolerance(&s->drawing);
  for (int e = 0; e < mesh->edge_count; e++) on_outline[mesh->edges[e].from] = on_outline[mesh->edges[e].to] = true;
  for (int t = 0; t < mesh->triangle_count; t++) {
    double shortest = INFINITY, longest = 0, spanning = INFINITY;
    for (int side = 3 * t; side < 3 * t + 3; side++) {
      const double length = distance(mesh->nodes[side_from(mesh, side)], mesh->nodes[side_to(mesh, side)]);
      shortest = fmin(shortest, length);
      longest = fmax(longest, length);
      if (on_outline[side_from(mesh, side)] && on_outline[side_to(mesh, side)]) spanning = fmin(spanning, length);
    }
    const double size = s->figures[mesh->patch[t]].size;
    if (size > 0 && longest > size + tolerance) return "an edge is longer than its figure's size";
    if (triangle_least_angle(mesh, t) < 24.9 && spanning > shortest * 1.001 && shortest > 2 * tolerance)
      return "a triangle is thin for no reason";
  }
  if (s->wish.size > 0 && mesh_longest_edge(mesh) > s->wish.size + tolerance) return "an edge is longer than the size";
  return mesh_distance_from_curves(mesh) > 8 * tolerance ? "a node is off its curve" : NULL;
}

static fembem_mesh *refine_somehow(const fembem_mesh *mesh, uint64_t seed) {
  SCRATCH(scratch);
  unsigned char *triangle_depth = ARRAY(&scratch, unsigned char, mesh->triangle_count);
  unsigned char *edge_depth = ARRAY(&scratch, unsigned char, mesh->edge_count);
  const bool uniformly = seed % 3 == 0;
  for (int t = 0; t < mesh->triangle_count; t++)
    if (random_fraction(&seed) < 0.02) triangle_depth[t] = (unsigned char)(7 * random_fraction(&seed));
  for (int e = 0; e < mesh->edge_count; e++)
    if (random_fraction(&seed) < 0.05) edge_depth[e] = (unsigned char)(4 * random_fraction(&seed));
  fembem_mesh *fine;
  assert_ok(uniformly ? mesh_refine_uniformly(mesh, &(run_control){0}, &fine, NULL)
                      : mesh_bisect(mesh, triangle_depth, edge_depth, &(run_control){0}, &fine, NULL));
  return fine;
}

static const char *refinement_complaint(const scene *s, const fembem_mesh *mesh, const double *true_areas,
                                        uint64_t seed) {
  fembem_mesh *fine = refine_somehow(mesh, seed);
  const char *complaint = mesh_complaint(fine) ? "the refined mesh is broken" : NULL;
  if (!complaint && area_complaint(s, fine, true_areas)) complaint = "an area of the refined mesh is wrong";
  mesh_free(fine);
  return complaint;
}

/* A figure that is refused is taken out, if the refusal is right. */
static const char *drop_refused(scene *s, const fembem_error *err) {
  double areas[SCENE_FIGURES];
  scene_true_areas(s, areas);
  const int index = err->place[0] - 'a';
  if (index < 0 || index >= s->drawing.count) return err->message;
  if (areas[index] > area_allowance(s) && !strstr(err->message, "nothing to solve")) return err->message;
  s->drawing.group_count = --s->drawing.count;
  for (int i = index; i < s->drawing.count; i++) {
    s->figures[i] = s->figures[i + 1];
    s->figures[i].group = i;
  }
  return NULL;
}

static const char *scene_complaint(uint64_t seed, tally *total, fembem_error *err) {
  scene s;
  scene_randomise(&s, seed);
  SCRATCH(scratch);
  layout l;
  fembem_mesh *mesh = NULL;
  while (!mesh && s.drawing.count > 0) {
    for (int i = 0; i < s.drawing.count; i++) s.figures[i].place = &"abcdefghijklmnopqrstuvwxyz"[i];
    const fembem_status status = scene_mesh(&s, &scratch, &l, &mesh, err);
    if (status != FEMBEM_OK && (status != FEMBEM_INVALID || drop_refused(&s, err))) return err->message;
    total->refused += status != FEMBEM_OK;
  }
  if (!mesh) return NULL;
  total->meshed++;
  total->triangles += mesh->triangle_count;
  if (mesh->node_count > total->most_nodes) total->most_nodes = mesh->node_count;

  double true_areas[SCENE_FIGURES];
  scene_true_areas(&s, true_areas);
  const char *complaint = mesh_complaint(mesh);
  if (!complaint) complaint = area_complaint(&s, mesh, true_areas);
  if (!complaint) complaint = shape_complaint(&s, mesh);
  if (!complaint) complaint = refinement_complaint(&s, mesh, true_areas, seed);
  mesh_free(mesh);
  return complaint;
}

static void random_scenes_get_sound_meshes(void **state) {
  (void)state;
  const long first = setting("FEMBEM_FIRST_SCENE", 0), count = setting("FEMBEM_SCENES", 300);
  tally total = {0};
  int failures = 0;
  for (long seed = first; seed < first + count; seed++) {
    fembem_error err;
    const char *complaint = scene_complaint(seed, &total, &err);
    if (complaint) print_error("scene %ld: %s\n", seed, complaint);
    failures += complaint != NULL;
  }
  print_message("%ld scenes meshed with %ld triangles, the largest with %ld nodes; %ld figures rightly refused\n",
                total.meshed, total.triangles, total.most_nodes, total.refused);
  assert_int_equal(failures, 0);
  assert_true(total.meshed >= 0.95 * (double)count);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(random_scenes_get_sound_meshes)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
