/* Reads the numbers of an MSH file, as text or binary. The first failure is kept, and all reads after it give 0. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "solver/base/error.h"

typedef struct {
  const char *start, *at, *end;
  bool binary;      /* the current section is */
  bool swapped;     /* the bytes of its numbers are in the other order */
  int size_bytes;   /* of a binary size */
  char section[40]; /* for messages: "$Nodes" */
  fembem_status status;
  fembem_error *err;
} cursor;

/* Says where in the file it is. */
void cursor_fail(cursor *c, const char *format, ...) __attribute__((format(printf, 2, 3)));

int cursor_int(cursor *c);
long cursor_size(cursor *c); /* a size_t of format 4.1 */
double cursor_double(cursor *c);
/* Checks a count of things that are still to come against the bytes that are left. */
long cursor_count(cursor *c, long count);

/* Passes white space, and says whether the file ends there. */
bool cursor_is_done(cursor *c);
/* The rest of the line without the white space around it; the cursor goes to the start of the next. */
typedef struct {
  const char *text;
  int length;
} cursor_line;
cursor_line cursor_read_line(cursor *c);

/* Reads the line that opens a section, and keeps its name. */
void cursor_open_section(cursor *c);
/* Reads the line that must close it now. */
void cursor_close_section(cursor *c);
/* Goes on to just before that line. */
void cursor_skip_section(cursor *c);
