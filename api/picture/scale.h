/* Round numbers for axes and colour scales, and the colours. */
#pragma once

#include <stdbool.h>

#include "api/base/text.h"

/* The least of 1, 2, 2.5 (if allowed) and 5 times a power of ten that is not below `least`. */
double round_step(double least, bool quarters);
/* A multiple of step, with as many digits as that takes. */
short_text tick_label(double value, double step);

typedef struct {
  const char *symbol;
  double factor;
} si_prefix;

/* The one from pico to `most` that leaves 1 to 999 of a size; none beyond them. */
si_prefix prefix_for(double size, double most);

/* A picture has 256 colours: each band in several shades towards the ink, and greys from white to the ink. */
enum { MOST_BANDS = 28, SHADES = 8, METAL = MOST_BANDS * SHADES, GREY = METAL + SHADES, GREYS = 256 - GREY };

/* Band k holds the values from (first + k) · step up to the next such. */
typedef struct {
  double first, step;
  int bands;
  bool uniform; /* u is `step` everywhere, in the one band */
  unsigned char palette[256][3];
} colour_scale;

/* A diverging map with white at 0 if the values lie well on both sides of it, else one that rises in lightness. */
void colour_scale_fit(colour_scale *scale, double least, double most);
