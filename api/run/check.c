/* A job's size and memory, and all that is wrong with it short of a solve. */
#include "api/base/text.h"
#include "api/pipeline.h"
#include "api/run/watch.h"

typedef struct {
  pipeline_facts facts;
  double steps;
  physics_kind physics;
  int levels;
} check_report;

static fembem_status check_point(const run_plan *plan, int point, const run_options *options, arena *pool,
                                 check_report *out, fault_list *faults) {
  const job_limits *limits = &plan->source.limits;
  SCOPED(job_release) job_spec *job = NULL;
  TRY(job_read(&plan->source, point, &job, faults));
  job_demand demand;
  TRY(job_demand_check(job, limits, &demand, faults));
  run_watch watch;
  watch_start(&watch, options, limits);
  *out = (check_report){.steps = job->time.steps, .physics = job->physics, .levels = job->study.levels};
  TRY(watch_verdict(&watch, pipeline_check(job, &watch.control, pool, &out->facts, faults), faults));
  if (out->levels > 1) out->facts.bytes = fmax(out->facts.bytes, demand.bytes);
  return limits_check(limits, LIMIT_MEMORY, out->facts.bytes, "/mesh", faults);
}

static void write_json(const run_outline *outline, const check_report *report, sink *out) {
  const pipeline_facts *facts = &report->facts;
  json_writer json = {.out = out, .indented_levels = 2};
  json_begin_object(&json, NULL);
  json_bool(&json, "valid", true);
  json_string(&json, "name", outline->name);
  json_string(&json, "physics", physics_words[report->physics]);
  json_begin_object(&json, "mesh");
  json_number(&json, "nodes", facts->nodes);
  json_number(&json, "triangles", facts->triangles);
  json_number(&json, "interface_elements", facts->interface_elements);
  json_bool(&json, "adaptive", facts->adaptive);
  json_end_object(&json);
  json_number(&json, "steps", report->steps);
  if (report->levels) json_number(&json, "levels", report->levels);
  if (outline->sweep_points) json_number(&json, "sweep_points", outline->sweep_points);
  json_number(&json, "memory_bytes", ceil(facts->bytes));
  json_begin_array(&json, "warnings");
  for (int i = 0; i < facts->warning_count; i++) json_string(&json, NULL, facts->warnings[i]);
  json_end_array(&json);
  json_end_object(&json);
  sink_text(out, "\n");
}

static void write_text(const run_outline *outline, const check_report *report, sink *out) {
  const pipeline_facts *facts = &report->facts;
  sink_plain(out, outline->name[0] ? outline->name : "The job");
  sink_printf(out, " is valid.\n  mesh    %d nodes, %d triangles, %d boundary elements%s\n", facts->nodes,
              facts->triangles, facts->interface_elements, facts->adaptive ? ", before adaptive refinement" : "");
  if (report->steps > 0)
    sink_printf(out, "  time    %.0f step%s\n", report->steps, report->steps == 1 ? "" : "s");
  else
    sink_text(out, "  time    steady\n");
  if (report->levels) sink_printf(out, "  study   %d levels, of which this is the coarsest\n", report->levels);
  if (outline->sweep_points) sink_printf(out, "  sweep   %d points, of which this is one\n", outline->sweep_points);
  sink_printf(out, "  memory  about %s%s\n", bytes_text(facts->bytes).text,
              facts->adaptive ? ", and more as the mesh is refined" : "");
  for (int i = 0; i < facts->warning_count; i++) {
    sink_text(out, "Warning: ");
    sink_plain(out, facts->warnings[i]);
    sink_text(out, "\n");
  }
}

/* A sweep runs if any point does, so the first sound one stands for it. The faults of the others become warnings. */
static fembem_status check_sweep(const run_plan *plan, const run_options *options, arena *pool, check_report *out,
                                 fault_list *faults) {
  enum { MOST_TRIED = 16 };
  const char *unsound[MOST_TRIED];
  int tried = 0;
  for (; tried < MOST_TRIED && tried < plan->study.point_count; tried++) {
    SCOPED(faults_free) fault_list own = {0};
    if (check_point(plan, tried, options, pool, out, &own) != FEMBEM_OK) {
      unsound[tried] = text_format(pool, "Point %d will fail: %s", tried, faults_overview(&own, pool));
      continue;
    }
    const char **warnings = ARRAY(pool, const char *, tried + out->facts.warning_count);
    if (!warnings) return faults_no_memory(faults);
    for (int i = 0; i < tried + out->facts.warning_count; i++)
      warnings[i] = i < tried ? unsound[i] : out->facts.warnings[i - tried];
    out->facts.warnings = warnings;
    out->facts.warning_count += tried;
    return FEMBEM_OK;
  }
  return check_point(plan, 0, options, pool, out, faults);
}

fembem_status run_check(const run_plan *plan, const run_options *options, fault_list *faults) {
  SCRATCH(scratch);
  check_report report;
  TRY(plan->study.point_count ? check_sweep(plan, options, &scratch, &report, faults)
                              : check_point(plan, -1, options, &scratch, &report, faults));
  if (options->result) write_json(&plan->outline, &report, options->result);
  if (options->summary) write_text(&plan->outline, &report, options->summary);
  const bool failed = (options->result && options->result->failed) || (options->summary && options->summary->failed);
  return failed ? faults_no_memory(faults) : FEMBEM_OK;
}
