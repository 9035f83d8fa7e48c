#include "solver/geometry/partition.h"

#include "solver/base/list.h"

typedef struct {
  int list;   /* the last one that has split it */
  int child;  /* where that list's items went */
  int number; /* in the end: from 1, or 0 if it has become empty */
} item_class;

typedef LIST(item_class) class_list;

static void split_by_list(const index_list *list, int index, int *class_of, class_list *classes, arena *scratch) {
  for (int i = 0; i < list->count && RESERVE(scratch, *classes, 1); i++) {
    item_class *old = &classes->items[class_of[list->items[i]]];
    if (old->list != index) {
      *old = (item_class){.list = index, .child = classes->count};
      classes->items[classes->count++] = *old; /* its own child, for an item that is listed again */
    }
    class_of[list->items[i]] = old->child;
  }
}

fembem_status partition_create(int item_count, int list_count, const index_list *lists, int *class_of, arena *pool,
                               partition *out, fembem_error *err) {
  SCRATCH(scratch);
  class_list classes = {0};
  APPEND(&scratch, classes, (item_class){.list = -1});
  for (int i = 0; i < item_count; i++) class_of[i] = 0;
  for (int l = 0; l < list_count; l++) split_by_list(&lists[l], l, class_of, &classes, &scratch);
  int *listed_by = ARRAY(&scratch, int, classes.count); /* from 1 */
  *out = (partition){.classes_of_list = ARRAY(pool, index_list, list_count)};
  if (scratch.failed || pool->failed) return fail_no_memory(err);

  for (int i = 0; i < item_count; i++) classes.items[class_of[i]].number = 1;
  for (int c = 0; c < classes.count; c++)
    if (classes.items[c].number) classes.items[c].number = ++out->class_count;
  for (int i = 0; i < item_count; i++) class_of[i] = classes.items[class_of[i]].number - 1;

  for (int l = 0; l < list_count; l++) {
    int_list found = {0};
    for (int i = 0; i < lists[l].count; i++) {
      const int c = class_of[lists[l].items[i]];
      if (listed_by[c] != l + 1) APPEND(pool, found, c);
      listed_by[c] = l + 1;
    }
    out->classes_of_list[l] = (index_list){found.count, found.items};
  }
  return pool->failed ? fail_no_memory(err) : FEMBEM_OK;
}
