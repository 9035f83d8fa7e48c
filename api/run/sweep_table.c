#include "api/run/sweep_table.h"

#include <cjson/cJSON.h>
#include <fnmatch.h>

#include "api/base/text.h"
#include "api/job/read.h"
#include "api/json/parse.h"
#include "solver/base/numbers.h"

void sweep_table_start(sweep_table *table, const job_study *study) {
  *table = (sweep_table){.study = study};
  table->errors = ARRAY(&table->memory, const char *, study->point_count);
}

void sweep_table_free(sweep_table *table) { arena_free(&table->memory); }

/* Points nearly always have the same columns in the same order, so the search starts at `likely`. */
static sweep_column *find_column(sweep_table *table, const char *name, const char *unit, int likely) {
  for (int i = 0; i < table->column_count; i++) {
    sweep_column *column = &table->columns[(likely + i) % table->column_count];
    if (strcmp(column->name, name) == 0) return column;
  }
  arena *pool = &table->memory;
  double *values = ARRAY(pool, double, table->study->point_count);
  sweep_column *columns = arena_resize(pool, table->columns, (size_t)table->column_count + 1, sizeof *columns);
  if (columns) table->columns = columns;
  if (!values || !columns) return NULL;
  for (int point = 0; point < table->study->point_count; point++) values[point] = NAN;
  columns[table->column_count] = (sweep_column){text_format(pool, "%s", name), text_format(pool, "%s", unit), values};
  return &columns[table->column_count++];
}

bool sweep_table_add(sweep_table *table, int point, const char *scalars) {
  cJSON *row = cJSON_Parse(scalars);
  const bool sound = cJSON_IsArray(row);
  int likely = 0;
  const cJSON *scalar;
  cJSON_ArrayForEach (scalar, row) {
    const char *name = json_string_in(scalar, "name", NULL);
    const char *unit = json_string_in(scalar, "unit", NULL);
    sweep_column *column = name && unit ? find_column(table, name, unit, likely++) : NULL;
    if (column) column->values[point] = cJSON_GetNumberValue(cJSON_GetObjectItem(scalar, "value"));
  }
  cJSON_Delete(row);
  return sound;
}

void sweep_table_write_csv(const sweep_table *table, sink *out) {
  const job_study *study = table->study;
  sink_text(out, "point");
  for (int axis = 0; axis < study->axis_count; axis++) {
    sink_text(out, ",");
    sink_csv(out, study->axes[axis].parameter);
  }
  sink_text(out, ",status");
  for (int c = 0; c < table->column_count; c++) {
    sink_text(out, ",");
    sink_csv(out, table->columns[c].name);
  }
  sink_text(out, ",error\n");

  for (int point = 0; point < study->point_count; point++) {
    sink_number(out, point);
    for (int axis = 0; axis < study->axis_count; axis++) {
      sink_text(out, ",");
      sink_number(out, sweep_value(study, point, axis));
    }
    sink_text(out, table->errors[point] ? ",failed" : ",succeeded");
    for (int c = 0; c < table->column_count; c++) {
      sink_text(out, ",");
      sink_number(out, table->columns[c].values[point]);
    }
    sink_text(out, ",");
    if (table->errors[point]) sink_csv(out, table->errors[point]);
    sink_text(out, "\n");
  }
}

/* ---- For a terminal ---- */

enum { MOST_SHOWN_COLUMNS = 3, MOST_SHOWN_ROWS = 40, NUMBER_WIDTH = 12 };

static bool varies(const sweep_column *column, int count) {
  double least = INFINITY, most = -INFINITY;
  for (int point = 0; point < count; point++) {
    least = fmin(least, column->values[point]);
    most = fmax(most, column->values[point]);
  }
  return count == 1 ? least == most : most - least > 1e-9 * (fabs(least) + fabs(most));
}

static int choose_columns(const sweep_table *table, const sweep_column **chosen) {
  static const char *const by_interest[] = {"transmission_line.impedance",
                                            "transmission_line.differential_impedance",
                                            "transmission_line.effective*",
                                            "errors.*",
                                            "statistics.*.loss.mean",
                                            "probes.*.u",
                                            "capacitance.*",
                                            "regions.*.loss",
                                            "boundaries.*.flux",
                                            "regions.*.energy",
                                            "regions.*.mean"};
  int count = 0;
  for (int p = 0; p < COUNT_OF(by_interest); p++)
    for (const sweep_column *c = table->columns; c < table->columns + table->column_count; c++)
      if (count < MOST_SHOWN_COLUMNS && fnmatch(by_interest[p], c->name, 0) == 0 &&
          varies(c, table->study->point_count))
        chosen[count++] = c;
  return count;
}

static int width_of(const char *text) { return utf8_width(text, strlen(text)); }

/* A heading in two lines, such as "probes" over "gap.u (V)". */
typedef struct {
  const char *lines[2];
  int width;
} heading;

static heading heading_of(const char *name, const char *unit, arena *pool) {
  const char *dot = strchr(name, '.'), *rest = dot ? dot + 1 : name;
  const bool has_unit = unit[0] && strcmp(unit, "1") != 0;
  heading h = {{text_format(pool, "%.*s", dot ? (int)(dot - name) : 0, name),
                has_unit ? text_format(pool, "%s (%s)", rest, unit) : rest},
               0};
  h.width = 2 + (int)fmax(NUMBER_WIDTH, fmax(width_of(h.lines[0]), width_of(h.lines[1])));
  return h;
}

/* The headings are those of the axes, and then those of the chosen columns. */
static void write_row(const sweep_table *table, const heading *headings, const sweep_column **chosen, int count,
                      int point, sink *out) {
  sink_printf(out, "%5d", point);
  for (int axis = 0; axis < table->study->axis_count; axis++)
    sink_printf(out, "%*.6g", (headings++)->width, sweep_value(table->study, point, axis));
  if (table->errors[point]) {
    sink_text(out, "  failed: ");
    sink_plain(out, table->errors[point]);
  }
  for (int c = 0; c < count && !table->errors[point]; c++)
    sink_printf(out, "%*.6g", headings[c].width, chosen[c]->values[point]);
  sink_text(out, "\n");
}

void sweep_table_write_summary(const sweep_table *table, sink *out) {
  SCRATCH(scratch);
  const job_study *study = table->study;
  const sweep_column *chosen[MOST_SHOWN_COLUMNS];
  const int count = choose_columns(table, chosen), axes = study->axis_count;
  heading *headings = ARRAY(&scratch, heading, axes + count);
  for (int k = 0; headings && k < axes; k++) headings[k] = heading_of(study->axes[k].parameter, "", &scratch);
  for (int c = 0; headings && c < count; c++)
    headings[axes + c] = heading_of(chosen[c]->name, chosen[c]->unit, &scratch);
  out->failed |= scratch.failed;
  if (!headings) return;
  for (int line = count ? 0 : 1; line < 2; line++) {
    sink_text(out, line ? "point" : "     ");
    for (const heading *h = headings; h < headings + axes + count; h++) {
      sink_printf(out, "%*s", h->width - width_of(h->lines[line]), "");
      sink_plain(out, h->lines[line]);
    }
    sink_text(out, "\n");
  }

  int shown = 0, shown_failures = 0;
  for (int point = 0; point < study->point_count; point++)
    if (point < MOST_SHOWN_ROWS || (table->errors[point] && shown_failures++ < MOST_SHOWN_ROWS / 4)) {
      write_row(table, headings, chosen, count, point, out);
      shown++;
    }
  if (shown < study->point_count) sink_printf(out, "  and %d more points\n", study->point_count - shown);
}
