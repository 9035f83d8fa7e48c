#include "solver/linalg/factor/front_plan.h"

#include "solver/linalg/factor/front.h"

static size_t larger_size(size_t a, size_t b) { return a > b ? a : b; }

/* Places the updates of a range, and widens room to hold them and its fronts. */
static void place_updates(const supernode_tree *tree, supernode_range range, front_plan *plan, thread_room *room) {
  size_t top = 0;
  for (int s = range.first; s < range.end; s++) {
    const supernode *node = &tree->nodes[s];
    for (int child = plan->last_child[s]; child >= range.first; child = plan->previous_sibling[child])
      top = plan->update_offset[child];
    size_t *end = handed_over(tree, s) ? &plan->handover : &top;
    plan->update_offset[s] = *end;
    *end += trapezoid_size(node->below, interior_below(node));
    *room = (thread_room){larger_size(room->front, front_room(node)), larger_size(room->stack, top)};
  }
}

fembem_status front_plan_create(const supernode_tree *tree, int threads, arena *pool, front_plan *plan,
                                fembem_error *err) {
  *plan = (front_plan){.last_child = ARRAY(pool, int, tree->count + 1),
                       .previous_sibling = ARRAY(pool, int, tree->count),
                       .update_offset = ARRAY(pool, size_t, tree->count),
                       .threads = threads < tree->subtree_count ? threads : (int)larger_size(tree->subtree_count, 1)};
  if (pool->failed) return fail_no_memory(err);
  for (int s = 0; s <= tree->count; s++) plan->last_child[s] = -1;
  for (int s = 0; s < tree->count; s++) {
    plan->previous_sibling[s] = plan->last_child[tree->parent[s]];
    plan->last_child[tree->parent[s]] = s;
  }
  for (int k = 0; k < tree->subtree_count; k++) place_updates(tree, tree->subtrees[k], plan, &plan->other_threads);
  plan->first_thread = plan->other_threads;
  place_updates(tree, tree->crown, plan, &plan->first_thread);
  return FEMBEM_OK;
}

double front_plan_bytes(const front_plan *plan, const supernode_tree *tree) {
  const size_t numbers = plan->handover + plan->first_thread.front + plan->first_thread.stack +
                         (plan->threads - 1) * (plan->other_threads.front + plan->other_threads.stack);
  return (double)(numbers * sizeof(double) + plan->threads * (tree->columns.size * sizeof(int)));
}
