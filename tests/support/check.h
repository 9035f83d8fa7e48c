/* cmocka, with what it needs included first, and assertions on doubles and statuses. */
#pragma once

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include "solver/base/error.h"

/* Both the solver and cmocka have a macro `fail`. In a test it is cmocka's. */
#undef fail
#include <cmocka.h>

static inline void check_near(double value, double expected, double tolerance, const char *file, int line) {
  if (fabs(value - expected) <= tolerance) return;
  print_error("%.17g is %.3g from %.17g, more than %.3g\n", value, value - expected, expected, tolerance);
  _fail(file, line);
}

#define assert_near(value, expected, tolerance) check_near(value, expected, tolerance, __FILE__, __LINE__)
#define assert_ok(status) assert_int_equal(status, FEMBEM_OK)
