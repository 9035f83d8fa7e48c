#include "api/study/convergence_plot.h"

#include <stdlib.h>

#include "solver/base/numbers.h"

enum { WIDTH = 860, HEIGHT = 560, LEFT = 72, RIGHT = 600, TOP = 48, BOTTOM = 500, INSET = 20, LINE_HEIGHT = 18 };

/* Paul Tol's muted colours, which colour-blind readers can tell apart. */
static const char *const colours[CURVES_MOST] = {"#332288", "#117733", "#88ccee", "#44aa99", "#cc6677",
                                                 "#999933", "#ddcc77", "#882255", "#aa4499"};

/* The axes: the levels are evenly spaced, since each halves the size. */
typedef struct {
  const convergence_curves *study;
  int low, high; /* decades */
} frame;

static bool is_drawn(double error) { return error > 0 && isfinite(error); }

static double x_of(const frame *f, double level) {
  return LEFT + INSET + (RIGHT - LEFT - 2 * INSET) * level / (f->study->level_count - 1);
}

static double y_of(const frame *f, double error) {
  return BOTTOM - (BOTTOM - TOP) * (log10(error) - f->low) / (f->high - f->low);
}

static frame frame_of(const convergence_curves *study) {
  double least = INFINITY, most = 0;
  for (int k = 0; k < study->count; k++)
    for (const double *error = study->curves[k].error; error < study->curves[k].error + study->level_count; error++) {
      if (!is_drawn(*error)) continue;
      least = fmin(least, *error);
      most = fmax(most, *error);
    }
  return most > 0 ? (frame){study, (int)floor(log10(least) - 0.15), (int)ceil(log10(most))} : (frame){0};
}

bool curves_can_be_plotted(const convergence_curves *study) { return study->level_count > 1 && frame_of(study).study; }

static void open_text(sink *out, double x, double y, const char *attributes) {
  sink_printf(out, "<text x=\"%.1f\" y=\"%.1f\" %s>", x, y, attributes);
}

static void draw_line(sink *out, double x0, double y0, double x1, double y1, const char *colour) {
  sink_printf(out, "<path d=\"M%.1f %.1fL%.1f %.1f\" stroke=\"%s\"/>\n", x0, y0, x1, y1, colour);
}

static void draw_axes(const frame *f, sink *out) {
  const convergence_curves *study = f->study;
  for (int decade = f->low; decade <= f->high; decade += 1 + (f->high - f->low) / 16) {
    const double y = BOTTOM - (double)(BOTTOM - TOP) * (decade - f->low) / (f->high - f->low);
    draw_line(out, LEFT, y, RIGHT, y, "#e4e4e4");
    open_text(out, LEFT - 8, y + 4, "text-anchor=\"end\"");
    sink_printf(out, "10<tspan dy=\"-6\" font-size=\"10\">%s%d</tspan></text>\n", decade < 0 ? "−" : "", abs(decade));
  }
  const bool by_size = study->h[1] < study->h[0], by_step = study->tau[1] < study->tau[0];
  const double *size = by_size ? study->h : by_step ? study->tau : NULL;
  for (int l = 0; l < study->level_count; l += 1 + study->level_count / 11) {
    draw_line(out, x_of(f, l), TOP, x_of(f, l), BOTTOM, "#e4e4e4");
    open_text(out, x_of(f, l), BOTTOM + 18, "text-anchor=\"middle\"");
    sink_printf(out, "%.4g</text>\n", size ? 1 / size[l] : l);
  }
  sink_printf(out, "<rect x=\"%d\" y=\"%d\" width=\"%d\" height=\"%d\" fill=\"none\" stroke=\"#888\"/>\n", LEFT, TOP,
              RIGHT - LEFT, BOTTOM - TOP);
  open_text(out, (LEFT + RIGHT) / 2.0, BOTTOM + 42, "text-anchor=\"middle\"");
  sink_printf(out, "%s%s</text>\n",
              by_size   ? "1 / h (longest edge, m)"
              : by_step ? "1 / τ (longest step, s)"
                        : "level",
              by_size && by_step ? ", with the time step halved too" : "");
  open_text(out, -(TOP + BOTTOM) / 2.0, 22, "text-anchor=\"middle\" transform=\"rotate(-90)\"");
  sink_printf(out, "%s</text>\n", study->of_errors ? "error" : "relative change from the level before");
}

static void draw_curve(const frame *f, const convergence_curve *curve, const char *colour, sink *out) {
  sink_printf(out, "<g stroke=\"%s\" fill=\"%s\"><path fill=\"none\" stroke-width=\"1.8\"%s d=\"", colour, colour,
              strstr(curve->name, "_proj") ? " stroke-dasharray=\"6 4\"" : "");
  for (int l = 0; l < f->study->level_count; l++)
    if (is_drawn(curve->error[l]))
      sink_printf(out, "%c%.1f %.1f", l > 0 && is_drawn(curve->error[l - 1]) ? 'L' : 'M', x_of(f, l),
                  y_of(f, curve->error[l]));
  sink_text(out, "\"/>\n");
  for (int l = 0; l < f->study->level_count; l++)
    if (is_drawn(curve->error[l]))
      sink_printf(out, "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"2.6\"/>", x_of(f, l), y_of(f, curve->error[l]));
  sink_text(out, "</g>\n");
}

/* Where a curve ends; at the bottom if its last error is 0. */
static double end_y(const frame *f, int k) {
  const double error = f->study->curves[k].error[f->study->level_count - 1];
  return is_drawn(error) ? y_of(f, error) : BOTTOM;
}

