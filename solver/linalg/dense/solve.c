/* Triangular solves and factorisations. Each halves its matrix again and again, which leaves nearly all the work to
 * matrix products: the fastest part of the BLAS, and the easiest to share out. */
#include <lapacke.h>
#include <math.h>

#include "solver/linalg/dense/substitution.h"
#include "solver/linalg/dense/tasks.h"

enum { SMALL_TRIANGLE = 32, SHARED_TRIANGLE = 512, NARROW_PANEL = 16 };

/* B = op(T)⁻¹ B or B op(T)⁻¹. Only the kind LOWER is ever transposed. */
typedef struct {
  dense_side side;
  triangle_kind kind;
  dense_op op;
  dense T, B;
} triangular_system;

typedef struct {
  triangular_system system;
  int count;
} system_tasks;

static int half(int size) { return dense_cut(size, 1, 2); }
static int right_side_count(const triangular_system *s) { return s->side == FROM_LEFT ? s->B.columns : s->B.rows; }

/* The system of a diagonal block of T. */
static triangular_system diagonal_part(triangular_system s, int first, int size) {
  s.T = dense_part(s.T, first, first, size, size);
  s.B = s.side == FROM_LEFT ? dense_part(s.B, first, 0, size, s.B.columns) : dense_part(s.B, 0, first, s.B.rows, size);
  return s;
}

static fembem_status triangular_solve(triangular_system s, const dense_run *run);

static void solve_some_right_sides(void *context, int task, int thread) {
  (void)thread;
  const system_tasks *tasks = context;
  triangular_system s = tasks->system;
  const int first = dense_cut(right_side_count(&s), task, tasks->count);
  const int count = dense_cut(right_side_count(&s), task + 1, tasks->count) - first;
  s.B =
      s.side == FROM_LEFT ? dense_part(s.B, 0, first, s.B.rows, count) : dense_part(s.B, first, 0, count, s.B.columns);
  triangular_solve(s, NULL);
}

static fembem_status triangular_solve(triangular_system s, const dense_run *run) {
  const int n = s.T.rows;
  if (n == 0 || right_side_count(&s) == 0) return FEMBEM_OK;
  const enum CBLAS_UPLO triangle = s.kind == UPPER ? CblasUpper : CblasLower;
  const enum CBLAS_DIAG diagonal = s.kind == UNIT_LOWER ? CblasUnit : CblasNonUnit;
  if (s.side == FROM_LEFT && s.B.columns == 1) {
    if (s.op == AS_IS)
      substitute(s.T, s.kind, s.B.at);
    else
      substitute_transposed(s.T, s.B.at);
    return FEMBEM_OK;
  }
  if (run && n <= SHARED_TRIANGLE) {
    system_tasks tasks = {s, dense_task_count(run, (double)n * n * right_side_count(&s))};
    return dense_run_tasks(run, tasks.count, solve_some_right_sides, &tasks);
  }
  if (n <= SMALL_TRIANGLE) {
    cblas_dtrsm(CblasColMajor, s.side == FROM_LEFT ? CblasLeft : CblasRight, triangle, blas_op(s.op), diagonal,
                s.B.rows, s.B.columns, 1, s.T.at, s.T.stride, s.B.at, s.B.stride);
    return FEMBEM_OK;
  }

  const int h = half(n);
  const bool acts_as_lower = (s.kind != UPPER) == (s.op == AS_IS), forward = acts_as_lower == (s.side == FROM_LEFT);
  const triangular_system head = diagonal_part(s, 0, h), tail = diagonal_part(s, h, n - h);
  const triangular_system first = forward ? head : tail, second = forward ? tail : head;
  const dense coupling = s.kind == UPPER ? dense_part(s.T, 0, h, h, n - h) : dense_part(s.T, h, 0, n - h, h);
  TRY(triangular_solve(first, run));
  if (s.side == FROM_LEFT)
    TRY(dense_multiply(-1, coupling, s.op, first.B, AS_IS, 1, second.B, run));
  else
    TRY(dense_multiply(-1, first.B, AS_IS, coupling, s.op, 1, second.B, run));
  return triangular_solve(second, run);
}

