/* The times at which a function of time alone jumps or bends. */
#pragma once

#include "api/expr/expr.h"
#include "solver/base/list.h"

/* Ascending, once tidied. */
typedef LIST(double) time_list;

/* Sorts the list, and keeps one of any times that differ only by rounding. */
void time_list_tidy(time_list *list);

/* Adds those in [0, end] to the lists, whose arrays belong to pool. A switch whose argument is piecewise linear in t is
 * found for certain and to the last digit. Any other is found to the last digit where dense samples show it. */
fembem_status expr_breaks(expr_scope *scope, const expr *theta, double end, arena *pool, time_list *jumps,
                          time_list *kinks, fembem_error *err);
