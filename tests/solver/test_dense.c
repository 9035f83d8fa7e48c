/* The dense operations, on views of every awkward size, against plain calls of the BLAS. */
#include <cblas.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "solver/base/arena.h"
#include "solver/base/numbers.h"
#include "solver/linalg/dense.h"
#include "tests/support/check.h"

static const int SIZES[] = {0, 1, 7, 17, 33, 100, 531};
enum { SIZE_COUNT = COUNT_OF(SIZES) };
static const run_control THREE_THREADS = {.threads = 3};
static const dense_run RUN = {.control = &THREE_THREADS};

/* Its columns have a gap of NaN between them. */
static dense random_view(arena *pool, int rows, int columns) {
  const dense A = {ARRAY(pool, double, (rows + 1) * columns + 1), rows, columns, rows + 1};
  for (int k = 0; k < A.stride * columns; k++) A.at[k] = k % A.stride == rows ? NAN : drand48() - 0.5;
  return A;
}

static dense copy_of(arena *pool, dense A) {
  dense copy = A;
  copy.at = memcpy(ARRAY(pool, double, A.stride *A.columns + 1), A.at, sizeof *A.at * A.stride * A.columns);
  return copy;
}

static dense random_operand(arena *pool, dense_op op, int rows, int depth) {
  return op == AS_IS ? random_view(pool, rows, depth) : random_view(pool, depth, rows);
}

static void reference_product(double alpha, dense A, dense_op op_A, dense B, dense_op op_B, double beta, dense C) {
  cblas_dgemm(CblasColMajor, op_A == AS_IS ? CblasNoTrans : CblasTrans, op_B == AS_IS ? CblasNoTrans : CblasTrans,
              C.rows, C.columns, op_A == AS_IS ? A.columns : A.rows, alpha, A.at, A.stride, B.at, B.stride, beta, C.at,
              C.stride);
}

static void assert_same(dense A, dense B, double tolerance) {
  bool same = true;
  for (int j = 0; j < A.columns; j++)
    for (int i = 0; i < A.rows; i++) same &= fabs(dense_column(A, j)[i] - dense_column(B, j)[i]) <= tolerance;
  assert_true(same);
}

static dense random_definite(arena *pool, int n) {
  const dense root = random_view(pool, n, n), A = random_view(pool, n, n);
  reference_product(1, root, AS_IS, root, TRANSPOSED, 0, A);
  for (int j = 0; j < n; j++) dense_column(A, j)[j] += 1;
  return A;
}

static void products_agree(void **state) {
  (void)state;
  for (int k = 0; k < SIZE_COUNT * SIZE_COUNT * SIZE_COUNT; k++) {
    SCRATCH(pool);
    const int m = SIZES[k % SIZE_COUNT], n = SIZES[k / SIZE_COUNT % SIZE_COUNT];
    const int depth = SIZES[k / SIZE_COUNT / SIZE_COUNT];
    const dense_op op_A = k % 2, op_B = k / 2 % 2;
    const dense A = random_operand(&pool, op_A, m, depth), B = random_operand(&pool, op_B, depth, n);
    const dense C = random_view(&pool, m, n), expected = copy_of(&pool, C);
    reference_product(2, A, op_A, B, op_B, -3, expected);
    assert_ok(dense_multiply(2, A, op_A, B, op_B, -3, C, &RUN));
    assert_same(C, expected, 1e-12);
  }
}

static void rank_updates_agree_and_spare_the_upper_triangle(void **state) {
  (void)state;
  const int depths[] = {0, 5, 1100};
  for (int k = 0; k < 6 * SIZE_COUNT; k++) {
    SCRATCH(pool);
    const int n = SIZES[k / 6];
    const dense_op op = k % 2;
    const dense A = random_operand(&pool, op, n, depths[k % 3]), C = random_view(&pool, n, n);
    dense_mirror(C);
    const dense expected = copy_of(&pool, C), before = copy_of(&pool, C);
    reference_product(2, A, op, A, op == AS_IS ? TRANSPOSED : AS_IS, -3, expected);
    assert_ok(dense_rank_update(2, A, op, -3, C, &RUN));
    for (int j = 0; j < n; j++) assert_memory_equal(dense_column(C, j), dense_column(before, j), j * sizeof *C.at);
    dense_mirror(C);
    assert_same(C, expected, 1e-11);
  }
}

