#include "api/embedded.h"

#include <string.h>

const embedded_file *embedded_find(const embedded_file *files, const char *name) {
  const size_t length = strlen(name);
  for (; files->name; files++) {
    if (strncmp(files->name, name, length) != 0) continue;
    const char *rest = files->name + length;
    if (!*rest || strcmp(rest, ".json") == 0 || strcmp(rest, ".schema.json") == 0) return files;
  }
  return NULL;
}
