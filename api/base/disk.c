#include "api/base/disk.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

void disk_close(const int *descriptor) {
  if (*descriptor >= 0) close(*descriptor);
}

int disk_read_descriptor(int descriptor, double most, sink *out) {
  for (;;) {
    char *at = sink_room(out, 1024);
    if (!at) return ENOMEM;
    const ssize_t got = read(descriptor, at, out->capacity - out->size - 1);
    if (got == 0) return 0;
    if (got < 0 && errno != EINTR) return errno;
    if (got > 0) out->size += (size_t)got;
    if (most > 0 && (double)out->size > most) return EFBIG;
  }
}

int disk_read(const char *path, double most, sink *out) {
  SCOPED(disk_close) const int descriptor = open(path, O_RDONLY | O_CLOEXEC);
  return descriptor < 0 ? errno : disk_read_descriptor(descriptor, most, out);
}

int disk_write_all(int descriptor, const char *bytes, size_t size) {
  while (size) {
    const ssize_t written = write(descriptor, bytes, size);
    if (written < 0 && errno == EINTR) continue;
    if (written < 0) return errno;
    bytes += written;
    size -= (size_t)written;
  }
  return 0;
}

int disk_make_folder(const char *path) {
  if (mkdir(path, 0777) == 0 || errno == EEXIST) return 0;
  if (errno != ENOENT || !path[0]) return errno;
  char parent[PATH_MAX];
  if (snprintf(parent, sizeof parent, "%s", path) >= PATH_MAX) return ENAMETOOLONG;
  for (char *slash = parent; (slash = strchr(slash + 1, '/')); *slash = '/') {
    *slash = '\0';
    mkdir(parent, 0777);
  }
  return mkdir(path, 0777) == 0 || errno == EEXIST ? 0 : errno;
}

int disk_open_folder(int parent, const char *name) {
  return openat(parent, name, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
}

int disk_visit(int folder, disk_visitor *visit, void *context) {
  const int copy = disk_open_folder(folder, ".");
  DIR *entries = copy < 0 ? NULL : fdopendir(copy);
  if (!entries) {
    const int cause = errno;
    disk_close(&copy);
    return cause;
  }
  int cause = 0;
  for (const struct dirent *entry; !cause && (entry = readdir(entries));)
    if (strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0)
      cause = visit(folder, entry->d_name, context);
  closedir(entries);
  return cause;
}

static int remove_entry(int folder, const char *name, void *unused) {
  (void)unused;
  return disk_remove(folder, name);
}

int disk_remove(int parent, const char *name) {
  if (unlinkat(parent, name, 0) == 0 || errno == ENOENT) return 0;
  SCOPED(disk_close) const int folder = disk_open_folder(parent, name);
  const int cause = folder < 0 ? errno : disk_visit(folder, remove_entry, NULL);
  return cause ? cause : unlinkat(parent, name, AT_REMOVEDIR) == 0 ? 0 : errno;
}
