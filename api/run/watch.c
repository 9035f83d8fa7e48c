#include "api/run/watch.h"

#include "api/base/clock.h"
#include "api/base/text.h"

static bool report(void *context, run_phase phase, double fraction) {
  (void)phase;
  run_watch *watch = context;
  const double most = watch->limits->most[LIMIT_TIME];
  if (most > 0 && clock_seconds() - watch->started > most) watch->out_of_time = true;
  watch->fraction = fmin(1, fmax(watch->fraction, fraction));
  const run_options *options = watch->options;
  return !watch->out_of_time && (!options->progress || options->progress(options->context, watch->fraction));
}

/* Time spent waiting for memory is not the job's. */
static fembem_status reserve(void *context, double bytes, fembem_error *err) {
  run_watch *watch = context;
  const double most = watch->limits->most[LIMIT_MEMORY];
  if (most > 0 && bytes > most)
    return fail_at(err, FEMBEM_LIMIT, "/mesh", "the job needs about %s of memory, more than the limit of %s; %s",
                   bytes_text(bytes).text, bytes_text(most).text, limit_table[LIMIT_MEMORY].advice);
  if (!watch->options->reserve) return FEMBEM_OK;
  const double before = clock_seconds();
  const fembem_status status = watch->options->reserve(watch->options->context, bytes, err);
  watch->started += clock_seconds() - before;
  return status;
}

void watch_start(run_watch *watch, const run_options *options, const job_limits *limits) {
  *watch = (run_watch){.control = {.threads = options->threads,
                                   .share = options->share,
                                   .nodes = limits_get(limits, LIMIT_NODES),
                                   .interface_elements = limits_get(limits, LIMIT_INTERFACE_ELEMENTS),
                                   .report = report,
                                   .reserve = reserve,
                                   .context = watch},
                       .options = options,
                       .limits = limits,
                       .started = clock_seconds()};
}

fembem_status watch_verdict(const run_watch *watch, fembem_status status, fault_list *faults) {
  if (status != FEMBEM_CANCELLED || !watch->out_of_time) return status;
  faults_free(faults);
  return faults_add(faults, FAULT_TIME_LIMIT, "", "the run took longer than the limit of %g seconds; %s",
                    watch->limits->most[LIMIT_TIME], limit_table[LIMIT_TIME].advice);
}
