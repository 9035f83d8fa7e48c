/* Makes one allocation fail. A test that uses this is listed in mk/test.mk, where the linker sends its calloc and
 * realloc here. */
#pragma once

#include <stdatomic.h>

/* Each allocation counts this down, and the one that takes it to 0 fails. So set it to n for the n-th, or 0 for none.
 */
extern atomic_long allocation_countdown;
