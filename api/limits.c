#include "api/limits.h"

#include <math.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "api/base/text.h"

#define FLAG(name) name, "--" name " raises it"

const limit_row limit_table[LIMIT_COUNT] = {
    [LIMIT_BODY] = {FLAG("max-body"), "input", "size of a job, and of all the files that it names", true, 256e6},
    [LIMIT_NESTING] = {FLAG("max-nesting"), "levels of brackets", "depth of a job's JSON", false, 64},
    [LIMIT_EXPRESSION] = {FLAG("max-expression"), "characters", "length of an expression", false, 1e5},
    [LIMIT_NODES] = {FLAG("max-nodes"), "nodes", "nodes of a mesh", false, 5e6},
    [LIMIT_INTERFACE_ELEMENTS] = {FLAG("max-interface-elements"), "boundary elements", "boundary elements", false, 2e4},
    [LIMIT_STEPS] = {FLAG("max-steps"), "steps", "time steps", false, 2e6},
    [LIMIT_OUTPUT] = {FLAG("max-output"), "output", "size of the files of a job, or of a sweep's point", true, 10e9},
    [LIMIT_SWEEP_POINTS] = {FLAG("max-sweep-points"), "points", "points of a sweep", false, 1e5},
    [LIMIT_TIME] = {FLAG("max-time"), "seconds", "seconds for a job, or for a sweep's point", false, 86400},
    [LIMIT_MEMORY] = {FLAG("max-memory"), "memory", "estimated memory", true, 0},
};

job_limits limits_default(void) {
  job_limits limits;
  for (int kind = 0; kind < LIMIT_COUNT; kind++) limits.most[kind] = limit_table[kind].preset;
  limits.most[LIMIT_MEMORY] = 0.9 * usable_memory();
  return limits;
}

fembem_status limits_check(const job_limits *limits, limit_kind kind, double amount, const char *pointer,
                           fault_list *faults) {
  const limit_row *row = &limit_table[kind];
  const double most = limits->most[kind];
  if (most <= 0 || amount <= most) return FEMBEM_OK;
  if (!row->in_bytes)
    return faults_add(faults, FAULT_LIMIT, pointer, "%.15g %s are more than the limit of %.15g; %s", ceil(amount),
                      row->what, most, row->advice);
  return faults_add(faults, kind == LIMIT_BODY ? FAULT_BODY_TOO_LARGE : FAULT_LIMIT, pointer,
                    "%s of %s is more than the limit of %s; %s", bytes_text(amount).text, row->what,
                    bytes_text(most).text, row->advice);
}

/* The first number in a file of the control group, over the second if there is one; infinite if there is no bound. */
static double group_bound(const char *path) {
  char line[64] = "", *end = line;
  FILE *file = fopen(path, "re");
  if (!file) return INFINITY;
  const double first = fgets(line, sizeof line, file) ? strtod(line, &end) : 0;
  fclose(file);
  if (!(first > 0)) return INFINITY;
  const double second = strtod(end, NULL);
  return second > 0 ? first / second : first;
}

int usable_cores(void) {
  cpu_set_t set;
  const long cores = sched_getaffinity(0, sizeof set, &set) == 0 ? CPU_COUNT(&set) : sysconf(_SC_NPROCESSORS_ONLN);
  return (int)fmax(1, fmin((double)cores, ceil(group_bound("/sys/fs/cgroup/cpu.max"))));
}

double usable_memory(void) {
  const double installed = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
  const double allowed =
      fmin(group_bound("/sys/fs/cgroup/memory.max"), group_bound("/sys/fs/cgroup/memory/memory.limit_in_bytes"));
  return fmin(installed, allowed);
}
