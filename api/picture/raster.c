/* Triangles are painted. The rest is sampled on a coarse lattice, which is halved down to single pixels: a new pixel
 * is sampled where the field bends or an outline passes, and interpolated everywhere else. */
#include "api/picture/raster.h"

#include "solver/base/numbers.h"

enum { UNKNOWN = 0xFF };
/* A pixel's marks: it must be sampled; it was sampled and found off its neighbours' mean, at the level of that step. */
enum { WANTED = 0x80, STEP_BITS = 0x1F };

/* Of the range of u, how far a sample may be off before its surroundings are sampled too. */
static const double tolerance = 1e-3;

bool raster_clip(const raster *view, vec2 *a, vec2 *b) {
  const double from[] = {a->x, a->y}, along[] = {b->x - a->x, b->y - a->y};
  const double last[] = {view->width - 1, view->height - 1};
  double enter = 0, leave = 1;
  for (int k = 0; k < 2; k++) {
    if (!isfinite(along[k]) || (along[k] == 0 && (from[k] < 0 || from[k] > last[k]))) return false;
    if (along[k] == 0) continue;
    const double s = -from[k] / along[k], t = (last[k] - from[k]) / along[k];
    enter = fmax(enter, fmin(s, t));
    leave = fmin(leave, fmax(s, t));
  }
  const vec2 start = between(*a, *b, enter), end = between(*a, *b, leave);
  *a = (vec2){fmin(fmax(start.x, 0), last[0]), fmin(fmax(start.y, 0), last[1])};
  *b = (vec2){fmin(fmax(end.x, 0), last[0]), fmin(fmax(end.y, 0), last[1])};
  return enter <= leave;
}

/* The pixels from `low` to `high`, within 0 … count − 1, as first … end − 1. */
static bool pixel_span(double low, double high, int count, int *first, int *end) {
  const double slack = 1e-9;
  if (!(high >= -slack && low < count)) return false;
  *first = low > slack ? (int)(low - slack) + 1 : 0;
  *end = high < count - 1 ? (int)(high + slack) + 1 : count;
  return *first < *end;
}

static void paint_triangle(raster *view, const vec2 *positions, const int corners[3], const double *u) {
  vec2 a = positions[corners[0]], b = positions[corners[1]], c = positions[corners[2]];
  int top, bottom, left, right;
  if (!pixel_span(lesser(a.y, lesser(b.y, c.y)), greater(a.y, greater(b.y, c.y)), view->height, &top, &bottom)) return;
  const vec2 ab = sub(b, a), ac = sub(c, a);
  const double u_a = u[corners[0]], to_b = u[corners[1]] - u_a, to_c = u[corners[2]] - u_a;
  const vec2 slope = scaled(1 / cross(ab, ac), (vec2){to_b * ac.y - to_c * ab.y, to_c * ab.x - to_b * ac.x});

  /* With a, b, c from the top down, a row runs between the side ac and one of the others. */
  const vec2 origin = a;
  vec2 swap;
  if (a.y > b.y) {
    swap = a;
    a = b;
    b = swap;
  }
  if (b.y > c.y) {
    swap = b;
    b = c;
    c = swap;
  }
  if (a.y > b.y) {
    swap = a;
    a = b;
    b = swap;
  }
  const double long_run = (c.x - a.x) / (c.y - a.y);
  const double upper_run = b.y - a.y > 1e-6 ? (b.x - a.x) / (b.y - a.y) : 0;
  const double lower_run = c.y - b.y > 1e-6 ? (c.x - b.x) / (c.y - b.y) : 0;
  for (int y = top; y < bottom; y++) {
    const double one = a.x + long_run * (y - a.y), other = b.x + (y < b.y ? upper_run : lower_run) * (y - b.y);
    if (!pixel_span(lesser(one, other), greater(one, other), view->width, &left, &right)) continue;
    const double at_origin = u_a + slope.y * (y - origin.y);
    for (int x = left; x < right; x++) {
      view->u[y * view->width + x] = at_origin + slope.x * (x - origin.x);
      view->home[y * view->width + x] = IN_MESH;
    }
  }
}

/* A body thinner than the lattice must not be missed, so each square that Γ passes gets all its new pixels sampled. */
static void want_along_interface(raster *view, const interface *gamma, int step) {
  const int square = 2 * step;
  for (const bem_element *element = gamma->elements; element < gamma->elements + gamma->element_count; element++) {
    vec2 a = raster_position(view, element->a), b = raster_position(view, element->b);
    if (!raster_clip(view, &a, &b)) continue;
    const int pieces = 1 + (int)(distance(a, b) / step);
    for (int k = 0; k <= pieces; k++) {
      const vec2 p = between(a, b, (double)k / pieces);
      const int left = (int)lesser(p.x, view->width - 2) / square * square;
      const int top = (int)lesser(p.y, view->height - 2) / square * square;
      for (int y = top; y <= top + square; y += step)
        for (int x = left; x <= left + square; x += step) view->marks[y * view->width + x] |= WANTED;
    }
  }
}

/* The pixels of one level that wait for their samples. Until then their u is the mean of their neighbours. */
typedef struct {
  arena memory;
  int count, capacity, *pixels;
} pixel_queue;

static void queue_free(pixel_queue *queue) { arena_free(&queue->memory); }

static void enqueue(pixel_queue *queue, int pixel) {
  if (queue->count == queue->capacity) {
    const int capacity = 2 * queue->capacity + 4096;
    int *pixels = arena_resize(&queue->memory, queue->pixels, (size_t)capacity, sizeof *pixels);
    if (!pixels) return;
    queue->pixels = pixels;
    queue->capacity = capacity;
  }
  queue->pixels[queue->count++] = pixel;
}

