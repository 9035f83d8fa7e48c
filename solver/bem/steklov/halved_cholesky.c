#include "solver/bem/steklov/halved_cholesky.h"

#include <cblas.h>
#include <lapacke.h>
#include <stdlib.h>

#include "solver/base/numbers.h"
#include "solver/bem/multipole/clusters.h"
#include "solver/bem/steklov/low_rank.h"
#include "solver/linalg/dense/tasks.h"

/* A task solves for a panel of right sides, which stays in the cache. Runs of SORTED elements need no order. */
enum { LEAF = 128, PANEL = 128, SORTED = 16 };

/* L = [L₁₁ 0; U Wᵀ L₂₂]. A dense block has no U, and a leaf has only its inverse. */
struct halved_cholesky {
  int size, most_rank;
  const halved_cholesky *head, *tail;
  low_rank coupling;
  dense inverse;
};

static int head_size(int size) { return dense_cut(size, 1, 2); }

static int by_x_then_y(const void *left, const void *right) {
  const vec2 a = ((const tagged_point *)left)->at, b = ((const tagged_point *)right)->at;
  return a.x != b.x ? order_of(a.x, b.x) : order_of(a.y, b.y);
}

/* Sorts along the longer side of the box, which is made the x axis, and then each half by itself. */
static void sort_halves(int count, tagged_point *points) {
  if (count <= SORTED) return;
  const box bounds = bounds_of_points(count, points);
  if (bounds.high.y - bounds.low.y > bounds.high.x - bounds.low.x)
    for (int i = 0; i < count; i++) points[i].at = (vec2){points[i].at.y, points[i].at.x};
  qsort(points, count, sizeof *points, by_x_then_y);
  sort_halves(head_size(count), points);
  sort_halves(count - head_size(count), points + head_size(count));
}

fembem_status halved_order(const bem_curve *curve, int *order, fembem_error *err) {
  SCRATCH(scratch);
  tagged_point *midpoints = tagged_midpoints(curve, &scratch);
  if (scratch.failed) return fail_no_memory(err);
  sort_halves(curve->element_count, midpoints);
  for (int e = 0; e < curve->element_count; e++) order[e] = midpoints[e].index;
  return FEMBEM_OK;
}

/* to −= left rightᵀ from, where a factor that is missing is the identity. */
static void subtract_coupling(dense left, dense right, dense from, dense to, double *work) {
  if (!left.at || !right.at) {
    dense_multiply(-1, left.at ? left : right, left.at ? AS_IS : TRANSPOSED, from, AS_IS, 1, to, NULL);
    return;
  }
  const dense thin = dense_of(work, right.columns, from.columns);
  dense_multiply(1, right, TRANSPOSED, from, AS_IS, 0, thin, NULL);
  dense_multiply(-1, left, AS_IS, thin, AS_IS, 1, to, NULL);
}

static void substitute(const halved_cholesky *L, dense_op op, dense B, double *work) {
  if (!L->head) {
    cblas_dtrmm(CblasColMajor, CblasLeft, CblasLower, blas_op(op), CblasNonUnit, B.rows, B.columns, 1, L->inverse.at,
                L->inverse.stride, B.at, B.stride);
    return;
  }
  const dense B1 = dense_part(B, 0, 0, L->head->size, B.columns);
  const dense B2 = dense_part(B, L->head->size, 0, L->tail->size, B.columns);
  if (op == AS_IS) {
    substitute(L->head, op, B1, work);
    subtract_coupling(L->coupling.U, L->coupling.W, B1, B2, work);
    substitute(L->tail, op, B2, work);
  } else {
    substitute(L->tail, op, B2, work);
    subtract_coupling(L->coupling.W, L->coupling.U, B2, B1, work);
    substitute(L->head, op, B1, work);
  }
}

typedef struct {
  const halved_cholesky *L;
  dense_op op;
  dense B, work; /* a column of work for each thread */
} substitution;

static void solve_panel(void *context, int task, int thread) {
  const substitution *job = context;
  const int first = task * PANEL, left = job->B.columns - first;
  substitute(job->L, job->op, dense_part(job->B, 0, first, job->B.rows, smaller(left, PANEL)),
             dense_column(job->work, thread));
}

