#include "solver/linalg/factor/supernodes.h"

#include <math.h>
#include <string.h>

/* In the units of supernode_work: less is not worth sharing out, and a larger subtree would delay a cancellation. */
static const double SMALLEST_SHARED = 1e8, LARGEST_SUBTREE = 8e9;

/* Columns that will be stored together. A group is numbered by the place of its last column in the postorder. */
typedef struct {
  int count;
  int *of_column, *parent;
  supernode *nodes;
} grouping;

/* Joining a child to its parent stores zeros, but saves gathering the child's rows and handing its update on. */
static bool worth_joining(int width, int below, int parent_height) {
  const double zeros = (double)width * (parent_height - below);
  return zeros <= 24 + 1.5 * below + (double)below * below / 64;
}

static fembem_status group_columns(const elimination_tree *tree, int n, arena *pool, grouping *groups,
                                   fembem_error *err) {
  int *width = ARRAY(pool, int, n), *group = ARRAY(pool, int, n + 1);
  if (pool->failed) return fail_no_memory(err);
  int count = 0;
  for (int j = 0; j < n; j++) width[j] = 1;
  for (int place = 0; place < n; place++) {
    const int j = tree->postorder[place], p = tree->parent[j];
    const bool joins = p < n && worth_joining(width[j], tree->below[j], width[p] + tree->below[p]);
    if (joins) width[p] += width[j];
    group[j] = joins ? -1 : count++;
  }

  *groups = (grouping){count, group, ARRAY(pool, int, count), ARRAY(pool, supernode, count)};
  if (pool->failed) return fail_no_memory(err);
  group[n] = count;
  for (int j = n - 1; j >= 0; j--) {
    if (group[j] < 0) {
      group[j] = group[tree->parent[j]];
    } else {
      groups->parent[group[j]] = group[tree->parent[j]];
      groups->nodes[group[j]] = (supernode){.width = width[j], .below = tree->below[j]};
    }
  }
  return FEMBEM_OK;
}

/* Finds the subtrees, and the place of each group that puts them before the crown. */
static fembem_status find_subtrees(const grouping *groups, int threads, arena *pool, supernode_tree *tree, int *place,
                                   fembem_error *err) {
  const int count = groups->count;
  SCRATCH(scratch);
  double *work = ARRAY(&scratch, double, count + 1); /* of each group with its descendants */
  if (scratch.failed) return fail_no_memory(err);
  for (int g = 0; g < count; g++) {
    work[g] += supernode_work(&groups->nodes[g]);
    work[groups->parent[g]] += work[g];
  }
  const bool shared = threads > 1 && work[count] > SMALLEST_SHARED;
  const double most = shared ? fmin(work[count] / (8.0 * threads), LARGEST_SUBTREE) : 0;
  tree->subtrees = ARRAY(pool, supernode_range, shared ? 4 * work[count] / most + 1 : 0);
  if (pool->failed) return fail_no_memory(err);

  int placed = 0, first = 0;
  double gathered = 0; /* twigs go with their neighbours, until they make a task of some size */
  for (int g = 0; g < count; g++) {
    if (work[g] > most) continue;
    place[g] = placed++;
    if (work[groups->parent[g]] > most) gathered += work[g];
    if (gathered < most / 4) continue;
    tree->subtrees[tree->subtree_count++] = (supernode_range){first, placed};
    first = placed;
    gathered = 0;
  }
  if (first < placed) tree->subtrees[tree->subtree_count++] = (supernode_range){first, placed};
  tree->crown = (supernode_range){placed, count};
  for (int g = 0; g <= count; g++)
    if (work[g] > most || g == count) place[g] = placed++;
  return FEMBEM_OK;
}

