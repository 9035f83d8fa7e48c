/* What a job may ask for. One table serves the checks, the flags and their help. */
#pragma once

#include "api/faults.h"
#include "solver/base/control.h"

typedef enum {
  LIMIT_BODY, /* bytes of a job, and of all the files that it names */
  LIMIT_NESTING,
  LIMIT_EXPRESSION,
  LIMIT_NODES,
  LIMIT_INTERFACE_ELEMENTS,
  LIMIT_STEPS,
  LIMIT_OUTPUT, /* bytes written by a run, or by a point of a sweep */
  LIMIT_SWEEP_POINTS,
  LIMIT_TIME,   /* seconds of a run, or of a point */
  LIMIT_MEMORY, /* bytes */
  LIMIT_COUNT
} limit_kind;

typedef struct {
  const char *flag;   /* "max-nodes" */
  const char *advice; /* "--max-nodes raises it" */
  const char *what;   /* "nodes" */
  const char *help;
  bool in_bytes;
  double preset; /* 0 for memory, whose default is the machine's */
} limit_row;

extern const limit_row limit_table[LIMIT_COUNT];

/* 0 is no bound. */
typedef struct {
  double most[LIMIT_COUNT];
} job_limits;

job_limits limits_default(void);

static inline run_limit limits_get(const job_limits *limits, limit_kind kind) {
  return (run_limit){limits->most[kind], limit_table[kind].advice};
}

/* Adds a fault that names the limit and its flag, if amount is above it. */
fembem_status limits_check(const job_limits *limits, limit_kind kind, double amount, const char *pointer,
                           fault_list *faults);

/* What this process may use, its container's bounds included. */
int usable_cores(void);
double usable_memory(void);
