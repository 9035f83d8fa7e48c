/* u at each pixel of a view. */
#pragma once

#include "api/picture/scene.h"

enum { RASTER_STRIDE = 16 };

typedef struct {
  int width, height; /* each is 1 more than a multiple of RASTER_STRIDE */
  vec2 corner;       /* the centre of the upper left pixel, in metres */
  double pixel;      /* in metres */
  double *u;         /* row by row from the top; NaN where there is no value */
  unsigned char *home, *marks;
} raster;

static inline vec2 raster_position(const raster *view, vec2 point) {
  return (vec2){(point.x - view->corner.x) / view->pixel, (view->corner.y - point.y) / view->pixel};
}

/* Cuts a segment between two positions to the view. False if nothing is left. */
bool raster_clip(const raster *view, vec2 *a, vec2 *b);

fembem_status raster_fill(raster *view, const scene *shown, const snapshot *shot, fembem_error *err);
