/* The separator and the columns are found from the rows that have numbers. What could be read in two ways is refused,
 * and what is converted or left out is told. */
#include "api/read/waveform.h"

#include <ctype.h>
#include <math.h>
#include <string.h>
#include <strings.h>

#include "api/base/text.h"
#include "api/read/csv.h"
#include "solver/base/list.h"

typedef struct {
  char separator;
  int rows;                /* with two numbers or more */
  int filled[CSV_COLUMNS]; /* how many of these have a number in each column */
} dialect;

typedef struct {
  const char *text;
  arena *pool;
  char separator;
  int column[2];      /* of the times and of the values */
  csv_row heading[2]; /* the last rows before the data, the nearest first */
  LIST(double) numbers[2];
  int mark_line[2];            /* the first with a decimal point, and with a decimal comma */
  bool mark_is_sure;           /* some number shows that its mark is a decimal one */
  int doubtful_line;           /* else, the first that has a mark */
  int least_cells, most_cells; /* in a row of data */
  int footer_line, falling_line;
  bool has_other_numbers;
  const char *warning;
} table;

static void warn(table *t, const char *sentence) {
  t->warning = t->warning ? text_format(t->pool, "%s %s", t->warning, sentence) : sentence;
}

/* ---- The shape of the table ---- */

static dialect try_separator(const char *text, char separator) {
  enum { ENOUGH = 2000 };
  dialect d = {.separator = separator};
  if (!strchr(text, separator)) return d;
  for (csv_row row = {.next = text}; d.rows < ENOUGH && csv_next_row(&row, separator);) {
    bool numeric[CSV_COLUMNS];
    int count = 0;
    for (int k = 0; k < row.count; k++) count += numeric[k] = csv_read_number(row.cells[k]).valid;
    if (count < 2) continue;
    d.rows++;
    for (int k = 0; k < row.count; k++) d.filled[k] += numeric[k];
  }
  return d;
}

static fembem_status find_columns(table *t, fembem_error *err) {
  dialect best = {0};
  for (const char *separator = "\t;|, "; *separator; separator++) {
    const dialect d = try_separator(t->text, *separator);
    if (d.rows > best.rows) best = d;
  }
  int found = 0;
  for (int k = 0; k < CSV_COLUMNS && found < 2; k++)
    if (2 * best.filled[k] > best.rows) t->column[found++] = k;
  t->separator = best.separator;
  if (found == 2) return FEMBEM_OK;
  return fail(err, FEMBEM_INVALID,
              "the file has no two columns of plain numbers, for the time in seconds and the value, such as 0.5,1.25");
}

/* ---- The rows ---- */

static bool starts_as_number(csv_cell cell) {
  int k = 0;
  while (k < cell.length && strchr("+-.,(", cell.text[k])) k++;
  return k < cell.length && isdigit(cell.text[k]);
}

static void add_row(table *t, const csv_row *row, const csv_number pair[2]) {
  const int count = t->numbers[0].count;
  if (count == 0 || row->count < t->least_cells) t->least_cells = row->count;
  if (row->count > t->most_cells) t->most_cells = row->count;
  if (count > 0 && pair[0].value < t->numbers[0].items[count - 1] && !t->falling_line) t->falling_line = row->line;
  for (int k = 0; k < row->count; k++) {
    const csv_number number = k == t->column[0]   ? pair[0]
                              : k == t->column[1] ? pair[1]
                                                  : csv_read_number(row->cells[k]);
    t->has_other_numbers |= number.valid && k != t->column[0] && k != t->column[1];
    if (!number.valid || !number.mark) continue;
    int *first = &t->mark_line[number.mark == ','];
    if (!*first) *first = row->line;
    t->mark_is_sure |= !number.may_be_1000;
    if (!t->doubtful_line) t->doubtful_line = row->line;
  }
  for (int k = 0; k < 2; k++) APPEND(t->pool, t->numbers[k], pair[k].value);
}

static fembem_status refuse_cell(csv_cell cell, int line, const char *what, fembem_error *err) {
  if (cell.length == 0) return fail(err, FEMBEM_INVALID, "line %d has no %s", line, what);
  return fail(err, FEMBEM_INVALID,
              "the %s \"%.*s\" in line %d is not a plain number; write it with no unit and no mark between thousands",
              what, cell.length, cell.text, line);
}

