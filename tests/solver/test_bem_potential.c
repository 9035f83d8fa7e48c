/* The layer potentials against Green's formula, up to and on the border, and the tree against direct sums. */
#include "solver/bem/potential.h"
#include "tests/support/bem_curves.h"
#include "tests/support/check.h"

typedef struct {
  double *u;
  vec2 *gradient;
} field;

static field by_tree(test_curve *c, const double *phi, const double *w, int count, const vec2 *points, int threads) {
  const field f = {test_curve_numbers(c, count), ARRAY(&c->pool, vec2, count)};
  assert_ok(bem_potential(&c->curve, phi, w, count, points, &(run_control){.threads = threads}, f.u, f.gradient, NULL));
  return f;
}

static field by_weights(test_curve *c, const double *phi, const double *w, int count, const vec2 *points) {
  const int n = c->curve.element_count, m = c->curve.node_count;
  const field f = {test_curve_numbers(c, count), ARRAY(&c->pool, vec2, count)};
  double *on_phi[3], *on_w[3];
  for (int k = 0; k < 3; k++) {
    on_phi[k] = test_curve_numbers(c, n);
    on_w[k] = test_curve_numbers(c, m);
  }
  for (int i = 0; i < count; i++) {
    bem_potential_weights(&c->curve, points[i], on_phi, on_w);
    double sums[3] = {0};
    for (int k = 0; k < 3; k++) {
      for (int e = 0; e < n; e++) sums[k] += on_phi[k][e] * phi[e];
      for (int j = 0; j < m; j++) sums[k] += on_w[k][j] * w[j];
    }
    f.u[i] = sums[0];
    f.gradient[i] = (vec2){sums[1], sums[2]};
  }
  return f;
}

/* The layers of 1 plus a linear field give that field in a pocket, and nothing outside a body. Each element is
 * sampled at its ends, next to one and inside, at these heights over it. */
static void check_green(test_curve *c, double size, int height_count, const double *heights) {
  const double places[] = {0, 1e-3, 0.5, 0.77, 1};
  const vec2 slope = {0.6 / size, -0.8 / size};
  double *w, *phi;
  test_curve_linear_field(c, c->nodes[0], slope, &w, &phi);
  for (int j = 0; j < c->curve.node_count; j++) w[j] += 1;

  vec2 *points = ARRAY(&c->pool, vec2, 5 * height_count * c->curve.element_count);
  int count = 0;
  for (const bem_element *e = c->elements; e < c->elements + c->curve.element_count; e++)
    for (int h = 0; h < height_count; h++)
      for (int p = h ? 1 : 0; p < (h ? 4 : 5); p++)
        points[count++] = add(between(e->a, e->b, places[p]), scaled(heights[h] * size, right_normal(e->a, e->b)));

  const field fields[] = {by_tree(c, phi, w, count, points, 1), by_weights(c, phi, w, count, points)};
  const double inside = !c->curve.unbounded;
  for (int k = 0; k < 2; k++)
    for (int i = 0; i < count; i++) {
      const double rounding = 1e-15 * norm(points[i]) / size;
      assert_near(fields[k].u[i], inside * (1 + dot(slope, sub(points[i], c->nodes[0]))), 1e-11 + rounding);
      assert_near(size * distance(fields[k].gradient[i], scaled(inside, slope)), 0, 1e-10);
    }
}

static void greens_formula_holds_up_to_the_border_of_a_pocket(void **state) {
  (void)state;
  const double scales[] = {1, 1e-9, 1e4};
  for (int i = 0; i < 3; i++) {
    SCOPED(test_curve_free) test_curve c = test_curve_empty(false, 1, i + 1);
    test_curve_add_polygon(&c, 4, (vec2[]){{-1, -1}, {-1.1, 1}, {1, 1.2}, {1, -1}}, 10, 2);
    test_curve_add_circle(&c, (vec2){0.3, 0}, 0.4, 30, false);
    test_curve_add_line(&c, (vec2){-1, -1}, (vec2){-0.5, 0}, 9, 1, true);
    test_curve_move(&c, scales[i], (vec2){0, 0});
    check_green(&c, scales[i], 4, (double[]){0, 1e-14, 1e-12, 1e-6});
  }
}

