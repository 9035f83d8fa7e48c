/* What a command shows: its output, its faults and its progress. */
#pragma once

#include "api/faults.h"
#include "cli/flags.h"

/* Prints the problem document on standard output, or sentences on standard error. Returns the exit status. */
int print_faults(const fault_list *faults, bool as_json);
/* Prints to standard output. Returns the exit status, which is not 0 if that failed. */
int print_output(const sink *text);

/* Shows on standard error if that is a terminal, once the work has lasted a moment. */
typedef struct {
  bool enabled, shown;
  double started, drawn;
} progress_bar;

progress_bar progress_bar_start(void);
void progress_bar_draw(progress_bar *bar, double fraction);
void progress_bar_clear(progress_bar *bar);
