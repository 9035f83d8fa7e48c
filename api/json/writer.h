/* Streams JSON into a sink: `json_writer json = {.out = out}`. Each call takes the member's key, which is NULL in an
 * array and at the top. Doubles read back exactly; NaN and infinity become null. */
#pragma once

#include "api/base/sink.h"
#include "solver/base/vec2.h"

typedef struct {
  sink *out;
  int indented_levels; /* the items of so many outer levels get a line each */
  int depth;
  bool after_item;
} json_writer;

void json_begin_object(json_writer *json, const char *key);
void json_end_object(json_writer *json);
void json_begin_array(json_writer *json, const char *key);
void json_end_array(json_writer *json);

void json_number(json_writer *json, const char *key, double value);
void json_string(json_writer *json, const char *key, const char *text); /* NULL is null; broken UTF-8 is replaced */
void json_bool(json_writer *json, const char *key, bool value);
void json_null(json_writer *json, const char *key);
void json_raw(json_writer *json, const char *key, const char *text, size_t size); /* text that is JSON already */

/* Arrays, each on one line. */
void json_point(json_writer *json, const char *key, vec2 point);
void json_numbers(json_writer *json, const char *key, size_t count, const double *values);
void json_integers(json_writer *json, const char *key, size_t count, const int *values);
/* [[…], […], …] from rows × columns values, row by row. */
void json_number_rows(json_writer *json, const char *key, size_t rows, size_t columns, const double *values);
void json_integer_rows(json_writer *json, const char *key, size_t rows, size_t columns, const int *values);
