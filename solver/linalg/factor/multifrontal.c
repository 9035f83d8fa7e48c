#include "solver/linalg/factor/multifrontal.h"

#include <stdatomic.h>
#include <string.h>

#include "solver/linalg/dense/tasks.h"
#include "solver/linalg/factor/panel.h"

/* In the units of supernode_work. */
static const double WORK_BETWEEN_POLLS = 2e8;

/* What a thread works in. */
typedef struct {
  double *front, *stack;
  double *least_pivot; /* for each column of the front's supernode */
  int *row_in_front;   /* for each row of the factor */
  int *row_of_child;   /* the same for each row of a child */
} workspace;

typedef struct {
  const factor_input *input;
  const supernode_tree *tree;
  const front_plan *plan;
  double *values, *handover;
  workspace *spaces; /* one for each thread; the first also serves the crown */
  atomic_bool indefinite;
} factorisation;

static double *update_of(const factorisation *f, const workspace *space, int s) {
  return (handed_over(f->tree, s) ? f->handover : space->stack) + f->plan->update_offset[s];
}

static void add_matrix(const factorisation *f, const supernode *node, const workspace *space, dense front) {
  const sparse_pattern *pattern = f->input->pattern;
  const numbering *columns = &f->tree->columns;
  for (int j = 0; j < node->width; j++) {
    const int unknown = columns->order[node->first + j];
    double *column = dense_column(front, j);
    for (int k = pattern->start[unknown]; k < pattern->start[unknown + 1]; k++) {
      const int i = columns->rank[pattern->column[k]];
      if (i >= node->first + j) column[space->row_in_front[i]] = matrix_entry(f->input, k);
    }
    space->least_pivot[j] = LOST_PIVOT * column[j];
  }
}

static void add_update(const supernode *child, const double *update, const workspace *space, dense front) {
  int *row = space->row_of_child;
  for (int i = 0; i < child->below; i++) row[i] = space->row_in_front[child->rows[i]];
  for (int j = 0; j < interior_below(child); j++) {
    double *column = dense_column(front, row[j]);
    UNROLLED for (int i = j; i < child->below; i++) column[row[i]] += *update++;
  }
}

static void keep_update(dense front, int width, double *update) {
  for (int j = width; j < front.columns; update += front.rows - j, j++)
    memcpy(update, dense_column(front, j) + j, (front.rows - j) * sizeof *update);
}

static dense assemble(const factorisation *f, int s, const workspace *space) {
  const supernode *node = &f->tree->nodes[s];
  const dense front = front_clear(node, space->front);
  for (int j = 0; j < node->width; j++) space->row_in_front[node->first + j] = j;
  for (int i = 0; i < node->below; i++) space->row_in_front[node->rows[i]] = node->width + i;
  add_matrix(f, node, space, front);
  for (int child = f->plan->last_child[s]; child >= 0; child = f->plan->previous_sibling[child])
    add_update(&f->tree->nodes[child], update_of(f, space, child), space, front);
  return front;
}

static fembem_status eliminate(factorisation *f, int s, const workspace *space, const dense_run *run) {
  const supernode *node = &f->tree->nodes[s];
  const dense front = assemble(f, s, space);
  bool definite;
  TRY(front_eliminate(front, node->width, &definite, run));
  for (int j = 0; j < node->width; j++) {
    const double root = dense_column(front, j)[j];
    definite &= root * root > space->least_pivot[j];
  }
  if (!definite) f->indefinite = true;
  panel_pack(dense_part(front, 0, 0, front.rows, node->width), f->values + node->offset);
  keep_update(front, node->width, update_of(f, space, s));
  return FEMBEM_OK;
}

static void eliminate_subtree(void *context, int task, int thread) {
  factorisation *f = context;
  const supernode_range range = f->tree->subtrees[task];
  for (int s = range.first; s < range.end && !f->indefinite; s++) eliminate(f, s, &f->spaces[thread], NULL);
}

static double work_before(const supernode_tree *tree, int end) {
  double work = 0;
  for (int s = 0; s < end; s++) work += supernode_work(&tree->nodes[s]);
  return work;
}

/* The subtrees share the threads among them; in the crown, the dense operations of each front do. */
static fembem_status eliminate_tree(factorisation *f, dense_run run, double reached) {
  const supernode_tree *tree = f->tree;
  TRY(dense_run_tasks(&run, tree->subtree_count, eliminate_subtree, f));
  const double total = work_before(tree, tree->count);
  double done = work_before(tree, tree->crown.first), polled = 0;
  for (int s = tree->crown.first; s < tree->crown.end && !f->indefinite; s++) {
    if (done - polled > WORK_BETWEEN_POLLS) {
      polled = done;
      run.fraction = reached * done / total;
      TRY(control_poll(run.control, run.phase, run.fraction, run.err));
    }
    TRY(eliminate(f, s, &f->spaces[0], &run));
    done += supernode_work(&tree->nodes[s]);
  }
  return FEMBEM_OK;
}

fembem_status multifrontal_factorise(const factor_input *input, const supernode_tree *tree, const front_plan *plan,
                                     const run_control *control, double reached, double *values, fembem_error *err) {
  SCRATCH(scratch);
  factorisation f = {.input = input, .tree = tree, .plan = plan};
  f.values = values;
  f.handover = ARRAY(&scratch, double, plan->handover);
  f.spaces = ARRAY(&scratch, workspace, plan->threads);
  for (int thread = 0; thread < plan->threads && !scratch.failed; thread++) {
    const thread_room room = thread == 0 ? plan->first_thread : plan->other_threads;
    f.spaces[thread] = (workspace){.front = ARRAY(&scratch, double, room.front),
                                   .stack = ARRAY(&scratch, double, room.stack),
                                   .least_pivot = ARRAY(&scratch, double, tree->tallest),
                                   .row_in_front = ARRAY(&scratch, int, tree->columns.size),
                                   .row_of_child = ARRAY(&scratch, int, tree->tallest)};
  }
  if (scratch.failed) return fail_no_memory(err);
  TRY(eliminate_tree(&f, (dense_run){control, PHASE_FACTORISE, 0, err}, reached));
  if (!f.indefinite) return FEMBEM_OK;
  return fail(err, FEMBEM_FAILED,
              "the finite element matrix is not positive definite to working precision; coefficients or element sizes "
              "may differ too much");
}