static void greens_formula_holds_on_thin_and_touching_bodies(void **state) {
  (void)state;
  SCOPED(test_curve_free) test_curve c = test_curve_empty(true, 3, 1);
  test_curve_add_polygon(&c, 6, (vec2[]){{0, 0}, {0, -1}, {1, -1}, {1, 1}, {-1, 1}, {-1, 0}}, 12, 3);
  test_curve_add_polygon(&c, 3, (vec2[]){{0, 0}, {-1, -0.9997}, {-1, -1}}, 7, 1);
  check_green(&c, 1, 2, (double[]){0, 1e-12});
}

static void greens_formula_holds_far_from_the_origin(void **state) {
  (void)state;
  SCOPED(test_curve_free) test_curve c = test_curve_empty(false, 100, 1);
  test_curve_add_circle(&c, (vec2){4e6, -3e6}, 20, 130, true);
  check_green(&c, 20, 3, (double[]){0, 1e-9, 0.3});
}

/* A window with points on the border and at its nodes, and one far away. */
static void the_tree_matches_direct_sums(void **state) {
  (void)state;
  enum { SIDE = 161, COUNT = SIDE * SIDE, STRIDE = 7, CHECKED = COUNT / STRIDE };
  SCOPED(test_curve_free) test_curve c = test_curve_empty(true, 3, 1);
  test_curve_add_polygon(&c, 4, (vec2[]){{0, 0}, {1, 0}, {1, 1}, {0, 1}}, 32, 6);
  test_curve_add_line(&c, (vec2){-1, -1}, (vec2){1, -1}, 40, 1, true);
  const double *phi = test_curve_noise(&c, c.curve.element_count, 1), *w = test_curve_noise(&c, c.curve.node_count, 2);
  vec2 *points = ARRAY(&c.pool, vec2, COUNT), *checked = ARRAY(&c.pool, vec2, CHECKED);
  for (int row = 0; row < SIDE; row++)
    for (int column = 0; column < SIDE; column++) points[SIDE * row + column] = (vec2){column / 40. - 2, row / 40. - 2};
  points[0] = (vec2){1e9, -1e12};
  for (int i = 0; i < CHECKED; i++) checked[i] = points[STRIDE * i];

  const field tree = by_tree(&c, phi, w, COUNT, points, 1), direct = by_weights(&c, phi, w, CHECKED, checked);
  for (int i = 0; i < CHECKED; i++) {
    assert_near(tree.u[STRIDE * i], direct.u[i], 1e-11);
    assert_near(distance(tree.gradient[STRIDE * i], direct.gradient[i]), 0, 1e-10 * (1 + norm(direct.gradient[i])));
  }
  const field threaded = by_tree(&c, phi, w, COUNT, points, 3);
  assert_memory_equal(tree.u, threaded.u, COUNT * sizeof(double));
  assert_memory_equal(tree.gradient, threaded.gradient, COUNT * sizeof(vec2));
  assert_ok(bem_potential(&c.curve, phi, w, COUNT, points, &(run_control){0}, threaded.u, NULL, NULL));
  assert_memory_equal(tree.u, threaded.u, COUNT * sizeof(double));
}

/* u = x² − y² in a square. Its layers jump at each node, where the gradient of their field has no limit. */
static void the_gradient_at_a_node_is_that_of_the_smooth_field(void **state) {
  (void)state;
  SCOPED(test_curve_free) test_curve c = test_curve_empty(false, 3, 1);
  test_curve_add_polygon(&c, 4, (vec2[]){{0, 0}, {0, 1}, {1, 1}, {1, 0}}, 20, 1);
  double w[80], phi[80];
  for (int j = 0; j < 80; j++) {
    const bem_element *e = &c.elements[j];
    w[e->from] = e->a.x * e->a.x - e->a.y * e->a.y;
    phi[j] = dot((vec2){e->a.x + e->b.x, -e->a.y - e->b.y}, right_normal(e->a, e->b));
  }
  vec2 points[200];
  for (int i = 0; i < 200; i++) points[i] = (vec2){0, 0.5};
  const field f = by_tree(&c, phi, w, 200, points, 1);
  assert_near(f.u[199], -0.25, 1e-3);
  assert_near(distance(f.gradient[199], (vec2){0, -1}), 0, 1e-3);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(greens_formula_holds_up_to_the_border_of_a_pocket),
      cmocka_unit_test(greens_formula_holds_on_thin_and_touching_bodies),
      cmocka_unit_test(greens_formula_holds_far_from_the_origin),
      cmocka_unit_test(the_tree_matches_direct_sums),
      cmocka_unit_test(the_gradient_at_a_node_is_that_of_the_smooth_field),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
