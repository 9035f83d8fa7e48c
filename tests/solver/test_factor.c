/* The coupled factorisation, against LAPACK's dense solver and by its residual. */
#include <lapacke.h>
#include <pthread.h>
#include <string.h>

#include "solver/linalg/dense.h"
#include "solver/linalg/factor/elimination_tree.h"
#include "solver/linalg/factor/minimum_degree.h"
#include "solver/linalg/factor/ordering.h"
#include "tests/support/check.h"
#include "tests/support/failing_allocation.h"
#include "tests/support/grid_system.h"

#define SYSTEM(name, ...) SCOPED(grid_system_free) grid_system *name = grid_system_create((grid_recipe){__VA_ARGS__})

static const run_control ONE_THREAD = {0};

static double *random_vector(grid_system *s) {
  double *b = ARRAY(&s->pool, double, s->size);
  for (int i = 0; i < s->size; i++) b[i] = grid_system_random(s) - 0.3;
  return b;
}

static double *solve(grid_system *s, const run_control *control, const double *b) {
  double *x = ARRAY(&s->pool, double, s->size);
  factor *f;
  fembem_error err;
  if (factor_create(&s->input, control, &f, &err) != FEMBEM_OK) return NULL;
  factor_solve(f, random_vector(s), x); /* leaves its traces in the work space */
  memcpy(x, b, s->size * sizeof *x);
  factor_solve(f, x, x);
  factor_free(f);
  return x;
}

static double backward_error(grid_system *s, const run_control *control) {
  const double *b = random_vector(s), *x = solve(s, control, b);
  return x ? grid_system_backward_error(s, b, x) : INFINITY;
}

static void assert_close(int size, const double *x, const double *expected, double tolerance) {
  assert_non_null(x);
  double largest = 0;
  for (int i = 0; i < size; i++) largest = fmax(largest, fabs(expected[i]));
  for (int i = 0; i < size; i++) assert_near(x[i], expected[i], tolerance * largest);
}

static void assert_agrees_with_lapack(grid_system *s) {
  const int n = s->size, stride = n > 0 ? n : 1;
  double *b = random_vector(s);
  const double *x = solve(s, &ONE_THREAD, b);
  int *pivots = ARRAY(&s->pool, int, n);
  assert_int_equal(LAPACKE_dgesv(LAPACK_COL_MAJOR, n, 1, grid_system_dense(s), stride, pivots, b, stride), 0);
  assert_close(n, x, b, 1e-11);
}

static void assert_fails(grid_system *s, const run_control *control, fembem_status status, const char *words) {
  factor *f = (factor *)s;
  fembem_error err;
  assert_int_equal(factor_create(&s->input, control, &f, &err), status);
  assert_null(f);
  assert_non_null(strstr(err.message, words));
}

static void set_diagonal(grid_system *s, double *A, int i, double value) {
  for (int k = s->pattern.start[i]; k < s->pattern.start[i + 1]; k++)
    if (s->pattern.column[k] == i) A[k] = value;
}

static void random_systems_agree_with_lapack(void **state) {
  (void)state;
  for (int seed = 0; seed < 120; seed++) {
    SYSTEM(s, .side = 1 + seed % 23, .scalars = seed % 3, .seed = seed);
    const double disorder = seed % 5 * 0.12; /* at its largest, the interior falls apart */
    for (int i = 0; i < s->size; i++)
      if (grid_system_random(s) < disorder) s->place[i] = grid_system_random(s) < 0.3 ? PLACE_TRAILING : PLACE_LEFT_OUT;
    s->D_skew = seed % 2 * 3;
    s->input.symmetric = s->D_skew == 0;
    assert_agrees_with_lapack(s);
  }
}

static void either_block_may_be_empty(void **state) {
  (void)state;
  for (int place = PLACE_INTERIOR; place <= PLACE_LEFT_OUT; place++) {
    SYSTEM(s, .side = 12);
    memset(s->place, place, s->size);
    assert_agrees_with_lapack(s);
  }
  SYSTEM(nothing, .side = 0);
  assert_agrees_with_lapack(nothing);
}

