/* Command-line flags as tables, which also make the help. `--name value` and `--name=value` both work. */
#pragma once

#include "api/limits.h"

typedef struct {
  int count;
  const char *items[256];
} flag_list;

/* Exactly one of the targets is set, and what it holds beforehand is the default. A table ends with {0}. */
typedef struct {
  const char *name;     /* "threads" */
  char letter;          /* 'o', or 0 */
  const char *argument; /* "N"; NULL for a switch */
  const char *help;     /* NULL hides it */
  bool *on;
  const char **text;
  flag_list *list; /* may be repeated */
  int *integer;    /* from least to most */
  double *amount;  /* not negative; may end in k, M, G or T */
  int least, most;
} flag;

typedef struct {
  const char *name;     /* "run" */
  const char *operands; /* "JOB" */
  const char *about;
  int least_operands, most_operands;
  const flag *flags;
  job_limits *limits;    /* if not NULL, each limit is a flag too */
  bool from_environment; /* --some-flag may be given as FEMBEM_SOME_FLAG */
} command_line;

enum { EXIT_SOLVE_FAILED = 1, EXIT_USAGE = 2, FLAGS_PARSED = -1 };

/* argv[0] is the command's name. Returns FLAGS_PARSED, or the exit status after it has printed the help or an error. */
int flags_parse(const command_line *line, int argc, char **argv, flag_list *operands);
