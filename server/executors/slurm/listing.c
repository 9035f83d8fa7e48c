#include "server/executors/slurm/listing.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

#include "api/base/text.h"

enum { NAME, ARRAY_ID, ELEMENT, STATE, REASON, FIELD_COUNT };

const char *slurm_job_name(arena *pool, const char *identity, const char *job, int first) {
  return text_format(pool, "fembem-%s-%s-%d", identity, job, first);
}

/* A state that is not known here counts as running: a task is never given up while it may still write. */
static slurm_phase phase_of(const char *state) {
  static const char *const ended[] = {"BOOT_FAIL", "CANCELLED",     "COMPLETED", "DEADLINE", "FAILED",
                                      "NODE_FAIL", "OUT_OF_MEMORY", "PREEMPTED", "TIMEOUT",  NULL};
  for (const char *const *name = ended; *name; name++)
    if (strcmp(state, *name) == 0) return SLURM_ENDED;
  return strcmp(state, "PENDING") == 0 ? SLURM_PENDING : SLURM_RUNNING;
}

static bool read_index(const char *text, int *index) {
  char *end;
  const long value = strtol(text, &end, 10);
  *index = (int)value;
  return end != text && !*end && value >= 0 && value < INT_MAX / 2;
}

static bool read_row(char *line, const char *identity, slurm_row *row) {
  char *fields[FIELD_COUNT];
  for (int i = 0; i < FIELD_COUNT; i++)
    if (!(fields[i] = strsep(&line, "|"))) return false;
  char *name = fields[NAME];
  const char *program = strsep(&name, "-"), *owner = strsep(&name, "-"), *job = strsep(&name, "-");
  int first, element = 0;
  if (!name || strcmp(program, "fembem") != 0 || strcmp(owner, identity) != 0 || !read_index(name, &first))
    return false;
  if (strcmp(fields[ELEMENT], "N/A") != 0 && !read_index(fields[ELEMENT], &element)) return false;

  *row = (slurm_row){
      .index = first + element, .array = strtol(fields[ARRAY_ID], NULL, 10), .phase = phase_of(fields[STATE])};
  snprintf(row->job.text, sizeof row->job.text, "%s", job);
  snprintf(row->state, sizeof row->state, "%s", fields[STATE]);
  snprintf(row->reason, sizeof row->reason, "%s", fields[REASON]);
  return row->array > 0;
}

static int by_task(const void *left, const void *right) {
  const slurm_row *a = left, *b = right;
  const int order = strcmp(a->job.text, b->job.text);
  return order ? order : a->index - b->index;
}

static int by_task_and_phase(const void *left, const void *right) {
  const int order = by_task(left, right);
  return order ? order : (int)((const slurm_row *)left)->phase - (int)((const slurm_row *)right)->phase;
}

fembem_status listing_read(slurm_listing *listing, const char *identity, const char *text, fembem_error *err) {
  arena_free(&listing->memory);
  listing->count = 0;
  size_t lines = 1;
  for (const char *at = text; (at = strchr(at, '\n')); at++) lines++;
  char *rest = ARRAY(&listing->memory, char, strlen(text) + 1);
  listing->rows = ARRAY(&listing->memory, slurm_row, lines);
  if (listing->memory.failed) return fail_no_memory(err);
  memcpy(rest, text, strlen(text) + 1);
  while (rest) listing->count += read_row(strsep(&rest, "\n"), identity, &listing->rows[listing->count]);
  qsort(listing->rows, listing->count, sizeof *listing->rows, by_task_and_phase);
  return FEMBEM_OK;
}

const slurm_row *listing_find(const slurm_listing *listing, const job_id *job, int index) {
  if (listing->count == 0) return NULL;
  const slurm_row key = {.job = *job, .index = index};
  const slurm_row *row = bsearch(&key, listing->rows, listing->count, sizeof key, by_task);
  while (row && row > listing->rows && by_task(row - 1, &key) == 0) row--;
  return row;
}
