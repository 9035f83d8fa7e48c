/* Disjoint sets of 0 … count − 1, as an array of parents. A set goes by its smallest member. */
#pragma once

#include "solver/base/arena.h"

/* Each number in a set of its own, or NULL. */
static inline int *sets_create(arena *pool, int count) {
  int *parent = ARRAY(pool, int, count);
  for (int i = 0; parent && i < count; i++) parent[i] = i;
  return parent;
}

static inline int set_of(int *parent, int i) {
  while (parent[i] != i) i = parent[i] = parent[parent[i]];
  return i;
}

static inline void sets_join(int *parent, int i, int j) {
  const int a = set_of(parent, i), b = set_of(parent, j);
  parent[a > b ? a : b] = a > b ? b : a;
}
