#include "api/base/sink.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "api/base/decimal.h"
#include "api/base/text.h"

enum { FIRST_CAPACITY = 1 << 12, DRAIN_AT = 1 << 16 };

void sink_free(sink *out) {
  free(out->bytes);
  *out = (sink){0};
}

static void drain(sink *out, const char *bytes, size_t size) {
  if (!out->failed && size && !out->drain(out->context, bytes, size)) out->failed = true;
}

bool sink_flush(sink *out) {
  if (out->drain) {
    drain(out, out->bytes, out->size);
    out->size = 0;
  }
  return !out->failed;
}

char *sink_grow(sink *out, size_t size) {
  if (out->capacity >= DRAIN_AT) sink_flush(out);
  if (out->failed) return NULL;
  size_t capacity = out->capacity ? out->capacity : FIRST_CAPACITY;
  while (capacity - out->size <= size) capacity *= 2;
  char *bytes = capacity == out->capacity ? out->bytes : realloc(out->bytes, capacity);
  if (!bytes) {
    out->failed = true;
    return NULL;
  }
  out->bytes = bytes;
  out->capacity = capacity;
  return bytes + out->size;
}

const char *sink_string(sink *out) {
  if (out->failed || !out->bytes) return "";
  out->bytes[out->size] = '\0';
  return out->bytes;
}

void sink_write(sink *out, const void *bytes, size_t size) {
  if (out->drain && size >= DRAIN_AT) {
    sink_flush(out);
    drain(out, bytes, size);
    return;
  }
  char *at = size ? sink_room(out, size) : NULL;
  if (!at) return;
  memcpy(at, bytes, size);
  out->size += size;
}

void sink_printf(sink *out, const char *format, ...) {
  for (size_t room = 256;;) {
    char *at = sink_room(out, room);
    if (!at) return;
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(at, room + 1, format, arguments);
    va_end(arguments);
    if (length < 0) return;
    if ((size_t)length <= room) {
      out->size += (size_t)length;
      return;
    }
    room = (size_t)length;
  }
}

void sink_number(sink *out, double value) {
  char *at = isfinite(value) ? sink_room(out, DECIMAL_ROOM) : NULL;
  if (at) out->size += (size_t)(decimal_double(at, value) - at);
}

/* The controls of ASCII and Latin-1, and U+FFFE and U+FFFF, which XML forbids. */
static bool is_control(const unsigned char *c) {
  return c[0] < 0x20 || c[0] == 0x7F || (c[0] == 0xC2 && c[1] < 0xA0) || (c[0] == 0xEF && c[1] == 0xBF && c[2] >= 0xBE);
}

/* Writes replacements[i] for special[i], and ? for what is no printable character. */
static void write_escaped(sink *out, const char *text, const char *special, const char *const *replacements) {
  for (const char *end = text + strlen(text); text < end;) {
    const int length = utf8_length(text, (size_t)(end - text));
    const char *found = strchr(special, *text);
    if (found)
      sink_text(out, replacements[found - special]);
    else if (length == 0 || is_control((const unsigned char *)text))
      sink_text(out, "?");
    else
      sink_write(out, text, (size_t)length);
    text += length ? length : 1;
  }
}

void sink_plain(sink *out, const char *text) { write_escaped(out, text, "\t\n", (const char *[]){" ", " "}); }

void sink_xml(sink *out, const char *text) {
  write_escaped(out, text, "&<>\"'", (const char *[]){"&amp;", "&lt;", "&gt;", "&quot;", "&apos;"});
}

void sink_csv(sink *out, const char *text) {
  const char first = text[strspn(text, " \t\r\n")];
  const bool formula = first && strchr("=+-@", first), quoted = formula || strpbrk(text, ",;\"");
  if (quoted) sink_text(out, formula ? "\"'" : "\"");
  write_escaped(out, text, "\"\t\r\n", (const char *[]){"\"\"", " ", " ", " "});
  if (quoted) sink_text(out, "\"");
}
