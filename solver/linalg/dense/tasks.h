/* How the dense operations share out their work. */
#pragma once

#include <cblas.h>

#include "solver/base/parallel.h"
#include "solver/linalg/dense.h"

/* Into how many tasks an operation of so many floating-point operations is best cut. */
int dense_task_count(const dense_run *run, double operations);
fembem_status dense_run_tasks(const dense_run *run, int count, parallel_task *task, void *context);

/* Where piece k of `pieces` begins in 0 … size: at a multiple of 8, which suits the vector kernels. */
static inline int dense_cut(int size, int k, int pieces) {
  return k < pieces ? (int)((long long)size * k / pieces) / 8 * 8 : size;
}

static inline enum CBLAS_TRANSPOSE blas_op(dense_op op) { return op == TRANSPOSED ? CblasTrans : CblasNoTrans; }
