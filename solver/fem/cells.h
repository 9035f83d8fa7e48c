/* Quadrature points, a batch at a time. An element is a triangle or a segment of a load_domain, and a cell is an
 * element or a piece of one. */
#pragma once

#include "solver/fem/loads.h"
#include "solver/fem/quadrature.h"
#include "solver/problem/evaluate.h"

typedef struct {
  vec2 corner[3]; /* as (s, t) in the element; a segment has two */
  int depth;      /* how often the element's sides were halved */
} cell_piece;

typedef struct {
  int element;
  const cell_piece *piece; /* NULL for all of it */
} cell;

enum { BATCH_CELLS = 32, BATCH_POINTS = BATCH_CELLS * RULE_MOST_POINTS };

/* Cell k has the points k · per_cell … k · per_cell + per_cell − 1. */
typedef struct {
  const cell *cells;
  int cell_count, per_cell;
  point_batch points;
  double x[BATCH_POINTS], y[BATCH_POINTS], nx[BATCH_POINTS], ny[BATCH_POINTS];
  double weight[BATCH_POINTS];
  double s[BATCH_POINTS], t[BATCH_POINTS]; /* the element's hats are 1 − s − t, s and t there */
} cell_batch;

/* A segment's third corner repeats its first. */
typedef struct {
  vec2 corner[3];
  int node[3];
  double size; /* area or length */
} element_geometry;

element_geometry domain_element(const load_domain *domain, int element);
/* The same for a cell: the corners and the size are its own. */
element_geometry cell_geometry(const load_domain *domain, cell c);

/* Its sides, as a share of the element's. */
static inline double cell_side(cell c) { return c.piece ? ldexp(1, -c.piece->depth) : 1; }

/* Halves the sides, and returns how many parts that gives: two or four. They borrow `pieces`. */
int cell_split(const load_domain *domain, cell whole, cell_piece *pieces, cell *parts);

/* Lays the rule on the first cells, as many as fit. */
void cell_batch_fill(const load_domain *domain, const plain_rule *rule, int count, const cell *cells, cell_batch *out);

/* moments[k][i] = ∫ f vᵢ over cell k, for the three hats of its element. */
void cell_batch_moments(const cell_batch *batch, const double *f, double (*moments)[3]);

/* Works on `count` cells from `first` on; err may be NULL. It may be called twice for the same cells. */
typedef fembem_status batch_task(void *context, int first, int count, fembem_error *err);

/* Runs the task on every batch of cell_count cells, on several threads. The failure returned is the earliest batch's.
 */
fembem_status cell_batches_run(int cell_count, const run_control *control, batch_task *task, void *context,
                               fembem_error *err);