static void entries_left_out_are_not_touched(void **state) {
  (void)state;
  SYSTEM(s, .side = 8);
  double *b = random_vector(s), *x = random_vector(s);
  s->place[20] = PLACE_LEFT_OUT;
  b[20] = NAN;
  x[20] = 7;
  factor *f;
  assert_ok(factor_create(&s->input, &ONE_THREAD, &f, NULL));
  factor_solve(f, b, x);
  assert_true(x[20] == 7);
  b[21] = NAN;
  factor_solve(f, b, x);
  b[21] = 1; /* nor does one solve spoil the next */
  factor_solve(f, b, x);
  factor_free(f);
  assert_true(grid_system_backward_error(s, b, x) < 1e-14);
}

static void the_dense_term_alone_may_hold_the_constant(void **state) {
  (void)state;
  for (int side = 2; side < 22; side++) {
    SYSTEM(s, .side = side, .seed = side);
    s->input.alpha = 0;
    assert_agrees_with_lapack(s);
  }
}

static void multipliers_may_couple_to_either_block(void **state) {
  (void)state;
  for (int to_interior = 0; to_interior < 2; to_interior++) {
    SYSTEM(s, .side = 15, .scalars = 2);
    if (!to_interior) memset(s->place, PLACE_TRAILING, s->size);
    for (int i = s->size - 2; i < s->size; i++) {
      set_diagonal(s, s->M, i, 0);
      s->D_scale[i] = 0;
    }
    assert_agrees_with_lapack(s);
  }
}

/* Its Cholesky factorisation gets as far as the last pivot. */
static void a_symmetric_block_need_not_be_definite(void **state) {
  (void)state;
  SYSTEM(s, .side = 15, .scalars = 1);
  memset(s->place, PLACE_TRAILING, s->size);
  s->D_scale[s->size - 1] = 0;
  set_diagonal(s, s->M, s->size - 1, 1e-5);
  assert_agrees_with_lapack(s);
}

/* (S K S) (S⁻¹ x) = S b for any diagonal S. */
static void scaling_the_rows_costs_no_digit(void **state) {
  (void)state;
  for (int seed = 0; seed < 12; seed++) {
    SYSTEM(s, .side = 20, .scalars = 1, .seed = seed);
    const bool multiplier = seed % 4 >= 2;
    s->D_skew = seed % 2;
    s->input.symmetric = s->D_skew == 0;
    if (seed >= 8) memset(s->place, PLACE_TRAILING, s->size);
    if (multiplier) set_diagonal(s, s->M, s->size - 1, s->D_scale[s->size - 1] = 0);
    double *b = random_vector(s), *S = random_vector(s);
    const double *expected = solve(s, &ONE_THREAD, b);
    assert_non_null(expected);
    for (int i = 0; i < s->size; i++) S[i] = pow(10, 40 * S[i]);
    for (int i = 0; i < s->size; i++) {
      b[i] *= S[i];
      s->D_scale[i] *= S[i];
      for (int k = s->pattern.start[i]; k < s->pattern.start[i + 1]; k++) {
        s->M[k] *= S[i] * S[s->pattern.column[k]];
        s->L[k] *= S[i] * S[s->pattern.column[k]];
      }
    }
    double *x = solve(s, &ONE_THREAD, b);
    assert_non_null(x);
    for (int i = 0; i < s->size; i++) x[i] *= S[i];
    assert_close(s->size, x, expected, 1e-12);
  }
}

static void any_positions_will_do(void **state) {
  (void)state;
  for (int kind = 0; kind < 5; kind++) {
    SYSTEM(s, .side = 40);
    for (int i = 0; i < s->size; i++) {
      const vec2 p = s->position[i], scattered = {grid_system_random(s), grid_system_random(s)};
      const vec2 choices[] = {{1, 1}, scattered, {exp(p.x), exp(-p.y)}, scaled(1e200, p), scaled(1e-42, p)};
      s->position[i] = choices[kind];
    }
    assert_true(backward_error(s, &ONE_THREAD) < 1e-14);
  }
}

