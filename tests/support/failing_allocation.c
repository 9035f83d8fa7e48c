#include "tests/support/failing_allocation.h"

#include <stddef.h>

atomic_long allocation_countdown;

void *__real_calloc(size_t count, size_t size);
void *__real_realloc(void *old, size_t size);
void *__wrap_calloc(size_t count, size_t size);
void *__wrap_realloc(void *old, size_t size);

void *__wrap_calloc(size_t count, size_t size) {
  return --allocation_countdown == 0 ? NULL : __real_calloc(count, size);
}
void *__wrap_realloc(void *old, size_t size) { return --allocation_countdown == 0 ? NULL : __real_realloc(old, size); }
