#include "api/result/format.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "api/base/text.h"
#include "solver/base/numbers.h"

enum { LINE_WIDTH = 100 };

static bool takes_prefix(const char *unit) { return unit && unit[0] != '1'; }

static const char *shown_unit(const char *unit) { return strcmp(unit, "ohm") == 0 ? "Ω" : unit; }

/* value ≈ factor · (a number with `decimals` decimals and four digits). */
typedef struct {
  const char *prefix; /* NULL beyond the range of the prefixes */
  double factor;
  int decimals;
} si_scale;

static si_scale scale_for(double size) {
  static const char *const prefixes[] = {"a", "f", "p", "n", "µ", "m", "", "k", "M", "G", "T"};
  enum { PLAIN = 6, COUNT = COUNT_OF(prefixes) };
  if (size == 0) return (si_scale){"", 1, 0};

  /* The exponent after rounding, so that 999.96 becomes 1.000 k. */
  char rounded[32];
  snprintf(rounded, sizeof rounded, "%.3e", size);
  const int exponent = (int)strtol(strchr(rounded, 'e') + 1, NULL, 10);
  const int thousands = (int)floor(exponent / 3.0);
  if (thousands + PLAIN < 0 || thousands + PLAIN >= COUNT) return (si_scale){NULL, 1, 0};
  return (si_scale){prefixes[thousands + PLAIN], pow(1000, thousands), 3 - (exponent - 3 * thousands)};
}

/* Without the sign of a number that rounds to 0. */
static double in_scale(double value, si_scale scale) {
  const double scaled = value / scale.factor;
  return fabs(scaled) < 0.5 * pow(10, -scale.decimals) ? 0 : scaled;
}

quantity_text format_quantity(double value, const char *unit) {
  quantity_text out = {"-"};
  if (!isfinite(value)) return out;
  const si_scale scale = scale_for(fabs(value));
  if (!takes_prefix(unit))
    snprintf(out.text, sizeof out.text, "%.6g", value + 0.0);
  else if (strcmp(unit, "s") == 0 && value >= 1) /* nobody counts in kiloseconds */
    snprintf(out.text, sizeof out.text, "%.6g s", value);
  else if (!scale.prefix)
    snprintf(out.text, sizeof out.text, "%.3e %s", value, shown_unit(unit));
  else
    snprintf(out.text, sizeof out.text, "%.*f %s%s", scale.decimals, in_scale(value, scale), scale.prefix,
             shown_unit(unit));
  return out;
}

quantity_text format_vector(const double *xy, const char *unit) {
  quantity_text out = {"-"};
  if (!isfinite(xy[0]) || !isfinite(xy[1])) return out;
  const si_scale scale = scale_for(fmax(fabs(xy[0]), fabs(xy[1])));
  if (!takes_prefix(unit))
    snprintf(out.text, sizeof out.text, "(%.6g, %.6g)", xy[0] + 0.0, xy[1] + 0.0);
  else if (!scale.prefix)
    snprintf(out.text, sizeof out.text, "(%.3e, %.3e) %s", xy[0], xy[1], unit);
  else
    snprintf(out.text, sizeof out.text, "(%.*f, %.*f) %s%s", scale.decimals, in_scale(xy[0], scale), scale.decimals,
             in_scale(xy[1], scale), scale.prefix, unit);
  return out;
}

quantity_text format_count(double count) {
  char digits[24];
  snprintf(digits, sizeof digits, "%.0f", count);
  quantity_text out = {""};
  char *end = out.text;
  for (int i = 0, length = (int)strlen(digits); i < length; i++) {
    if (i > 0 && (length - i) % 3 == 0) *end++ = ',';
    *end++ = digits[i];
  }
  return out;
}

/* ---- Tables and paragraphs ---- */

static int cell_width(const char *cell) { return cell ? utf8_width(cell, strlen(cell)) : 0; }

void table_set(text_table *table, int row, int column, const char *text) {
  if (row >= TABLE_MOST_ROWS || column >= TABLE_MOST_COLUMNS) return;
  table->cells[row][column] = text;
  if (row >= table->rows) table->rows = row + 1;
  if (column >= table->columns) table->columns = column + 1;
}

void table_write(const text_table *table, sink *out) {
  int widths[TABLE_MOST_COLUMNS] = {0};
  for (int r = 0; r < table->rows; r++)
    for (int c = 0; c < table->columns; c++)
      if (cell_width(table->cells[r][c]) > widths[c]) widths[c] = cell_width(table->cells[r][c]);

  for (int r = 0; r < table->rows; r++) {
    int spaces = 0; /* owed, and written only before more text */
    for (int c = 0; c < table->columns; c++) {
      const char *cell = table->cells[r][c];
      const int slack = widths[c] - cell_width(cell);
      spaces += c == 0 ? 2 : 2 + slack;
      if (cell) {
        sink_printf(out, "%*s", spaces, "");
        sink_plain(out, cell);
        spaces = 0;
      }
      if (c == 0) spaces += slack;
    }
    sink_text(out, "\n");
  }
}

void write_wrapped(sink *out, const char *lead, const char *text) {
  SCOPED(sink_free) sink plain = {0};
  sink_plain(&plain, text);
  const int indent = cell_width(lead);
  int column = indent;
  sink_text(out, lead);
  for (const char *word = sink_string(&plain); *word; word += strspn(word, " ")) {
    const size_t bytes = strcspn(word, " ");
    const int width = utf8_width(word, bytes);
    if (column > indent && column + 1 + width > LINE_WIDTH) {
      sink_printf(out, "\n%*s", indent, "");
      column = indent;
    } else if (column > indent) {
      sink_text(out, " ");
      column++;
    }
    sink_write(out, word, bytes);
    column += width;
    word += bytes;
  }
  sink_text(out, "\n");
  out->failed |= plain.failed;
}
