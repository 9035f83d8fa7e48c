#include "tests/support/grid_system.h"

#include <stdlib.h>

double grid_system_random(grid_system *system) { return erand48(system->random); }

static double dense_entry(const grid_system *system, int i, int j) {
  return system->D_scale[i] * system->D_scale[j] * (1.0 / (1 + abs(i - j)) + system->D_skew * sin(i - j));
}

static fembem_status add_dense(void *context, const int *row_of, int size, double *block, fembem_error *err) {
  (void)err;
  const grid_system *system = context;
  for (int j = 0; j < system->size; j++)
    for (int i = 0; i < system->size && row_of[j] >= 0; i++)
      if (row_of[i] >= 0) block[row_of[i] + (size_t)row_of[j] * size] += dense_entry(system, i, j);
  return FEMBEM_OK;
}

static bool scalar_couples(int scalar, int node) { return (node / 3 + scalar) % 2 == 0; }

static void make_pattern(grid_system *system, int side) {
  static const int steps[7][2] = {{-1, -1}, {0, -1}, {-1, 0}, {0, 0}, {1, 0}, {0, 1}, {1, 1}};
  const int nodes = side * side;
  int used = 0, *column = system->pattern.column;
  for (int i = 0; i < system->size; i++) {
    for (int k = 0; k < 7 && i < nodes; k++) {
      const int x = i % side + steps[k][0], y = i / side + steps[k][1];
      if (x >= 0 && y >= 0 && x < side && y < side) column[used++] = y * side + x;
    }
    for (int j = nodes; j < system->size && i < nodes; j++)
      if (scalar_couples(j, i)) column[used++] = j;
    for (int j = 0; j <= i && i >= nodes; j++)
      if (j == i || (j < nodes && scalar_couples(i, j))) column[used++] = j;
    system->pattern.start[i + 1] = used;
  }
}

static int entry_index(const sparse_pattern *pattern, int i, int j) {
  int low = pattern->start[i];
  for (int high = pattern->start[i + 1]; high - low > 1;) {
    const int middle = (low + high) / 2;
    if (pattern->column[middle] <= j)
      low = middle;
    else
      high = middle;
  }
  return low;
}

/* A += weight (e_i + sign e_j)(e_i + sign e_j)ᵀ. */
static void add_edge(const sparse_pattern *pattern, double *A, int i, int j, double weight, double sign) {
  A[entry_index(pattern, i, i)] += weight;
  A[entry_index(pattern, j, j)] += weight;
  A[entry_index(pattern, i, j)] += sign * weight;
  A[entry_index(pattern, j, i)] += sign * weight;
}

grid_system *grid_system_create(grid_recipe recipe) {
  grid_system *s = arena_owner_create(sizeof *s);
  const int side = recipe.side, nodes = side * side, n = nodes + recipe.scalars;
  const int entries = 7 * n + 2 * recipe.scalars * nodes;
  s->size = n;
  s->pattern = (sparse_pattern){n, ARRAY(&s->pool, int, n + 1), ARRAY(&s->pool, int, entries)};
  s->M = ARRAY(&s->pool, double, entries);
  s->L = ARRAY(&s->pool, double, entries);
  s->place = ARRAY(&s->pool, unsigned char, n);
  s->position = ARRAY(&s->pool, vec2, n);
  s->D_scale = ARRAY(&s->pool, double, n);
  s->random[1] = (unsigned short)recipe.seed;
  s->input = (factor_input){&s->pattern, s->M, s->L, 0.3, 2, s->place, s->position, add_dense, s, true, 0};
  make_pattern(s, side);

  for (int i = 0; i < n; i++) {
    const int x = i < nodes ? i % side : 0, y = i < nodes ? i / side : 0;
    s->place[i] = x == 0 || y == 0 || x == side - 1 || y == side - 1 ? PLACE_TRAILING : PLACE_INTERIOR;
    s->position[i] = (vec2){x + grid_system_random(s) / 2, y + grid_system_random(s) / 2};
    s->D_scale[i] = 1;
    for (int k = s->pattern.start[i]; s->pattern.column[k] < i; k++) {
      add_edge(&s->pattern, s->M, i, s->pattern.column[k], 0.01 + grid_system_random(s) / 10, 1);
      if (i < nodes) add_edge(&s->pattern, s->L, i, s->pattern.column[k], 0.1 + grid_system_random(s), -1);
    }
  }
  return s;
}

void grid_system_free(grid_system **system) { arena_free(&(*system)->pool); }

typedef void entry_visitor(void *context, int i, int j, double entry);

/* Visits the terms of the entries in row i of K. */
static void visit_row(const grid_system *system, int i, entry_visitor *visit, void *context) {
  const sparse_pattern *pattern = &system->pattern;
  for (int k = pattern->start[i]; k < pattern->start[i + 1]; k++)
    if (system->place[pattern->column[k]] != PLACE_LEFT_OUT)
      visit(context, i, pattern->column[k], system->input.alpha * system->M[k] + system->input.beta * system->L[k]);
  if (system->place[i] != PLACE_TRAILING || !system->input.add_dense) return;
  for (int j = 0; j < system->size; j++)
    if (system->place[j] == PLACE_TRAILING) visit(context, i, j, dense_entry(system, i, j));
}

typedef struct {
  double *K;
  size_t size;
} dense_copy;

static void copy_entry(void *context, int i, int j, double entry) {
  const dense_copy *copy = context;
  copy->K[i + j * copy->size] += entry;
}

double *grid_system_dense(grid_system *system) {
  dense_copy copy = {ARRAY(&system->pool, double, system->size * system->size), system->size};
  for (int i = 0; i < system->size; i++) {
    if (system->place[i] == PLACE_LEFT_OUT)
      copy_entry(&copy, i, i, 1);
    else
      visit_row(system, i, copy_entry, &copy);
  }
  return copy.K;
}

typedef struct {
  const double *x;
  double residual, size;
} row_sum;

static void subtract_term(void *context, int i, int j, double entry) {
  (void)i;
  row_sum *sum = context;
  sum->residual -= entry * sum->x[j];
  sum->size += fabs(entry * sum->x[j]);
}

double grid_system_backward_error(const grid_system *system, const double *b, const double *x) {
  double worst = 0;
  for (int i = 0; i < system->size; i++) {
    if (system->place[i] == PLACE_LEFT_OUT) continue;
    row_sum sum = {x, b[i], fabs(b[i])};
    visit_row(system, i, subtract_term, &sum);
    const double error = fabs(sum.residual) / sum.size;
    worst = isnan(error) ? INFINITY : fmax(worst, error);
  }
  return worst;
}
