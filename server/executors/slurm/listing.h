/* What Slurm knows of this store's tasks, from one call of squeue.
 *
 * A Slurm job is named fembem-STORE-JOB-FIRST, and element K of its array is task FIRST + K. That name is all that a
 * restarted daemon needs to find its tasks again. */
#pragma once

#include "server/store/store.h"

#define LISTING_FORMAT "%j|%F|%K|%T|%r"

typedef enum { SLURM_PENDING, SLURM_RUNNING, SLURM_ENDED } slurm_phase;

typedef struct {
  job_id job;
  int index;  /* the point, or 0 for a job that is no sweep */
  long array; /* Slurm's id of the job or the whole array */
  slurm_phase phase;
  char state[24], reason[40]; /* "TIMEOUT", "PartitionConfig" */
} slurm_row;

/* {0} is empty. */
typedef struct {
  arena memory;
  int count;
  slurm_row *rows; /* by job and index */
} slurm_listing;

const char *slurm_job_name(arena *pool, const char *identity, const char *job, int first);

/* Replaces the listing with squeue's lines in LISTING_FORMAT, of which it skips all that are not this store's. */
fembem_status listing_read(slurm_listing *listing, const char *identity, const char *text, fembem_error *err);
/* Or NULL. If a task is listed twice, the one that has not ended. */
const slurm_row *listing_find(const slurm_listing *listing, const job_id *job, int index);
