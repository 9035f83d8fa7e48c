/* The elimination tree of a sparse Cholesky factor: the parent of a column is its first row below the diagonal. */
#pragma once

#include "solver/base/arena.h"
#include "solver/base/error.h"
#include "solver/linalg/sparse.h"

/* Column j of the factor is the unknown order[j]; rank is the inverse, with −1 for an unknown that is left out.
 * The first `interior` of the `size` columns are eliminated. The others are only rows. */
typedef struct {
  int interior, size;
  int *order, *rank;
} numbering;

/* Over the interior columns. The roots have the parent `interior`. */
typedef struct {
  int *parent;
  int *postorder; /* the columns, each subtree in one run that ends with its root */
  int *below;     /* the count of a column's entries under the diagonal */
} elimination_tree;

/* The arrays belong to pool. */
fembem_status elimination_tree_create(const sparse_pattern *pattern, const numbering *columns, arena *pool,
                                      elimination_tree *tree, fembem_error *err);
