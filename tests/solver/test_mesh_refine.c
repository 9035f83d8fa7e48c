/* The shapes of triangles: as they are made, and after any amount of refinement. */
#include <string.h>

#include "solver/mesh/locate.h"
#include "solver/mesh/refine.h"
#include "solver/mesh/topology.h"
#include "tests/support/check.h"
#include "tests/support/mesh_measures.h"
#include "tests/support/scenes.h"

static const run_control UNLIMITED = {0};

static fembem_mesh *mesh_of(const scene *s) {
  SCRATCH(scratch);
  layout l;
  fembem_mesh *mesh;
  assert_ok(scene_mesh(s, &scratch, &l, &mesh, NULL));
  assert_null(mesh_complaint(mesh));
  return mesh;
}

/* Replaces the mesh by one in which the triangles within reach of p are bisected so often. */
static void bisect_near(fembem_mesh **mesh, vec2 p, double reach, int depth) {
  SCRATCH(scratch);
  const int count = (*mesh)->triangle_count;
  unsigned char *triangle_depth = ARRAY(&scratch, unsigned char, count);
  int *found = ARRAY(&scratch, int, count);
  for (int k = mesh_locate(mesh_locator_create(*mesh, 1, &scratch), p, reach, count, found) - 1; k >= 0; k--)
    triangle_depth[found[k]] = (unsigned char)depth;
  fembem_mesh *fine;
  assert_ok(
      mesh_bisect(*mesh, triangle_depth, ARRAY(&scratch, unsigned char, (*mesh)->edge_count), &UNLIMITED, &fine, NULL));
  assert_memory_equal(fine->nodes, (*mesh)->nodes, (*mesh)->node_count * sizeof(vec2));
  mesh_free(*mesh);
  *mesh = fine;
}

static void features_four_decades_apart_get_good_angles_and_the_same_mesh_twice(void **state) {
  (void)state;
  for (int coarse = 0; coarse < 2; coarse++) {
    scene s = {.wish = {0.2, coarse}};
    scene_rectangle(&s, (vec2){0, 0}, (vec2){1, 1});
    as_electrode(scene_circle(&s, (vec2){0.3, 3e-4}, 1e-4));
    scene_ellipse(&s, (vec2){0.6, 0.6}, (vec2){0.3, 0.1});
    as_electrode(scene_line(&s, 2, (vec2[]){{0.1, 0.9}, {0.1001, 0.9}}));
    fembem_mesh *mesh = mesh_of(&s), *again = mesh_of(&s);
    assert_true(mesh_least_angle(mesh) >= 24.9);
    assert_in_range(mesh->node_count, 100, coarse ? 600 : 6000);
    assert_int_equal(mesh->triangle_count, again->triangle_count);
    assert_memory_equal(mesh->nodes, again->nodes, mesh->node_count * sizeof(vec2));
    assert_memory_equal(mesh->triangles, again->triangles, mesh->triangle_count * sizeof *mesh->triangles);
    mesh_free(mesh);
    mesh_free(again);
  }
}

static void a_circle_has_its_axis_points_and_few_sides(void **state) {
  (void)state;
  for (int coarse = 0; coarse < 2; coarse++) {
    scene s = {.wish.coarse = coarse};
    scene_circle(&s, (vec2){1, 2}, 3);
    fembem_mesh *mesh = mesh_of(&s);
    assert_int_equal(mesh->edge_count, coarse ? 24 : 48);
    int on_axes = 0;
    for (int i = 0; i < mesh->node_count; i++) {
      const vec2 p = sub(mesh->nodes[i], (vec2){1, 2});
      on_axes += p.x * p.y == 0 && fabs(p.x + p.y) == 3;
    }
    assert_int_equal(on_axes, 4);
    mesh_free(mesh);
  }
}

static void wedges_films_and_fans_stay_small(void **state) {
  (void)state;
  scene scenes[4] = {0};
  scene_polygon(&scenes[0], 3, (vec2[]){{0, 0}, {1, 0}, {0.8, 0.8 * M_PI / 180}});
  scene_polygon(&scenes[1], 3, (vec2[]){{0, 0}, {1, 0}, {0.8, 0.008 * M_PI / 180}});
  scene_rectangle(&scenes[2], (vec2){0, 0}, (vec2){1, 1e-4});
  scene_rectangle(&scenes[3], (vec2){-1, -1}, (vec2){1, 1});
  for (int k = 0; k < 17; k++) {
    const vec2 end = scaled(0.5 + 0.02 * k, (vec2){cos(M_PI * k / 17), sin(M_PI * k / 17)});
    scene_line(&scenes[3], 2, (vec2[]){end, scaled(-1, end)});
  }
  for (int i = 0; i < 4; i++) {
    fembem_mesh *mesh = mesh_of(&scenes[i]);
    assert_in_range(mesh->node_count, 50, 1500);
    mesh_free(mesh);
  }
}

