/* A job's mesh in metres, with the names that its regions and boundaries go by. */
#pragma once

#include "solver/mesh/mesh.h"

/* A name, and the patches or labels that it stands for. Groups may overlap, and may be empty. */
typedef struct {
  const char *name; /* for a Gmsh group that has none, its number as text */
  int number;       /* a Gmsh group's number, which names it too; else −1 */
  int member_count;
  const int *members;
} mesh_group;

/* In painter's order: where two with conditions share a label, the later one has it. */
typedef struct {
  int count;
  const mesh_group *groups;
} mesh_groups;

enum { MESH_WARNINGS = 8 };

typedef struct {
  arena memory;
  fembem_mesh *mesh;
  mesh_groups areas, outlines;
  int warning_count;
  const char *warnings[MESH_WARNINGS]; /* sentences for the user */
} named_mesh;

void named_mesh_free(named_mesh *named); /* NULL is fine. */

/* The group with this name, else the one with this number; or NULL. */
const mesh_group *mesh_groups_find(const mesh_groups *groups, const char *name);

/* The sentence must belong to the mesh's memory. Only the first few are kept. */
void named_mesh_warn(named_mesh *named, const char *sentence);
