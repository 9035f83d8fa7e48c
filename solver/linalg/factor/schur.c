#include "solver/linalg/factor/schur.h"

#include <math.h>

#include "solver/linalg/dense/tasks.h"
#include "solver/linalg/factor/panel.h"

/* A supernode's product is formed in bands of so many columns, and shared among threads from so many operations. */
enum { BAND = 192, SHARED_PRODUCT = 10000000 };

typedef struct {
  dense block, L;  /* L is the trailing rows of one supernode, */
  const int *rows; /* and these are their rows in the factor, */
  int first_row;   /* where the block begins here */
  double *bands;   /* band_size numbers for each thread */
  size_t band_size;
} schur_term;

/* The numbers in the largest L and in the largest band. */
static void measure(const supernode_tree *tree, size_t *L_size, size_t *band_size) {
  *L_size = *band_size = 0;
  for (const supernode *node = tree->nodes; node < tree->nodes + tree->count; node++) {
    const size_t rows = node->trailing, band = rows * (rows < BAND ? rows : BAND);
    if (rows * node->width > *L_size) *L_size = rows * node->width;
    if (band > *band_size) *band_size = band;
  }
}

static int band_count(int rows) { return (rows + BAND - 1) / BAND; }

static int useful_threads(const supernode_tree *tree, int threads) {
  return (int)fmin(threads, band_count(tree->columns.size - tree->columns.interior));
}

double schur_bytes(const supernode_tree *tree, int threads) {
  size_t L_size, band_size;
  measure(tree, &L_size, &band_size);
  return (double)((L_size + useful_threads(tree, threads) * band_size) * sizeof(double));
}

static void subtract_band(void *context, int task, int thread) {
  const schur_term *term = context;
  const int first = task * BAND, height = term->L.rows - first, width = height < BAND ? height : BAND;
  const dense band = dense_of(term->bands + thread * term->band_size, height, width);
  const dense upper = dense_part(term->L, first, 0, width, term->L.columns);
  const dense lower = dense_part(term->L, first + width, 0, height - width, term->L.columns);
  dense_rank_update(1, upper, AS_IS, 0, dense_part(band, 0, 0, width, width), NULL);
  dense_multiply(1, lower, AS_IS, upper, TRANSPOSED, 0, dense_part(band, width, 0, height - width, width), NULL);

  const int *rows = term->rows + first, first_row = term->first_row;
  for (int j = 0; j < width; j++) {
    const double *product = dense_column(band, j);
    double *column = dense_column(term->block, rows[j] - first_row);
    UNROLLED for (int i = j; i < height; i++) column[rows[i] - first_row] -= product[i];
  }
}

fembem_status schur_subtract(const supernode_tree *tree, const double *values, dense block, const dense_run *run) {
  size_t L_size;
  schur_term term = {.block = block, .first_row = tree->columns.interior};
  measure(tree, &L_size, &term.band_size);
  SCRATCH(scratch);
  double *L = ARRAY(&scratch, double, L_size);
  term.bands = ARRAY(&scratch, double, useful_threads(tree, thread_count(run->control)) * term.band_size);
  if (scratch.failed) return fail_no_memory(run->err);

  for (const supernode *node = tree->nodes; node < tree->nodes + tree->count; node++) {
    if (node->trailing == 0) continue;
    term.L = dense_of(L, node->trailing, node->width);
    term.rows = node->rows + interior_below(node);
    panel_last_rows(values + node->offset, supernode_height(node), term.L);
    const bool large = (double)node->trailing * node->trailing * node->width > SHARED_PRODUCT;
    TRY(dense_run_tasks(large ? run : NULL, band_count(node->trailing), subtract_band, &term));
  }
  return FEMBEM_OK;
}