static void deep_bisection_is_local_and_keeps_angles_and_curves(void **state) {
  (void)state;
  scene s = {.wish.coarse = true};
  scene_circle(&s, (vec2){0, 0}, 2);
  scene_circle(&s, (vec2){0, 0}, 1);
  fembem_mesh *mesh = mesh_of(&s);
  const double first_angle = mesh_least_angle(mesh);
  for (int round = 0; round < 5; round++) {
    const int before = mesh->triangle_count;
    bisect_near(&mesh, (vec2){0.6, 0.8}, 0, 8);
    assert_in_range(mesh->triangle_count - before, 255, 4 * 256);
  }
  assert_null(mesh_complaint(mesh));
  assert_true(mesh_least_angle(mesh) > first_angle / 2);
  assert_near(mesh_distance_from_curves(mesh), 0, 1e-14);
  mesh_free(mesh);
}

/* Cusps on the outside and on the inside of circles, and a ring. */
static void refinement_follows_tangent_circles_and_thin_rings(void **state) {
  (void)state;
  static const mesh_curve SECOND[] = {{{1.2, 1.6}, {1, 1}}, {{0.3, 0.4}, {0.5, 0.5}}, {{0, 0}, {0.9999, 0.9999}}};
  for (int i = 0; i < 3; i++) {
    scene s = {.wish.coarse = true};
    scene_rectangle(&s, (vec2){-2, -2}, (vec2){3, 3});
    scene_circle(&s, (vec2){0, 0}, 1);
    scene_ellipse(&s, SECOND[i].center, SECOND[i].radii);
    fembem_mesh *coarse = mesh_of(&s), *mesh;
    const double first_angle = mesh_least_angle(coarse);
    assert_ok(mesh_refine_uniformly(coarse, &UNLIMITED, &mesh, NULL));
    bisect_near(&mesh, (vec2){0.6, 0.8}, 0.02, 6);
    assert_null(mesh_complaint(mesh));
    /* In the cusp inside a circle, a few nodes must stop short of their curve. */
    assert_near(mesh_distance_from_curves(mesh), 0, i == 1 ? 1e-5 : 1e-12);
    assert_true(mesh_least_angle(mesh) > first_angle / 100); /* a cusp gets sharper as its edges get shorter */
    mesh_free(coarse);
    mesh_free(mesh);
  }
}

static void every_point_of_a_graded_mesh_is_located(void **state) {
  (void)state;
  scene s = {.wish.size = 0.1};
  scene_rectangle(&s, (vec2){0, 0}, (vec2){1, 1});
  fembem_mesh *mesh = mesh_of(&s);
  for (int round = 0; round < 6; round++) bisect_near(&mesh, (vec2){0.3, 0.7}, 0, 6);
  for (long queries = 1; queries <= 1000000; queries *= 1000000) { /* in the mesh's order, and sorted */
    SCRATCH(scratch);
    const mesh_locator *locator = mesh_locator_create(mesh, queries, &scratch);
    int found[2];
    for (int t = 0; t < mesh->triangle_count; t++) {
      const vec2 middle = between(mesh->nodes[side_from(mesh, 3 * t)], mesh->nodes[side_to(mesh, 3 * t)], 0.5);
      assert_int_equal(mesh_locate(locator, between(mesh->nodes[mesh->triangles[t][0]], middle, 0.6), 0, 2, found), 1);
      assert_int_equal(found[0], t);
      assert_true(mesh_locate(locator, middle, 0, 2, found) >= 1);
    }
    assert_int_equal(mesh_locate(locator, (vec2){1.001, 0.51}, 0.0009, 2, found), 0);
    assert_true(mesh_locate(locator, (vec2){1.001, 0.51}, 0.0011, 2, found) >= 1);
  }
  mesh_free(mesh);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(features_four_decades_apart_get_good_angles_and_the_same_mesh_twice),
      cmocka_unit_test(a_circle_has_its_axis_points_and_few_sides),
      cmocka_unit_test(wedges_films_and_fans_stay_small),
      cmocka_unit_test(deep_bisection_is_local_and_keeps_angles_and_curves),
      cmocka_unit_test(refinement_follows_tangent_circles_and_thin_rings),
      cmocka_unit_test(every_point_of_a_graded_mesh_is_located)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
