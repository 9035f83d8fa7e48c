/* `fembem run` and `fembem check`. */
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "api/text.h"
#include "api/write/publish.h"
#include "cli/commands.h"
#include "cli/terminal.h"

enum { MOST_THREADS = 4096 };

typedef struct {
  flag_list operands, settings;
  bool json;
  job_source source;
  run_options options;
} request;

typedef fembem_status job_action(const run_plan *plan, const run_options *options, fault_list *faults);

static bool show_progress(void *bar, double fraction) {
  progress_bar_draw(bar, fraction);
  return !interrupted();
}

static fembem_status protect_input(const char *input, const char *folder, fault_list *faults) {
  SCRATCH(scratch);
  const char *slash = strrchr(input, '/'), *name = slash ? slash + 1 : input;
  struct stat read, written;
  if (!is_result_file(name) || stat(input, &read) != 0 ||
      stat(text_format(&scratch, "%s/%s", folder, name), &written) != 0)
    return FEMBEM_OK;
  if (read.st_dev != written.st_dev || read.st_ino != written.st_ino) return FEMBEM_OK;
  return faults_add(faults, FAULT_USAGE, "", "the results would replace %s, which the job needs; choose another folder",
                    input);
}

static fembem_status protect_inputs(const request *asked, const run_outline *outline, fault_list *faults) {
  SCRATCH(scratch);
  const char *folder = asked->options.folder;
  if (!folder) return FEMBEM_OK;
  for (int i = 0; i < outline->file_count; i++) {
    const char *name = outline->files[i];
    TRY(protect_input(name[0] == '/' ? name : text_format(&scratch, "%s/%s", asked->source.folder, name), folder,
                      faults));
  }
  return protect_input(asked->operands.items[0], folder, faults);
}

static void plan_release(run_plan **plan) { run_plan_free(*plan); }

static fembem_status act_on_job(request *asked, job_action *act, fault_list *faults) {
  SCRATCH(scratch);
  TRY(source_load(asked->operands.items[0], &asked->settings, &scratch, &asked->source, faults));
  SCOPED(plan_release) run_plan *plan = NULL;
  TRY(run_plan_create(&asked->source, &plan, faults));
  TRY(protect_inputs(asked, run_plan_outline(plan), faults));

  SCOPED(progress_bar_clear) progress_bar bar = progress_bar_start();
  run_options options = asked->options;
  options.progress = show_progress;
  options.context = &bar;
  if (options.folder) catch_interrupts(); /* so that the staged files are removed */
  return act(plan, &options, faults);
}

static int answer(request *asked, job_action *act) {
  SCOPED(faults_free) fault_list faults = {0};
  SCOPED(sink_free) sink text = {0};
  int failed_points = 0;
  *(asked->json ? &asked->options.result : &asked->options.summary) = &text;
  asked->options.failed_points = &failed_points;
  if (act_on_job(asked, act, &faults) != FEMBEM_OK) {
    const int status = print_faults(&faults, asked->json);
    exit_if_interrupted();
    return status;
  }
  if (asked->options.folder && !asked->json) {
    sink_text(&text, "\nThe files are in ");
    sink_plain(&text, asked->options.folder);
    sink_text(&text, "\n");
  }
  const int status = print_output(&text);
  return failed_points ? EXIT_SOLVE_FAILED : status;
}

static flag set_flag(request *asked) {
  return (flag){"set", 0, "NAME=VALUE", "set a parameter, or a key by its pointer: /mesh/size=0.1",
                .list = &asked->settings};
}

int command_run(int argc, char **argv) {
  request asked = {.source.limits = limits_default(), .options.threads = usable_cores()};
  const flag flags[] = {
      {"output", 'o', "DIR", "write the result, tables, VTK files and pictures there", .text = &asked.options.folder},
      {"json", 0, NULL, "print result.json, or the problem document", .on = &asked.json},
      set_flag(&asked),
      {"threads", 0, "N", "use at most so many (default: the usable cores)", .integer = &asked.options.threads,
       .least = 1, .most = MOST_THREADS},
      {"preview", 0, NULL, "write only the JSON files and summary.txt", .on = &asked.options.preview},
      {0},
  };
  const command_line line = {"run",
                             "JOB",
                             "Solves a job and prints a summary. JOB is a file, or - for standard input.",
                             1,
                             1,
                             flags,
                             .limits = &asked.source.limits};
  const int status = flags_parse(&line, argc, argv, &asked.operands);
  return status == FLAGS_PARSED ? answer(&asked, run_job) : status;
}

int command_check(int argc, char **argv) {
  request asked = {.source.limits = limits_default(), .options.threads = usable_cores()};
  const flag flags[] = {{"json", 0, NULL, "print the answer as JSON", .on = &asked.json}, set_flag(&asked), {0}};
  const command_line line = {"check",
                             "JOB",
                             "Validates and meshes a job, and says the size and memory that it needs.",
                             1,
                             1,
                             flags,
                             .limits = &asked.source.limits};
  const int status = flags_parse(&line, argc, argv, &asked.operands);
  return status == FLAGS_PARSED ? answer(&asked, run_check) : status;
}
