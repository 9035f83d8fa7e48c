/* A sweep as a table: a row for each point, and a column for each scalar that any point has. */
#pragma once

#include "api/base/sink.h"
#include "api/job/job.h"

typedef struct {
  const char *name, *unit;
  double *values; /* one for each point; NaN where it has none */
} sweep_column;

typedef struct {
  arena memory;
  const job_study *study;
  int column_count, failed_count;
  sweep_column *columns;
  const char **errors; /* for each point: why it failed, or NULL */
} sweep_table;

/* A lack of memory shows in table->memory.failed. */
void sweep_table_start(sweep_table *table, const job_study *study);
void sweep_table_free(sweep_table *table);
/* Takes the text of a point's scalars.json. False if that is broken. */
bool sweep_table_add(sweep_table *table, int point, const char *scalars);

void sweep_table_write_csv(const sweep_table *table, sink *out);
/* The parameters, beside the few results that a reader most likely wants. */
void sweep_table_write_summary(const sweep_table *table, sink *out);
