/* A task fills a band of rows. It takes one trial element at a time against strips of test elements, and each strip
 * gets the shortest series that serves all its pairs. */
#include "solver/bem/operators.h"

#include "solver/base/arena.h"
#include "solver/base/numbers.h"
#include "solver/base/parallel.h"
#include "solver/base/vectors.h"
#include "solver/bem/operators/pair.h"
#include "solver/bem/trace.h"
#include "solver/linalg/dense/tasks.h"

enum { STRIP = 16, LEAST_BAND = 2 * STRIP, MOST_BAND = 32 * STRIP, BANDS_PER_THREAD = 4 };
enum { FRESH_COLUMNS = 256, PAGE = 4096 / sizeof(double) };

/* Test elements by their start a and half-vector h. Midpoints would be rounded, far from the origin. */
typedef struct {
  double a_x[STRIP], a_y[STRIP], h_x[STRIP], h_y[STRIP], length[STRIP];
  double row_sum[STRIP]; /* of B so far */
} test_strip;

/* Of pair_means, for a strip against one trial element; angle is Im cauchy. */
typedef struct {
  double logarithm[STRIP], angle[STRIP], tilt[STRIP];
} strip_means;

typedef struct {
  const bem_curve *curve;
  test_strip *strips;
  int band;
  double *V, *B;
} assembly;

INLINED vec2 midpoint_gap(const test_strip *strip, int i, vec2 a_f, vec2 h_f) {
  return (vec2){(strip->a_x[i] - a_f.x) + (strip->h_x[i] - h_f.x), (strip->a_y[i] - a_f.y) + (strip->h_y[i] - h_f.y)};
}

INLINED bool exceeds(const test_strip *strip, int i, vec2 a_f, vec2 h_f, double length_f, double ratio) {
  const vec2 z = midpoint_gap(strip, i, a_f, h_f);
  const double lengths = strip->length[i] + length_f;
  return lengths * lengths > 4 * ratio * ratio * dot(z, z);
}

INLINED bool any_exceeds(const test_strip *strip, vec2 a_f, vec2 h_f, double length_f, double ratio) {
  int64_t count = 0;
#pragma omp simd reduction(+ : count)
  for (int i = 0; i < STRIP; i++) count += exceeds(strip, i, a_f, h_f, length_f, ratio);
  return count > 0;
}

INLINED void put_means(strip_means *means, int i, pair_means pair) {
  means->logarithm[i] = pair.logarithm;
  means->angle[i] = pair.cauchy.y;
  means->tilt[i] = pair.tilt;
}

INLINED void expand_one(const test_strip *strip, int i, vec2 a_f, vec2 h_f, double radius, int terms,
                        strip_means *means) {
  const vec2 h_e = {strip->h_x[i], strip->h_y[i]};
  put_means(means, i, pair_series(midpoint_gap(strip, i, a_f, h_f), h_e, h_f, radius, terms));
}

INLINED void expand(const test_strip *strip, vec2 a_f, vec2 h_f, double radius, int terms, strip_means *means) {
#pragma omp simd
  for (int i = 0; i < STRIP; i++) expand_one(strip, i, a_f, h_f, radius, terms, means);
}

/* The `count` test elements from `first` on against the trial element f. */
INLINED void integrate(const assembly *job, int first, int count, int f, double length_f, strip_means *means) {
  const bem_element *elements = job->curve->elements;
  const test_strip *strip = &job->strips[first / STRIP];
  const vec2 a_f = elements[f].a, h_f = scaled(0.5, sub(elements[f].b, a_f));
  const double radius = job->curve->radius;
  if (!any_exceeds(strip, a_f, h_f, length_f, FAR_RATIO)) {
    expand(strip, a_f, h_f, radius, FAR_TERMS, means);
  } else if (!any_exceeds(strip, a_f, h_f, length_f, MIDDLE_RATIO)) {
    expand(strip, a_f, h_f, radius, MIDDLE_TERMS, means);
  } else {
    expand(strip, a_f, h_f, radius, CLOSE_TERMS, means);
    for (int i = 0; i < count; i++) {
      if (first + i == f)
        put_means(means, i, (pair_means){.logarithm = log(length_f / radius) - 1.5});
      else if (exceeds(strip, i, a_f, h_f, length_f, CLOSE_RATIO))
        put_means(means, i, pair_exact(&elements[first + i], &elements[f], radius));
    }
  }
}

