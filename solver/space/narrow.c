/* Coefficients and electrodes' values are read at fixed points of each element. This looks for what lies between. */
#include "solver/fem/spots.h"
#include "solver/mesh/patches.h"
#include "solver/space/space.h"

static const double NEGLIGIBLE_SHARE = 1e-5;
static const plain_rule both_ends = {2, {{0, 0, 0.5}, {1, 0, 0.5}}};

typedef struct {
  const discrete_space *space;
  load_domain domain;
  const plain_rule *plain; /* by which the solver reads the function */
  bool *on_curve;          /* of each node */
  interval *around;        /* work space: the range that was read around each node */
  narrow_feature *worst;
} inspection;

/* Also adds up ∫ |f|. */
static fembem_status read_ranges(const inspection *in, const space_function *f, double t, const cell *cells,
                                 interval *seen, double *total, fembem_error *err) {
  for (int first = 0; first < in->domain.count; first += BATCH_CELLS) {
    TRY(control_poll(in->space->control, PHASE_ASSEMBLE, 1, err));
    cell_batch batch;
    double values[BATCH_POINTS] = {0};
    cell_batch_fill(&in->domain, in->plain, in->domain.count - first, cells + first, &batch);
    space_function_values(f, &batch.points, t, values);
    for (int i = 0; i < batch.points.count; i++) *total += batch.weight[i] * fabs(values[i]);
    for (int k = 0; k < batch.cell_count; k++)
      seen[first + k] = interval_of_values(batch.per_cell, values + (size_t)k * batch.per_cell);
  }
  return FEMBEM_OK;
}

/* What a neighbour reads is not overlooked, such as a jump that clips a corner. Nor is the sliver between a chord and
 * its arc, where a formula may rightly follow the true shape. */
static void share_ranges(const inspection *in, interval *seen) {
  const load_domain *domain = &in->domain;
  for (int k = 0; k < domain->count; k++) {
    const element_geometry shape = domain_element(domain, k);
    for (const int *node = shape.node; node < shape.node + 3; node++)
      in->around[*node] = in->on_curve[*node] && !domain->segments ? interval_all() : interval_empty();
  }
  for (int k = 0; k < domain->count; k++) {
    const element_geometry shape = domain_element(domain, k);
    for (const int *node = shape.node; node < shape.node + 3; node++)
      in->around[*node] = interval_union(in->around[*node], seen[k]);
  }
  for (int k = 0; k < domain->count; k++) {
    const element_geometry shape = domain_element(domain, k);
    for (const int *node = shape.node; node < shape.node + 3; node++)
      seen[k] = interval_union(in->around[*node], seen[k]);
  }
}

static fembem_status inspect(const inspection *in, const space_function *f, double t, fembem_error *err) {
  const int count = in->domain.count;
  if (!f->bounds || count == 0) return FEMBEM_OK;
  SCRATCH(scratch);
  cell *cells = ARRAY(&scratch, cell, count);
  interval *seen = ARRAY(&scratch, interval, count);
  spot *spots = ARRAY(&scratch, spot, count);
  if (scratch.failed) return fail_no_memory(err);
  for (int k = 0; k < count; k++) cells[k].element = k;
  double total = 0, overlooked = 0;
  TRY(read_ranges(in, f, t, cells, seen, &total, err));
  share_ranges(in, seen);
  const spot_query query = {&in->domain, f, t, NEGLIGIBLE_SHARE * total / count, &(int){SPOT_BUDGET}};
  TRY(spots_find(&query, count, cells, seen, in->space->control, spots, err));

  const spot *largest = spots;
  for (const spot *found = spots; found < spots + count; found++) {
    overlooked += found->as_strip;
    if (found->as_strip > largest->as_strip) largest = found;
  }
  if (overlooked > 0)
    *in->worst =
        worse_feature(*in->worst, (narrow_feature){overlooked / (total + overlooked), largest->point, f->place});
  return FEMBEM_OK;
}

