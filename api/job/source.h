/* A job as it is handed in: its text, the settings over it, and its files. */
#pragma once

#include "api/limits.h"

/* A file that came with a job. Its bytes are in memory, or (bytes is NULL) at a path that the caller chose. */
typedef struct {
  const char *name, *path, *bytes;
  size_t size;
} job_file;

/* Borrowed, with all that it points to, by the run_plan made from it. */
typedef struct {
  const char *text;
  size_t size;
  int setting_count;
  const char *const *settings; /* "NAME=VALUE": a parameter, or a JSON pointer such as /mesh/size */
  job_limits limits;
  /* Files that the job names are looked for in this folder. If it is NULL the job is confined: they are looked up in
   * `files`, by their name or else its last part, and no path that the job names is ever opened. */
  const char *folder;
  int file_count;
  const job_file *files;
} job_source;
