/* What makes `run` and `submit` behave alike. */
#pragma once

#include "api/run.h"
#include "cli/interrupts.h"
#include "cli/terminal.h"

/* -o, --json and --set. */
flag output_flag(const char **folder);
flag result_flag(bool *json);
flag setting_flag(flag_list *settings);

/* Reads the job at path ("-" is standard input) and sets the source's text, settings and folder; its limits must be
 * set. The memory is the pool's. */
fembem_status source_load(const char *path, const flag_list *settings, arena *pool, job_source *source,
                          fault_list *faults);

/* Refuses an output folder, which may be NULL, in which a result would replace the job at `path` or a file of its. */
fembem_status protect_inputs(const char *path, const job_source *source, const run_outline *outline, const char *folder,
                             fault_list *faults);

/* Prints the faults, or the text and where the files are. Returns the exit status. */
int print_outcome(fembem_status status, const fault_list *faults, sink *text, bool as_json, const char *folder,
                  bool some_point_failed);
