/* Bytes on their way into memory or a file. A failure is remembered, so a run of writes needs one check. */
#pragma once

#include <string.h>

#include "solver/base/arena.h"

/* {0} collects in memory: `SCOPED(sink_free) sink text = {0}`. folder_open gives one that drains into a file. */
typedef struct sink {
  char *bytes;
  size_t size, capacity;
  bool failed;
  bool (*drain)(void *context, const char *bytes, size_t size);
  void *context;
} sink;

void sink_free(sink *out);
bool sink_flush(sink *out); /* false after any failure */
/* All that a sink in memory holds, with a NUL after it; "" after a failure. */
const char *sink_string(sink *out);

/* Room for `size` bytes at bytes + size, or NULL. The caller adds what it has used to out->size. */
char *sink_grow(sink *out, size_t size);
static inline char *sink_room(sink *out, size_t size) {
  return out->capacity - out->size > size ? out->bytes + out->size : sink_grow(out, size);
}

void sink_write(sink *out, const void *bytes, size_t size);
static inline void sink_text(sink *out, const char *text) { sink_write(out, text, strlen(text)); }
void sink_printf(sink *out, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* The shortest digits that read back as the same double; nothing for NaN and infinity. */
void sink_number(sink *out, double value);

/* A user's text, so that it stays text: for a terminal, without control characters; in XML or SVG; and as a cell of a
 * CSV file that no spreadsheet takes for a formula. */
void sink_plain(sink *out, const char *text);
void sink_xml(sink *out, const char *text);
void sink_csv(sink *out, const char *text);
