#include "api/result/statistics.h"

#include <math.h>
#include <string.h>

static const double settled_within = 0.01;

typedef struct {
  double mean, rms, min, max;
} span_statistics;

/* The series at time t of step n: linear, or constant if its value at the start of the step is not defined. */
static double value_in_step(const result_item *series, const double *times, int n, double t) {
  const double before = item_magnitude(series, n - 1), after = item_magnitude(series, n);
  if (isnan(before) || t == times[n]) return after;
  return before + (after - before) * (t - times[n - 1]) / (times[n] - times[n - 1]);
}

/* By the trapezoidal rule, which is exact for a sine that is sampled evenly over whole periods. */
static span_statistics sum_up(const result_item *series, const double *times, double from, double to) {
  double length = 0, sum = 0, squares = 0, min = NAN, max = NAN;
  for (int n = 1; n < item_rows(series) && times[n - 1] < to; n++) {
    const double t0 = fmax(times[n - 1], from), t1 = fmin(times[n], to);
    if (t1 <= t0) continue;
    const double a = value_in_step(series, times, n, t0), b = value_in_step(series, times, n, t1);
    length += t1 - t0;
    sum += (t1 - t0) * (a + b) / 2;
    squares += (t1 - t0) * (a * a + b * b) / 2;
    min = fmin(min, fmin(a, b));
    max = fmax(max, fmax(a, b));
  }
  return (span_statistics){sum / length, sqrt(squares / length), min, max};
}

static void add_entry(job_result *result, const result_series *series, span_statistics span) {
  result_item *parent = result_object(result, result_object(result, &result->root, "statistics"), series->group);
  if (parent && series->owner) { /* the series of one owner follow each other */
    const bool begun = parent->last && strcmp(parent->last->key, series->owner) == 0;
    parent = begun ? parent->last : result_new_object(result, parent, series->owner);
  }
  result_item *entry = result_object(result, parent, series->item->key);
  result_number(result, entry, "mean", span.mean, series->item->unit);
  result_number(result, entry, "rms", span.rms, series->item->unit);
  result_number(result, entry, "min", span.min, series->item->unit);
  result_number(result, entry, "max", span.max, series->item->unit);
}

/* How far a span differs in mean or RMS from the one before it, as a share of the larger RMS; 0 if there is no room for
 * that one. A first step that starts from an undefined value is left out, and so is its counterpart. */
static double change_since_span_before(const result_item *series, const double *times, double from, double to) {
  const double length = to - from, defined_from = isnan(item_magnitude(series, 0)) ? times[1] : 0;
  if (from - length < -1e-9 * to) return 0;
  const double start = fmax(from - length, defined_from);
  const span_statistics a = sum_up(series, times, start, from), b = sum_up(series, times, start + length, to);
  const double change = fmax(fabs(a.mean - b.mean), fabs(a.rms - b.rms));
  return change > series->noise ? change / fmax(a.rms, b.rms) : 0;
}

void result_add_statistics(job_result *result, double from, double to) {
  SCRATCH(scratch);
  result_series *series;
  const int count = result_list_series(result, &scratch, &series);
  const double *times = item_find(&result->root, "times")->values;

  const result_series *least_settled = NULL;
  double largest_change = settled_within;
  for (int s = 0; s < count; s++) {
    add_entry(result, &series[s], sum_up(series[s].item, times, from, to));
    const double change = change_since_span_before(series[s].item, times, from, to);
    if (change > largest_change) {
      largest_change = change;
      least_settled = &series[s];
    }
  }
  if (least_settled)
    result_warn(result,
                "The statistics have not settled: %s differs by %.3g%% from the span before. Run for longer, and let "
                "the span cover whole periods.",
                result_series_name(&scratch, least_settled, -1), 100 * largest_change);
  result->memory.failed |= scratch.failed;
}
