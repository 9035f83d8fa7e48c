/* What has been read of an MSH file, in a form that both formats share. */
#pragma once

#include "api/read/gmsh.h"
#include "api/read/gmsh/cursor.h"
#include "solver/base/list.h"

typedef struct {
  int dimension, corners, nodes;
} element_kind;

/* The curves' edges or the surfaces' triangles `first` … `first + count − 1` are in this physical group. */
typedef struct {
  int dimension, group, first, count;
} membership;

typedef struct {
  int dimension, group;
  const char *name;
} group_name;

/* A curve or surface of format 4.1, and a run of `entity_groups`. */
typedef struct {
  int dimension, tag, first_group, group_count;
} entity;

typedef struct {
  long tag;
  int index;
} tagged_node;

typedef struct {
  cursor in;
  arena *pool;
  const run_control *control;
  LIST(vec2) nodes;
  LIST(double) heights; /* z */
  LIST(long) node_tags;
  tagged_node *by_tag; /* sorted; NULL if the tags count up one by one */
  LIST(int[3]) triangles;
  LIST(long) triangle_tags;
  LIST(int[2]) edges;
  LIST(membership) memberships;
  LIST(group_name) names;
  LIST(entity) entities;
  int_list entity_groups;
  long element_count, curved_cells, quadrangles;
} contents;

/* Whether to read on: nothing has failed. */
bool contents_ok(contents *file);

/* ---- elements.c ---- */

void contents_add_node(contents *file, long tag);
void contents_read_coordinates(contents *file);
/* After the nodes and before the elements. */
void contents_index_nodes(contents *file);

/* Refuses the types that a plane mesh cannot have. */
element_kind contents_element_kind(contents *file, int type);
/* Reads an element's nodes, and adds its edge or triangles. */
void contents_read_element(contents *file, long tag, element_kind kind, long (*read_tag)(cursor *));
/* How many edges (dimension 1) or triangles (2) there are. */
int contents_count(const contents *file, int dimension);
/* Puts those from `first` on into a group. */
void contents_join_group(contents *file, int dimension, int group, int first);
void contents_refuse_partitions(contents *file);

/* ---- format2.c and format4.c: the insides of sections ---- */

void format2_read_nodes(contents *file, bool parametric);
void format2_read_elements(contents *file);
void format4_read_entities(contents *file);
void format4_read_nodes(contents *file);
void format4_read_elements(contents *file);

/* ---- groups.c ---- */

void contents_read_names(contents *file);
/* Format 2 writes an element once for each group that it is in: `merge` makes these one. */
fembem_status contents_make_groups(contents *file, bool merge, gmsh_mesh *out);
