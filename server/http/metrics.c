/* Prometheus' text format. */
#include "server/http/metrics.h"

#include <math.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#include "server/http/routes/routes.h"

static const double duration_bounds[DURATION_BUCKETS] = {0.001, 0.005, 0.02, 0.1, 0.5, 2, 10, INFINITY};

void metrics_count_request(request_metrics *metrics, const request *call, double seconds) {
  if (call->status == 0 || call->status >= STATUS_CODES) return;
  metrics->by_status[call->status]++;
  if (call->wait_until > 0) return;
  for (int i = 0; i < DURATION_BUCKETS; i++) metrics->by_duration[i] += seconds <= duration_bounds[i];
  metrics->seconds += seconds;
}

static void describe(sink *out, const char *name, const char *type, const char *help) {
  sink_printf(out, "# HELP %s %s\n# TYPE %s %s\n", name, help, name, type);
}

static void write_one(sink *out, const char *name, const char *type, const char *help, double value) {
  describe(out, name, type, help);
  sink_printf(out, "%s %.15g\n", name, value);
}

static void write_by_status(sink *out, const char *name, const char *type, const char *help, const int64_t *counts,
                            job_status first) {
  describe(out, name, type, help);
  for (int status = first; status < JOB_STATUS_COUNT; status++)
    sink_printf(out, "%s{status=\"%s\"} %lld\n", name, job_status_names[status], (long long)counts[status]);
}

static void write_requests(sink *out, const request_metrics *metrics) {
  const char *name = "fembem_http_requests_total";
  describe(out, name, "counter", "Requests answered, by status code.");
  for (int code = 0; code < STATUS_CODES; code++)
    if (metrics->by_status[code])
      sink_printf(out, "%s{code=\"%d\"} %.0f\n", name, code, (double)metrics->by_status[code]);

  name = "fembem_http_request_duration_seconds";
  describe(out, name, "histogram", "Time taken by requests that did not ask to wait.");
  for (int i = 0; i < DURATION_BUCKETS - 1; i++)
    sink_printf(out, "%s_bucket{le=\"%g\"} %.0f\n", name, duration_bounds[i], (double)metrics->by_duration[i]);
  const double all = (double)metrics->by_duration[DURATION_BUCKETS - 1];
  sink_printf(out, "%s_bucket{le=\"+Inf\"} %.0f\n%s_sum %.6f\n%s_count %.0f\n", name, all, name, metrics->seconds, name,
              all);
}

static double resident_bytes(void) {
  SCOPED(sink_free) sink text = {0};
  disk_read("/proc/self/statm", 0, &text);
  const char *second = strchr(sink_string(&text), ' ');
  return second ? strtod(second, NULL) * (double)sysconf(_SC_PAGESIZE) : NAN;
}

void send_metrics(request *call) {
  http_server *server = call->server;
  queue_figures jobs;
  fembem_error err;
  if (reject_failure(call, queue_measure(server->jobs, &jobs, &err), &err)) return;

  SCOPED(sink_free) sink out = {0};
  describe(&out, "fembem_build_info", "gauge", "The version of the daemon.");
  sink_text(&out, "fembem_build_info{version=\"" FEMBEM_VERSION "\"} 1\n");
  write_by_status(&out, "fembem_jobs", "gauge", "Jobs in the store.", jobs.stored, JOB_QUEUED);
  write_by_status(&out, "fembem_jobs_ended_total", "counter", "Jobs that have ended.", jobs.ended, JOB_SUCCEEDED);
  write_one(&out, "fembem_tasks", "gauge", "Jobs and sweep points on the workers or in Slurm.", jobs.tasks);
  write_one(&out, "fembem_workers", "gauge", "Worker threads.", server->config->workers);
  write_one(&out, "fembem_reserved_memory_bytes", "gauge", "Memory granted to the tasks that run.",
            machine_reserved_bytes(server->host));
  write_one(&out, "fembem_waiting_clients", "gauge", "Clients that wait for a job.", server->waiters.count);
  write_requests(&out, &server->metrics);
  write_one(&out, "process_resident_memory_bytes", "gauge", "Resident memory.", resident_bytes());
  write_one(&out, "process_cpu_seconds_total", "counter", "Processor time.", (double)clock() / CLOCKS_PER_SEC);
  answer_text(call, 200, "text/plain; version=0.0.4; charset=utf-8", &out);
}
