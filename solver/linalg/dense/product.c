/* Matrix products, tile by tile. */
#include <math.h>

#include "solver/linalg/dense/tasks.h"

typedef struct {
  double alpha, beta;
  dense A, B, C;
  dense_op op_A, op_B;
  int row_tiles, column_tiles;
} product;

static dense_op opposite(dense_op op) { return op == AS_IS ? TRANSPOSED : AS_IS; }
static int inner_size(const product *p) { return p->op_A == AS_IS ? p->A.columns : p->A.rows; }

/* Where row i of op(A) begins. */
static const double *row_of(dense A, dense_op op, int i) { return op == AS_IS ? A.at + i : dense_column(A, i); }

static void multiply_part(const product *p, int row, int column, int rows, int columns) {
  if (rows == 0 || columns == 0) return;
  cblas_dgemm(CblasColMajor, blas_op(p->op_A), blas_op(p->op_B), rows, columns, inner_size(p), p->alpha,
              row_of(p->A, p->op_A, row), p->A.stride, row_of(p->B, opposite(p->op_B), column), p->B.stride, p->beta,
              dense_column(p->C, column) + row, p->C.stride);
}

static void multiply_tile(void *context, int task, int thread) {
  (void)thread;
  const product *p = context;
  const int i = task % p->row_tiles, j = task / p->row_tiles;
  const int row = dense_cut(p->C.rows, i, p->row_tiles), column = dense_cut(p->C.columns, j, p->column_tiles);
  multiply_part(p, row, column, dense_cut(p->C.rows, i + 1, p->row_tiles) - row,
                dense_cut(p->C.columns, j + 1, p->column_tiles) - column);
}

fembem_status dense_multiply(double alpha, dense A, dense_op op_A, dense B, dense_op op_B, double beta, dense C,
                             const dense_run *run) {
  if (C.rows == 0 || C.columns == 0) return FEMBEM_OK;
  product p = {.alpha = alpha, .beta = beta, .A = A, .B = B, .C = C, .op_A = op_A, .op_B = op_B};
  const int tasks = dense_task_count(run, 2.0 * C.rows * C.columns * inner_size(&p));
  /* Square tiles have the least to copy. */
  p.row_tiles = (int)fmin(tasks, fmax(1, round(sqrt((double)tasks * C.rows / C.columns))));
  p.column_tiles = (tasks + p.row_tiles - 1) / p.row_tiles;
  return dense_run_tasks(run, p.row_tiles * p.column_tiles, multiply_tile, &p);
}

/* Where strip k begins, if the columns of a lower triangle are cut into strips of equal area. */
static int strip_start(int size, int k, int strips) {
  return k < strips ? (int)(size * (1 - sqrt(1 - (double)k / strips))) / 8 * 8 : size;
}

static void update_strip(void *context, int strip, int thread) {
  (void)thread;
  const product *p = context;
  const int size = p->C.rows;
  const int first = strip_start(size, strip, p->column_tiles), end = strip_start(size, strip + 1, p->column_tiles);
  if (first == end) return;
  cblas_dsyrk(CblasColMajor, CblasLower, blas_op(p->op_A), end - first, inner_size(p), p->alpha,
              row_of(p->A, p->op_A, first), p->A.stride, p->beta, dense_column(p->C, first) + first, p->C.stride);
  multiply_part(p, end, first, size - end, end - first);
}

fembem_status dense_rank_update(double alpha, dense A, dense_op op, double beta, dense C, const dense_run *run) {
  enum { DEEPEST = 1024 }; /* a longer sum is taken in parts, lest the strips get narrow */
  const int depth = op == AS_IS ? A.columns : A.rows;
  int done = 0;
  do {
    const int count = depth - done < DEEPEST ? depth - done : DEEPEST;
    const dense part = op == AS_IS ? dense_part(A, 0, done, A.rows, count) : dense_part(A, done, 0, count, A.columns);
    product p = {.alpha = alpha, .beta = done ? 1 : beta, .A = part, .B = part, .C = C, .op_A = op};
    p.op_B = opposite(op);
    p.column_tiles = dense_task_count(run, (double)C.rows * C.rows * count);
    TRY(dense_run_tasks(run, p.column_tiles, update_strip, &p));
    done += count;
  } while (done < depth);
  return FEMBEM_OK;
}

void dense_mirror(dense A) {
  enum { TILE = 32 };
  for (int first = 0; first < A.columns; first += TILE)
    for (int i = first + 1; i < A.rows; i++)
      for (int j = first; j < first + TILE && j < i; j++) dense_column(A, i)[j] = dense_column(A, j)[i];
}
