/* `fembem run` and `fembem check`. */

#include "cli/commands.h"
#include "cli/job_command.h"
#include "server/executors/slurm/notes.h"

enum { MOST_THREADS = 4096 };

typedef struct {
  flag_list operands, settings;
  bool json;
  job_source source;
  run_options options;
  int failed_points;
} request;

typedef fembem_status job_action(const run_plan *plan, const run_options *options, fault_list *faults);

static bool show_progress(void *bar, double fraction) {
  progress_bar_draw(bar, fraction);
  return !interrupted();
}

static fembem_status act_on_job(request *asked, job_action *act, sink *text, fault_list *faults) {
  SCRATCH(scratch);
  TRY(source_load(asked->operands.items[0], &asked->settings, &scratch, &asked->source, faults));
  SCOPED(run_plan_release) run_plan *plan = NULL;
  TRY(run_plan_create(&asked->source, &plan, faults));
  TRY(protect_inputs(asked->operands.items[0], &asked->source, run_plan_outline(plan), asked->options.folder, faults));

  SCOPED(progress_bar_clear) progress_bar bar = progress_bar_start();
  run_options options = asked->options;
  options.progress = show_progress;
  options.context = &bar;
  options.failed_points = &asked->failed_points;
  *(asked->json ? &options.result : &options.summary) = text;
  if (options.folder) catch_interrupts(); /* so that the staged files are removed */
  return act(plan, &options, faults);
}

static int answer(request *asked, job_action *act) {
  SCOPED(faults_free) fault_list faults = {0};
  SCOPED(sink_free) sink text = {0};
  const fembem_status status = act_on_job(asked, act, &text, &faults);
  return print_outcome(status, &faults, &text, asked->json, asked->options.folder, asked->failed_points > 0);
}

int command_run(int argc, char **argv) {
  if (argc == 3 && strcmp(argv[1], "--task") == 0) return notes_run_task(argv[2]); /* from a daemon, through Slurm */
  request asked = {.source.limits = limits_default(), .options.threads = usable_cores()};
  const flag flags[] = {
      output_flag(&asked.options.folder),
      result_flag(&asked.json),
      setting_flag(&asked.settings),
      {"threads", 0, "N", "use at most so many (default: the usable cores)", .integer = &asked.options.threads,
       .least = 1, .most = MOST_THREADS},
      {"preview", 0, NULL, "write only the JSON files and summary.txt", .on = &asked.options.preview},
      {0},
  };
  const command_line line = {.name = "run",
                             .operands = "JOB",
                             .about = "Solves a job and prints a summary. JOB is a file, or - for standard input.",
                             .least_operands = 1,
                             .most_operands = 1,
                             .flags = flags,
                             .limits = &asked.source.limits};
  const int status = flags_parse(&line, argc, argv, &asked.operands);
  return status == FLAGS_PARSED ? answer(&asked, run_job) : status;
}

int command_check(int argc, char **argv) {
  request asked = {.source.limits = limits_default(), .options.threads = usable_cores()};
  const flag flags[] = {
      {"json", 0, NULL, "print the answer as JSON", .on = &asked.json}, setting_flag(&asked.settings), {0}};
  const command_line line = {.name = "check",
                             .operands = "JOB",
                             .about = "Validates and meshes a job, and says the size and memory that it needs.",
                             .least_operands = 1,
                             .most_operands = 1,
                             .flags = flags,
                             .limits = &asked.source.limits};
  const int status = flags_parse(&line, argc, argv, &asked.operands);
  return status == FLAGS_PARSED ? answer(&asked, run_check) : status;
}
