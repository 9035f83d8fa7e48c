/* What the caller allows a computation, and how it hears of progress and cancels. */
#pragma once

#include <stdbool.h>

#include "solver/base/error.h"

typedef enum { PHASE_MESH, PHASE_ASSEMBLE, PHASE_BOUNDARY, PHASE_FACTORISE, PHASE_STEP, PHASE_OUTPUT } run_phase;
enum { PHASE_COUNT = PHASE_OUTPUT + 1 };

/* About how much of a whole solve is done at this fraction of a phase. Meshing comes before, and output between. */
static inline double solve_fraction(run_phase phase, double fraction) {
  static const double begin[PHASE_COUNT] = {
      [PHASE_BOUNDARY] = 0.05, [PHASE_FACTORISE] = 0.15, [PHASE_STEP] = 0.3, [PHASE_OUTPUT] = 1};
  return phase == PHASE_OUTPUT ? 0 : begin[phase] + fraction * (begin[phase + 1] - begin[phase]);
}

/* A bound on a count; 0 is no bound. The message for an excess ends with advice, if there is any. */
typedef struct {
  double most;
  const char *advice;
} run_limit;

/* {0} means one thread, no limits and no reports. */
typedef struct {
  int threads;              /* an upper bound */
  const _Atomic int *share; /* if set, how many of them may work just now; it may change during the run */
  run_limit nodes, interface_elements;
  /* Called often, on the calling thread alone, with the fraction of the phase that is done. False cancels. */
  bool (*report)(void *context, run_phase phase, double fraction);
  /* Called before memory of the size of a factorisation is taken, with the bytes that the run will then hold.
   * It may wait for them, or refuse. */
  fembem_status (*reserve)(void *context, double bytes, fembem_error *err);
  void *context;
} run_control;

static inline fembem_status control_poll(const run_control *control, run_phase phase, double fraction,
                                         fembem_error *err) {
  if (!control->report || control->report(control->context, phase, fraction)) return FEMBEM_OK;
  return fail(err, FEMBEM_CANCELLED, "the run was cancelled");
}

/* Refuses a count of `what` ("nodes") above the limit. */
static inline fembem_status limit_check(run_limit limit, double count, const char *what, fembem_error *err) {
  if (limit.most <= 0 || count <= limit.most) return FEMBEM_OK;
  return fail(err, FEMBEM_LIMIT, "%.15g %s are more than the limit of %.15g%s%s", count, what, limit.most,
              limit.advice ? "; " : "", limit.advice ? limit.advice : "");
}