/* Gives each supernode its columns and its share of the values. Returns the count of all rows. */
static size_t lay_out(supernode_tree *tree) {
  size_t row_count = 0;
  for (int s = 0, column = 0; s < tree->count; s++) {
    supernode *node = &tree->nodes[s];
    node->first = column;
    node->offset = tree->value_count;
    column += node->width;
    row_count += node->below;
    tree->value_count += trapezoid_size(supernode_height(node), node->width);
    if (supernode_height(node) > tree->tallest) tree->tallest = supernode_height(node);
  }
  return row_count;
}

/* Row i has entries in the supernodes on the paths from its entries in the matrix up to its own. Taking the rows in
 * turn leaves every list sorted. */
static fembem_status list_rows(const sparse_pattern *pattern, const int *node_of, int *rows, supernode_tree *tree,
                               fembem_error *err) {
  const numbering *columns = &tree->columns;
  SCRATCH(scratch);
  int **end = ARRAY(&scratch, int *, tree->count), *last_row = ARRAY(&scratch, int, tree->count + 1);
  if (scratch.failed) return fail_no_memory(err);
  for (int s = 0; s < tree->count; rows += tree->nodes[s++].below) end[s] = tree->nodes[s].rows = rows;

  for (int i = 0; i < columns->size; i++) {
    const bool trailing = i >= columns->interior;
    const int unknown = columns->order[i], earlier = trailing ? columns->interior : i;
    last_row[trailing ? tree->count : node_of[i]] = i;
    for (int k = pattern->start[unknown]; k < pattern->start[unknown + 1]; k++) {
      const int j = columns->rank[pattern->column[k]];
      if (j < 0 || j >= earlier) continue;
      for (int s = node_of[j]; last_row[s] != i; s = tree->parent[s]) {
        last_row[s] = i;
        *end[s]++ = i;
        if (trailing) tree->nodes[s].trailing++;
      }
    }
  }
  return FEMBEM_OK;
}

/* Moves each column into its supernode's run, and notes that supernode in node_of. */
static fembem_status renumber(const grouping *groups, const int *place, supernode_tree *tree, int *node_of,
                              fembem_error *err) {
  numbering *columns = &tree->columns;
  SCRATCH(scratch);
  int *filled = ARRAY(&scratch, int, tree->count);
  if (scratch.failed) return fail_no_memory(err);
  for (int j = 0; j < columns->interior; j++) {
    const int s = place[groups->of_column[j]], column = tree->nodes[s].first + filled[s]++;
    columns->rank[columns->order[j]] = column;
    node_of[column] = columns->order[j];
  }
  memcpy(columns->order, node_of, columns->interior * sizeof *node_of);
  for (int s = 0; s < tree->count; s++)
    for (int j = 0; j < tree->nodes[s].width; j++) node_of[tree->nodes[s].first + j] = s;
  return FEMBEM_OK;
}

fembem_status supernodes_find(const sparse_pattern *pattern, int threads, arena *pool, supernode_tree *tree,
                              fembem_error *err) {
  SCRATCH(scratch);
  elimination_tree column_tree;
  grouping groups;
  TRY(elimination_tree_create(pattern, &tree->columns, &scratch, &column_tree, err));
  TRY(group_columns(&column_tree, tree->columns.interior, &scratch, &groups, err));

  int *place = ARRAY(&scratch, int, groups.count + 1), *node_of = ARRAY(&scratch, int, tree->columns.interior);
  tree->count = groups.count;
  tree->nodes = ARRAY(pool, supernode, groups.count);
  tree->parent = ARRAY(pool, int, groups.count);
  if (scratch.failed || pool->failed) return fail_no_memory(err);
  TRY(find_subtrees(&groups, threads, pool, tree, place, err));
  for (int g = 0; g < groups.count; g++) {
    tree->nodes[place[g]] = groups.nodes[g];
    tree->parent[place[g]] = place[groups.parent[g]];
  }

  int *rows = ARRAY(pool, int, lay_out(tree));
  if (pool->failed) return fail_no_memory(err);
  TRY(renumber(&groups, place, tree, node_of, err));
  return list_rows(pattern, node_of, rows, tree, err);
}
