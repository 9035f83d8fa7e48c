/* Interval arithmetic for the operations. */
#pragma once

#include "api/expr/node.h"
#include "solver/base/interval.h"

/* A range that holds, but for rounding, every finite value of the node's operation for arguments in a, b and c. */
interval operation_bounds(const expr *node, interval a, interval b, interval c);
