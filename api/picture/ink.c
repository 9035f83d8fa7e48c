#include "api/picture/ink.h"

#include <stdlib.h>
#include <string.h>

#include "solver/base/numbers.h"

static int clamped(double value, int most) { return value < 0 ? 0 : value > most ? most : (int)value; }

static void ink_short_line(ink_layer *layer, vec2 a, vec2 b, double thickness) {
  const double reach = thickness / 2 + 0.5;
  const int left = clamped(fmin(a.x, b.x) - reach + 1, layer->width);
  const int right = clamped(fmax(a.x, b.x) + reach + 1, layer->width);
  const int top = clamped(fmin(a.y, b.y) - reach + 1, layer->height);
  const int bottom = clamped(fmax(a.y, b.y) + reach + 1, layer->height);
  for (int y = top; y < bottom; y++)
    for (int x = left; x < right; x++) {
      const vec2 pixel = {x, y};
      const int cover = clamped(255 * (reach - distance(pixel, between(a, b, nearest_on_segment(a, b, pixel)))), 255);
      unsigned char *there = &layer->cover[y * layer->width + x];
      if (cover > *there) *there = (unsigned char)cover;
    }
}

/* In pieces, so that a slanted line does not visit all of its bounding box. */
void ink_line(ink_layer *layer, vec2 a, vec2 b, double thickness) {
  const int pieces = 1 + (int)(fmin(fabs(b.x - a.x), fabs(b.y - a.y)) / 4);
  for (int k = 0; k < pieces; k++)
    ink_short_line(layer, between(a, b, (double)k / pieces), between(a, b, (k + 1.0) / pieces), thickness);
}

/* A font of strokes, on a grid with the base line at 0, lower case up to 10 and digits up to 14. `M x y` moves the
 * pen, `L x y` draws a line, and `Q cx cy x y` a parabola with that control point. */
typedef struct {
  const char *character;
  int width;
  const char *path;
} glyph;

static const glyph glyphs[] = {
    {" ", 3, ""},
    {"0", 8, "M4 0 Q0 0 0 7 Q0 14 4 14 Q8 14 8 7 Q8 0 4 0"},
    {"1", 8, "M1 11 L5 14 L5 0"},
    {"2", 8, "M0 11 Q1 14 4 14 Q8 14 8 10 Q8 8 5 5 L0 0 L8 0"},
    {"3", 8, "M0 12 Q1 14 4 14 Q7 14 7 11 Q7 8 3 8 Q8 8 8 4 Q8 0 4 0 Q1 0 0 2"},
    {"4", 8, "M6 0 L6 14 L0 4 L8 4"},
    {"5", 8, "M7 14 L1 14 L1 8 Q2 9 4 9 Q8 9 8 4 Q8 0 4 0 Q1 0 0 2"},
    {"6", 8, "M7 13 Q6 14 4 14 Q0 14 0 5 Q0 0 4 0 Q8 0 8 4 Q8 9 4 9 Q1 9 0 6"},
    {"7", 8, "M0 14 L8 14 L3 0"},
    {"8", 8, "M4 8 Q0 7 0 4 Q0 0 4 0 Q8 0 8 4 Q8 7 4 8 Q1 9 1 11 Q1 14 4 14 Q7 14 7 11 Q7 9 4 8"},
    {"9", 8, "M1 1 Q2 0 4 0 Q8 0 8 9 Q8 14 4 14 Q0 14 0 10 Q0 5 4 5 Q7 5 8 8"},
    {".", 1, "M0 0 L1 0 L1 1 L0 1 L0 0"},
    {"-", 7, "M0 6 L7 6"},
    {"+", 8, "M0 6 L8 6 M4 2 L4 10"},
    {"=", 8, "M0 4 L8 4 M0 9 L8 9"},
    {"/", 5, "M0 -2 L5 15"},
    {"(", 3, "M3 15 Q-3 6 3 -3"},
    {")", 3, "M0 15 Q6 6 0 -3"},
    {"A", 10, "M0 0 L5 14 L10 0 M2 4 L8 4"},
    {"M", 12, "M0 0 L0 14 L6 2 L12 14 L12 0"},
    {"V", 10, "M0 14 L5 0 L10 14"},
    {"W", 15, "M0 14 L4 0 L7.5 13 L11 0 L15 14"},
    {"b", 8, "M0 15 L0 0 M0 6 Q1 10 4 10 Q8 10 8 5 Q8 0 4 0 Q1 0 0 4"},
    {"c", 7, "M7 9 Q6 10 4 10 Q0 10 0 5 Q0 0 4 0 Q6 0 7 1"},
    {"e", 8, "M0 5 L8 5 Q8 10 4 10 Q0 10 0 5 Q0 0 4 0 Q6 0 7 1"},
    {"i", 1, "M0.5 0 L0.5 10 M0.5 13.5 L0.5 14.5"},
    {"k", 7, "M0 0 L0 15 M7 10 L0 4 M2.5 6 L7 0"},
    {"l", 1, "M0.5 0 L0.5 15"},
    {"m", 12, "M0 0 L0 10 M0 7 Q1 10 3 10 Q6 10 6 7 L6 0 M6 7 Q7 10 9 10 Q12 10 12 7 L12 0"},
    {"n", 7, "M0 0 L0 10 M0 7 Q1 10 4 10 Q7 10 7 7 L7 0"},
    {"p", 8, "M0 10 L0 -4 M0 6 Q1 10 4 10 Q8 10 8 5 Q8 0 4 0 Q1 0 0 4"},
    {"s", 7, "M6 9 Q5 10 3 10 Q0 10 0 8 Q0 6 3 5 Q7 4 7 2 Q7 0 3 0 Q1 0 0 1"},
    {"t", 5, "M2 13 L2 2 Q2 0 5 0 M0 10 L5 10"},
    {"u", 7, "M7 10 L7 0 M7 3 Q6 0 3 0 Q0 0 0 3 L0 10"},
    {"µ", 7, "M7 10 L7 0 M7 3 Q6 0 3 0 Q0 0 0 3 M0 10 L0 -4"},
    {"x", 7, "M0 0 L7 10 M0 10 L7 0"},
    {"y", 8, "M0 10 L4 0 M8 10 L3 -3 Q2.5 -4 1 -4"},
    {"z", 7, "M0 10 L7 10 L0 0 L7 0"},
};