/* Text may come before the data and after them. A row that is half data is never passed over. */
static fembem_status read_rows(table *t, fembem_error *err) {
  for (csv_row row = {.next = t->text}; csv_next_row(&row, t->separator) && !t->pool->failed;) {
    const csv_cell time = row.cells[t->column[0]], value = row.cells[t->column[1]];
    const csv_number pair[2] = {csv_read_number(time), csv_read_number(value)};
    const bool started = t->numbers[0].count > 0;
    const bool is_comment = row.cells[0].length > 0 && row.cells[0].text[0] == '#';
    if (is_comment && started) continue;
    if (pair[0].valid && pair[1].valid && !is_comment) {
      if (t->footer_line)
        return fail(err, FEMBEM_INVALID, "line %d is no time and value, but stands among them", t->footer_line);
      add_row(t, &row, pair);
    } else if (!is_comment && pair[0].valid && (started || row.count > 1 || pair[0].value == 0)) {
      return refuse_cell(value, row.line, "value", err);
    } else if (!is_comment && (time.length == 0 || starts_as_number(time)) && starts_as_number(value)) {
      return refuse_cell(time, row.line, "time", err);
    } else if (!started) {
      t->heading[1] = t->heading[0];
      t->heading[0] = row;
    } else if (!t->footer_line) {
      t->footer_line = row.line;
    }
  }
  if (t->pool->failed) return fail_no_memory(err);
  return t->numbers[0].count ? FEMBEM_OK : fail(err, FEMBEM_INVALID, "the file has no row with a time and a value");
}

static fembem_status check_marks(table *t, fembem_error *err) {
  const int point = t->mark_line[0], comma = t->mark_line[1];
  if (point && comma)
    return fail(err, FEMBEM_INVALID,
                "a number in line %d has a point and one in line %d a comma; use one decimal mark, and none between "
                "thousands",
                point, comma);
  if (t->separator == ',' && !point && !comma && t->has_other_numbers)
    return fail(
        err, FEMBEM_INVALID,
        "rows have up to %d whole numbers between commas, some of which may be decimal commas; save two columns "
        "with decimal points, or with semicolons between them",
        t->most_cells);
  if (t->separator == ',' && t->has_other_numbers && t->least_cells == 2 && t->column[1] == 1)
    return fail(err, FEMBEM_INVALID,
                "some rows have two numbers and some have more, so a comma may stand inside a number; save two columns "
                "with no mark between thousands");
  /* A semicolon goes with decimal commas, and any other separator with decimal points. */
  if (t->doubtful_line && !t->mark_is_sure && (t->separator == ';') == (point > 0))
    return fail(err, FEMBEM_INVALID,
                "the %s in line %d may be a decimal mark or stand between thousands; save the numbers with no mark "
                "between thousands, or with other than three decimals",
                point ? "point" : "comma", t->doubtful_line);
  return FEMBEM_OK;
}

/* ---- The headings ---- */

typedef struct {
  const char *symbol;
  double factor;
} unit;

static const unit TIME_UNITS[] = {{"s", 1},
                                  {"sec", 1},
                                  {"seconds", 1},
                                  {"ms", 1e-3},
                                  {"msec", 1e-3},
                                  {"us", 1e-6},
                                  {"usec", 1e-6},
                                  {"ns", 1e-9},
                                  {"nsec", 1e-9},
                                  {"ps", 1e-12},
                                  {"min", 60},
                                  {"minutes", 60},
                                  {"h", 3600},
                                  {"hours", 3600},
                                  {"milliseconds", 1e-3},
                                  {"microseconds", 1e-6},
                                  {"nanoseconds", 1e-9},
                                  {0}};
static const unit VALUE_UNITS[] = {{"V", 1},     {"A", 1},     {"T", 1},     {"kV", 1e3},  {"mV", 1e-3},
                                   {"uV", 1e-6}, {"kA", 1e3},  {"mA", 1e-3}, {"uA", 1e-6}, {"nA", 1e-9},
                                   {"mT", 1e-3}, {"uT", 1e-6}, {"kW", 1e3},  {"mW", 1e-3}, {0}};

static bool cell_starts_with(csv_cell cell, const char *word) {
  return cell.length >= (int)strlen(word) && strncasecmp(cell.text, word, strlen(word)) == 0;
}

/* The unit that ends a column's heading, as in "t (ms)", "t/ms" and "time_ms"; or NULL. A title has one cell alone. */
static const unit *unit_of(const table *t, int column, const unit *units) {
  for (const csv_row *row = t->heading; row < t->heading + 2 && row->count > t->column[1]; row++) {
    const csv_cell cell = row->cells[column];
    if (starts_as_number(cell)) continue; /* a setting, as in "500 mV" */
    int end = cell.length;
    while (end > 0 && !isalnum(cell.text[end - 1])) end--;
    int start = end;
    while (start > 0 && isalpha(cell.text[start - 1])) start--;
    for (const unit *u = units; u->symbol; u++)
      if ((int)strlen(u->symbol) == end - start && memcmp(u->symbol, cell.text + start, end - start) == 0) return u;
  }
  return NULL;
}

