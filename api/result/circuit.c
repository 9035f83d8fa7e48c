/* The Maxwell matrix as a SPICE subcircuit: −C_ij between pins i and j, and the sum of row i from pin i to node 0. */
#include <math.h>

#include "api/base/text.h"
#include "api/result/files.h"

enum { LONGEST_WORD = 32 };

/* Entries below this share of the largest are rounding errors. */
static const double negligible = 1e-10;

static bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }

/* SPICE gives a meaning to most other characters, also in comments. */
static const char *spice_word(arena *pool, const char *text) {
  char word[LONGEST_WORD + 1] = {0};
  for (int i = 0; i < LONGEST_WORD && text[i]; i++)
    word[i] = is_letter(text[i]) || (text[i] >= '0' && text[i] <= '9') ? text[i] : '_';
  return text_format(pool, "%s", word);
}

static void write_capacitor(sink *out, int i, int j, const char *from, const char *to, double farads) {
  sink_printf(out, "C%d_%d %s %s {%.9e*length}\n", i, j, from, to, farads);
}

static void write_capacitors(sink *out, const result_item *maxwell, const char *const *pins) {
  const int n = maxwell->shape.rows;
  for (int i = 0; i < n; i++) {
    const double *row = item_row(maxwell, i), least = fmax(negligible * row[i], maxwell->noise);
    double sum = 0;
    for (int j = 0; j < n; j++) sum += row[j];
    if (fabs(sum) > least) write_capacitor(out, i + 1, 0, pins[i], "0", sum);
    for (int j = i + 1; j < n; j++) {
      const double mutual = -(row[j] + item_row(maxwell, j)[i]) / 2;
      if (fabs(mutual) > least) write_capacitor(out, i + 1, j + 1, pins[i], pins[j], mutual);
    }
  }
}

void result_write_circuit(const job_result *result, sink *out) {
  const result_item *capacitance = item_find(&result->root, "capacitance");
  const result_item *maxwell = item_find(capacitance, "maxwell");
  SCRATCH(scratch);
  const char **pins = ARRAY(&scratch, const char *, maxwell->shape.rows);
  if (!pins) {
    out->failed = true;
    return;
  }

  const char *job_name = item_text(&result->root, "name");
  const char *name = is_letter(job_name[0]) ? spice_word(&scratch, job_name) : "capacitance";
  sink_text(out, "* Capacitances computed by fembem. There is a pin for each conductor, and length is in metres.\n");
  sink_printf(out, ".subckt %s", name);
  int count = 0;
  FOR_CHILDREN(conductor, item_find(capacitance, "conductors")) {
    /* The number keeps apart names that differ in case alone, and "gnd" from SPICE's own ground. */
    pins[count] = text_format(&scratch, "n%d_%s", count + 1, spice_word(&scratch, conductor->text));
    sink_printf(out, " %s", pins[count++]);
  }
  sink_text(out, " params: length=1\n");
  write_capacitors(out, maxwell, pins);
  sink_printf(out, ".ends %s\n", name);
  out->failed |= scratch.failed;
}