/* Adds what the trial element f gives to V and −K in the rows from `begin` to `end`. */
VECTORISED static void add_trial_element(const assembly *job, int f, int begin, int end) {
  const size_t n = job->curve->element_count;
  const bem_element trial = job->curve->elements[f];
  const double length_f = distance(trial.a, trial.b), factor = -1 / (2 * M_PI);
  for (int first = begin; first < end; first += STRIP) {
    test_strip *strip = &job->strips[first / STRIP];
    const int count = smaller(STRIP, end - first);
    strip_means means;
    integrate(job, first, count, f, length_f, &means);

    double *V = job->V + n * f + first;
#pragma omp simd
    for (int i = 0; i < count; i++) V[i] = factor * length_f * strip->length[i] * means.logarithm[i];
    if (!job->B || trial.two_sided) continue;

    double *B_from = job->B + n * trial.from + first, *B_to = job->B + n * trial.to + first;
#pragma omp simd
    for (int i = 0; i < count; i++) {
      const double on_mean = factor * strip->length[i] * means.angle[i];
      const double on_rise = factor * strip->length[i] * means.tilt[i] / 2;
      B_from[i] += weight_on_from(&trial, on_mean, on_rise);
      B_to[i] += weight_on_to(&trial, on_mean, on_rise);
      strip->row_sum[i] += on_mean;
    }
  }
}

/* The ½ (1 on a two-sided element) is taken as what the row lacks of its known sum, which makes B 1 exact. */
static void add_own_term(const assembly *job, int e) {
  const size_t n = job->curve->element_count;
  const bem_element *element = &job->curve->elements[e];
  const test_strip *strip = &job->strips[e / STRIP];
  const double lack = (job->curve->unbounded ? strip->length[e % STRIP] : 0) - strip->row_sum[e % STRIP];
  job->B[n * element->from + e] += weight_on_from(element, lack, 0);
  job->B[n * element->to + e] += weight_on_to(element, lack, 0);
}

/* Clears B, and touches each page of V. A band would meet all their fresh pages at once, and not be polled for seconds.
 */
static void prepare_columns(void *context, int task, int thread) {
  (void)thread;
  const assembly *job = context;
  const int n = job->curve->element_count;
  for (int j = task * FRESH_COLUMNS; j < (task + 1) * FRESH_COLUMNS; j++) {
    for (int i = 0; j < n && i < n; i += PAGE) job->V[(size_t)n * j + i] = 0;
    if (job->B && j < job->curve->node_count) vector_zero(n, job->B + (size_t)n * j);
  }
}

static void fill_band(void *context, int task, int thread) {
  (void)thread;
  const assembly *job = context;
  const int n = job->curve->element_count, begin = task * job->band, end = smaller(begin + job->band, n);
  for (int f = 0; f < n; f++) add_trial_element(job, f, begin, end);
  for (int e = begin; job->B && e < end; e++) add_own_term(job, e);
}

/* The last strip is filled up with copies of the last element. */
static void fill_strips(const bem_curve *curve, int strip_count, test_strip *strips) {
  for (int e = 0; e < strip_count * STRIP; e++) {
    const bem_element *element = &curve->elements[smaller(e, curve->element_count - 1)];
    test_strip *strip = &strips[e / STRIP];
    const int i = e % STRIP;
    strip->a_x[i] = element->a.x;
    strip->a_y[i] = element->a.y;
    strip->h_x[i] = (element->b.x - element->a.x) / 2;
    strip->h_y[i] = (element->b.y - element->a.y) / 2;
    strip->length[i] = distance(element->a, element->b);
  }
}

fembem_status bem_assemble(const bem_curve *curve, const run_control *control, double *V, double *B,
                           fembem_error *err) {
  const int n = curve->element_count, strip_count = (n + STRIP - 1) / STRIP;
  const int share = strip_count / (BANDS_PER_THREAD * thread_count(control)) * STRIP;
  SCRATCH(scratch);
  assembly job = {.curve = curve, .band = share < LEAST_BAND ? LEAST_BAND : smaller(share, MOST_BAND)};
  job.V = V;
  job.B = B;
  job.strips = ARRAY(&scratch, test_strip, strip_count);
  if (scratch.failed) return fail_no_memory(err);
  fill_strips(curve, strip_count, job.strips);
  const int columns = larger(curve->node_count, n);
  TRY(dense_run_tasks(&(dense_run){control, PHASE_BOUNDARY, 0, err}, (columns + FRESH_COLUMNS - 1) / FRESH_COLUMNS,
                      prepare_columns, &job));
  TRY(parallel_for(control, PHASE_BOUNDARY, (n + job.band - 1) / job.band, fill_band, &job, err));
  dense_mirror(dense_of(V, n, n));
  return FEMBEM_OK;
}