static bool is_headed_time(const table *t, int column) {
  for (const csv_row *row = t->heading; row < t->heading + 2; row++) {
    const csv_cell cell = row->cells[column];
    if (cell_starts_with(cell, "time") || cell_starts_with(cell, "zeit")) return true;
    if (cell.length > 0 && cell.text[0] == 't' && (cell.length == 1 || !isalnum(cell.text[1]))) return true;
  }
  return false;
}

/* Where the heading of the time is not the first, the times come from that column, and the values from the next one, or
 * else from the first. Says whether the columns have changed. */
static bool follow_headings(table *t) {
  if (is_headed_time(t, t->column[0]) || !is_headed_time(t, t->column[1])) return false;
  const int time = t->column[1];
  t->column[1] = t->least_cells > time + 1 ? time + 1 : t->column[0];
  t->column[0] = time;
  return true;
}

static void rescale(table *t, int which, double factor, double offset) {
  for (int i = 0; i < t->numbers[which].count; i++)
    t->numbers[which].items[i] = offset + factor * t->numbers[which].items[i];
}

/* Some oscilloscopes count their samples, and give the clock under the headings Start and Increment. */
static bool apply_sample_clock(table *t) {
  csv_number start = {0}, increment = {0};
  for (int k = 0; k < t->heading[1].count; k++) {
    if (cell_starts_with(t->heading[1].cells[k], "start")) start = csv_read_number(t->heading[0].cells[k]);
    if (cell_starts_with(t->heading[1].cells[k], "increment")) increment = csv_read_number(t->heading[0].cells[k]);
  }
  if (!start.valid || !increment.valid || increment.value <= 0) return false;
  rescale(t, 0, increment.value, start.value);
  warn(t,
       text_format(t->pool, "The first column counts samples, %g s apart from %g s on.", increment.value, start.value));
  return true;
}

static void apply_unit(table *t, int which, const unit *units) {
  const unit *u = unit_of(t, t->column[which], units);
  if (!u || u->factor == 1) return;
  rescale(t, which, u->factor, 0);
  warn(t, text_format(t->pool, "The %s are headed \"%s\", and were multiplied by %g.", which ? "values" : "times",
                      u->symbol, u->factor));
}

/* ---- The whole ---- */

static bool counts_rows(const table *t) {
  const double *times = t->numbers[0].items;
  for (int i = 0; i < t->numbers[0].count; i++)
    if (times[i] != i + (times[0] == 1)) return false;
  return true;
}

static fembem_status check_columns(table *t, bool clocked, fembem_error *err) {
  if (t->falling_line)
    return fail(err, FEMBEM_INVALID,
                "the time in line %d is earlier than the one before it; times must rise, in column %d", t->falling_line,
                t->column[0] + 1);
  if (t->footer_line) warn(t, text_format(t->pool, "The text from line %d on was left out.", t->footer_line));
  if (!t->has_other_numbers) return FEMBEM_OK;
  if (!clocked && counts_rows(t) && !is_headed_time(t, t->column[0]))
    return fail(err, FEMBEM_INVALID,
                "the first of several columns may be the time or may count the rows; keep only the time and the value, "
                "or head the time's column \"time\"");
  warn(t,
       text_format(t->pool,
                   "There are numbers in more than two columns: column %d was read as the time, and %d as the value.",
                   t->column[0] + 1, t->column[1] + 1));
  return FEMBEM_OK;
}

fembem_status waveform_read(const char *bytes, size_t size, arena *pool, waveform *out, fembem_error *err) {
  SCRATCH(scratch);
  table t = {.pool = pool};
  TRY(csv_decode(bytes, size, &scratch, &t.text, err));
  if (!t.text[strspn(t.text, " \t\n")]) return fail(err, FEMBEM_INVALID, "the file is empty");
  TRY(find_columns(&t, err));
  TRY(read_rows(&t, err));
  if (follow_headings(&t)) {
    t = (table){.text = t.text, .pool = pool, .separator = t.separator, .column = {t.column[0], t.column[1]}};
    TRY(read_rows(&t, err));
  }
  TRY(check_marks(&t, err));
  const bool clocked = apply_sample_clock(&t);
  TRY(check_columns(&t, clocked, err));
  if (!clocked) apply_unit(&t, 0, TIME_UNITS);
  apply_unit(&t, 1, VALUE_UNITS);
  if (pool->failed) return fail_no_memory(err);

  *out = (waveform){t.numbers[0].count, t.numbers[0].items, t.numbers[1].items, t.warning};
  for (int i = 0; i < out->count; i++)
    if (!isfinite(out->times[i]) || !isfinite(out->values[i]))
      return fail(err, FEMBEM_INVALID, "a number is too large in the unit of its heading");
  return FEMBEM_OK;
}
