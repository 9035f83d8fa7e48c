/* A measured waveform from a CSV file, as spreadsheets and oscilloscopes save them. */
#pragma once

#include "solver/base/arena.h"
#include "solver/base/error.h"

typedef struct {
  int count;              /* at least 1 */
  double *times, *values; /* finite; the times never fall, and one that is repeated is a jump */
  const char *warning;    /* a sentence about what was skipped or assumed, or NULL */
} waveform;

/* The arrays belong to pool. A message names the line, but not the file. */
fembem_status waveform_read(const char *bytes, size_t size, arena *pool, waveform *out, fembem_error *err);
