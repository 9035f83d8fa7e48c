#include "solver/linalg/dense/tall.h"

#include "solver/base/arena.h"
#include "solver/base/parallel.h"
#include "solver/base/vectors.h"

/* A block of the vectors stays in the cache while the columns stream by; a task is worth a thread. */
enum { BLOCK = 1024, TASK = 64 * BLOCK };

typedef struct {
  dense V, Q;
  double scale;
  const double *a, *b;
  double *out;
} tall_product;

static int task_count(dense V) { return (V.rows + TASK - 1) / TASK; }
static int task_end(dense V, int task) { return V.rows - task * TASK < TASK ? V.rows : (task + 1) * TASK; }
static int block_rows(int first, int end) { return end - first < BLOCK ? end - first : BLOCK; }

/* Four columns at a time, leaving out those with no weight. */
VECTORISED static void add_block(dense V, double scale, const double *h, double *y) {
  const double *v[4];
  double weight[4];
  int count = 0;
  for (int j = 0; j < V.columns; j++) {
    if (h[j] == 0) continue;
    v[count] = dense_column(V, j);
    weight[count++] = scale * h[j];
    if (count < 4) continue;
#pragma omp simd
    for (int i = 0; i < V.rows; i++)
      y[i] += weight[0] * v[0][i] + weight[1] * v[1][i] + weight[2] * v[2][i] + weight[3] * v[3][i];
    count = 0;
  }
  for (int k = 0; k < count; k++) vector_add(V.rows, weight[k], v[k], y);
}

static void add_task(void *context, int task, int thread) {
  (void)thread;
  const tall_product *p = context;
  for (int first = task * TASK, end = task_end(p->V, task); first < end; first += BLOCK)
    add_block(dense_part(p->V, first, 0, block_rows(first, end), p->V.columns), p->scale, p->a, p->out + first);
}

fembem_status tall_add(dense V, double scale, const double *h, double *y, const run_control *control,
                       fembem_error *err) {
  tall_product p = {.V = V, .scale = scale, .a = h};
  p.out = y;
  return parallel_for(control, PHASE_FACTORISE, task_count(V), add_task, &p, err);
}

/* sums holds the two products of each column. */
VECTORISED static void dots_block(dense V, const double *a, const double *b, double *sums) {
  int j = 0;
  for (; j + 4 <= V.columns; j += 4, sums += 8) {
    const double *v0 = dense_column(V, j), *v1 = v0 + V.stride, *v2 = v1 + V.stride, *v3 = v2 + V.stride;
    double a0 = 0, a1 = 0, a2 = 0, a3 = 0, b0 = 0, b1 = 0, b2 = 0, b3 = 0;
#pragma omp simd reduction(+ : a0, a1, a2, a3, b0, b1, b2, b3)
    for (int i = 0; i < V.rows; i++) {
      a0 += v0[i] * a[i];
      a1 += v1[i] * a[i];
      a2 += v2[i] * a[i];
      a3 += v3[i] * a[i];
      b0 += v0[i] * b[i];
      b1 += v1[i] * b[i];
      b2 += v2[i] * b[i];
      b3 += v3[i] * b[i];
    }
    sums[0] += a0;
    sums[1] += b0;
    sums[2] += a1;
    sums[3] += b1;
    sums[4] += a2;
    sums[5] += b2;
    sums[6] += a3;
    sums[7] += b3;
  }
  for (; j < V.columns; j++, sums += 2) {
    sums[0] += vector_dot(V.rows, dense_column(V, j), a);
    sums[1] += vector_dot(V.rows, dense_column(V, j), b);
  }
}

static void dots_task(void *context, int task, int thread) {
  (void)thread;
  const tall_product *p = context;
  for (int first = task * TASK, end = task_end(p->V, task); first < end; first += BLOCK)
    dots_block(dense_part(p->V, first, 0, block_rows(first, end), p->V.columns), p->a + first, p->b + first,
               p->out + 2 * (size_t)task * p->V.columns);
}

fembem_status tall_dots(dense V, const double *a, const double *b, double *Va, double *Vb, const run_control *control,
                        fembem_error *err) {
  SCRATCH(scratch);
  tall_product p = {.V = V, .a = a, .b = b, .out = ARRAY(&scratch, double, 2 * (size_t)task_count(V) * V.columns)};
  if (!p.out) return fail_no_memory(err);
  TRY(parallel_for(control, PHASE_FACTORISE, task_count(V), dots_task, &p, err));
  vector_zero(V.columns, Va);
  vector_zero(V.columns, Vb);
  for (int k = 0; k < task_count(V) * V.columns; k++) {
    Va[k % V.columns] += p.out[2 * k];
    Vb[k % V.columns] += p.out[2 * k + 1];
  }
  return FEMBEM_OK;
}

static void rotate_task(void *context, int task, int thread) {
  const tall_product *p = context;
  const int columns = p->V.columns;
  for (int first = task * TASK, end = task_end(p->V, task); first < end; first += BLOCK) {
    const dense rows = dense_part(p->V, first, 0, block_rows(first, end), columns);
    const dense copy = dense_of(p->out + (size_t)thread * BLOCK * columns, rows.rows, columns);
    for (int j = 0; j < columns; j++) vector_copy(rows.rows, dense_column(rows, j), dense_column(copy, j));
    dense_multiply(1, copy, AS_IS, p->Q, AS_IS, 0, rows, NULL);
  }
}

fembem_status tall_rotate(dense V, dense Q, const run_control *control, fembem_error *err) {
  SCRATCH(scratch);
  tall_product p = {.V = V, .Q = Q, .out = ARRAY(&scratch, double, (size_t)thread_count(control) * BLOCK * V.columns)};
  if (!p.out) return fail_no_memory(err);
  return V.columns ? parallel_for(control, PHASE_FACTORISE, task_count(V), rotate_task, &p, err) : FEMBEM_OK;
}
