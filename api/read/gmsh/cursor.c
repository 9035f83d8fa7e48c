#include "api/read/gmsh/cursor.h"

#include <limits.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_NUMBER = 63, LONGEST_LINE = 1 << 16 };

void cursor_fail(cursor *c, const char *format, ...) {
  if (c->status != FEMBEM_OK) return;
  char cause[300];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(cause, sizeof cause, format, arguments);
  va_end(arguments);
  long line = 1;
  for (const char *p = c->start; p < c->at; p++) line += *p == '\n';
  c->status = fail(c->err, FEMBEM_INVALID, "%s (%s %ld%s%s)", cause, c->binary ? "byte" : "line",
                   c->binary ? c->at - c->start : line, c->section[0] ? ", in " : "", c->section);
}

static void cut_off(cursor *c) { cursor_fail(c, "the file is cut off"); }

static bool is_space(char letter) { return letter == ' ' || (letter >= '\t' && letter <= '\r'); }

bool cursor_is_done(cursor *c) {
  while (c->at < c->end && is_space(*c->at)) c->at++;
  return c->at == c->end;
}

static void read_bytes(cursor *c, void *value, int count) {
  if (c->end - c->at < count) cut_off(c);
  if (c->status != FEMBEM_OK) return;
  for (int i = 0; i < count; i++) ((char *)value)[i] = c->at[c->swapped ? count - 1 - i : i];
  c->at += count;
}

/* The next word; a file that ends in it is cut off. Letters that could not be shown become question marks. */
static bool read_word(cursor *c, char word[LONGEST_NUMBER + 1]) {
  if (c->status != FEMBEM_OK) return false;
  cursor_is_done(c);
  int length = 0;
  for (; c->at < c->end && !is_space(*c->at) && length < LONGEST_NUMBER; c->at++)
    word[length++] = *c->at > ' ' && *c->at <= '~' ? *c->at : '?';
  word[length] = '\0';
  if (c->at == c->end)
    cut_off(c);
  else if (word[0] == '$')
    cursor_fail(c, "the section has fewer entries than it announces");
  else if (!is_space(*c->at))
    cursor_fail(c, "\"%.20s…\" is too long for a number", word);
  return c->status == FEMBEM_OK;
}

static long read_whole_text(cursor *c, long least, long most) {
  char word[LONGEST_NUMBER + 1], *end;
  if (!read_word(c, word)) return 0;
  const long value = strtol(word, &end, 10);
  if (*end == '\0' && value >= least && value <= most) return value;
  cursor_fail(c, *end ? "\"%s\" stands where a whole number should" : "the number %s is out of range", word);
  return 0;
}

int cursor_int(cursor *c) {
  if (!c->binary) return (int)read_whole_text(c, -INT_MAX, INT_MAX);
  int32_t value = 0;
  read_bytes(c, &value, sizeof value);
  if (value != INT32_MIN) return value;
  cursor_fail(c, "a number is out of range");
  return 0;
}

long cursor_size(cursor *c) {
  if (!c->binary) return read_whole_text(c, 0, LONG_MAX - 1);
  int64_t value = 0;
  if (c->size_bytes == sizeof value)
    read_bytes(c, &value, sizeof value);
  else
    value = cursor_int(c);
  if (value >= 0) return value;
  cursor_fail(c, "a number is out of range");
  return 0;
}

double cursor_double(cursor *c) {
  double value = 0;
  char word[LONGEST_NUMBER + 1], *end;
  if (c->binary) {
    read_bytes(c, &value, sizeof value);
  } else if (read_word(c, word)) {
    value = strtod(word, &end);
    if (*end) cursor_fail(c, "\"%s\" stands where a number should", word);
  }
  return c->status == FEMBEM_OK ? value : 0;
}

long cursor_count(cursor *c, long count) {
  if (count < 0) cursor_fail(c, "a count is negative");
  if (count > c->end - c->at)
    cursor_fail(c, "the file is cut off: it is too short for the %ld entries announced", count);
  return c->status == FEMBEM_OK ? count : 0;
}

cursor_line cursor_read_line(cursor *c) {
  const char *first = c->at, *last = first;
  while (last < c->end && *last != '\n' && *last != '\r') last++;
  c->at = last + (last < c->end);
  if (c->at < c->end && *last == '\r' && *c->at == '\n') c->at++;
  while (first < last && is_space(*first)) first++;
  while (last > first && is_space(last[-1])) last--;
  return (cursor_line){first, last - first < LONGEST_LINE ? (int)(last - first) : LONGEST_LINE};
}

void cursor_open_section(cursor *c) {
  c->binary = false;
  c->section[0] = '\0';
  if (*c->at != '$') cursor_fail(c, "a section, such as $Nodes, should begin here");
  const cursor_line line = cursor_read_line(c);
  snprintf(c->section, sizeof c->section, "%.*s", line.length, line.text);
  for (char *letter = c->section; *letter; letter++)
    if (*letter < ' ' || *letter > '~') *letter = '?';
}

/* Where the closing line's text is next found, or NULL. */
static const char *find_closing(const cursor *c) {
  char closing[sizeof c->section + 4];
  const int length = snprintf(closing, sizeof closing, "$End%s", c->section + 1);
  return memmem(c->at, c->end - c->at, closing, length);
}

void cursor_skip_section(cursor *c) {
  if (c->status != FEMBEM_OK) return;
  const char *closing = find_closing(c);
  c->at = closing ? closing : c->end;
}

void cursor_close_section(cursor *c) {
  if (c->status != FEMBEM_OK) return;
  cursor_is_done(c);
  const char *closing = find_closing(c);
  if (!closing) cut_off(c);
  if (closing != c->at) cursor_fail(c, "the section has more entries than it announces");
  cursor_read_line(c);
}
