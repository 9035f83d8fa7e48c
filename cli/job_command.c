#include "cli/job_command.h"

#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

#include "api/base/disk.h"
#include "api/base/text.h"
#include "api/embedded.h"
#include "api/write/publish.h"

flag output_flag(const char **folder) {
  return (flag){"output", 'o', "DIR", "write the result, tables, VTK files and pictures there", .text = folder};
}

flag result_flag(bool *json) {
  return (flag){"json", 0, NULL, "print result.json, or the problem document", .on = json};
}

flag setting_flag(flag_list *settings) {
  return (flag){"set", 0, "NAME=VALUE", "set a parameter, or a key by its pointer: /mesh/size=0.1", .list = settings};
}

static fembem_status refuse_path(const char *path, int cause, fault_list *faults) {
  if (cause == ENOENT && embedded_find(embedded_examples, path))
    return faults_add(faults, FAULT_USAGE, "", "there is no file %s; `fembem example %s` prints that example", path,
                      path);
  return faults_add(faults, FAULT_USAGE, "", "%s cannot be read: %s", path, strerror(cause));
}

fembem_status source_load(const char *path, const flag_list *settings, arena *pool, job_source *source,
                          fault_list *faults) {
  SCOPED(sink_free) sink bytes = {0};
  const double most = source->limits.most[LIMIT_BODY];
  const int cause =
      strcmp(path, "-") == 0 ? disk_read_descriptor(STDIN_FILENO, most, &bytes) : disk_read(path, most, &bytes);
  TRY(limits_check(&source->limits, LIMIT_BODY, (double)bytes.size, "", faults));
  if (cause) return refuse_path(path, cause, faults);
  char *text = ARRAY(pool, char, bytes.size + 1);
  /* A job from a pipe, such as <(…), has no folder of its own. */
  const char *slash = strncmp(path, "/dev/fd/", 8) == 0 || strcmp(path, "/dev/stdin") == 0 ? NULL : strrchr(path, '/');
  source->folder = slash ? text_format(pool, "%.*s", (int)(slash - path), path) : ".";
  if (pool->failed) return faults_no_memory(faults);
  source->text = memcpy(text, bytes.bytes, bytes.size);
  source->size = bytes.size;
  source->setting_count = settings->count;
  source->settings = settings->items;
  return FEMBEM_OK;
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

fembem_status protect_inputs(const char *path, const job_source *source, const run_outline *outline, const char *folder,
                             fault_list *faults) {
  SCRATCH(scratch);
  if (!folder) return FEMBEM_OK;
  for (int i = 0; i < outline->file_count; i++) {
    const char *name = outline->files[i];
    TRY(protect_input(name[0] == '/' ? name : text_format(&scratch, "%s/%s", source->folder, name), folder, faults));
  }
  return protect_input(path, folder, faults);
}

int print_outcome(fembem_status status, const fault_list *faults, sink *text, bool as_json, const char *folder,
                  bool some_point_failed) {
  if (status != FEMBEM_OK) {
    const int exit_status = print_faults(faults, as_json);
    exit_if_interrupted();
    return exit_status;
  }
  if (folder && !as_json) {
    sink_text(text, "\nThe files are in ");
    sink_plain(text, folder);
    sink_text(text, "\n");
  }
  const int exit_status = print_output(text);
  return some_point_failed ? EXIT_SOLVE_FAILED : exit_status;
}
