/* A fast multipole method. A task takes a run of the points and halves it again and again. Each part inherits the
 * inner expansion of its parent, adds the clusters of elements that are now far enough, and hands the rest on. */
#include "solver/bem/potential.h"

#include "solver/base/numbers.h"
#include "solver/base/parallel.h"
#include "solver/bem/multipole/clusters.h"
#include "solver/bem/potential/near_field.h"
#include "solver/bem/potential/sight.h"
#include "solver/bem/trace.h"

enum { RUN = 16384, LEAF_ELEMENTS = 8, FEW_POINTS = 64, MOST_DEPTH = 64 };

/* A thread's own. */
typedef struct {
  tagged_point *points;
  int *pending; /* the lists of clusters of all levels, one after the other */
  near_elements near;
} workspace;

typedef struct {
  expansion_rules rules;
  cluster_tree tree;
  workspace *spaces;
  int count;
  const vec2 *points;
  double *u;
  vec2 *gradient;
} sampling;

/* Some points, the field there of what is far from them, and the clusters that it still lacks. */
typedef struct {
  tagged_point *points;
  int count, depth;
  expansion inner;
  int *pending, pending_count;
} region;

static bool is_last(const region *r) { return r->count <= BATCH || r->depth == MOST_DEPTH; }

/* Takes a cluster into the region's expansion, opens it, or leaves it pending. */
static void take_cluster(const sampling *job, int index, region *r) {
  const cluster *c = &job->tree.clusters[index];
  if (discs_apart(c->outer.around, r->inner.around)) {
    expansion_add_outer(&job->rules, &c->outer, &r->inner);
  } else if (c->children && (is_last(r) || c->outer.around.radius > r->inner.around.radius)) {
    take_cluster(job, c->children, r);
    take_cluster(job, c->children + 1, r);
  } else {
    r->pending[r->pending_count++] = index;
  }
}

static void gather_pending(const cluster_tree *tree, const region *r, near_elements *near) {
  near->count = 0;
  for (int k = 0; k < r->pending_count; k++) {
    const cluster *c = &tree->clusters[r->pending[k]];
    memcpy(near->elements + near->count, tree->elements + c->first, c->count * sizeof *near->elements);
    memcpy(near->layers + near->count, tree->layers + c->first, c->count * sizeof *near->layers);
    near->count += c->count;
  }
}

static void evaluate(const sampling *job, const region *r, near_elements *near) {
  gather_pending(&job->tree, r, near);
  point_batch batch = {0};
  for (int first = 0; first < r->count; first += BATCH) {
    const tagged_point *points = r->points + first;
    const int count = smaller(BATCH, r->count - first);
    batch.count = (count + LANES - 1) / LANES * LANES;
    for (int i = 0; i < batch.count; i++) {
      batch.x[i] = points[smaller(i, count - 1)].at.x;
      batch.y[i] = points[smaller(i, count - 1)].at.y;
    }
    expansion_evaluate(&job->rules, &r->inner, &batch);
    if (near->count) near_field_add(near, job->rules.radius, &batch);
    for (int i = 0; i < count; i++) job->u[points[i].index] = batch.re[VALUE][i];
    for (int i = 0; job->gradient && i < count; i++)
      job->gradient[points[i].index] = (vec2){batch.re[GRADIENT][i], -batch.im[GRADIENT][i]};
  }
}

static void descend(const sampling *job, const region *parent, tagged_point *points, int count, near_elements *near) {
  if (count == 0) return;
  const box bounds = bounds_of_points(count, points);
  region r = {.points = points,
              .count = count,
              .depth = parent->depth + 1,
              .inner.around = disc_around(bounds),
              .pending = parent->pending + parent->pending_count};
  expansion_restrict(&job->rules, &parent->inner, &r.inner);
  for (int k = 0; k < parent->pending_count; k++) take_cluster(job, parent->pending[k], &r);
  if (r.pending_count == 0 || is_last(&r)) {
    evaluate(job, &r, near);
    return;
  }
  const int lower = halve_points(bounds, count, points);
  descend(job, &r, points, lower, near);
  descend(job, &r, points + lower, count - lower, near);
}

static void sample_run(void *context, int task, int thread) {
  const sampling *job = context;
  workspace *space = &job->spaces[thread];
  const int first = task * RUN, count = smaller(RUN, job->count - first);
  for (int i = 0; i < count; i++) space->points[i] = (tagged_point){job->points[first + i], first + i};
  space->pending[0] = 0;
  const region everything = {.pending = space->pending, .pending_count = 1};
  descend(job, &everything, space->points, count, &space->near);
}

fembem_status bem_potential(const bem_curve *curve, const double *phi, const double *w, int count, const vec2 *points,
                            const run_control *control, double *u, vec2 *gradient, fembem_error *err) {
  const int n = curve->element_count;
  if (count == 0) return FEMBEM_OK;
  if (n == 0) {
    memset(u, 0, count * sizeof *u);
    if (gradient) memset(gradient, 0, count * sizeof *gradient);
    return FEMBEM_OK;
  }
  const int runs = (count - 1) / RUN + 1, threads = smaller(thread_count(control), runs);
  SCRATCH(scratch);
  sampling job = {.count = count, .points = points, .u = u, .gradient = gradient};
  expansion_rules_fill(&job.rules, gradient ? SERIES_COUNT : 1, curve->radius);
  cluster_tree_build(&job.rules, curve, phi, w, count <= FEW_POINTS ? n : LEAF_ELEMENTS, &scratch, &job.tree);
  job.spaces = ARRAY(&scratch, workspace, threads);
  for (int t = 0; t < threads && !scratch.failed; t++)
    job.spaces[t] = (workspace){.points = ARRAY(&scratch, tagged_point, smaller(count, RUN)),
                                .pending = ARRAY(&scratch, int, (size_t)(MOST_DEPTH + 1) * job.tree.cluster_count),
                                .near = {0, ARRAY(&scratch, bem_element, n), ARRAY(&scratch, layer, n)}};
  if (scratch.failed) return fail_no_memory(err);
  return parallel_for(control, PHASE_OUTPUT, runs, sample_run, &job, err);
}

void bem_potential_weights(const bem_curve *curve, vec2 x, double *const on_phi[3], double *const on_w[3]) {
  const double factor = 1 / (2 * M_PI);
  const viewpoint view = viewpoint_at(x, curve->element_count, curve->elements);
  for (int k = 0; k < 3; k++) memset(on_w[k], 0, curve->node_count * sizeof(double));
  for (int f = 0; f < curve->element_count; f++) {
    const bem_element *e = &curve->elements[f];
    const sight seen = sight_from(&view, e, curve->radius);
    const double charge = factor * distance(e->a, e->b);
    on_phi[0][f] = charge * seen.logarithm;
    on_phi[1][f] = charge * seen.cauchy.x;
    on_phi[2][f] = -charge * seen.cauchy.y;
    if (e->two_sided) continue;
    trace_spread(e, factor * seen.angle, factor * seen.tilt, on_w[0]);
    trace_spread(e, 0, factor * seen.cauchy.y, on_w[1]);
    trace_spread(e, 0, factor * seen.cauchy.x, on_w[2]);
  }
}