static void bad_matrices_are_errors(void **state) {
  (void)state;
  const double bad_diagonals[] = {-50, NAN, INFINITY};
  for (int k = 0; k < 3; k++) {
    SYSTEM(inside, .side = 20);
    set_diagonal(inside, inside->L, 210, bad_diagonals[k]);
    assert_fails(inside, &ONE_THREAD, FEMBEM_FAILED, "not positive definite");
  }
  SYSTEM(outline, .side = 20);
  outline->D_scale[3] = NAN;
  assert_fails(outline, &ONE_THREAD, FEMBEM_FAILED, "singular");
  for (int seed = 0; seed < 10; seed++) {
    SYSTEM(floating, .side = 4, .seed = seed);
    floating->input.alpha = 0;
    floating->input.add_dense = NULL;
    assert_fails(floating, &ONE_THREAD, FEMBEM_FAILED, "singular");
    memset(floating->place, PLACE_INTERIOR, floating->size);
    assert_fails(floating, &ONE_THREAD, FEMBEM_FAILED, "not positive definite");
  }
}

static fembem_status refuse_dense(void *context, const int *row_of, int size, double *block, fembem_error *err) {
  (void)context, (void)row_of;
  block[0] = size;
  error_write(err, "", "refused");
  return FEMBEM_INVALID;
}

static fembem_status refuse_memory(void *context, double bytes, fembem_error *err) {
  *(double *)context = bytes;
  error_write(err, "", "too large");
  return FEMBEM_LIMIT;
}

static double reserved_bytes(grid_system *s) {
  double bytes = 0;
  assert_fails(s, &(run_control){.reserve = refuse_memory, .context = &bytes}, FEMBEM_LIMIT, "too large");
  return bytes;
}

static void refusals_are_passed_on(void **state) {
  (void)state;
  SYSTEM(s, .side = 30);
  const double own = reserved_bytes(s);
  assert_true(own > 8 * 116 * 116);
  s->input.bytes_held = 1e9;
  assert_true(reserved_bytes(s) == own + 1e9);
  s->input.add_dense = refuse_dense;
  assert_fails(s, &ONE_THREAD, FEMBEM_INVALID, "refused");
}

static void any_allocation_may_fail(void **state) {
  (void)state;
  SYSTEM(s, .side = 14);
  memset(s->position, 0, s->size * sizeof *s->position); /* brings in AMD as well */
  factor *f;
  allocation_countdown = 1000;
  assert_ok(factor_create(&s->input, &ONE_THREAD, &f, NULL));
  factor_free(f);
  const int allocations = (int)(1000 - allocation_countdown);
  assert_true(allocations > 20);
  for (int failing = 1; failing <= allocations; failing++) {
    allocation_countdown = failing;
    assert_fails(s, &ONE_THREAD, FEMBEM_NO_MEMORY, "memory");
  }
}

static double factor_entries(grid_system *s, const int *order) {
  const numbering columns = {s->size, s->size, ARRAY(&s->pool, int, s->size), ARRAY(&s->pool, int, s->size)};
  for (int j = 0; j < s->size; j++) {
    columns.order[j] = order[j];
    columns.rank[order[j]] = j;
  }
  elimination_tree tree;
  assert_ok(elimination_tree_create(&s->pattern, &columns, &s->pool, &tree, NULL));
  double entries = s->size;
  for (int j = 0; j < s->size; j++) entries += tree.below[j];
  return entries;
}

/* Nested dissection of a grid leaves less than 7.75 n log₂(side) entries (George, 1973). */
static void the_factor_is_small_even_on_a_graded_mesh(void **state) {
  (void)state;
  for (int grading = 1; grading <= 3; grading++) {
    SYSTEM(s, .side = 200);
    int *order = ARRAY(&s->pool, int, s->size), *by_amd = ARRAY(&s->pool, int, s->size);
    for (int i = 0; i < s->size; i++) {
      const vec2 p = sub(s->position[i], (vec2){70, 90});
      s->position[i] = scaled(pow(norm(p), grading - 1), p);
      s->place[i] = PLACE_INTERIOR;
      by_amd[i] = i;
    }
    assert_ok(order_interior(&s->input, &ONE_THREAD, order, NULL));
    assert_ok(minimum_degree_large(&s->pattern, by_amd, s->size, ARRAY(&s->pool, int, s->size), NULL));
    const double entries = factor_entries(s, order);
    assert_true(entries < 7.75 * s->size * log2(200));
    assert_true(entries < 1.25 * factor_entries(s, by_amd));
  }
}

typedef struct {
  int polls, allowed;
  double fraction;
} poll_log;

