/* Files that are built into the program, by mk/embed.mk. */
#pragma once

#include "solver/base/arena.h"

typedef struct {
  const char *name;  /* "coax.json" */
  const char *bytes; /* a NUL follows them */
  size_t size;
} embedded_file;

/* Sorted by name, and ended by a NULL name. */
extern const embedded_file embedded_examples[], embedded_schemas[];

/* By its name, with or without ".json"; or NULL. */
const embedded_file *embedded_find(const embedded_file *files, const char *name);

/* Its name without ".json", and its description or "". */
const char *example_name(const embedded_file *example, arena *pool);
const char *example_description(const embedded_file *example, arena *pool);
