/* Names and messages. */
#pragma once

#include <stdarg.h>

#include "solver/base/arena.h"

/* These never return NULL: without memory they give "" and mark the pool as failed. */
const char *text_format(arena *pool, const char *format, ...) __attribute__((format(printf, 2, 3)));
const char *text_vformat(arena *pool, const char *format, va_list arguments) __attribute__((format(printf, 2, 0)));
/* The JSON pointer of a member, with ~ and / escaped. */
const char *pointer_to(arena *pool, const char *parent, const char *key);

/* Compares two `const char *`, for qsort and bsearch. */
int text_order(const void *a, const void *b);

/* What to say after "there is no such name":
 *
 *     name_hint hint = {.typed = name};
 *     for (…) name_hint_offer(&hint, known[i]);
 *     name_hint_text(&hint)    →    `; did you mean "right"?`, `; there are "a", "b"` or ``
 */
typedef struct {
  const char *typed, *nearest;
  int distance, count;
  char list[240], text[320];
} name_hint;

void name_hint_offer(name_hint *hint, const char *known);
const char *name_hint_text(name_hint *hint);

/* The length of the UTF-8 character that starts at text, or 0 if the bytes are none. */
int utf8_length(const char *text, size_t available);
/* The number of characters in so many bytes of UTF-8. */
int utf8_width(const char *text, size_t bytes);

/* What follows the last slash, of either kind. */
const char *path_last_part(const char *path);

/* "1.5 GB". */
typedef struct {
  char text[32];
} short_text;
short_text bytes_text(double bytes);
