#include "solver/base/arena.h"

#include <stdint.h>
#include <stdlib.h>

struct arena_block {
  _Alignas(max_align_t) struct arena_block *next;
  struct arena_block *previous;
};

static bool too_large(size_t count, size_t size) {
  return size && count > (PTRDIFF_MAX - sizeof(struct arena_block)) / size;
}

static void *link_block(arena *pool, struct arena_block *block) {
  *block = (struct arena_block){.next = pool->blocks};
  if (block->next) block->next->previous = block;
  pool->blocks = block;
  return block + 1;
}

static struct arena_block *unlink_block(arena *pool, void *memory) {
  struct arena_block *block = (struct arena_block *)memory - 1;
  *(block->previous ? &block->previous->next : &pool->blocks) = block->next;
  if (block->next) block->next->previous = block->previous;
  return block;
}

void *arena_allocate(arena *pool, size_t count, size_t size) {
  struct arena_block *block = too_large(count, size) ? NULL : calloc(1, sizeof *block + count * size);
  if (!block) {
    pool->failed = true;
    return NULL;
  }
  return link_block(pool, block);
}

void *arena_resize(arena *pool, void *old, size_t count, size_t size) {
  struct arena_block *block = old ? unlink_block(pool, old) : NULL;
  struct arena_block *moved = too_large(count, size) ? NULL : realloc(block, sizeof *block + count * size);
  if (moved) return link_block(pool, moved);
  if (block) link_block(pool, block);
  pool->failed = true;
  return NULL;
}

void arena_release(arena *pool, void *memory) {
  if (memory) free(unlink_block(pool, memory));
}

void arena_free(arena *pool) {
  struct arena_block *block = pool->blocks;
  *pool = (arena){0};
  while (block) {
    struct arena_block *next = block->next;
    free(block);
    block = next;
  }
}

void *arena_owner_create(size_t size) {
  arena pool = {0};
  arena *owner = arena_allocate(&pool, 1, size);
  if (owner) *owner = pool;
  return owner;
}
