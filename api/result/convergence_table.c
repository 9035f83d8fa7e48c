#include "api/result/convergence_table.h"
#include "api/base/text.h"
#include "api/result/convergence_curves.h"
#include "api/result/format.h"

static const char *shown(arena *pool, int digits, double value) {
  return isnan(value) ? "-" : text_format(pool, "%.*e", digits - 1, value);
}

static void begin_table(const convergence_curves *study, arena *pool, text_table *table) {
  *table = (text_table){0};
  table_set(table, 0, 0, "level");
  for (int l = 0; l < study->level_count; l++) table_set(table, l + 1, 0, text_format(pool, "%d", l));
}

static void write_levels(const convergence_curves *study, arena *pool, sink *out) {
  text_table table;
  const bool transient = !isnan(study->tau[0]);
  begin_table(study, pool, &table);
  table_set(&table, 0, 1, "nodes");
  table_set(&table, 0, 2, "h (m)");
  if (transient) table_set(&table, 0, 3, "step (s)");
  for (int l = 0; l < study->level_count; l++) {
    table_set(&table, l + 1, 1, text_format(pool, "%s", format_count(study->nodes[l]).text));
    table_set(&table, l + 1, 2, shown(pool, 4, study->h[l]));
    if (transient) table_set(&table, l + 1, 3, shown(pool, 4, study->tau[l]));
  }
  table_write(&table, out);
}

static void write_curves(const convergence_curves *study, int first, int count, arena *pool, sink *out) {
  text_table table;
  begin_table(study, pool, &table);
  for (int k = 0; k < count && first + k < study->count; k++) {
    const convergence_curve *curve = &study->curves[first + k];
    table_set(&table, 0, 2 * k + 1, curve->name);
    table_set(&table, 0, 2 * k + 2, "rate");
    for (int l = 0; l < study->level_count; l++) {
      const double rate = curve_rate(curve, l);
      table_set(&table, l + 1, 2 * k + 1, shown(pool, study->of_errors ? 4 : 8, curve->value[l]));
      table_set(&table, l + 1, 2 * k + 2, isnan(rate) ? "-" : text_format(pool, "%.2f", rate));
    }
  }
  sink_text(out, "\n");
  table_write(&table, out);
}

void convergence_summary(const job_result *result, sink *out) {
  SCRATCH(scratch);
  convergence_curves study;
  curves_of(result, &study);
  if (study.level_count == 0) return;
  sink_text(out, study.of_errors ? "\nErrors, and their rates from level to level\n"
                                 : "\nLast values, and the rates at which their changes fall from level to level\n");
  write_levels(&study, &scratch, out);
  const int abreast = study.of_errors ? 3 : 2;
  for (int first = 0; first < study.count; first += abreast) write_curves(&study, first, abreast, &scratch, out);
  out->failed |= scratch.failed;
}
