#include "api/write/folder.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/file.h>
#include <unistd.h>

#include "api/base/disk.h"
#include "api/base/text.h"

/* The stage is a hidden folder inside the target, so that files move by renaming. Its run holds a lock on it. */
#define STAGE_PREFIX ".fembem-"

struct output_folder {
  arena memory;
  folder_settings settings;
  char *stage_path;
  int target, stage; /* open folders, or −1 */
  bool target_is_new, storage_failed;
  double written;

  /* The one open file. */
  sink file, *copy;
  char name[64];
  int descriptor, cause;
};

static bool over_limit(const output_folder *folder, double more) {
  return folder->settings.bytes.most > 0 && folder->written + more > folder->settings.bytes.most;
}

static bool drain_into_file(void *context, const char *bytes, size_t size) {
  output_folder *folder = context;
  folder->written += (double)size;
  if (over_limit(folder, 0)) return false;
  if (folder->copy) sink_write(folder->copy, bytes, size);
  if (folder->descriptor >= 0) folder->cause = disk_write_all(folder->descriptor, bytes, size);
  return !folder->cause && !(folder->copy && folder->copy->failed);
}

bool folder_wants(const output_folder *folder, file_set set) { return set <= folder->settings.set; }
const char *folder_stage(const output_folder *folder) { return folder->stage_path; }

sink *folder_open(output_folder *folder, const char *name) {
  disk_close(&folder->descriptor);
  snprintf(folder->name, sizeof folder->name, "%s", name);
  folder->copy = strcmp(name, "result.json") == 0   ? folder->settings.result
                 : strcmp(name, "summary.txt") == 0 ? folder->settings.summary
                                                    : NULL;
  const bool on_disk = folder->stage >= 0;
  folder->descriptor = on_disk ? openat(folder->stage, name, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666) : -1;
  folder->cause = on_disk && folder->descriptor < 0 ? errno : 0;
  folder->file.size = 0;
  folder->file.failed = folder->cause != 0;
  return &folder->file;
}

static const char *storage_cause(int cause) {
  return cause == ENOSPC ? "the disk is full" : cause == EDQUOT ? "the disk quota is used up" : strerror(cause);
}

fembem_status folder_expect(output_folder *folder, double bytes, const char *place, fembem_error *err) {
  if (!over_limit(folder, bytes)) return FEMBEM_OK;
  return fail_at(err, FEMBEM_LIMIT, place, "the files take at least %s, more than the limit of %s; %s",
                 bytes_text(folder->written + bytes).text, bytes_text(folder->settings.bytes.most).text,
                 folder->settings.bytes.advice);
}

fembem_status folder_close(output_folder *folder, sink *file, fembem_error *err) {
  const bool whole = sink_flush(file);
  if (folder->descriptor >= 0) {
    if (close(folder->descriptor) != 0 && !folder->cause) folder->cause = errno;
    folder->descriptor = -1;
  }
  if (folder->cause) {
    folder->storage_failed = true;
    return fail(err, FEMBEM_FAILED, "%s cannot be written: %s", folder->name, storage_cause(folder->cause));
  }
  TRY(folder_expect(folder, 0, "/output", err));
  return whole ? FEMBEM_OK : fail_no_memory(err);
}

/* A stage that nobody locks was left by a run that was killed. */
static int remove_abandoned_stage(int target, const char *name, void *unused) {
  (void)unused;
  if (strncmp(name, STAGE_PREFIX, strlen(STAGE_PREFIX)) != 0) return 0;
  SCOPED(disk_close) const int stage = disk_open_folder(target, name);
  if (stage >= 0 && flock(stage, LOCK_EX | LOCK_NB) == 0) disk_remove(target, name);
  return 0;
}

static int make_stage(output_folder *folder) {
  const char *path = folder->settings.path;
  folder->target_is_new = access(path, F_OK) != 0;
  const int cause = folder->target_is_new ? disk_make_folder(path) : 0;
  if (cause) return cause;
  folder->target = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (folder->target < 0) return errno;
  if (!folder->target_is_new) disk_visit(folder->target, remove_abandoned_stage, NULL);

  const size_t size = strlen(path) + sizeof "/" STAGE_PREFIX "XXXXXX";
  char *pattern = ARRAY(&folder->memory, char, size);
  if (!pattern) return ENOMEM;
  snprintf(pattern, size, "%s/" STAGE_PREFIX "XXXXXX", path);
  folder->stage_path = mkdtemp(pattern);
  if (!folder->stage_path) return errno;
  folder->stage = disk_open_folder(AT_FDCWD, folder->stage_path);
  if (folder->stage < 0) return errno;
  flock(folder->stage, LOCK_EX | LOCK_NB);
  return 0;
}

static fembem_status refuse_folder(const char *path, int cause, fault_list *faults) {
  return faults_add(faults, FAULT_STORAGE, "", "the folder %s cannot be written: %s", path, storage_cause(cause));
}

fembem_status folder_create(const folder_settings *settings, output_folder **out, fault_list *faults) {
  output_folder *folder = *out = arena_owner_create(sizeof *folder);
  if (!folder) return faults_no_memory(faults);
  folder->settings = *settings;
  folder->target = folder->stage = folder->descriptor = -1;
  folder->file = (sink){.drain = drain_into_file, .context = folder};
  if (!settings->path) folder->settings.set = FILES_RESULT;
  const int cause = settings->path ? make_stage(folder) : 0;
  if (!cause) return FEMBEM_OK;
  folder_free(folder);
  *out = NULL;
  return refuse_folder(settings->path, cause, faults);
}

fembem_status folder_finish(output_folder *folder, fembem_status status, fault_list *faults) {
  const folder_settings *settings = &folder->settings;
  if (status != FEMBEM_OK && folder->storage_failed) faults->kind = FAULT_STORAGE;
  if (status != FEMBEM_OK || !settings->path) return status;
  const int cause = publish_files(folder->stage, folder->target, settings->role);
  if (cause) return refuse_folder(settings->path, cause, faults);
  folder->target_is_new = false;
  return FEMBEM_OK;
}

void folder_free(output_folder *folder) {
  if (!folder) return;
  disk_close(&folder->descriptor);
  if (folder->stage_path && rmdir(folder->stage_path) != 0) disk_remove(AT_FDCWD, folder->stage_path);
  if (folder->target_is_new) rmdir(folder->settings.path);
  disk_close(&folder->stage);
  disk_close(&folder->target);
  sink_free(&folder->file);
  arena_free(&folder->memory);
}
