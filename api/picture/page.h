/* A picture's layout, and all that is drawn in ink: outlines, axes and labels. */
#pragma once

#include "api/picture/ink.h"
#include "api/picture/raster.h"
#include "api/picture/scale.h"

typedef struct {
  int width, height;
  int left, top;           /* of the view */
  int bar_left, bar_width; /* the colour bar is as high as the view */
  double text_height;
} page_layout;

/* Sets the view's size and place: the job's window, or else the bodies and some space around them. */
page_layout page_lay_out(const scene *shown, raster *view);

/* What all snapshots share. */
fembem_status page_ink_scene(const page_layout *page, const raster *view, const scene *shown, ink_layer *ink,
                             fembem_error *err);
/* The time, and the numbers beside the colour bar. */
void page_ink_labels(const page_layout *page, const raster *view, const job_spec *job, double time,
                     const colour_scale *scale, ink_layer *ink);
