/* The numbers of the sparse Cholesky factor, by the multifrontal method.
 *
 * Each supernode gathers its columns of A and its children's updates in a dense front, eliminates its columns, and
 * leaves an update for its parent. Trailing rows are carried along, but no front holds a trailing column. */
#pragma once

#include "solver/linalg/factor.h"
#include "solver/linalg/factor/front.h"
#include "solver/linalg/factor/front_plan.h"

static inline double matrix_entry(const factor_input *input, int k) {
  return input->alpha * input->M[k] + input->beta * input->L[k];
}

/* Writes each supernode's packed panel into values. Its reports take the phase from 0 to `reached`. */
fembem_status multifrontal_factorise(const factor_input *input, const supernode_tree *tree, const front_plan *plan,
                                     const run_control *control, double reached, double *values, fembem_error *err);
