/* What is taken from each snapshot: its files, the samples along lines, and the peak fields. */
#pragma once

#include "api/pipeline/solve.h"
#include "api/write/fields.h"

typedef struct {
  job_solve *solve;
  field_files *files;
  /* The job's snapshots, and after them times at which iron is only watched for saturation. */
  int count;
  double *times;
  struct line_samples *lines;
  struct peak_record *regions, *electrodes;
} snapshot_plan;

/* The numbers that the lines hold for one snapshot. */
double snapshots_width(const job_solve *solve);

/* Adds `snapshots`, `lines` and the regions' peaks, and writes the mesh if there is a folder. */
fembem_status snapshots_prepare(job_solve *solve, output_folder *folder, snapshot_plan *out, fembem_error *err);
fembem_status snapshots_take(snapshot_plan *plan, const snapshot *shot, fembem_error *err);
/* After the solve: the last files, and the warnings about peaks. */
fembem_status snapshots_finish(snapshot_plan *plan, fembem_error *err);
void snapshots_free(snapshot_plan *plan);
