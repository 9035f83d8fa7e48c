/* An expression compiled for arrays of points. Running one takes no memory but its stack, and changes nothing. */
#pragma once

#include "api/expr/expr.h"

typedef struct expr_program expr_program;

/* The program belongs to the scope; a second call for the same expression finds it again. */
fembem_status program_compile(expr_scope *scope, const expr *e, const expr_program **out, fembem_error *err);
int program_length(const expr_program *program);

/* As the `at` of a space_function and of a time_function, with the program as the context. */
void program_at_points(const void *program, const point_batch *points, double t, double *values);
void program_at_times(const void *program, int count, const double *t, double *values);
/* As their `bounds`. */
interval program_bounds_in_space(const void *program, interval x, interval y, double t);
interval program_bounds_in_time(const void *program, interval t);

static inline double program_at_time(const expr_program *program, double t) {
  double value;
  program_at_times(program, 1, &t, &value);
  return value;
}
