#include "solver/linalg/factor/elimination_tree.h"

#include "solver/base/sets.h"

/* Liu's algorithm: column j adopts the present root of each earlier neighbour. */
static void find_parents(const sparse_pattern *pattern, const numbering *columns, int *parent, int *ancestor) {
  const int none = columns->interior;
  for (int j = 0; j < columns->interior; j++) {
    parent[j] = ancestor[j] = none;
    const int unknown = columns->order[j];
    for (int k = pattern->start[unknown]; k < pattern->start[unknown + 1]; k++)
      for (int i = columns->rank[pattern->column[k]], next; i >= 0 && i < j; i = next) {
        next = ancestor[i];
        ancestor[i] = j;
        if (next == none) parent[i] = j;
      }
  }
}

/* From the roots down, each subtree takes the last free places of its parent's run. */
static void find_postorder(const int *parent, int count, int *postorder, int *work) {
  int *size = work, *free_end = work; /* a column's size is last read when its run is placed */
  for (int j = 0; j <= count; j++) size[j] = 1;
  for (int j = 0; j < count; j++) size[parent[j]] += size[j];
  free_end[count] = count;
  for (int j = count - 1; j >= 0; j--) {
    const int place = free_end[parent[j]] - 1;
    free_end[parent[j]] -= size[j];
    free_end[j] = place;
    postorder[place] = j;
  }
}

/* After Gilbert, Ng and Peyton. Row i of the factor is the union of the paths from its entries in the matrix up to i.
 * Put +1 on each entry, and −1 on i and wherever the paths of successive entries meet: the sum over the subtree of j
 * is then 1 if the row has an entry in column j, and 0 if not. */
static void count_below(const sparse_pattern *pattern, const numbering *columns, elimination_tree *tree, int *set,
                        int *last_entry) {
  for (int j = 0; j <= columns->interior; j++) set[j] = j;
  for (int i = 0; i < columns->size; i++) last_entry[i] = i < columns->interior ? i : columns->interior;
  for (int place = 0; place < columns->interior; place++) {
    const int j = tree->postorder[place], unknown = columns->order[j];
    for (int k = pattern->start[unknown]; k < pattern->start[unknown + 1]; k++) {
      const int i = columns->rank[pattern->column[k]];
      if (i <= j) continue;
      tree->below[j]++;
      tree->below[set_of(set, last_entry[i])]--;
      last_entry[i] = j;
    }
    set[j] = tree->parent[j];
    tree->below[tree->parent[j]] += tree->below[j];
  }
}

fembem_status elimination_tree_create(const sparse_pattern *pattern, const numbering *columns, arena *pool,
                                      elimination_tree *tree, fembem_error *err) {
  const int n = columns->interior;
  SCRATCH(scratch);
  int *work = ARRAY(&scratch, int, n + 1), *last_entry = ARRAY(&scratch, int, columns->size);
  *tree = (elimination_tree){ARRAY(pool, int, n), ARRAY(pool, int, n), ARRAY(pool, int, n + 1)};
  if (scratch.failed || pool->failed) return fail_no_memory(err);
  find_parents(pattern, columns, tree->parent, work);
  find_postorder(tree->parent, n, tree->postorder, work);
  count_below(pattern, columns, tree, work, last_entry);
  return FEMBEM_OK;
}
