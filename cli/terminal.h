/* What the commands that take a job share: reading it, printing, a progress bar and Ctrl-C. */
#pragma once

#include "api/run.h"
#include "cli/flags.h"

/* Reads the job at path ("-" is standard input) and sets the source's text, settings and folder; its limits must be
 * set. The memory is the pool's. */
fembem_status source_load(const char *path, const flag_list *settings, arena *pool, job_source *source,
                          fault_list *faults);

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

/* From now on SIGINT, SIGTERM and SIGHUP only make `interrupted` true; a second one ends the process at once. */
void catch_interrupts(void);
bool interrupted(void);
/* Ends the process by the signal that was caught, if one was, as the shell expects. */
void exit_if_interrupted(void);
