/* Texts that nobody can guess. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* Writes so many random hexadecimal digits, at most 256, and a NUL. */
bool secret_create(char *text, size_t digits);

/* Whether `given` is one of the words in `known`, in a time that does not depend on how much of it is right. */
bool secret_is_among(const char *given, const char *known);
