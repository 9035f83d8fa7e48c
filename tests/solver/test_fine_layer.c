/* The sliced single layer, which takes far elements as dipoles, against the dense matrix on the slices. */
#include "solver/base/vectors.h"
#include "solver/bem/operators.h"
#include "solver/norms/fine_layer.h"
#include "tests/support/bem_curves.h"
#include "tests/support/check.h"

static void it_agrees_with_the_dense_matrix(void **state) {
  (void)state;
  SCOPED(test_curve_free) test_curve c = test_curve_empty(true, 3, 1);
  test_curve_add_polygon(&c, 4, (vec2[]){{0, 0}, {1, 0}, {0.8, 0.4}, {0, 0.7}}, 16, 2);
  const int n = SLICES * c.curve.element_count;
  bem_element *slices = ARRAY(&c.pool, bem_element, n);
  double *V = test_curve_numbers(&c, (size_t)n * n), *psi = test_curve_numbers(&c, n),
         *V_psi = test_curve_numbers(&c, n);
  const double *slope = test_curve_noise(&c, n / SLICES, 1);
  for (int i = 0; i < n; i++) {
    const int e = i / SLICES;
    slices[i] = slice_of(&c.curve.elements[e], i % SLICES);
    psi[i] = (1 + slope[e]) * (i % SLICES - (SLICES - 1) / 2.0);
  }
  const run_control control = {0};
  fine_layer *layer;
  assert_ok(bem_assemble(&(bem_curve){.element_count = n, .elements = slices, .radius = 3}, &control, V, NULL, NULL));
  assert_ok(fine_layer_create(&c.curve, &control, &c.pool, &layer, NULL));
  fine_layer_apply(layer, psi, V_psi);

  double energy = 0;
  for (int i = 0; i < n; i++) {
    const double dense = vector_dot(n, V + (size_t)n * i, psi);
    assert_near(V_psi[i], dense, 5e-3 * vector_largest(n, V_psi));
    energy += psi[i] * dense;
  }
  assert_near(vector_dot(n, psi, V_psi), energy, 1e-3 * energy);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(it_agrees_with_the_dense_matrix)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