static bool note_poll(void *context, run_phase phase, double fraction) {
  poll_log *log = context;
  assert_int_equal(phase, PHASE_FACTORISE);
  assert_true(fraction >= log->fraction && fraction <= 1);
  log->fraction = fraction;
  return log->polls++ != log->allowed;
}

static void every_stage_can_be_cancelled(void **state) {
  (void)state;
  SYSTEM(s, .side = 130);
  s->input.add_dense = NULL;
  for (int threads = 1; threads <= 2; threads++) {
    poll_log log = {.allowed = -1};
    const run_control control = {.threads = threads, .report = note_poll, .context = &log};
    assert_true(backward_error(s, &control) < 1e-13);
    const int polls = log.polls;
    assert_true(polls > 20);
    for (int eighths = 0; eighths < 7; eighths++) {
      log = (poll_log){.allowed = polls * eighths / 8};
      assert_fails(s, &control, FEMBEM_CANCELLED, "cancelled");
      assert_int_equal(log.polls, log.allowed + 1);
    }
  }
}

static void threads_share_a_large_system(void **state) {
  (void)state;
  SYSTEM(s, .side = 290, .scalars = 1);
  s->input.add_dense = NULL;
  for (int i = 0; i < s->size; i++) /* cuts off a second tree */
    if (i % 290 == 40) s->place[i] = PLACE_LEFT_OUT;
  for (int threads = 1; threads < 8; threads += 3)
    assert_true(backward_error(s, &(run_control){.threads = threads}) < 1e-13);
}

static void *solve_some(void *argument) {
  double *worst = argument;
  for (int side = 20; side < 90; side += 11) {
    SYSTEM(s, .side = side, .scalars = 1, .seed = side);
    *worst = fmax(*worst, backward_error(s, &ONE_THREAD));
  }
  return NULL;
}

static void many_threads_factorise_at_once(void **state) {
  (void)state;
  pthread_t threads[4];
  double worst[4] = {0};
  for (int k = 0; k < 4; k++) assert_int_equal(pthread_create(&threads[k], NULL, solve_some, &worst[k]), 0);
  for (int k = 0; k < 4; k++) pthread_join(threads[k], NULL);
  for (int k = 0; k < 4; k++) assert_true(worst[k] > 0 && worst[k] < 1e-13);
}

static void sparse_products_agree_with_the_dense_matrix(void **state) {
  (void)state;
  SYSTEM(s, .side = 9, .scalars = 2);
  s->input.add_dense = NULL;
  const double *x = random_vector(s), *K = grid_system_dense(s);
  double *Mx = random_vector(s), *Lx = random_vector(s), *alone = random_vector(s);
  sparse_apply_pair(&s->pattern, s->M, s->L, x, Mx, Lx);
  sparse_apply(&s->pattern, s->L, x, alone);
  assert_close(s->size, alone, Lx, 1e-15);
  for (int i = 0; i < s->size; i++) {
    double sum = 0;
    for (int j = 0; j < s->size; j++) sum += K[i + j * s->size] * x[j];
    assert_near(s->input.alpha * Mx[i] + s->input.beta * Lx[i], sum, 1e-13);
  }
}

int main(void) {
  dense_single_thread_blas();
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(random_systems_agree_with_lapack),
      cmocka_unit_test(either_block_may_be_empty),
      cmocka_unit_test(entries_left_out_are_not_touched),
      cmocka_unit_test(the_dense_term_alone_may_hold_the_constant),
      cmocka_unit_test(multipliers_may_couple_to_either_block),
      cmocka_unit_test(a_symmetric_block_need_not_be_definite),
      cmocka_unit_test(scaling_the_rows_costs_no_digit),
      cmocka_unit_test(any_positions_will_do),
      cmocka_unit_test(bad_matrices_are_errors),
      cmocka_unit_test(refusals_are_passed_on),
      cmocka_unit_test(any_allocation_may_fail),
      cmocka_unit_test(the_factor_is_small_even_on_a_graded_mesh),
      cmocka_unit_test(every_stage_can_be_cancelled),
      cmocka_unit_test(threads_share_a_large_system),
      cmocka_unit_test(many_threads_factorise_at_once),
      cmocka_unit_test(sparse_products_agree_with_the_dense_matrix),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
