/* Allocations that are freed together. A failure is remembered, so a run of allocations needs one check:
 *
 *     SCRATCH(scratch);
 *     double *a = ARRAY(&scratch, double, n), *b = ARRAY(&scratch, double, n);
 *     if (scratch.failed) return fail_no_memory(err);
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* {0} is an empty arena. One thread uses it at a time. */
typedef struct {
  struct arena_block *blocks;
  bool failed;
} arena;

/* Zeroed memory for count items, aligned as by malloc, or NULL. A count of 0 is fine. */
void *arena_allocate(arena *pool, size_t count, size_t size);
/* As realloc: old may be NULL, the new part is not zeroed, and on failure old stays valid. */
void *arena_resize(arena *pool, void *old, size_t count, size_t size);
/* Frees one allocation early. NULL is fine. */
void arena_release(arena *pool, void *memory);
/* Frees everything and leaves the arena empty. The arena itself may lie in its own memory. */
void arena_free(arena *pool);
/* A zeroed struct whose first member is the arena that owns it: arena_free on that member frees it all. */
void *arena_owner_create(size_t size);

#define ARRAY(pool, type, count) ((__typeof__(type) *)arena_allocate(pool, (size_t)(count), sizeof(type)))

/* Calls release(&variable) when the variable goes out of scope. */
#define SCOPED(release) __attribute__((cleanup(release)))
#define SCRATCH(name) SCOPED(arena_free) arena name = {0}
