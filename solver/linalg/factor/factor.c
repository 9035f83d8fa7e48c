/* With the interior I first and the trailing unknowns T last, A_II = L_II L_IIᵀ and L_TI = A_TI L_II⁻ᵀ:
 *
 *     K = ( L_II  0 ) ( 1  0 ) ( L_IIᵀ  L_TIᵀ )        B = A_TT − L_TI L_TIᵀ + D
 *         ( L_TI  1 ) ( 0  B ) (   0      1   )
 *
 * No trailing unknown is a pivot of the sparse factor, so A need be definite on the interior alone. */
#include "solver/linalg/factor.h"

#include "solver/base/parallel.h"
#include "solver/base/vectors.h"
#include "solver/linalg/dense/system.h"
#include "solver/linalg/factor/multifrontal.h"
#include "solver/linalg/factor/ordering.h"
#include "solver/linalg/factor/schur.h"
#include "solver/linalg/factor/sweep.h"

/* Sweeps over fewer entries are over before a second thread has helped. */
enum { SHARED_SWEEP = 3000000 };

/* How far the phase has come when the sparse factor and the Schur complement are done. */
static const double SPARSE_DONE = 0.5, SCHUR_DONE = 0.7;

struct factor {
  arena pool;
  supernode_tree tree;
  double *values; /* the packed panels of L */
  dense_system block;

  run_control sweeps; /* their threads */
  int shared;         /* the first column after the subtrees */
  double *x;          /* in the factor's numbering */
  double *spill;      /* for each subtree, what it takes off the shared rows */
  double *work;       /* for each thread */
};

static int trailing_count(const factor *f) { return f->tree.columns.size - f->tree.columns.interior; }
static int shared_count(const factor *f) { return f->tree.columns.size - f->shared; }

static fembem_status number_columns(const factor_input *input, const run_control *control, arena *pool,
                                    numbering *columns, fembem_error *err) {
  const int n = input->pattern->size;
  *columns = (numbering){.order = ARRAY(pool, int, n), .rank = ARRAY(pool, int, n)};
  if (pool->failed) return fail_no_memory(err);
  TRY(order_interior(input, control, columns->order, err));
  for (int i = 0; i < n; i++) columns->interior += input->place[i] == PLACE_INTERIOR;
  columns->size = columns->interior;
  for (int i = 0; i < n; i++) {
    columns->rank[i] = -1;
    if (input->place[i] == PLACE_TRAILING) columns->order[columns->size++] = i;
  }
  for (int j = 0; j < columns->size; j++) columns->rank[columns->order[j]] = j;
  return FEMBEM_OK;
}

/* The fronts are gone before the dense block is made. */
static double peak_bytes(const factor *f, const front_plan *plan, int threads) {
  const supernode_tree *tree = &f->tree;
  size_t kept = tree->value_count * sizeof(double) + tree->columns.size * (sizeof(double) + 2 * sizeof(int));
  for (int s = 0; s < tree->count; s++) kept += sizeof(supernode) + (tree->nodes[s].below + 1) * sizeof(int);
  const double block = (double)trailing_count(f) * trailing_count(f) * sizeof(double);
  return (double)kept + fmax(front_plan_bytes(plan, tree), block + schur_bytes(tree, threads));
}

static fembem_status factorise_interior(factor *f, const factor_input *input, const run_control *control,
                                        fembem_error *err) {
  const int threads = thread_count(control);
  TRY(number_columns(input, control, &f->pool, &f->tree.columns, err));
  TRY(control_poll(control, PHASE_FACTORISE, 0, err));
  TRY(supernodes_find(input->pattern, threads, &f->pool, &f->tree, err));
  SCRATCH(scratch);
  front_plan plan;
  TRY(front_plan_create(&f->tree, threads, &scratch, &plan, err));
  if (control->reserve) TRY(control->reserve(control->context, input->bytes_held + peak_bytes(f, &plan, threads), err));

  double *room = ARRAY(&f->pool, double, f->tree.value_count + 2 * (size_t)SWEEP_REACH);
  if (!room) return fail_no_memory(err);
  f->values = room + SWEEP_REACH;
  return multifrontal_factorise(input, &f->tree, &plan, control, SPARSE_DONE, f->values, err);
}

/* Writes A_TT into the block, and the size of its diagonal into magnitude. */
static void copy_trailing(const factor_input *input, const numbering *columns, const int *row_of, dense block,
                          double *magnitude) {
  const sparse_pattern *pattern = input->pattern;
  for (int j = 0; j < block.columns; j++) {
    const int unknown = columns->order[columns->interior + j];
    for (int k = pattern->start[unknown]; k < pattern->start[unknown + 1]; k++)
      if (row_of[pattern->column[k]] >= j) dense_column(block, j)[row_of[pattern->column[k]]] = matrix_entry(input, k);
    magnitude[j] = fabs(dense_column(block, j)[j]);
  }
}

