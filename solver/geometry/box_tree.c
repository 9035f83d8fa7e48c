#include "solver/geometry/box_tree.h"

#include <stdint.h>

enum { LEAF = 8, BRANCHES = 4, DIGIT_BITS = 11, DIGITS = 1 << DIGIT_BITS, AXIS_BITS = 27 };

/* Sorting an item costs about as much as looking at this many. */
static const double SORTING_COST = 10;

typedef struct {
  uint64_t key;
  int item;
} keyed_item;

box box_of_point(const void *points, int item) { return box_at(((const vec2 *)points)[item]); }

/* Puts a zero before each bit. */
static uint64_t spread_bits(uint64_t bits) {
  bits = (bits | bits << 16) & 0x0000FFFF0000FFFF;
  bits = (bits | bits << 8) & 0x00FF00FF00FF00FF;
  bits = (bits | bits << 4) & 0x0F0F0F0F0F0F0F0F;
  bits = (bits | bits << 2) & 0x3333333333333333;
  return (bits | bits << 1) & 0x5555555555555555;
}

static void sort_by_digit(int count, const keyed_item *from, keyed_item *to, int shift) {
  int first[DIGITS + 1] = {0};
  for (int i = 0; i < count; i++) first[(from[i].key >> shift) % DIGITS + 1]++;
  for (int digit = 0; digit < DIGITS; digit++) first[digit + 1] += first[digit];
  for (int i = 0; i < count; i++) to[first[(from[i].key >> shift) % DIGITS]++] = from[i];
}

int *order_by_place(int count, box_of_item *box_of, const void *context, arena *pool) {
  SCRATCH(scratch);
  keyed_item *items = ARRAY(&scratch, keyed_item, count), *spare = ARRAY(&scratch, keyed_item, count);
  int *order = ARRAY(pool, int, count);
  if (scratch.failed) pool->failed = true;
  if (scratch.failed || !order) return NULL;

  box bounds = box_empty();
  for (int i = 0; i < count; i++) bounds = box_union(bounds, box_of(context, i));
  const double scale = ((1 << AXIS_BITS) - 1) / greater(box_extent(bounds), 1e-290);
  for (int i = 0; i < count; i++) {
    const vec2 p = scaled(scale, sub(box_center(box_of(context, i)), bounds.low));
    items[i] = (keyed_item){spread_bits((uint64_t)p.x) | spread_bits((uint64_t)p.y) << 1, i};
  }
  for (int shift = 0; shift < 2 * AXIS_BITS; shift += DIGIT_BITS) {
    sort_by_digit(count, items, spare, shift);
    keyed_item *sorted = spare;
    spare = items;
    items = sorted;
  }
  for (int i = 0; i < count; i++) order[i] = items[i].item;
  return order;
}

/* Returns how many boxes a query at a random place will enter. */
static double fill_boxes(box_tree *tree, box_of_item *box_of, const void *context) {
  double area = 0;
  for (int level = 0; level < tree->level_count; level++) {
    const int width = level ? BRANCHES : LEAF, below = level ? tree->levels[level - 1].count : tree->item_count;
    for (int node = 0; node < tree->levels[level].count; node++) {
      box all = box_empty();
      for (int i = node * width; i < (node + 1) * width && i < below; i++)
        all = box_union(all,
                        level ? tree->levels[level - 1].boxes[i] : box_of(context, tree->order ? tree->order[i] : i));
      tree->levels[level].boxes[node] = all;
      area += box_area(all);
    }
  }
  return area / box_area(tree->levels[tree->level_count - 1].boxes[0]);
}

bool box_tree_create(int count, box_of_item *box_of, const void *context, long expected_queries, arena *pool,
                     box_tree *out) {
  *out = (box_tree){.item_count = count};
  if (count == 0) return true;
  for (int nodes = (count - 1) / LEAF + 1;; nodes = (nodes - 1) / BRANCHES + 1) {
    out->levels[out->level_count].count = nodes;
    out->levels[out->level_count].boxes = ARRAY(pool, box, nodes);
    if (!out->levels[out->level_count++].boxes) return false;
    if (nodes == 1) break;
  }
  /* Queries as many as the items are those of the items themselves, which do not fall at random places. */
  if (expected_queries < count) {
    const double needless_visits = fill_boxes(out, box_of, context) - 2 * out->level_count;
    if (needless_visits * LEAF * (double)expected_queries < SORTING_COST * count) return true;
  }
  out->order = order_by_place(count, box_of, context, pool);
  if (out->order) fill_boxes(out, box_of, context);
  return out->order != NULL;
}

box_search box_search_begin(const box_tree *tree, box window) {
  return (box_search){.tree = tree, .window = window, .level = tree->level_count ? tree->level_count - 1 : 0};
}

/* Goes on to the next sibling, or to that of the nearest ancestor that has one. */
static void pass_node(box_search *search) {
  const box_tree *tree = search->tree;
  while (search->level < tree->level_count &&
         ((search->node + 1) % BRANCHES == 0 || search->node + 1 == tree->levels[search->level].count)) {
    search->node /= BRANCHES;
    search->level++;
  }
  search->node++;
}

bool box_search_next(box_search *search, int *item) {
  const box_tree *tree = search->tree;
  while (search->next == search->end) {
    if (search->level == tree->level_count) return false;
    const bool meets = boxes_meet(tree->levels[search->level].boxes[search->node], search->window);
    if (meets && search->level > 0) {
      search->level--;
      search->node *= BRANCHES;
      continue;
    }
    if (meets) {
      search->next = search->node * LEAF;
      search->end = search->next + LEAF < tree->item_count ? search->next + LEAF : tree->item_count;
    }
    pass_node(search);
  }
  *item = tree->order ? tree->order[search->next] : search->next;
  search->next++;
  return true;
}
