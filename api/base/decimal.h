/* Numbers as text, many times faster than printf. */
#pragma once

#include <stdint.h>

enum { DECIMAL_ROOM = 48 };

/* Each needs DECIMAL_ROOM bytes at `at`, writes no NUL, and returns the end of what it wrote. */
char *decimal_integer(char *at, int64_t value);
/* The shortest digits that read back as the same finite value, in JSON's syntax. */
char *decimal_double(char *at, double value);
