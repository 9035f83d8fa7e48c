/* What the operator chose. Its texts are borrowed for as long as the daemon runs. */
#pragma once

#include "api/limits.h"

typedef struct {
  const char *partition, *account; /* or NULL */
  const char *program;             /* fembem on the nodes; NULL for the path of this program */
  int option_count;
  const char *const *options; /* further arguments of sbatch */
  int most_tasks, most_cores, array_size;
  double poll_seconds;
} slurm_config;

typedef struct {
  const char *host;
  int port;
  const char *public_url; /* or NULL */
  const char *tokens;     /* separated by white space; NULL lets everyone in */
  bool allow_anonymous;   /* also beyond loopback */
  int client_timeout;     /* seconds */
  int most_connections;

  const char *data;
  const char *results; /* NULL for DATA/jobs */
  int most_queued;
  double keep_days; /* 0 is for ever */
  job_limits limits;

  int workers, threads;
  bool on_slurm;
  slurm_config slurm;
} server_config;
