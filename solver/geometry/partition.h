/* Sorts items into classes by the lists that they are in: triangles into patches, and edges into labels. */
#pragma once

#include "solver/base/arena.h"
#include "solver/base/error.h"

typedef struct {
  int count;
  const int *items;
} index_list;

typedef struct {
  int class_count;             /* none is empty */
  index_list *classes_of_list; /* for each list: the classes that it consists of */
} partition;

/* Fills class_of for each item. Classes are numbered by the last list that they are in, and the items in none come
 * first. A list may repeat an item. The result belongs to pool. */
fembem_status partition_create(int item_count, int list_count, const index_list *lists, int *class_of, arena *pool,
                               partition *out, fembem_error *err);