fembem_status halved_cholesky_solve(const halved_cholesky *L, dense_op op, dense B, const dense_run *run) {
  const int threads = thread_count(run->control), room = (L->most_rank + 1) * PANEL;
  SCRATCH(scratch);
  substitution job = {L, op, B, dense_of(ARRAY(&scratch, double, (size_t)room *threads), room, threads)};
  if (scratch.failed) return fail_no_memory(run->err);
  return dense_run_tasks(run, (B.columns + PANEL - 1) / PANEL, solve_panel, &job);
}

static fembem_status factorise_leaf(dense A, const dense_run *run, halved_cholesky *L, bool *definite) {
  TRY(dense_cholesky(A, definite, run));
  if (*definite) LAPACKE_dtrtri_work(LAPACK_COL_MAJOR, 'L', 'N', A.rows, A.at, A.stride);
  L->inverse = A;
  return FEMBEM_OK;
}

/* A −= (U Wᵀ)(U Wᵀ)ᵀ. */
static fembem_status update_tail(low_rank coupling, dense A, const dense_run *run) {
  const dense U = coupling.U, W = coupling.W;
  if (!U.at) return dense_rank_update(-1, W, TRANSPOSED, 1, A, run);
  const size_t rank = U.columns;
  SCRATCH(scratch);
  const dense gram = dense_of(ARRAY(&scratch, double, rank *rank), U.columns, U.columns);
  const dense U_gram = dense_of(ARRAY(&scratch, double, rank *U.rows), U.rows, U.columns);
  if (scratch.failed) return fail_no_memory(run->err);
  TRY(dense_multiply(1, W, TRANSPOSED, W, AS_IS, 0, gram, run));
  TRY(dense_multiply(1, U, AS_IS, gram, AS_IS, 0, U_gram, run));
  return dense_multiply(-1, U_gram, AS_IS, U, TRANSPOSED, 1, A, run);
}

/* With A₂₁ = U Zᵀ:   L₁₁ L₁₁ᵀ = A₁₁,   W = L₁₁⁻¹ Z,   L₂₂ L₂₂ᵀ = A₂₂ − U Wᵀ W Uᵀ. */
static fembem_status factorise(dense A, const double *scale, const dense_run *run, arena *pool, halved_cholesky *L,
                               bool *definite) {
  const int n = A.rows, h = head_size(n);
  L->size = n;
  if (n <= LEAF) return factorise_leaf(A, run, L, definite);

  halved_cholesky *halves = ARRAY(pool, halved_cholesky, 2);
  if (!halves) return fail_no_memory(run->err);
  L->head = &halves[0];
  L->tail = &halves[1];
  TRY(low_rank_find(dense_part(A, h, 0, n - h, h), scale + h, scale, run, pool, &L->coupling));
  if (!L->coupling.U.at) {
    dense_mirror(A);
    L->coupling.W = dense_part(A, 0, h, h, n - h);
  }
  TRY(factorise(dense_part(A, 0, 0, h, h), scale, run, pool, &halves[0], definite));
  if (!*definite) return FEMBEM_OK;
  const dense A22 = dense_part(A, h, h, n - h, n - h);
  TRY(halved_cholesky_solve(L->head, AS_IS, L->coupling.W, run));
  TRY(update_tail(L->coupling, A22, run));
  TRY(factorise(A22, scale + h, run, pool, &halves[1], definite));
  L->most_rank = larger(L->coupling.U.columns, larger(L->head->most_rank, L->tail->most_rank));
  return FEMBEM_OK;
}

fembem_status halved_cholesky_create(dense V, const dense_run *run, arena *pool, const halved_cholesky **out) {
  *out = NULL;
  double *scale = ARRAY(pool, double, V.rows);
  halved_cholesky *L = ARRAY(pool, halved_cholesky, 1);
  if (pool->failed) return fail_no_memory(run->err);
  for (int i = 0; i < V.rows; i++) {
    scale[i] = sqrt(dense_column(V, i)[i]);
    if (!(scale[i] > 0)) return FEMBEM_OK;
  }
  bool definite;
  TRY(factorise(V, scale, run, pool, L, &definite));
  if (definite) *out = L;
  return FEMBEM_OK;
}
