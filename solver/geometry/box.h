/* Rectangles along the axes. */
#pragma once

#include <stdbool.h>

#include "solver/base/numbers.h"
#include "solver/base/vec2.h"

typedef struct {
  vec2 low, high;
} box;

static inline box box_empty(void) { return (box){{INFINITY, INFINITY}, {-INFINITY, -INFINITY}}; }
static inline box box_at(vec2 p) { return (box){p, p}; }

static inline box box_union(box a, box b) {
  return (box){{lesser(a.low.x, b.low.x), lesser(a.low.y, b.low.y)},
               {greater(a.high.x, b.high.x), greater(a.high.y, b.high.y)}};
}

static inline box box_including(box b, vec2 p) { return box_union(box_at(p), b); }
static inline box box_around(vec2 a, vec2 b) { return box_union(box_at(a), box_at(b)); }

static inline box box_widened(box b, double margin) {
  return (box){sub(b.low, (vec2){margin, margin}), add(b.high, (vec2){margin, margin})};
}

static inline bool boxes_meet(box a, box b) {
  return a.low.x <= b.high.x && b.low.x <= a.high.x && a.low.y <= b.high.y && b.low.y <= a.high.y;
}

static inline vec2 box_center(box b) { return between(b.low, b.high, 0.5); }
static inline double box_area(box b) { return (b.high.x - b.low.x) * (b.high.y - b.low.y); }
/* The longer side. */
static inline double box_extent(box b) { return greater(b.high.x - b.low.x, b.high.y - b.low.y); }
/* The largest coordinate, which decides how coarsely all are rounded. */
static inline double box_magnitude(box b) { return greater(greater(-b.low.x, b.high.x), greater(-b.low.y, b.high.y)); }