fembem_status dense_lower_solve(dense_side side, dense L, dense_op op, dense B, const dense_run *run) {
  return triangular_solve((triangular_system){side, LOWER, op, L, B}, run);
}

/* LAPACK lets a pivot pass that is not a number. */
static bool diagonal_is_finite(dense A) {
  for (int j = 0; j < A.columns; j++)
    if (!isfinite(dense_column(A, j)[j])) return false;
  return true;
}

/* L₁₁ L₁₁ᵀ = A₁₁,   L₂₁ = A₂₁ L₁₁⁻ᵀ,   L₂₂ L₂₂ᵀ = A₂₂ − L₂₁ L₂₁ᵀ. */
fembem_status dense_cholesky(dense A, bool *definite, const dense_run *run) {
  const int n = A.rows, h = half(n);
  if (n <= SMALL_TRIANGLE) {
    *definite = LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'L', n, A.at, A.stride) == 0 && diagonal_is_finite(A);
    return FEMBEM_OK;
  }
  const dense A11 = dense_part(A, 0, 0, h, h), A21 = dense_part(A, h, 0, n - h, h);
  const dense A22 = dense_part(A, h, h, n - h, n - h);
  TRY(dense_cholesky(A11, definite, run));
  if (!*definite) return FEMBEM_OK;
  TRY(dense_lower_solve(FROM_RIGHT, A11, TRANSPOSED, A21, run));
  TRY(dense_rank_update(-1, A21, AS_IS, 1, A22, run));
  return dense_cholesky(A22, definite, run);
}

fembem_status dense_cholesky_solve(dense L, dense B, const dense_run *run) {
  TRY(dense_lower_solve(FROM_LEFT, L, AS_IS, B, run));
  return dense_lower_solve(FROM_LEFT, L, TRANSPOSED, B, run);
}

/* Swaps row i with row pivots[i] − 1, for each i below count in turn. */
static void swap_rows(dense A, const int *pivots, int count) {
  if (count > 0) LAPACKE_dlaswp_work(LAPACK_COL_MAJOR, A.columns, A.at, A.stride, 1, count, pivots, 1);
}

/* Toledo's recursion on the columns. A may have more rows than columns. */
fembem_status dense_lu(dense A, int *pivots, bool *regular, const dense_run *run) {
  const int m = A.rows, n = A.columns, h = half(n);
  if (n <= NARROW_PANEL) {
    *regular = LAPACKE_dgetrf_work(LAPACK_COL_MAJOR, m, n, A.at, A.stride, pivots) == 0 && diagonal_is_finite(A);
    return FEMBEM_OK;
  }
  const dense A11 = dense_part(A, 0, 0, h, h), A12 = dense_part(A, 0, h, h, n - h);
  const dense A21 = dense_part(A, h, 0, m - h, h), A22 = dense_part(A, h, h, m - h, n - h);
  TRY(dense_lu(dense_part(A, 0, 0, m, h), pivots, regular, run));
  if (!*regular) return FEMBEM_OK;
  swap_rows(dense_part(A, 0, h, m, n - h), pivots, h);
  TRY(triangular_solve((triangular_system){FROM_LEFT, UNIT_LOWER, AS_IS, A11, A12}, run));
  TRY(dense_multiply(-1, A21, AS_IS, A12, AS_IS, 1, A22, run));
  TRY(dense_lu(A22, pivots + h, regular, run));
  if (!*regular) return FEMBEM_OK;
  swap_rows(A21, pivots + h, n - h);
  for (int j = h; j < n; j++) pivots[j] += h;
  return FEMBEM_OK;
}

fembem_status dense_lu_solve(dense LU, const int *pivots, dense B, const dense_run *run) {
  swap_rows(B, pivots, LU.rows);
  TRY(triangular_solve((triangular_system){FROM_LEFT, UNIT_LOWER, AS_IS, LU, B}, run));
  return triangular_solve((triangular_system){FROM_LEFT, UPPER, AS_IS, LU, B}, run);
}
