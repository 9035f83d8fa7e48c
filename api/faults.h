/* All that is wrong with a job, each fault at its JSON pointer, and the RFC 9457 document that says so. */
#pragma once

#include "api/base/sink.h"
#include "solver/base/error.h"

typedef enum {
  FAULT_NONE,
  FAULT_USAGE,
  FAULT_INVALID_JSON,
  FAULT_INVALID_JOB,
  FAULT_BODY_TOO_LARGE,
  FAULT_LIMIT,
  FAULT_NOT_UNIQUE,
  FAULT_NOT_FINITE,
  FAULT_NO_MEMORY,
  FAULT_TIME_LIMIT,
  FAULT_STORAGE,
  FAULT_CANCELLED,
  FAULT_FAILED
} fault_kind;

typedef struct {
  const char *code, *title; /* the code is stable: "invalid-job" */
  int http_status, exit_status;
  fembem_status status;
} fault_class;

typedef struct {
  const char *pointer, *detail;
} fault;

/* {0} is an empty list, and `SCOPED(faults_free) fault_list faults = {0}` frees it. The first fault decides the kind.
 */
typedef struct {
  arena memory;
  fault_kind kind;
  int count, omitted; /* only the first hundred are kept */
  fault *items;
  int line, column; /* of a fault in the text, from 1; else 0 */
} fault_list;

void faults_free(fault_list *faults);
const fault_class *faults_class(const fault_list *faults);
static inline fembem_status faults_status(const fault_list *faults) { return faults_class(faults)->status; }

/* Copies its texts, and returns the list's status. */
fembem_status faults_add(fault_list *faults, fault_kind kind, const char *pointer, const char *format, ...)
    __attribute__((format(printf, 4, 5)));
static inline fembem_status faults_no_memory(fault_list *faults) {
  faults_add(faults, FAULT_NO_MEMORY, "", "there is not enough memory");
  return FEMBEM_NO_MEMORY;
}
/* Adds err, whose place is a pointer, unless status is FEMBEM_OK. Returns status:
 * `TRY(faults_take(faults, model_create(…, &err), &err))`. */
fembem_status faults_take(fault_list *faults, fembem_status status, const fembem_error *err);

/* Adds the faults of a problem document that faults_write_json wrote. */
fembem_status faults_read_json(fault_list *faults, const char *text, size_t size);

/* The first fault, and how many follow. */
const char *faults_overview(const fault_list *faults, arena *pool);
/* The problem document; and lines for a terminal. */
void faults_write_json(const fault_list *faults, sink *out);
void faults_write_text(const fault_list *faults, sink *out);