/* The pixel lies between the older ones at ± one and ± other, which are the same offset on a side of a square. */
static inline void settle(raster *view, int pixel, int one, int other, int step, pixel_queue *queue) {
  unsigned char *home = view->home + pixel;
  if (*home != UNKNOWN) return;
  double *u = view->u + pixel;
  const unsigned char *marks = view->marks + pixel;
  *u = (u[-one] + u[one] + u[-other] + u[other]) / 4;
  const bool alike = home[-one] == home[one] && home[one] == home[-other] && home[one] == home[other];
  const bool bent = (marks[-one] | marks[one] | marks[-other] | marks[other]) & 2 * step & STEP_BITS;
  if (alike && !bent && home[one] != IN_MESH && !(*marks & WANTED))
    *home = home[one];
  else
    enqueue(queue, pixel);
}

static void halve_lattice(raster *view, int step, pixel_queue *queue) {
  const int width = view->width, down = step * width;
  for (int y = 0; y < view->height; y += 2 * step)
    for (int x = step; x < width; x += 2 * step) settle(view, y * width + x, step, step, step, queue);
  for (int y = step; y < view->height; y += 2 * step) {
    for (int x = 0; x < width; x += 2 * step) settle(view, y * width + x, down, down, step, queue);
    for (int x = step; x < width; x += 2 * step) settle(view, y * width + x, down + step, down - step, step, queue);
  }
}

static fembem_status sample_queue(raster *view, const snapshot *shot, int step, double slack, pixel_queue *queue,
                                  fembem_error *err) {
  SCRATCH(scratch);
  const int count = queue->count;
  vec2 *points = ARRAY(&scratch, vec2, count);
  double *u = ARRAY(&scratch, double, count);
  unsigned char *home = ARRAY(&scratch, unsigned char, count);
  if (scratch.failed || queue->memory.failed) return fail_no_memory(err);
  for (int i = 0; i < count; i++) {
    const int x = queue->pixels[i] % view->width, y = queue->pixels[i] / view->width;
    points[i] = (vec2){view->corner.x + x * view->pixel, view->corner.y - y * view->pixel};
  }
  if (count) TRY(snapshot_sample(shot, count, points, u, NULL, home, err));
  for (int i = 0; i < count; i++) {
    const int pixel = queue->pixels[i];
    if (home[i] == IN_FREE_SPACE && fabs(u[i] - view->u[pixel]) > slack) view->marks[pixel] |= (unsigned char)step;
    view->u[pixel] = u[i];
    view->home[pixel] = home[i];
  }
  queue->count = 0;
  return FEMBEM_OK;
}

/* Samples the coarsest lattice, marks where it bends, and gives the slack for all finer ones. */
static fembem_status start_lattice(raster *view, const snapshot *shot, pixel_queue *queue, double *slack,
                                   fembem_error *err) {
  const int step = RASTER_STRIDE, width = view->width;
  for (int y = 0; y < view->height; y += step)
    for (int x = 0; x < width; x += step)
      if (view->home[y * width + x] == UNKNOWN) enqueue(queue, y * width + x);
  TRY(sample_queue(view, shot, step, INFINITY, queue, err));
  double least = INFINITY, most = -INFINITY;
  for (int y = 0; y < view->height; y += step)
    for (int x = 0; x < width; x += step) {
      least = fmin(least, view->u[y * width + x]);
      most = fmax(most, view->u[y * width + x]);
    }
  *slack = fmax(tolerance * (most - least), 1e-9 * fabs(most));

  /* The mean of two neighbours is off by an eighth of the second difference. */
  for (int y = step; y < view->height - step; y += step)
    for (int x = step; x < width - step; x += step) {
      const double *u = view->u + y * width + x;
      const double across = u[-step] - 2 * *u + u[step], down = u[-step * width] - 2 * *u + u[step * width];
      if (fabs(across) + fabs(down) > 4 * *slack) view->marks[y * width + x] |= RASTER_STRIDE;
    }
  return FEMBEM_OK;
}

static fembem_status paint_mesh(raster *view, const fembem_mesh *mesh, const double *u, fembem_error *err) {
  SCRATCH(scratch);
  vec2 *positions = ARRAY(&scratch, vec2, mesh->node_count);
  if (!positions) return fail_no_memory(err);
  for (int i = 0; i < mesh->node_count; i++) positions[i] = raster_position(view, mesh->nodes[i]);
  for (int t = 0; t < mesh->triangle_count; t++) paint_triangle(view, positions, mesh->triangles[t], u);
  return FEMBEM_OK;
}

fembem_status raster_fill(raster *view, const scene *shown, const snapshot *shot, fembem_error *err) {
  const size_t pixels = (size_t)view->width * view->height;
  memset(view->home, UNKNOWN, pixels);
  memset(view->marks, 0, pixels);
  TRY(paint_mesh(view, shown->mesh, shot->u, err));
  SCOPED(queue_free) pixel_queue queue = {0};
  double slack = 0;
  TRY(start_lattice(view, shot, &queue, &slack, err));
  for (int step = RASTER_STRIDE / 2; step >= 1; step /= 2) {
    want_along_interface(view, shown->gamma, step);
    halve_lattice(view, step, &queue);
    TRY(sample_queue(view, shot, step, slack, &queue, err));
  }
  return FEMBEM_OK;
}
