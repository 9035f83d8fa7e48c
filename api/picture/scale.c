#include "api/picture/scale.h"

#include <math.h>
#include <stdio.h>

#include "solver/base/numbers.h"

double round_step(double least, bool quarters) {
  static const double multiples[] = {1, 2, 2.5, 5};
  const double power = pow(10, floor(log10(least)));
  for (int k = 0; k < 4; k++)
    if ((quarters || multiples[k] != 2.5) && multiples[k] * power >= least * (1 - 1e-9)) return multiples[k] * power;
  return 10 * power;
}

short_text tick_label(double value, double step) {
  short_text label = {"0"};
  if (fabs(value) < step / 2) return label;
  const double magnitude = floor(log10(fabs(value)) + 1e-9);
  const int digits = (int)fmin(15, fmax(magnitude - floor(log10(step)) + 2, magnitude < 5 ? magnitude + 1 : 1));
  snprintf(label.text, sizeof label.text, "%.*g", digits, value);
  return label;
}

si_prefix prefix_for(double size, double most) {
  static const si_prefix prefixes[] = {{"p", 1e-12}, {"n", 1e-9}, {"µ", 1e-6}, {"m", 1e-3}, {"k", 1e3}, {"M", 1e6}};
  for (const si_prefix *p = prefixes; p < prefixes + COUNT_OF(prefixes); p++)
    if (p->factor <= most && size / p->factor > 0.9995 && size / p->factor < 999.5) return *p;
  return (si_prefix){"", 1};
}

enum { STOPS = 9 };

/* Viridis, by N. Smith and S. van der Walt (CC0), and K. Moreland's cool to warm, at even steps. */
static const unsigned rising[STOPS] = {0x440154, 0x472D7B, 0x3B528B, 0x2C728E, 0x21918C,
                                       0x28AE80, 0x5EC962, 0xADDC30, 0xFDE725};
static const unsigned diverging[STOPS] = {0x3B4CC0, 0x6282EA, 0x8DB0FE, 0xB8D0F9, 0xDDDDDD,
                                          0xF5C4AD, 0xF49A7B, 0xDE604D, 0xB40426};
static const unsigned ink = 0x14161C, metal = 0x8A9099, paper = 0xFFFFFF;

static unsigned mix(unsigned a, unsigned b, double s) {
  unsigned colour = 0;
  for (int shift = 0; shift < 24; shift += 8)
    colour |= (unsigned)lround((1 - s) * (a >> shift & 0xFF) + s * (b >> shift & 0xFF)) << shift;
  return colour;
}

static unsigned colour_at(const unsigned *stops, double s) {
  const double position = fmin(fmax(s, 0), 1) * (STOPS - 1);
  const int stop = (int)fmin(position, STOPS - 2);
  return mix(stops[stop], stops[stop + 1], position - stop);
}

static void set_shades(unsigned char (*palette)[3], int count, unsigned colour) {
  for (int shade = 0; shade < count; shade++) {
    const unsigned mixed = mix(colour, ink, shade / (count - 1.0));
    for (int channel = 0; channel < 3; channel++)
      palette[shade][channel] = (unsigned char)(mixed >> (16 - 8 * channel));
  }
}

void colour_scale_fit(colour_scale *scale, double least, double most) {
  *scale = (colour_scale){.bands = 1, .uniform = true, .step = isfinite(most) ? most : 0};
  if (most - least > 1e-9 * fmax(fabs(least), fabs(most)) && most - least > 1e-30 && isfinite(most - least)) {
    const double step = round_step((most - least) / (MOST_BANDS - 2), true), overshoot = 0.02;
    *scale = (colour_scale){.first = floor(least / step + overshoot), .step = step};
    scale->bands = (int)fmax(1, ceil(most / step - overshoot) - scale->first);
  }
  const double below = -scale->first, above = scale->first + scale->bands, reach = fmax(below, above);
  const bool two_signs = fmin(below, above) > reach / 4;
  for (int band = 0; band < scale->bands; band++) {
    const double middle = band + 0.5;
    set_shades(scale->palette + band * SHADES, SHADES,
               two_signs ? colour_at(diverging, 0.5 + (middle - below) / (2 * reach))
                         : colour_at(rising, 0.04 + 0.96 * middle / scale->bands));
  }
  set_shades(scale->palette + METAL, SHADES, metal);
  set_shades(scale->palette + GREY, GREYS, paper);
}
