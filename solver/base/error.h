/* Errors as values: a status, and a message in the caller's storage. */
#pragma once

#include "solver/fembem.h"

/* Writes place and message into err, which may be NULL. So may place. */
void error_write(fembem_error *err, const char *place, const char *format, ...) __attribute__((format(printf, 3, 4)));

/* Each writes the message and has the status as its value: `return fail(err, FEMBEM_INVALID, "…")`. */
#define fail_at(err, status, place, ...) (error_write(err, place, __VA_ARGS__), (status))
#define fail(err, status, ...) fail_at(err, status, "", __VA_ARGS__)
#define fail_no_memory(err) fail(err, FEMBEM_NO_MEMORY, "there is not enough memory")

/* Passes a failure up. What the function holds must be SCOPED, or owned by its caller. */
#define TRY(call)                                                                                                      \
  do {                                                                                                                 \
    const fembem_status tried = (call);                                                                                \
    if (tried != FEMBEM_OK) return tried;                                                                              \
  } while (0)
