/* The shape of the sparse Cholesky factor: runs of columns that share their rows, and the tree that they form. */
#pragma once

#include <stddef.h>

#include "solver/linalg/factor/elimination_tree.h"

typedef struct {
  int first, width;    /* its columns */
  int below, trailing; /* the count of its rows under those columns, and of the trailing ones among them */
  int *rows;           /* those rows, ascending */
  size_t offset;       /* of its packed panel among the factor's values */
} supernode;

/* The supernodes first … end − 1. */
typedef struct {
  int first, end;
} supernode_range;

/* First come whole subtrees, which threads can work on independently, then the crown that joins them. Each is in
 * postorder. For one thread, or a small factor, all is crown. */
typedef struct {
  numbering columns;
  int count, subtree_count;
  supernode *nodes;
  int *parent; /* of each supernode; count for a root */
  supernode_range *subtrees, crown;
  int tallest;        /* the largest width + below */
  size_t value_count; /* of all panels */
} supernode_tree;

/* Takes tree->columns in an order of elimination, renumbers them to the same effect, and fills in the rest from pool.
 */
fembem_status supernodes_find(const sparse_pattern *pattern, int threads, arena *pool, supernode_tree *tree,
                              fembem_error *err);

static inline int supernode_height(const supernode *s) { return s->width + s->below; }
static inline int interior_below(const supernode *s) { return s->below - s->trailing; }

/* The entries on and under the diagonal of a matrix that is at least as high as wide. */
static inline size_t trapezoid_size(int height, int width) {
  return (size_t)width * (2 * (size_t)height - width + 1) / 2;
}

/* Roughly the time that its elimination takes, in floating-point operations. */
static inline double supernode_work(const supernode *s) {
  const double height = supernode_height(s);
  return (s->width + 16) * height * height + 5000;
}
