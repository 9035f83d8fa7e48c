#include "api/write/publish.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "api/base/disk.h"
#include "solver/base/numbers.h"

static const char result_name[] = "result.json";

/* A # in the pattern stands for a number. */
static bool matches(const char *name, const char *pattern) {
  for (; *pattern; pattern++) {
    const size_t length = *pattern != '#' ? *name == *pattern : *name == '0' ? 1 : strspn(name, "0123456789");
    if (length == 0) return false;
    name += length;
  }
  return !*name;
}

bool is_result_file(const char *name) {
  static const char *const patterns[] = {
      result_name,      "summary.txt",     "series.csv",      "mesh.json",   "fields.pvd",
      "sweep.csv",      "field-#.json",    "field-#.vtu",     "field-#.png", "interface-#.vtu",
      "exterior-#.vtu", "convergence.svg", "capacitance.cir",
  };
  for (int i = 0; i < COUNT_OF(patterns); i++)
    if (matches(name, patterns[i])) return true;
  return false;
}

static bool is_point_file(const char *name) { return matches(name, "error.json") || matches(name, "scalars.json"); }

static bool exists(int folder, const char *name) { return faccessat(folder, name, F_OK, 0) == 0; }

static int remove_earlier(int folder, const char *name, void *context) {
  const folder_role role = *(const folder_role *)context;
  if (is_result_file(name) || (role == FOLDER_OF_POINT && is_point_file(name)))
    return unlinkat(folder, name, 0) == 0 || errno == ENOENT || errno == EISDIR ? 0 : errno;
  if (role != FOLDER_OF_RUN || !matches(name, "point-#")) return 0;
  SCOPED(disk_close) const int point = disk_open_folder(folder, name);
  const int cause = point < 0 ? 0 : disk_visit(point, remove_earlier, &(folder_role){FOLDER_OF_POINT});
  unlinkat(folder, name, AT_REMOVEDIR); /* It stays if the user has files in it. */
  return cause;
}

/* Only a folder that a run has written holds files of ours; elsewhere a "series.csv" is the user's. */
static int clear(int target, folder_role role) {
  if (role != FOLDER_OF_POINT && !(exists(target, result_name) && exists(target, "summary.txt"))) return 0;
  unlinkat(target, result_name, 0);
  return disk_visit(target, remove_earlier, &role);
}

static int move_entry(int stage, const char *name, void *target_folder) {
  const int target = *(const int *)target_folder;
  if (strcmp(name, result_name) == 0 || renameat(stage, name, target, name) == 0) return 0;
  if (errno != ENOTEMPTY && errno != EEXIST) return errno;
  SCOPED(disk_close) const int from = disk_open_folder(stage, name);
  SCOPED(disk_close) const int to = disk_open_folder(target, name);
  return from < 0 || to < 0 ? errno : publish_files(from, to, FOLDER_OF_POINT);
}

int publish_files(int stage, int target, folder_role role) {
  int cause = clear(target, role);
  if (!cause) cause = disk_visit(stage, move_entry, &target);
  if (!cause && renameat(stage, result_name, target, result_name) != 0 && errno != ENOENT) cause = errno;
  return cause;
}
