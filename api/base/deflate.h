/* zlib streams by libdeflate, which makes them several times faster than zlib does. */
#pragma once

#include "api/base/sink.h"

typedef struct {
  struct libdeflate_compressor *compressor; /* NULL if there was no memory, which fails the sink */
} deflater;

/* Unless it is to shrink them, it stores the bytes as they are. */
deflater deflater_create(bool shrink);
void deflater_free(deflater *packer);

/* Appends one whole stream, and returns its size. */
size_t deflater_write(deflater *packer, const void *bytes, size_t size, sink *out);