enum { DIGIT_HEIGHT = 14, GAP = 4, CURVE_PIECES = 4 };

/* Moves on by one glyph. What the font lacks is a space. */
static const glyph *next_glyph(const char **text) {
  for (const glyph *g = glyphs; g < glyphs + COUNT_OF(glyphs); g++)
    if (strncmp(*text, g->character, strlen(g->character)) == 0) {
      *text += strlen(g->character);
      return g;
    }
  ++*text;
  return glyphs;
}

static vec2 next_point(const char **path, vec2 origin, double scale) {
  char *end = NULL;
  const double x = strtod(*path, &end), y = strtod(end, &end);
  *path = end + (*end == ' ');
  return (vec2){origin.x + scale * x, origin.y - scale * y};
}

static void ink_glyph(ink_layer *layer, const char *path, vec2 origin, double scale) {
  const double thickness = 0.35 + 1.2 * scale;
  for (vec2 pen = origin; *path;) {
    const char command = *path++;
    const vec2 first = next_point(&path, origin, scale);
    const vec2 start = pen, end = command == 'Q' ? next_point(&path, origin, scale) : first;
    if (command == 'L') ink_line(layer, start, end, thickness);
    for (int k = 1; command == 'Q' && k <= CURVE_PIECES; k++) {
      const double s = (double)k / CURVE_PIECES;
      const vec2 next = between(between(start, first, s), between(first, end, s), s);
      ink_line(layer, pen, next, thickness);
      pen = next;
    }
    pen = end;
  }
}

void ink_text(ink_layer *layer, vec2 anchor, text_alignment alignment, double height, const char *text) {
  const double scale = height / DIGIT_HEIGHT;
  int width = -GAP;
  for (const char *rest = text; *rest;) width += next_glyph(&rest)->width + GAP;
  double x = anchor.x - scale * width * alignment / 2;
  while (*text) {
    const glyph *g = next_glyph(&text);
    ink_glyph(layer, g->path, (vec2){round(x), round(anchor.y + height / 2)}, scale);
    x += scale * (g->width + GAP);
  }
}
