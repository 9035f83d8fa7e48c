/* The factorisation by halves solves V x = b as well as a dense one, whatever the ranks of its blocks. */
#include "solver/base/vectors.h"
#include "solver/bem/operators.h"
#include "solver/bem/steklov/halved_cholesky.h"
#include "solver/bem/steklov/low_rank.h"
#include "tests/support/bem_curves.h"
#include "tests/support/check.h"

static const run_control TWO_THREADS = {.threads = 2};
static const dense_run RUN = {.control = &TWO_THREADS};

static void sort_elements(test_curve *c) {
  const int n = c->curve.element_count;
  int *order = ARRAY(&c->pool, int, n);
  bem_element *sorted = ARRAY(&c->pool, bem_element, n);
  assert_ok(halved_order(&c->curve, order, NULL));
  for (int e = 0; e < n; e++) sorted[e] = c->elements[order[e]];
  memcpy(c->elements, sorted, n * sizeof *sorted);
}

static dense single_layer(test_curve *c) {
  const int n = c->curve.element_count;
  const dense V = dense_of(test_curve_numbers(c, (size_t)n * n), n, n);
  assert_ok(bem_assemble(&c->curve, &TWO_THREADS, V.at, NULL, NULL));
  return V;
}

/* Recovers random charges on the elements from their potentials. */
static void check_solve(test_curve *c, double tolerance) {
  enum { SIDES = 100 };
  const int n = c->curve.element_count;
  const dense V = single_layer(c), x = dense_of(test_curve_noise(c, n * SIDES, 1), n, SIDES);
  const dense b = dense_of(test_curve_numbers(c, (size_t)n * SIDES), n, SIDES);
  for (int i = 0; i < n * SIDES; i++) x.at[i] /= distance(c->elements[i % n].a, c->elements[i % n].b);
  assert_ok(dense_multiply(1, V, AS_IS, x, AS_IS, 0, b, NULL));

  const halved_cholesky *L;
  assert_ok(halved_cholesky_create(V, &RUN, &c->pool, &L));
  assert_non_null(L);
  assert_ok(halved_cholesky_solve(L, AS_IS, b, &RUN));
  assert_ok(halved_cholesky_solve(L, TRANSPOSED, b, &RUN));
  for (int i = 0; i < n * SIDES; i++)
    assert_near((b.at[i] - x.at[i]) * distance(c->elements[i % n].a, c->elements[i % n].b), 0, tolerance);
}

static test_curve graded_square(void) {
  test_curve c = test_curve_empty(true, 3e-9, 1);
  test_curve_add_polygon(&c, 4, (vec2[]){{0, 0}, {1e-9, 0}, {1e-9, 1e-9}, {0, 1e-9}}, 301, 5);
  sort_elements(&c);
  return c;
}

static void a_graded_square_is_solved(void **state) {
  (void)state;
  SCOPED(test_curve_free) test_curve c = graded_square();
  check_solve(&c, 1e-10);
}

static void the_halves_of_a_square_have_a_low_rank(void **state) {
  (void)state;
  SCOPED(test_curve_free) test_curve c = graded_square();
  const dense V = single_layer(&c);
  double *scale = test_curve_numbers(&c, V.rows);
  for (int e = 0; e < V.rows; e++) scale[e] = sqrt(dense_column(V, e)[e]);
  low_rank block;
  assert_ok(low_rank_find(dense_part(V, 600, 0, 604, 600), scale + 600, scale, &RUN, &c.pool, &block));
  assert_in_range(block.U.columns, 30, 80);
}

/* In the order given, the halves are the two plates, and their block has full rank. */
static void close_plates_are_solved_in_any_order(void **state) {
  (void)state;
  SCOPED(test_curve_free) test_curve c = test_curve_empty(true, 3, 1);
  test_curve_add_line(&c, (vec2){0, 0}, (vec2){1, 0}, 350, 1, true);
  test_curve_add_line(&c, (vec2){0, 1e-4}, (vec2){1, 1e-4}, 350, 1, true);
  check_solve(&c, 1e-10);
  sort_elements(&c);
  check_solve(&c, 1e-9);
}

static void an_array_of_wires_is_solved(void **state) {
  (void)state;
  SCOPED(test_curve_free) test_curve c = test_curve_empty(true, 30, 1);
  for (int row = 0; row < 8; row++)
    for (int column = 0; column < 8; column++) test_curve_add_circle(&c, (vec2){column, row}, 0.45, 16, false);
  sort_elements(&c);
  check_solve(&c, 1e-10);
}

static void an_indefinite_matrix_has_no_factor(void **state) {
  (void)state;
  SCOPED(test_curve_free) test_curve c = test_curve_empty(true, 0.99, 1);
  test_curve_add_circle(&c, (vec2){0, 0}, 1, 400, false);
  const halved_cholesky *L;
  assert_ok(halved_cholesky_create(single_layer(&c), &RUN, &c.pool, &L));
  assert_null(L);
}

int main(void) {
  dense_single_thread_blas();
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_graded_square_is_solved),
      cmocka_unit_test(the_halves_of_a_square_have_a_low_rank),
      cmocka_unit_test(close_plates_are_solved_in_any_order),
      cmocka_unit_test(an_array_of_wires_is_solved),
      cmocka_unit_test(an_indefinite_matrix_has_no_factor),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
