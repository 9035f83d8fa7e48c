#include "api/geometry/named_mesh.h"

#include <stdio.h>
#include <string.h>

void named_mesh_free(named_mesh *named) {
  if (!named) return;
  mesh_free(named->mesh);
  arena_free(&named->memory);
}

const mesh_group *mesh_groups_find(const mesh_groups *groups, const char *name) {
  const mesh_group *end = groups->groups + groups->count;
  for (const mesh_group *group = groups->groups; group < end; group++)
    if (strcmp(group->name, name) == 0) return group;
  for (const mesh_group *group = groups->groups; group < end; group++) {
    char number[16];
    snprintf(number, sizeof number, "%d", group->number);
    if (group->number >= 0 && strcmp(number, name) == 0) return group;
  }
  return NULL;
}

void named_mesh_warn(named_mesh *named, const char *sentence) {
  if (named->warning_count < MESH_WARNINGS) named->warnings[named->warning_count++] = sentence;
}