static void triangular_solves_undo_products(void **state) {
  (void)state;
  for (int k = 0; k < 4 * SIZE_COUNT * SIZE_COUNT; k++) {
    SCRATCH(pool);
    const dense_side side = k % 2;
    const dense_op op = k / 2 % 2;
    const dense X = random_view(&pool, SIZES[k / 4 % SIZE_COUNT], SIZES[k / 4 / SIZE_COUNT]), B = copy_of(&pool, X);
    const int n = side == FROM_LEFT ? X.rows : X.columns;
    const dense L = random_view(&pool, n, n);
    for (int j = 0; j < n; j++) dense_column(L, j)[j] += 10;
    cblas_dtrmm(CblasColMajor, side == FROM_LEFT ? CblasLeft : CblasRight, CblasLower,
                op == AS_IS ? CblasNoTrans : CblasTrans, CblasNonUnit, B.rows, B.columns, 1, L.at, L.stride, B.at,
                B.stride);
    assert_ok(dense_lower_solve(side, L, op, B, &RUN));
    assert_same(B, X, 1e-13);
  }
}

static void factorisations_solve(void **state) {
  (void)state;
  for (int k = 0; k < 4 * SIZE_COUNT; k++) {
    SCRATCH(pool);
    const int n = SIZES[k / 4];
    const bool by_lu = k % 2;
    const dense A = by_lu ? random_view(&pool, n, n) : random_definite(&pool, n);
    const dense X = random_view(&pool, n, k / 2 % 2 ? 90 : 1), B = copy_of(&pool, X);
    reference_product(1, A, AS_IS, X, AS_IS, 0, B);
    int *pivots = ARRAY(&pool, int, n);
    bool usable = false;
    assert_ok(by_lu ? dense_lu(A, pivots, &usable, &RUN) : dense_cholesky(A, &usable, &RUN));
    assert_true(usable);
    assert_ok(by_lu ? dense_lu_solve(A, pivots, B, &RUN) : dense_cholesky_solve(A, B, &RUN));
    assert_same(B, X, 1e-10);
  }
}

static void bad_pivots_are_noticed(void **state) {
  (void)state;
  for (int k = 0; k < 6; k++) {
    SCRATCH(pool);
    const dense A = random_definite(&pool, 100);
    const int j = k / 2 * 49;
    for (int i = 0; i < 100; i++) dense_column(A, j)[i] = dense_column(A, i)[j] = k % 2 ? NAN : 0;
    int pivots[100];
    bool definite = true, regular = true;
    dense_cholesky(copy_of(&pool, A), &definite, NULL);
    dense_lu(A, pivots, &regular, NULL);
    assert_false(definite);
    assert_false(regular);
  }
}

static bool cancel_at_third_poll(void *context, run_phase phase, double fraction) {
  assert_true(phase == PHASE_BOUNDARY && fraction == 0.25);
  return ++*(int *)context < 3;
}

static void a_cancellation_ends_the_work(void **state) {
  (void)state;
  SCRATCH(pool);
  int polls = 0, pivots[300];
  const run_control control = {.threads = 2, .report = cancel_at_third_poll, .context = &polls};
  const dense_run run = {&control, PHASE_BOUNDARY, 0.25, NULL};
  bool usable;
  assert_int_equal(dense_cholesky(random_definite(&pool, 300), &usable, &run), FEMBEM_CANCELLED);
  assert_int_equal(polls, 3);
  polls = 0;
  assert_int_equal(dense_lu(random_view(&pool, 300, 300), pivots, &usable, &run), FEMBEM_CANCELLED);
  assert_int_equal(polls, 3);
}

int main(void) {
  dense_single_thread_blas();
  srand48(1);
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(products_agree),
      cmocka_unit_test(rank_updates_agree_and_spare_the_upper_triangle),
      cmocka_unit_test(triangular_solves_undo_products),
      cmocka_unit_test(factorisations_solve),
      cmocka_unit_test(bad_pivots_are_noticed),
      cmocka_unit_test(a_cancellation_ends_the_work),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
