/* Which edges a drawing gets, what they are called, and the grids that follow them. */
#include "solver/mesh/grid.h"
#include "solver/mesh/refine.h"
#include "solver/mesh/topology.h"
#include "tests/support/check.h"
#include "tests/support/mesh_measures.h"
#include "tests/support/scenes.h"

static const run_control UNLIMITED = {0};

/* A scene meshed both ways; the grid's size is 0.5. */
typedef struct {
  arena memory;
  layout layout;
  fembem_mesh *meshes[2];
} meshed;

static void meshed_free(meshed *m) {
  for (int k = 0; k < 2; k++) mesh_free(m->meshes[k]);
  arena_free(&m->memory);
}

static void mesh_both_ways(const scene *s, meshed *out) {
  assert_ok(scene_mesh(s, &out->memory, &out->layout, &out->meshes[0], NULL));
  assert_ok(mesh_from_grid(&out->layout, 0.5, &UNLIMITED, &out->meshes[1], NULL));
  for (int k = 0; k < 2; k++) assert_null(mesh_complaint(out->meshes[k]));
}

enum { ANY_SIDES = -1 };

/* The length of a group's edges with so many solid sides. */
static void assert_length(const meshed *m, int group, int solid_sides, double expected) {
  const index_list labels = m->layout.outlines[group];
  for (int k = 0; k < 2; k++) {
    const fembem_mesh *mesh = m->meshes[k];
    double length = 0;
    for (const mesh_edge *e = mesh->edges; e < mesh->edges + mesh->edge_count; e++)
      for (int i = 0; i < labels.count; i++)
        if (e->label == labels.items[i] && (solid_sides == ANY_SIDES || __builtin_popcount(e->solid) == solid_sides))
          length += distance(mesh->nodes[e->from], mesh->nodes[e->to]);
    assert_near(length, expected, 1e-12);
  }
}

static void a_box_keeps_the_wall_that_a_later_substrate_shares(void **state) {
  (void)state;
  scene s = {0};
  scene_rectangle(&s, (vec2){0, 0}, (vec2){4, 3})->conditioned = true;
  scene_rectangle(&s, (vec2){0, 0}, (vec2){4, 1});
  SCOPED(meshed_free) meshed m = {0};
  mesh_both_ways(&s, &m);
  assert_length(&m, 0, ANY_SIDES, 14);
  assert_length(&m, 1, ANY_SIDES, 10);
}

static void a_buried_outline_is_gone_and_a_later_line_takes_its_stretch(void **state) {
  (void)state;
  scene s = {0};
  scene_rectangle(&s, (vec2){0, 0}, (vec2){2, 2});
  scene_rectangle(&s, (vec2){1, 1}, (vec2){3, 3});
  scene_line(&s, 2, (vec2[]){{-1, 0}, {1.5, 0}});
  SCOPED(meshed_free) meshed m = {0};
  mesh_both_ways(&s, &m);
  assert_length(&m, 0, ANY_SIDES, 8 - 2 - 1.5);
  assert_length(&m, 1, ANY_SIDES, 8);
  assert_length(&m, 2, ANY_SIDES, 1.5); /* with no condition, it ends where the mesh does */
}

static void a_hole_names_the_whole_border_of_what_is_left_of_it(void **state) {
  (void)state;
  scene s = {0};
  scene_rectangle(&s, (vec2){0, 0}, (vec2){4, 5});
  as_electrode(scene_rectangle(&s, (vec2){1, 1}, (vec2){5, 4})); /* astride the outline */
  scene_rectangle(&s, (vec2){2, 2}, (vec2){3, 3});
  SCOPED(meshed_free) meshed m = {0};
  mesh_both_ways(&s, &m);
  assert_length(&m, 1, 1, 14 + 4);
  assert_length(&m, 0, ANY_SIDES, 18 - 3);
}

static void two_electrodes_keep_the_edge_between_them_and_one_does_not(void **state) {
  (void)state;
  for (int names = 2; names >= 1; names--) {
    scene s = {0};
    as_electrode(scene_rectangle(&s, (vec2){0, 0}, (vec2){1, 1}));
    as_electrode(scene_rectangle(&s, (vec2){1, 0}, (vec2){2, 1}))->group = names - 1;
    s.drawing.group_count = names;
    SCOPED(meshed_free) meshed m = {0};
    mesh_both_ways(&s, &m);
    assert_int_equal(m.meshes[0]->triangle_count + m.meshes[1]->triangle_count, 0);
    for (int group = 0; group < names; group++) {
      assert_length(&m, group, 1, 6.0 / names);
      assert_length(&m, group, 2, names - 1);
    }
  }
}