static void order_from_top(const frame *f, int *order) {
  for (int k = 0; k < f->study->count; k++) {
    int place = k;
    for (; place > 0 && end_y(f, order[place - 1]) > end_y(f, k); place--) order[place] = order[place - 1];
    order[place] = k;
  }
}

/* Each name and last rate stands by the end of its curve, pushed apart from the others. */
static void draw_labels(const frame *f, const int *order, sink *out) {
  const int count = f->study->count, last = f->study->level_count - 1;
  double y = TOP - LINE_HEIGHT;
  for (int i = 0; i < count; i++) {
    const convergence_curve *curve = &f->study->curves[order[i]];
    y = fmin(fmax(y + LINE_HEIGHT, end_y(f, order[i]) - LINE_HEIGHT / 2.0), BOTTOM - LINE_HEIGHT * (count - 1 - i));
    draw_line(out, x_of(f, last) + 6, end_y(f, order[i]), RIGHT + 16, y, colours[order[i]]);
    sink_printf(out, "<circle cx=\"%d\" cy=\"%.1f\" r=\"4\" fill=\"%s\"/>", RIGHT + 18, y, colours[order[i]]);
    open_text(out, RIGHT + 28, y + 4,
              strlen(curve->name) > 26 ? "textLength=\"180\" lengthAdjust=\"spacingAndGlyphs\"" : "");
    sink_xml(out, curve->name);
    sink_text(out, "</text>\n");
    if (isnan(curve_rate(curve, last))) continue;
    open_text(out, WIDTH - 14, y + 4, "text-anchor=\"end\"");
    sink_printf(out, "%.2f</text>\n", curve_rate(curve, last));
  }
  open_text(out, WIDTH - 14, TOP - 16, "text-anchor=\"end\" fill=\"#666\"");
  sink_text(out, "last rate</text>\n");
}

typedef struct {
  double value;
  const char *text;
} slope;

/* The rate that theory is likely to give for a measured one, or NULL. */
static const slope *usual_slope(double rate) {
  static const slope usual[] = {{1.0 / 3, "1/3"}, {0.5, "1/2"}, {2.0 / 3, "2/3"}, {1, "1"}, {4.0 / 3, "4/3"},
                                {1.5, "3/2"},     {2, "2"},     {3, "3"},         {4, "4"}};
  const slope *nearest = usual;
  for (const slope *s = usual; s < usual + COUNT_OF(usual); s++)
    if (fabs(s->value - rate) < fabs(nearest->value - rate)) nearest = s;
  return fabs(nearest->value - rate) < 0.25 * nearest->value ? nearest : NULL;
}

/* Whether a curve passes between two heights at a fractional level of the last interval. */
static bool is_crossed(const frame *f, double level, double top, double bottom) {
  const int last = f->study->level_count - 1;
  for (int k = 0; k < f->study->count; k++) {
    const double *error = f->study->curves[k].error;
    const double y = y_of(f, error[last]) + (last - level) * (y_of(f, error[last - 1]) - y_of(f, error[last]));
    if (y > top && y < bottom) return true;
  }
  return false;
}

/* A triangle hangs under the last interval of each curve that has room for one, and whose rate has settled. */
static void draw_slopes(const frame *f, sink *out) {
  const int last = f->study->level_count - 1;
  const double from = last - 0.7, to = last - 0.2;
  double previous_top = NAN;
  for (const convergence_curve *curve = f->study->curves; curve < f->study->curves + f->study->count; curve++) {
    const double rate = curve_rate(curve, last);
    const slope *s = usual_slope(rate);
    if (!s || fabs(rate - curve_rate(curve, last - 1)) > 0.3) continue;
    const double start = curve->error[last] * exp2(rate * (last - from)), on_curve = y_of(f, start);
    const double top = on_curve + 7, bottom = y_of(f, start * exp2(-s->value * (to - from))) + 7;
    if (is_crossed(f, from, on_curve + 0.01, bottom + 5) || is_crossed(f, to, bottom - 3, bottom + 5)) continue;
    if (fabs(top - previous_top) < 1) continue;
    previous_top = top;
    sink_printf(out, "<path class=\"slope\" d=\"M%.1f %.1fV%.1fH%.1fZ\" fill=\"#f2f2f2\" stroke=\"#444\"/>\n",
                x_of(f, from), top, bottom, x_of(f, to));
    open_text(out, x_of(f, from) - 5, (top + bottom) / 2 + 5, "text-anchor=\"end\" font-size=\"11\"");
    sink_printf(out, "%s</text>\n", s->text);
  }
}

void convergence_plot(const convergence_curves *study, const char *title, sink *out) {
  const frame f = frame_of(study);
  sink_printf(out,
              "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\" viewBox=\"0 0 %d %d\" "
              "font-family=\"sans-serif\" font-size=\"13\" fill=\"#222\">\n"
              "<rect width=\"100%%\" height=\"100%%\" fill=\"#fff\"/>\n",
              WIDTH, HEIGHT, WIDTH, HEIGHT);
  open_text(out, LEFT, TOP - 16, "font-size=\"16\"");
  sink_xml(out, title && *title ? title : "Convergence");
  sink_text(out, "</text>\n");
  draw_axes(&f, out);
  draw_slopes(&f, out);
  for (int k = 0; k < study->count; k++) draw_curve(&f, &study->curves[k], colours[k], out);
  int order[CURVES_MOST];
  order_from_top(&f, order);
  draw_labels(&f, order, out);
  sink_text(out, "</svg>\n");
}
