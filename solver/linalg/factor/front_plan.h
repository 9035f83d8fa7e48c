/* Where the multifrontal method keeps the updates that wait for their parents, and how much room it needs.
 *
 * In a postorder they form a stack, one for each thread. Only those that go from a subtree to the crown must outlive
 * it, and lie in a "handover" array instead. An update is a lower trapezoid, stored column by column. */
#pragma once

#include "solver/linalg/factor/supernodes.h"

/* Counts of numbers. */
typedef struct {
  size_t front, stack;
} thread_room;

typedef struct {
  int *last_child, *previous_sibling; /* of each supernode, or −1 */
  size_t *update_offset;              /* of each supernode, in the stack or the handover */
  size_t handover;
  int threads;
  thread_room first_thread, other_threads; /* the first also works on the crown */
} front_plan;

/* The arrays belong to pool. */
fembem_status front_plan_create(const supernode_tree *tree, int threads, arena *pool, front_plan *plan,
                                fembem_error *err);
double front_plan_bytes(const front_plan *plan, const supernode_tree *tree);

static inline bool handed_over(const supernode_tree *tree, int s) {
  return s < tree->crown.first && tree->parent[s] >= tree->crown.first;
}
