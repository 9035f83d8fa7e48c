/* Arrays that grow, in an arena. A failure to grow is remembered by the arena, and the item is then left out. */
#pragma once

#include <limits.h>
#include <string.h>

#include "solver/base/arena.h"

/* {0} is an empty list. */
#define LIST(type)                                                                                                     \
  struct {                                                                                                             \
    __typeof__(type) *items;                                                                                           \
    int count, capacity;                                                                                               \
  }

typedef LIST(int) int_list;

/* `items` is the address of the list's pointer. */
static inline bool list_grow(arena *pool, void *items, int *capacity, long needed, size_t size) {
  const long wanted = needed + needed / 2 + 16;
  void *memory;
  memcpy(&memory, items, sizeof memory);
  memory = wanted <= INT_MAX ? arena_resize(pool, memory, (size_t)wanted, size) : NULL;
  if (!memory) {
    pool->failed = true;
    return false;
  }
  memcpy(items, &memory, sizeof memory);
  *capacity = (int)wanted;
  return true;
}

/* Makes room for `more` items, and says whether there is. */
#define RESERVE(pool, list, more)                                                                                      \
  ((list).capacity - (list).count >= (more) ||                                                                         \
   list_grow(pool, &(list).items, &(list).capacity, (long)(list).count + (more), sizeof *(list).items))

#define APPEND(pool, list, ...)                                                                                        \
  do {                                                                                                                 \
    if (RESERVE(pool, list, 1)) {                                                                                      \
      (list).items[(list).count] = (__VA_ARGS__);                                                                      \
      (list).count++;                                                                                                  \
    }                                                                                                                  \
  } while (0)
