/* Any bytes as a waveform file. What is read must be finite, and its times must not fall. */
#include <math.h>
#include <stdint.h>
#include <stdlib.h>

#include "api/read/waveform.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
  SCRATCH(pool);
  fembem_error err;
  waveform wave;
  if (waveform_read((const char *)bytes, size, &pool, &wave, &err) != FEMBEM_OK) return 0;
  if (wave.count < 1) abort();
  for (int i = 0; i < wave.count; i++)
    if (!isfinite(wave.times[i]) || !isfinite(wave.values[i]) || (i > 0 && wave.times[i] < wave.times[i - 1])) abort();
  return 0;
}
