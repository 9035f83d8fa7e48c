#include "api/json/writer.h"

#include "api/base/decimal.h"
#include "api/base/text.h"

static void write_string(sink *out, const char *text) {
  sink_text(out, "\"");
  const char *end = text + strlen(text), *unwritten = text;
  while (text < end) {
    const unsigned char c = (unsigned char)*text;
    const int length = utf8_length(text, (size_t)(end - text));
    if (length && c >= 0x20 && c != 0x7F && c != '"' && c != '\\') {
      text += length;
      continue;
    }
    sink_write(out, unwritten, (size_t)(text - unwritten));
    if (c == '"' || c == '\\' || c == '\n')
      sink_printf(out, "\\%c", c == '\n' ? 'n' : c);
    else
      sink_printf(out, "\\u%04x", length ? c : 0xFFFDU);
    unwritten = ++text;
  }
  sink_write(out, unwritten, (size_t)(end - unwritten));
  sink_text(out, "\"");
}

static bool indented(const json_writer *json) { return json->depth > 0 && json->depth <= json->indented_levels; }

static void new_line(json_writer *json, int depth) {
  sink_text(json->out, "\n");
  for (int i = 0; i < depth; i++) sink_text(json->out, "  ");
}

static void begin_item(json_writer *json, const char *key) {
  const bool spaced = json->indented_levels > 0;
  if (json->after_item && json->depth > 0) sink_text(json->out, spaced && !indented(json) ? ", " : ",");
  if (indented(json)) new_line(json, json->depth);
  if (key) {
    write_string(json->out, key);
    sink_text(json->out, spaced ? ": " : ":");
  }
  json->after_item = true;
}

static void begin_level(json_writer *json, const char *key, const char *bracket) {
  begin_item(json, key);
  sink_text(json->out, bracket);
  json->depth++;
  json->after_item = false;
}

static void end_level(json_writer *json, const char *bracket) {
  if (json->after_item && indented(json)) new_line(json, json->depth - 1);
  sink_text(json->out, bracket);
  json->depth--;
  json->after_item = true;
}

void json_begin_object(json_writer *json, const char *key) { begin_level(json, key, "{"); }
void json_end_object(json_writer *json) { end_level(json, "}"); }
void json_begin_array(json_writer *json, const char *key) { begin_level(json, key, "["); }
void json_end_array(json_writer *json) { end_level(json, "]"); }

void json_raw(json_writer *json, const char *key, const char *text, size_t size) {
  while (size && text[size - 1] == '\n') size--;
  begin_item(json, key);
  sink_write(json->out, text, size);
}

void json_null(json_writer *json, const char *key) { json_raw(json, key, "null", 4); }

void json_bool(json_writer *json, const char *key, bool value) {
  begin_item(json, key);
  sink_text(json->out, value ? "true" : "false");
}

void json_string(json_writer *json, const char *key, const char *text) {
  begin_item(json, key);
  if (text)
    write_string(json->out, text);
  else
    sink_text(json->out, "null");
}

static char *put_number(char *at, double value) {
  return isfinite(value) ? decimal_double(at, value) : stpcpy(at, "null");
}

void json_number(json_writer *json, const char *key, double value) {
  char text[DECIMAL_ROOM];
  json_raw(json, key, text, (size_t)(put_number(text, value) - text));
}

/* Items first … first + count − 1 of the doubles, or else of the integers. */
static void write_row(sink *out, const double *doubles, const int *integers, size_t first, size_t count) {
  if (count == 0) sink_text(out, "[]");
  for (size_t i = 0; i < count; i++) {
    char *at = sink_room(out, DECIMAL_ROOM + 2);
    if (!at) return;
    *at++ = i ? ',' : '[';
    at = doubles ? put_number(at, doubles[first + i]) : decimal_integer(at, integers[first + i]);
    if (i + 1 == count) *at++ = ']';
    out->size = (size_t)(at - out->bytes);
  }
}

static void write_rows(sink *out, const double *doubles, const int *integers, size_t rows, size_t columns) {
  sink_text(out, "[");
  for (size_t row = 0; row < rows; row++) {
    if (row) sink_text(out, ",");
    write_row(out, doubles, integers, row * columns, columns);
  }
  sink_text(out, "]");
}

void json_numbers(json_writer *json, const char *key, size_t count, const double *values) {
  begin_item(json, key);
  write_row(json->out, values, NULL, 0, count);
}

void json_integers(json_writer *json, const char *key, size_t count, const int *values) {
  begin_item(json, key);
  write_row(json->out, NULL, values, 0, count);
}

void json_point(json_writer *json, const char *key, vec2 point) {
  json_numbers(json, key, 2, (const double[]){point.x, point.y});
}

void json_number_rows(json_writer *json, const char *key, size_t rows, size_t columns, const double *values) {
  begin_item(json, key);
  write_rows(json->out, values, NULL, rows, columns);
}

void json_integer_rows(json_writer *json, const char *key, size_t rows, size_t columns, const int *values) {
  begin_item(json, key);
  write_rows(json->out, NULL, values, rows, columns);
}
