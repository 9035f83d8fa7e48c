/* Finds the items near a place: a packed tree of bounding boxes over runs of items. */
#pragma once

#include "solver/base/arena.h"
#include "solver/geometry/box.h"

typedef box box_of_item(const void *context, int item);

enum { BOX_TREE_LEVELS = 16 };

typedef struct {
  int item_count, level_count;
  const int *order; /* NULL if the items are kept in their own order */
  struct {
    int count;
    box *boxes;
  } levels[BOX_TREE_LEVELS]; /* from the leaves to the root */
} box_tree;

/* The items are sorted by place only if that pays for so many queries. The tree belongs to pool; false if there is no
 * memory. */
bool box_tree_create(int count, box_of_item *box_of, const void *context, long expected_queries, arena *pool,
                     box_tree *out);

/*     box_search search = box_search_begin(&tree, window);
 *     for (int item; box_search_next(&search, &item);) …
 *
 * gives every item whose box meets the window, and some of their neighbours. */
typedef struct {
  const box_tree *tree;
  box window;
  int level, node; /* the next box to look at */
  int next, end;   /* what is left of the current leaf */
} box_search;

box_search box_search_begin(const box_tree *tree, box window);
bool box_search_next(box_search *search, int *item);

/* The items along a Z-shaped curve through their centres, so that neighbours in the list are near each other.
 * NULL if there is no memory. */
int *order_by_place(int count, box_of_item *box_of, const void *context, arena *pool);

/* For items that are an array of vec2. */
box box_of_point(const void *points, int item);
