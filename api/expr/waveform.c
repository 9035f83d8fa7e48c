/* Measured waveforms: linear between their points, constant beyond them, and continuous from the right. */
#include <string.h>

#include "api/expr/node.h"
#include "solver/base/sorted.h"

fembem_status expr_table(expr_scope *scope, int count, const double *times, const double *values, const expr **out,
                         fembem_error *err) {
  *out = NULL;
  if (count < 1) return fail(err, FEMBEM_INVALID, "a waveform needs at least one point");
  for (int i = 0; i < count; i++) {
    if (!isfinite(times[i]) || !isfinite(values[i]))
      return fail(err, FEMBEM_INVALID, "point %d of the waveform is not finite", i + 1);
    if (i > 0 && times[i] < times[i - 1])
      return fail(err, FEMBEM_INVALID, "the times of a waveform must ascend, but %.15g follows %.15g at point %d",
                  times[i], times[i - 1], i + 1);
  }
  waveform *table = ARRAY(&scope->memory, waveform, 1);
  double *copy = ARRAY(&scope->memory, double, 2 * (size_t)count);
  if (!table || !copy) return fail_no_memory(err);
  *table = (waveform){.count = count,
                      .times = memcpy(copy, times, count * sizeof *copy),
                      .values = memcpy(copy + count, values, count * sizeof *copy)};
  *out = node_intern(scope, (expr){.op = OP_TABLE, .table = table});
  return expr_check(scope, *out, err);
}

double waveform_value(const waveform *table, double t) {
  const int next = first_above(table->count, table->times, t);
  if (next == 0) return table->values[0];
  if (next == table->count) return table->values[next - 1];
  const double *time = &table->times[next - 1], *value = &table->values[next - 1];
  return value[0] + (t - time[0]) / (time[1] - time[0]) * (value[1] - value[0]);
}

interval waveform_bounds(const waveform *table, interval t) {
  const int first = first_above(table->count, table->times, t.low),
            end = first_above(table->count, table->times, t.high);
  return interval_union(interval_between(waveform_value(table, t.low), waveform_value(table, t.high)),
                        interval_of_values(end - first, table->values + first));
}

double waveform_slope(const waveform *table, double t) {
  const int next = first_above(table->count, table->times, t);
  if (next == 0 || next == table->count) return 0;
  return (table->values[next] - table->values[next - 1]) / (table->times[next] - table->times[next - 1]);
}
