/* The sparse parts of M and L, as sums of blocks: one for each triangle, transfer edge and voltage-driven coil. */
#include <limits.h>
#include <stdlib.h>

#include "solver/fem/element.h"
#include "solver/system/pencil.h"

enum { POLL_EVERY = 65536, LONG_ROW = 32 };

typedef struct {
  triangle_unknowns own;
  double M[MOST_TRIANGLE_UNKNOWNS][MOST_TRIANGLE_UNKNOWNS], L[MOST_TRIANGLE_UNKNOWNS][MOST_TRIANGLE_UNKNOWNS];
} block;

typedef enum { PASS_COUNT, PASS_COLUMNS, PASS_VALUES } assembly_pass;

typedef struct {
  pencil *p;
  assembly_pass pass;
  int *end; /* of each row's columns so far */
} assembly;

/* By bisection, with no branch to mispredict. */
static int find_entry(const sparse_pattern *pattern, int row, int column) {
  int at = pattern->start[row];
  for (int span = pattern->start[row + 1] - at; span > 1; span -= span / 2)
    at += pattern->column[at + span / 2] <= column ? span / 2 : 0;
  return at;
}

static void take_block(const assembly *a, const block *b) {
  pencil *p = a->p;
  const int count = b->own.count, *index = b->own.index;
  for (int i = 0; i < count; i++) {
    const int row = index[i];
    switch (a->pass) {
    case PASS_COUNT: a->end[row] += count - 1; break;
    case PASS_COLUMNS:
      for (int j = 0; j < count; j++)
        if (j != i) p->pattern.column[a->end[row]++] = index[j];
      break;
    case PASS_VALUES:
      for (int j = 0; j < count; j++) {
        const int at = find_entry(&p->pattern, row, index[j]);
        p->M[at] += b->M[i][j];
        p->L[at] += b->L[i][j];
      }
      break;
    }
  }
}

static vec2 gradient_over(const triangle_shape *shape, unsigned corners) {
  const double u[3] = {corners & 1, corners >> 1 & 1, corners >> 2 & 1};
  return gradient_of(shape, u);
}

/* ∫ c v w, for v and w that are sums of hats. */
static double mass_over(const pencil *p, int t, double area, unsigned v, unsigned w) {
  double sum = 0;
  for (unsigned i = v; i; i &= i - 1)
    for (unsigned j = w; j; j &= j - 1) sum += mass_entry(&p->material, t, area, __builtin_ctz(i), __builtin_ctz(j));
  return sum;
}

/* The mass acts on u − Φ. A coil's multiplier acts on mean(u). */
static void add_scalar_values(const pencil *p, int t, double area, block *b) {
  const int last = b->own.count - 1;
  if (has_mass(&p->space->problem, t)) {
    for (int i = 0; i < last; i++) b->M[i][last] = b->M[last][i] = -b->M[i][last];
    return;
  }
  const double share = area / (3 * p->space->circuits[circuit_of(&p->space->problem, t)].area);
  for (int i = 0; i < last; i++) b->L[i][last] = b->L[last][i] = share * __builtin_popcount(b->own.corners[i]);
}

static void triangle_block(const assembly *a, int t, block *b) {
  const pencil *p = a->p;
  const int scalar = p->space->unknowns.scalar ? p->space->unknowns.scalar[t] : -1;
  triangle_unknowns *own = &b->own;
  pencil_triangle_unknowns(p, t, own);
  if (scalar >= 0) {
    own->index[own->count] = scalar;
    own->corners[own->count++] = ALL_CORNERS;
  }
  if (a->pass != PASS_VALUES) return;

  const triangle_shape shape = shape_of(p->space->mesh, t);
  const bool relaxation = p->space->problem.equation == EQUATION_RELAXATION, mass = has_mass(&p->space->problem, t);
  vec2 gradient[MOST_TRIANGLE_UNKNOWNS];
  for (int i = 0; i < own->count; i++) {
    gradient[i] = gradient_over(&shape, own->corners[i]);
    for (int j = 0; j <= i; j++) {
      const double stiffness = shape.area * dot(gradient[i], gradient[j]);
      b->L[i][j] = b->L[j][i] = p->material.diffusion[t] * stiffness;
      b->M[i][j] = b->M[j][i] = relaxation ? p->material.capacity[t] * stiffness
                                : mass     ? mass_over(p, t, shape.area, own->corners[i], own->corners[j])
                                           : 0;
    }
  }
  if (scalar >= 0) add_scalar_values(p, t, shape.area, b);
}

/* ∫ k v w along an edge, which is a side of one triangle. */
static void transfer_block(const pencil *p, const boundary_part *part, int e, block *b) {
  const int side = marked_side(&p->space->topology, part->marked[e]);
  const double *k = part->transfer[e];
  pencil_triangle_unknowns(p, side / 3, &b->own);
  for (int i = 0; i < b->own.count; i++)
    for (int j = 0; j < b->own.count; j++) {
      const unsigned v = b->own.corners[i], w = b->own.corners[j], from = (side + 1) % 3, to = (side + 2) % 3;
      const double v0 = v >> from & 1, v1 = v >> to & 1, w0 = w >> from & 1, w1 = w >> to & 1;
      b->L[i][j] = k[0] * v0 * w0 + k[1] * (v0 * w1 + v1 * w0) + k[2] * v1 * w1;
      b->M[i][j] = 0;
    }
}

