#include "server/base/files.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "api/base/text.h"

file_path path_join(const char *folder, const char *name) {
  file_path path;
  const int size = snprintf(path.text, sizeof path.text, "%s%s%s", folder, *folder ? "/" : "", name);
  if (size >= (int)sizeof path.text) path.text[0] = '\0';
  return path;
}

bool path_exists(const char *path) { return access(path, F_OK) == 0; }

static bool is_plain_text(const char *text) {
  for (size_t left = strlen(text); left > 0;) {
    const int length = utf8_length(text, left);
    if (length == 0 || (unsigned char)*text < ' ' || *text == 0x7f) return false;
    text += length;
    left -= length;
  }
  return true;
}

bool path_is_safe(const char *name) {
  if (strlen(name) > NAME_MAX || strchr(name, '\\') || !is_plain_text(name)) return false;
  for (const char *part = name;; part++) {
    if (*part == '.' || *part == '/' || *part == '\0') return false;
    part = strchr(part, '/');
    if (!part) return true;
  }
}

fembem_status files_status(int cause, const char *action, const char *what, fembem_error *err) {
  if (cause == 0) return FEMBEM_OK;
  char text[128];
  return fail(err, cause == ENOSPC || cause == EDQUOT ? FEMBEM_LIMIT : FEMBEM_FAILED, "cannot %s %s: %s", action, what,
              strerror_r(cause, text, sizeof text));
}

bool files_remove(const char *path) { return disk_remove(AT_FDCWD, path) == 0; }

static int write_draft(const char *path, const char *bytes, size_t size, write_kind kind) {
  SCOPED(disk_close)
  const int file = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, kind == WRITE_SECRET ? 0600 : 0666);
  const int cause = file < 0 ? errno : disk_write_all(file, bytes, size);
  return cause || kind == WRITE_QUICKLY || fsync(file) == 0 ? cause : errno;
}

fembem_status files_write(const char *path, const char *bytes, size_t size, write_kind kind, fembem_error *err) {
  char draft[PATH_MAX + 8];
  snprintf(draft, sizeof draft, "%s.draft", path);
  int cause = write_draft(draft, bytes, size, kind);
  if (!cause && rename(draft, path) != 0) cause = errno;
  if (cause) unlink(draft);
  return files_status(cause, "write", path, err);
}

static int sync_file(int folder, const char *name, void *only_start) {
  SCOPED(disk_close) const int file = openat(folder, name, O_RDONLY | O_CLOEXEC);
  struct stat facts;
  if (file < 0 || fstat(file, &facts) != 0) return errno;
  if (!S_ISREG(facts.st_mode)) return 0;
  if (*(const bool *)only_start)
    sync_file_range(file, 0, 0, SYNC_FILE_RANGE_WRITE);
  else if (fsync(file) != 0)
    return errno;
  return 0;
}

/* With all files on their way first, it waits for their bytes once. */
int files_sync(const char *folder) {
  SCOPED(disk_close) const int opened = disk_open_folder(AT_FDCWD, folder);
  int cause = opened < 0 ? errno : disk_visit(opened, sync_file, &(bool){true});
  if (!cause) cause = disk_visit(opened, sync_file, &(bool){false});
  if (!cause && fsync(opened) != 0) cause = errno;
  return cause;
}

typedef struct {
  const char *root;
  file_visitor *visit;
  void *context;
} walk;

static fembem_status walk_folder(const walk *way, const char *name, fembem_error *err);

static fembem_status walk_entry(const walk *way, const char *name, fembem_error *err) {
  struct stat facts;
  if (lstat(path_join(way->root, name).text, &facts) != 0) return files_status(errno, "read", name, err);
  if (S_ISDIR(facts.st_mode)) return walk_folder(way, name, err);
  return S_ISREG(facts.st_mode) ? way->visit(way->context, name, facts.st_size, err) : FEMBEM_OK;
}

static int is_visible(const struct dirent *entry) { return entry->d_name[0] != '.'; }

static fembem_status walk_folder(const walk *way, const char *name, fembem_error *err) {
  struct dirent **entries;
  const int count = scandir(path_join(way->root, name).text, &entries, is_visible, versionsort);
  if (count < 0) return files_status(errno, "list", "the job's files", err);
  fembem_status status = FEMBEM_OK;
  for (int i = 0; i < count; i++) {
    if (status == FEMBEM_OK) status = walk_entry(way, path_join(name, entries[i]->d_name).text, err);
    free(entries[i]);
  }
  free(entries);
  return status;
}

fembem_status files_walk(const char *folder, file_visitor *visit, void *context, fembem_error *err) {
  return walk_folder(&(walk){folder, visit, context}, "", err);
}