/* A thin barrier adds little to ∫ k, but much to ∫ 1/k. The offset keeps that finite where k is 0. */
typedef struct {
  const space_function *k;
  double offset;
} resistance;

static void resistance_at(const void *context, const point_batch *points, double t, double *values) {
  const resistance *of = context;
  space_function_values(of->k, points, t, values);
  for (int i = 0; i < points->count; i++) values[i] = 1 / (values[i] + of->offset);
}

static interval resistance_bounds(const void *context, interval x, interval y, double t) {
  const resistance *of = context;
  const interval k = of->k->bounds(of->k->context, x, y, t);
  return interval_reciprocal((interval){fmax(k.low, 0) + of->offset, fmax(k.high, 0) + of->offset});
}

static fembem_status inspect_resistance(const inspection *in, const space_function *k, const double *means,
                                        fembem_error *err) {
  double largest = 0;
  for (int i = 0; i < in->domain.count; i++) largest = fmax(largest, means[in->domain.triangles[i]]);
  if (!k->bounds || largest == 0) return FEMBEM_OK;
  const resistance of = {k, 1e-15 * largest};
  return inspect(in,
                 &(space_function){.at = resistance_at, .context = &of, .place = k->place, .bounds = resistance_bounds},
                 0, err);
}

static fembem_status inspect_patch(inspection in, int patch, fembem_error *err) {
  const discrete_space *space = in.space;
  const problem_region *region = &space->problem.regions[patch];
  if (!region->diffusion.bounds && !region->capacity.bounds) return FEMBEM_OK;
  SCRATCH(scratch);
  triangle_set set;
  TRY(triangles_of_patches(space->mesh, 1, &patch, &scratch, &set, err));
  in.domain = (load_domain){.mesh = space->mesh, .count = set.count, .triangles = set.triangles};
  in.plain = &triangle_degree_4;
  TRY(inspect(&in, &region->diffusion, 0, err));
  TRY(inspect(&in, &region->capacity, 0, err));
  TRY(inspect_resistance(&in, &region->diffusion, space->material.diffusion, err));
  if (space->problem.equation == EQUATION_PARABOLIC) return FEMBEM_OK;
  return inspect_resistance(&in, &region->capacity, space->material.capacity, err);
}

static fembem_status inspect_boundary(inspection in, int boundary, fembem_error *err) {
  const problem_boundary *condition = &in.space->problem.boundaries[boundary];
  const boundary_part *part = &in.space->boundaries[boundary];
  in.domain = (load_domain){.mesh = in.space->mesh, .count = part->edge_count, .segments = part->edges};
  in.plain = &gauss_3;
  TRY(inspect(&in, &condition->transfer, 0, err));
  if (condition->kind != CONDITION_VALUE) return FEMBEM_OK;
  in.plain = &both_ends;
  for (int k = 0; k < condition->data.term_count; k++) TRY(inspect(&in, &condition->data.terms[k].shape, 0, err));
  double times[MOST_TYPICAL_TIMES];
  for (int k = typical_times(&in.space->problem.time, times); k-- > 0;)
    TRY(inspect(&in, &condition->data.general, times[k], err));
  return FEMBEM_OK;
}

fembem_status space_find_narrow_feature(const discrete_space *space, narrow_feature *worst, fembem_error *err) {
  const fembem_mesh *mesh = space->mesh;
  SCRATCH(scratch);
  const inspection in = {.space = space,
                         .on_curve = ARRAY(&scratch, bool, mesh->node_count),
                         .around = ARRAY(&scratch, interval, mesh->node_count),
                         .worst = worst};
  if (scratch.failed) return fail_no_memory(err);
  for (const mesh_edge *e = mesh->edges; e < mesh->edges + mesh->edge_count; e++)
    if (e->curve >= 0) in.on_curve[e->from] = in.on_curve[e->to] = true;
  for (int patch = 0; patch < mesh->patch_count; patch++) TRY(inspect_patch(in, patch, err));
  for (int b = 0; b < space->problem.boundary_count; b++) TRY(inspect_boundary(in, b, err));
  return FEMBEM_OK;
}