/* With λ = −I and s = mean(u): mean(u) − s = 0 and ∫ c · s′ − λ = ∫ c · U. */
static void coil_block(const circuit_part *coil, block *b) {
  b->own.count = 2;
  b->own.index[0] = coil->scalar;
  b->own.index[1] = coil->scalar + 1;
  b->M[0][0] = b->M[0][1] = b->M[1][0] = b->L[0][0] = b->L[1][1] = 0;
  b->M[1][1] = coil->conductance;
  b->L[0][1] = b->L[1][0] = -1;
}

static fembem_status run_pass(assembly *a, assembly_pass pass, fembem_error *err) {
  const discrete_space *space = a->p->space;
  block b = {0};
  a->pass = pass;
  for (int t = 0; t < space->mesh->triangle_count; t++) {
    if (t % POLL_EVERY == 0)
      TRY(control_poll(space->control, PHASE_ASSEMBLE, (pass + (double)t / space->mesh->triangle_count) / 3, err));
    triangle_block(a, t, &b);
    take_block(a, &b);
  }
  for (const boundary_part *part = space->boundaries; part < space->boundaries + space->problem.boundary_count; part++)
    for (int e = 0; part->transfer && e < part->edge_count; e++) {
      transfer_block(a->p, part, e, &b);
      take_block(a, &b);
    }
  for (int k = 0; k < space->problem.circuit_count; k++)
    if (space->problem.circuits[k].kind == CIRCUIT_COIL_VOLTAGE) {
      coil_block(&space->circuits[k], &b);
      take_block(a, &b);
    }
  return FEMBEM_OK;
}

static int compare_ints(const void *a, const void *b) { return *(const int *)a - *(const int *)b; }

/* By insertion, which is fastest for a few values, and only checks those that qsort has ordered. */
static void sort_ints(int count, int *values) {
  if (count > LONG_ROW) qsort(values, count, sizeof *values, compare_ints);
  for (int i = 1; i < count; i++) {
    const int value = values[i];
    int j = i;
    for (; j > 0 && values[j - 1] > value; j--) values[j] = values[j - 1];
    values[j] = value;
  }
}

/* Sorts each row, drops what it has twice, and closes the gaps. seen is zero. */
static void compress_rows(sparse_pattern *pattern, const int *end, int *seen) {
  int count = 0;
  for (int row = 0; row < pattern->size; row++) {
    const int first = count;
    for (int k = pattern->start[row]; k < end[row]; k++) {
      const int column = pattern->column[k];
      pattern->column[count] = column;
      count += seen[column] != row + 1;
      seen[column] = row + 1;
    }
    sort_ints(count - first, pattern->column + first);
    pattern->start[row] = first;
  }
  pattern->start[pattern->size] = count;
}

static fembem_status make_pattern(assembly *a, fembem_error *err) {
  arena *pool = &a->p->memory;
  sparse_pattern *pattern = &a->p->pattern;
  const int n = pattern->size = a->p->space->unknowns.size;
  SCRATCH(scratch);
  int *seen = ARRAY(&scratch, int, n);
  a->end = ARRAY(&scratch, int, n);
  pattern->start = ARRAY(pool, int, n + 1);
  if (scratch.failed || pool->failed) return fail_no_memory(err);
  TRY(run_pass(a, PASS_COUNT, err));
  for (int row = 0; row < n; row++) {
    TRY(limit_check((run_limit){INT_MAX, NULL}, pattern->start[row] + (a->end[row] + 1.0), "matrix entries", err));
    pattern->start[row + 1] = pattern->start[row] + a->end[row] + 1;
  }
  if (!(pattern->column = ARRAY(pool, int, pattern->start[n]))) return fail_no_memory(err);
  for (int row = 0; row < n; row++) {
    pattern->column[pattern->start[row]] = row;
    a->end[row] = pattern->start[row] + 1;
  }
  TRY(run_pass(a, PASS_COLUMNS, err));
  compress_rows(pattern, a->end, seen);
  a->end = NULL;
  pattern->column = arena_resize(pool, pattern->column, pattern->start[n], sizeof(int));
  return pattern->column ? FEMBEM_OK : fail_no_memory(err);
}

fembem_status pencil_assemble(pencil *p, fembem_error *err) {
  assembly a = {.p = p};
  TRY(make_pattern(&a, err));
  p->M = ARRAY(&p->memory, double, p->pattern.start[p->pattern.size]);
  p->L = ARRAY(&p->memory, double, p->pattern.start[p->pattern.size]);
  if (p->memory.failed) return fail_no_memory(err);
  return run_pass(&a, PASS_VALUES, err);
}