static void tangent_wires_share_one_node(void **state) {
  (void)state;
  for (int miss = -1; miss <= 1; miss++) {
    scene s = {.wish.coarse = true};
    as_electrode(scene_circle(&s, (vec2){0, 0}, 1));
    as_electrode(scene_circle(&s, (vec2){0.6 * 3, 0.8 * 3}, 2 + 1e-9 * miss));
    SCOPED(meshed_free) meshed m = {0};
    assert_ok(scene_mesh(&s, &m.memory, &m.layout, &m.meshes[0], NULL));
    assert_int_equal(m.meshes[0]->node_count, m.meshes[0]->edge_count - 1);
  }
}

static void regions_of_one_name_are_one_patch_unless_the_order_forbids(void **state) {
  (void)state;
  for (int apart = 0; apart < 2; apart++) {
    scene s = {0};
    scene_rectangle(&s, (vec2){0, 0}, (vec2){1, 1})->group = 1;
    scene_rectangle(&s, (vec2){1 + apart, 0}, (vec2){3, 1})->group = 0;
    scene_rectangle(&s, (vec2){0, 1}, (vec2){1, 2})->group = 1;
    s.drawing.group_count = 2;
    SCOPED(meshed_free) meshed m = {0};
    mesh_both_ways(&s, &m);
    assert_int_equal(m.layout.areas[1].count, apart ? 1 : 2);
  }
}

/* The same for any numbering of the same triangles. */
static double fingerprint(const fembem_mesh *mesh) {
  double sum = 0;
  for (int side = 0; side < 3 * mesh->triangle_count; side++) {
    const vec2 a = mesh->nodes[side_from(mesh, side)], b = mesh->nodes[side_to(mesh, side)];
    const int patch = mesh->patch[side / 3];
    sum += sin(3 * a.x + 5 * a.y + 7 * b.x + 11 * b.y + patch);
  }
  return sum;
}

static void a_refined_grid_is_the_grid_of_half_the_size(void **state) {
  (void)state;
  scene s = {0};
  scene_polygon(&s, 6, (vec2[]){{0, 0}, {0, 1}, {2, 3}, {4, 3}, {4, 1.5}, {2.5, 0}});
  scene_rectangle(&s, (vec2){1, 0.5}, (vec2){2, 1.5})->hole = true;
  scene_rectangle(&s, (vec2){3, 2}, (vec2){5, 2.5});
  as_electrode(scene_line(&s, 3, (vec2[]){{0, 2}, {1, 3}, {1, 4}}));
  for (int i = 0; i < s.drawing.count; i++) assert_ok(grid_check_figure(&s.figures[i], (vec2){0, 0}, 0.5, 1e-7, NULL));
  SCOPED(meshed_free) meshed m = {0};
  mesh_both_ways(&s, &m);
  double areas[SCENE_FIGURES], true_areas[SCENE_FIGURES];
  mesh_patch_areas(m.meshes[1], areas);
  scene_true_areas(&s, true_areas);
  assert_near(areas[0], true_areas[0], 1e-12);
  assert_near(areas[2], true_areas[2], 1e-12);

  SCOPED(meshed_free) meshed fine = {0};
  assert_ok(mesh_refine_uniformly(m.meshes[1], &UNLIMITED, &fine.meshes[0], NULL));
  assert_ok(mesh_from_grid(&m.layout, 0.25, &UNLIMITED, &fine.meshes[1], NULL));
  assert_int_equal(fine.meshes[0]->node_count, fine.meshes[1]->node_count);
  assert_int_equal(fine.meshes[0]->edge_count, fine.meshes[1]->edge_count);
  assert_near(fingerprint(fine.meshes[0]), fingerprint(fine.meshes[1]), 1e-9);
}

static void a_side_against_the_grids_diagonal_is_refused(void **state) {
  (void)state;
  scene s = {0};
  const figure *triangle = scene_polygon(&s, 3, (vec2[]){{0, 0}, {1, 0}, {0, 1}});
  assert_int_equal(grid_check_figure(triangle, (vec2){0, 0}, 0.5, 1e-7, NULL), FEMBEM_INVALID);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(a_box_keeps_the_wall_that_a_later_substrate_shares),
                                     cmocka_unit_test(a_buried_outline_is_gone_and_a_later_line_takes_its_stretch),
                                     cmocka_unit_test(a_hole_names_the_whole_border_of_what_is_left_of_it),
                                     cmocka_unit_test(two_electrodes_keep_the_edge_between_them_and_one_does_not),
                                     cmocka_unit_test(tangent_wires_share_one_node),
                                     cmocka_unit_test(regions_of_one_name_are_one_patch_unless_the_order_forbids),
                                     cmocka_unit_test(a_refined_grid_is_the_grid_of_half_the_size),
                                     cmocka_unit_test(a_side_against_the_grids_diagonal_is_refused)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
