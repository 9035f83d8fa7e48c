/* A layer of smooth lines and lettering. Positions are in pixels, from the centre of the upper left one. */
#pragma once

#include "solver/base/vec2.h"

typedef struct {
  int width, height;
  unsigned char *cover; /* for each pixel, from 0 to 255 */
} ink_layer;

/* Its ends must lie near the layer. */
void ink_line(ink_layer *layer, vec2 a, vec2 b, double thickness);

typedef enum { ALIGN_LEFT, ALIGN_CENTRE, ALIGN_RIGHT } text_alignment;

/* `height` is that of a digit, and `anchor` lies at half of it. The font has digits and the letters of our labels. */
void ink_text(ink_layer *layer, vec2 anchor, text_alignment alignment, double height, const char *text);
