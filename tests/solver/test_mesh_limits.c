/* Meshing gives up cleanly when memory runs out, when it is cancelled, and at the node limit. */
#include "solver/mesh/grid.h"
#include "solver/mesh/import.h"
#include "solver/mesh/refine.h"
#include "tests/support/check.h"
#include "tests/support/failing_allocation.h"
#include "tests/support/scenes.h"

typedef struct {
  fembem_mesh *made, *bisected, *refined, *grid;
  imported_mesh imported;
} meshes;

static void meshes_free(meshes *all) {
  mesh_free(all->made);
  mesh_free(all->bisected);
  mesh_free(all->refined);
  mesh_free(all->grid);
  mesh_free(all->imported.mesh);
}

static fembem_status mesh_in_every_way(const run_control *control) {
  scene s = {.wish.size = 1};
  scene_rectangle(&s, (vec2){0, 0}, (vec2){2, 2});
  as_electrode(scene_line(&s, 2, (vec2[]){{1, 1}, {3, 1}}));
  SCRATCH(scratch);
  SCOPED(meshes_free) meshes all = {0};
  layout l;
  TRY(layout_create(&s.drawing, control, &scratch, &l, NULL));
  TRY(mesh_from_grid(&l, 0.5, control, &all.grid, NULL));
  scene_circle(&s, (vec2){0, 1}, 0.5);
  scene_circle(&s, (vec2){0.2, 1.3}, 0.3);
  TRY(layout_create(&s.drawing, control, &scratch, &l, NULL));
  TRY(mesh_generate(&l, s.wish, control, &all.made, NULL));
  static const unsigned char DEPTHS[10000] = {3, 0, 2};
  TRY(mesh_bisect(all.made, DEPTHS, DEPTHS, control, &all.bisected, NULL));
  TRY(mesh_refine_uniformly(all.bisected, control, &all.refined, NULL));

  static const int ENDS[1][2] = {{0, 1}};
  const mesh_arrays arrays = {.node_count = all.grid->node_count,
                              .triangle_count = all.grid->triangle_count,
                              .area_count = 1,
                              .outline_count = 1,
                              .nodes = all.grid->nodes,
                              .triangles = (const int(*)[3])all.grid->triangles,
                              .areas = &(index_list){2, ENDS[0]},
                              .outlines = &(edge_set){.count = 1, .ends = ENDS}};
  return mesh_import(&arrays, control, &scratch, &all.imported, NULL);
}

static void any_allocation_may_fail(void **state) {
  (void)state;
  for (long allowed = 0;; allowed++) {
    allocation_countdown = allowed + 1;
    const fembem_status status = mesh_in_every_way(&(run_control){0});
    const bool one_failed = allocation_countdown <= 0;
    allocation_countdown = 0;
    assert_int_equal(status, one_failed ? FEMBEM_NO_MEMORY : FEMBEM_OK);
    if (one_failed) continue;
    assert_true(allowed > 100);
    return;
  }
}

static bool count_down(void *context, run_phase phase, double fraction) {
  (void)fraction;
  assert_int_equal(phase, PHASE_MESH);
  return (*(int *)context)-- > 0;
}

static void any_poll_may_cancel(void **state) {
  (void)state;
  for (int allowed = 0;; allowed++) {
    int left = allowed;
    const fembem_status status = mesh_in_every_way(&(run_control){.report = count_down, .context = &left});
    assert_int_equal(status, left < 0 ? FEMBEM_CANCELLED : FEMBEM_OK);
    if (left < 0) continue;
    assert_true(allowed > 10);
    return;
  }
}

static void the_node_limit_is_exact(void **state) {
  (void)state;
  scene s = {.wish.size = 0.03};
  scene_circle(&s, (vec2){0, 0}, 1);
  as_electrode(scene_rectangle(&s, (vec2){1.1, 0}, (vec2){2, 1}));
  SCRATCH(scratch);
  layout l;
  fembem_mesh *mesh;
  assert_ok(scene_mesh(&s, &scratch, &l, &mesh, NULL));
  const int count = mesh->node_count;
  mesh_free(mesh);
  assert_int_equal(mesh_generate(&l, s.wish, &(run_control){.nodes.most = count - 1}, &mesh, NULL), FEMBEM_LIMIT);
  assert_null(mesh);
  assert_ok(mesh_generate(&l, s.wish, &(run_control){.nodes.most = count}, &mesh, NULL));
  mesh_free(mesh);
  assert_int_equal(mesh_generate(&l, (mesh_wish){1e-9, false}, &(run_control){0}, &mesh, NULL), FEMBEM_LIMIT);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(any_allocation_may_fail), cmocka_unit_test(any_poll_may_cancel),
                                     cmocka_unit_test(the_node_limit_is_exact)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
