#include "solver/norms/hat_space.h"

#include "solver/base/sets.h"
#include "solver/base/vectors.h"
#include "solver/fem/element.h"

/* In a domain of a smaller area than this, in m², M would be lost in the rounding of A + M. */
static const double SMALL_AREA = 1e-6;

/* Puts a column into a row's ascending columns, unless it is there. */
static void insert_column(int *columns, int *count, int column) {
  int k = 0;
  while (k < *count && columns[k] < column) k++;
  if (k < *count && columns[k] == column) return;
  memmove(columns + k + 1, columns + k, ((*count)++ - k) * sizeof *columns);
  columns[k] = column;
}

/* Each row first gets room for its diagonal and two entries a triangle, and the rows are then closed up. */
static fembem_status make_pattern(const fembem_mesh *mesh, arena *pool, sparse_pattern *out, fembem_error *err) {
  const int n = mesh->node_count;
  SCRATCH(scratch);
  int *count = ARRAY(&scratch, int, n), *start = ARRAY(pool, int, n + 1);
  int *column = ARRAY(pool, int, n + 6 * (size_t)mesh->triangle_count);
  if (!count || !start || !column) return fail_no_memory(err);
  for (int t = 0; t < mesh->triangle_count; t++)
    for (int i = 0; i < 3; i++) start[mesh->triangles[t][i] + 1] += 2;
  for (int i = 0; i < n; i++) {
    start[i + 1] += start[i] + 1;
    insert_column(column + start[i], &count[i], i);
  }
  for (int t = 0; t < mesh->triangle_count; t++)
    for (const int *row = mesh->triangles[t]; row < mesh->triangles[t] + 3; row++)
      for (int j = 0; j < 3; j++) insert_column(column + start[*row], &count[*row], mesh->triangles[t][j]);

  int used = 0;
  for (int i = 0; i < n; used += count[i++]) {
    memmove(column + used, column + start[i], count[i] * sizeof *column);
    start[i] = used;
  }
  start[n] = used;
  *out = (sparse_pattern){n, start, column};
  return FEMBEM_OK;
}

static void assemble(const fembem_mesh *mesh, hat_space *space) {
  for (int t = 0; t < mesh->triangle_count; t++) {
    const triangle_shape shape = shape_of(mesh, t);
    const int *node = mesh->triangles[t];
    for (int i = 0; i < 3; i++)
      for (int j = 0; j < 3; j++) {
        int entry = space->pattern.start[node[i]];
        while (space->pattern.column[entry] != node[j]) entry++;
        space->M[entry] += shape.area / (i == j ? 6 : 12);
        space->A[entry] += shape.area * dot(shape.gradient[i], shape.gradient[j]);
      }
  }
}

/* Returns the whole area. */
static double find_parts(const fembem_mesh *mesh, hat_space *space) {
  for (int t = 0; t < mesh->triangle_count; t++)
    for (int i = 1; i < 3; i++) sets_join(space->part, mesh->triangles[t][0], mesh->triangles[t][i]);
  for (int i = 0; i < mesh->node_count; i++) space->part[i] = set_of(space->part, i);
  double area = 0;
  for (int t = 0; t < mesh->triangle_count; t++) {
    space->part_area[space->part[mesh->triangles[t][0]]] += triangle_area(mesh, t);
    area += triangle_area(mesh, t);
  }
  return area;
}

fembem_status hat_space_create(const fembem_mesh *mesh, bool dual, const run_control *control, arena *pool,
                               hat_space *out, fembem_error *err) {
  const int n = mesh->node_count;
  *out = (hat_space){0};
  TRY(make_pattern(mesh, pool, &out->pattern, err));
  out->M = ARRAY(pool, double, out->pattern.start[n]);
  out->A = ARRAY(pool, double, out->pattern.start[n]);
  out->part = sets_create(pool, n);
  out->part_area = ARRAY(pool, double, n);
  out->part_total = ARRAY(pool, double, n);
  unsigned char *place = ARRAY(pool, unsigned char, n);
  if (pool->failed) return fail_no_memory(err);
  assemble(mesh, out);
  out->beta = fmax(1, SMALL_AREA / find_parts(mesh, out));
  for (int i = 0; i < n; i++) place[i] = out->part_area[out->part[i]] > 0 ? PLACE_INTERIOR : PLACE_LEFT_OUT;

  factor_input input = {.pattern = &out->pattern,
                        .M = out->M,
                        .L = out->A,
                        .alpha = 1,
                        .place = place,
                        .position = mesh->nodes,
                        .symmetric = true};
  TRY(factor_create(&input, control, &out->mass, err));
  input.alpha = out->beta;
  input.beta = 1;
  return dual ? factor_create(&input, control, &out->sobolev, err) : FEMBEM_OK;
}

void hat_space_release(hat_space *space) {
  factor_free(space->mass);
  factor_free(space->sobolev);
  space->mass = space->sobolev = NULL;
}

/* A β above 1 changes what has mean 0 by less than SMALL_AREA, and each part's constant by the factor 1/β, which is
 * made good here. */
void hat_space_lift(hat_space *space, const double *r, double *z) {
  const int n = space->pattern.size;
  factor_solve(space->sobolev, r, z);
  if (space->beta == 1) return;
  vector_zero(n, space->part_total);
  for (int i = 0; i < n; i++) space->part_total[space->part[i]] += r[i];
  for (int i = 0; i < n; i++) {
    const int part = space->part[i];
    if (space->part_area[part] > 0) z[i] += (1 - 1 / space->beta) * space->part_total[part] / space->part_area[part];
  }
}
