/* Media types, by a file's ending. */
#pragma once

#include <stdbool.h>

typedef struct {
  const char *ending, *type;
  bool compressible;
} media;

const media *media_of(const char *name);