static fembem_status factorise_trailing(factor *f, const factor_input *input, const run_control *control,
                                        fembem_error *err) {
  const numbering *columns = &f->tree.columns;
  const int n = input->pattern->size, size = trailing_count(f);
  TRY(dense_system_create(size, &f->pool, &f->block, err));
  SCRATCH(scratch);
  int *row_of = ARRAY(&scratch, int, n);
  double *magnitude = ARRAY(&scratch, double, size);
  if (scratch.failed) return fail_no_memory(err);
  for (int i = 0; i < n; i++) row_of[i] = input->place[i] == PLACE_TRAILING ? columns->rank[i] - columns->interior : -1;

  const dense B = f->block.matrix;
  copy_trailing(input, columns, row_of, B, magnitude);
  TRY(schur_subtract(&f->tree, f->values, B, &(dense_run){control, PHASE_FACTORISE, SPARSE_DONE, err}));
  dense_mirror(B);
  if (input->add_dense) TRY(input->add_dense(input->context, row_of, size, B.at, err));
  return dense_system_factorise(&f->block, magnitude, input->symmetric || !input->add_dense,
                                &(dense_run){control, PHASE_FACTORISE, SCHUR_DONE, err});
}

static fembem_status prepare_sweeps(factor *f, const run_control *control, fembem_error *err) {
  const supernode_tree *tree = &f->tree;
  const int threads = tree->value_count < SHARED_SWEEP ? 1 : (int)fmin(control->threads, tree->subtree_count);
  f->sweeps = (run_control){.threads = threads, .share = control->share};
  f->shared = tree->crown.first < tree->count ? tree->nodes[tree->crown.first].first : tree->columns.interior;
  f->x = ARRAY(&f->pool, double, tree->columns.size);
  f->spill = ARRAY(&f->pool, double, (size_t)tree->subtree_count *shared_count(f));
  f->work = ARRAY(&f->pool, double, thread_count(&f->sweeps) * sweep_room(tree));
  return f->pool.failed ? fail_no_memory(err) : FEMBEM_OK;
}

static fembem_status factorise(factor *f, const factor_input *input, const run_control *control, fembem_error *err) {
  TRY(factorise_interior(f, input, control, err));
  TRY(factorise_trailing(f, input, control, err));
  return prepare_sweeps(f, control, err);
}

fembem_status factor_create(const factor_input *input, const run_control *control, factor **out, fembem_error *err) {
  *out = NULL;
  factor *f = arena_owner_create(sizeof *f);
  if (!f) return fail_no_memory(err);
  const fembem_status status = factorise(f, input, control, err);
  if (status == FEMBEM_OK)
    *out = f;
  else
    factor_free(f);
  return status;
}

void factor_free(factor *f) {
  if (f) arena_free(&f->pool);
}

static double *work_of(const factor *f, int thread) { return f->work + thread * sweep_room(&f->tree); }
static double *spill_of(const factor *f, int subtree) { return f->spill + (size_t)subtree * shared_count(f); }

static void forward_subtree(void *context, int k, int thread) {
  const factor *f = context;
  vector_zero(shared_count(f), spill_of(f, k));
  sweep_forward(f->tree.nodes, f->tree.subtrees[k], f->values, f->x, f->shared, spill_of(f, k), work_of(f, thread));
}

/* The last subtrees come first: they may still be in the cache. */
static void backward_subtree(void *context, int task, int thread) {
  const factor *f = context;
  sweep_backward(f->tree.nodes, f->tree.subtrees[f->tree.subtree_count - 1 - task], f->values, f->x,
                 work_of(f, thread));
}

void factor_solve(factor *f, const double *b, double *x) {
  const supernode_tree *tree = &f->tree;
  const int size = tree->columns.size, *order = tree->columns.order;
  for (int j = 0; j < size; j++) f->x[j] = b[order[j]];

  parallel_for(&f->sweeps, PHASE_STEP, tree->subtree_count, forward_subtree, f, NULL);
  for (int k = 0; k < tree->subtree_count; k++) vector_add(shared_count(f), 1, spill_of(f, k), f->x + f->shared);
  sweep_forward(tree->nodes, tree->crown, f->values, f->x, size, NULL, f->work);
  dense_system_solve(&f->block, f->x + tree->columns.interior);
  sweep_backward(tree->nodes, tree->crown, f->values, f->x, f->work);
  parallel_for(&f->sweeps, PHASE_STEP, tree->subtree_count, backward_subtree, f, NULL);

  for (int j = 0; j < size; j++) x[order[j]] = f->x[j];
}
