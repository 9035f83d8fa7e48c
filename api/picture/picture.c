#include "api/picture/picture.h"

#include "api/picture/page.h"
#include "api/picture/png.h"
#include "solver/base/parallel.h"

struct field_picture {
  arena memory;
  const scene *shown;
  page_layout page;
  raster view;
  ink_layer shared_ink, ink;
  colour_scale scale;
  unsigned char *pixels; /* places in the scale's palette */
};

fembem_status field_picture_create(const scene *shown, field_picture **out, fembem_error *err) {
  *out = NULL;
  field_picture *picture = arena_owner_create(sizeof *picture);
  if (!picture) return fail_no_memory(err);
  arena *pool = &picture->memory;
  raster *view = &picture->view;
  picture->shown = shown;
  const page_layout *page = &picture->page;
  picture->page = page_lay_out(shown, view);
  const int in_view = view->width * view->height, on_page = page->width * page->height;
  view->u = ARRAY(pool, double, in_view);
  view->home = ARRAY(pool, unsigned char, in_view);
  view->marks = ARRAY(pool, unsigned char, in_view);
  picture->shared_ink = (ink_layer){page->width, page->height, ARRAY(pool, unsigned char, on_page)};
  picture->ink = (ink_layer){page->width, page->height, ARRAY(pool, unsigned char, on_page)};
  picture->pixels = ARRAY(pool, unsigned char, on_page);
  const fembem_status status =
      pool->failed ? fail_no_memory(err) : page_ink_scene(page, view, shown, &picture->shared_ink, err);
  if (status == FEMBEM_OK)
    *out = picture;
  else
    field_picture_free(picture);
  return status;
}

void field_picture_free(field_picture *picture) {
  if (picture) arena_free(&picture->memory);
}

VECTORISED static void find_range(int count, const double *u, double *least, double *most) {
  double low = INFINITY, high = -INFINITY;
#pragma omp simd reduction(min : low) reduction(max : high)
  for (int i = 0; i < count; i++) {
    const double value = u[i], for_low = value == value ? value : INFINITY,
                 for_high = value == value ? value : -INFINITY;
    low = for_low < low ? for_low : low;
    high = for_high > high ? for_high : high;
  }
  *least = low;
  *most = high;
}

VECTORISED static void paint_paper(int count, const unsigned char *ink, unsigned char *pixels) {
#pragma omp simd
  for (int i = 0; i < count; i++) pixels[i] = (unsigned char)(GREY + (ink[i] * GREYS >> 8));
}

/* With s = u in bands, an equipotential is |s − round s| / |∇s| pixels away. The nudge keeps rounding noise around
 * a level, such as 0 inside a shield, within one band. */
VECTORISED static void paint_bands(int count, const double *u, const double *neighbours, const colour_scale *scale,
                                   const unsigned char *ink, unsigned char *pixels) {
  const double per_band = scale->uniform ? 0 : 1 / scale->step, offset = (scale->uniform ? 0.5 : 1e-3) - scale->first;
  const float top = (float)scale->bands - 1e-3F, line_shade = 2.9F;
#pragma omp simd
  for (int x = 0; x < count; x++) {
    const float s = (float)(u[x] * per_band + offset), above_zero = s > 0 ? s : 0,
                within = above_zero < top ? above_zero : top;
    const float across = (float)((u[x + 1] - u[x]) * per_band), down = (float)((neighbours[x] - u[x]) * per_band);
    const float slope = sqrtf(across * across + down * down), level = (float)(int)(within + 0.5F);
    const float cover = (slope - fabsf(within - level)) / (slope + 1e-9F);
    const bool inner_level = (level > 0.5F) & (level < top);
    const int line = (int)(line_shade * (((cover > 0) & inner_level) ? cover : 0) + 0.5F),
              outline = ink[x] * SHADES >> 8;
    pixels[x] = (unsigned char)((int)within * SHADES + (line > outline ? line : outline));
  }
}

VECTORISED static void paint_bodies(int count, const unsigned char *home, const unsigned char *ink,
                                    unsigned char *pixels) {
#pragma omp simd
  for (int x = 0; x < count; x++) {
    const unsigned char metal = (unsigned char)(METAL + (ink[x] * SHADES >> 8));
    const unsigned char paper = (unsigned char)(GREY + (ink[x] * GREYS >> 8)), field = pixels[x];
    pixels[x] = home[x] == IN_ELECTRODE ? metal : home[x] == IN_NOTHING ? paper : field;
  }
}

static void paint_row(field_picture *picture, int y) {
  const page_layout *page = &picture->page;
  const raster *view = &picture->view;
  const int width = view->width, row = (page->top + y) * page->width;
  const double *u = view->u + y * width;
  const unsigned char *ink = picture->ink.cover + row + page->left;
  unsigned char *pixels = picture->pixels + row + page->left;
  paint_bands(width - 1, u, y ? u - width : u + width, &picture->scale, ink, pixels);
  pixels[width - 1] = pixels[width - 2];
  paint_bodies(width, view->home + y * width, ink, pixels);
  const int band = (view->height - 1 - y) * picture->scale.bands / view->height;
  memset(picture->pixels + row + page->bar_left, band * SHADES, (size_t)page->bar_width);
}

fembem_status field_picture_draw(field_picture *picture, const snapshot *shot, fembem_error *err) {
  raster *view = &picture->view;
  const int on_page = picture->page.width * picture->page.height;
  TRY(raster_fill(view, picture->shown, shot, err));
  double least, most;
  find_range(view->width * view->height, view->u, &least, &most);
  colour_scale_fit(&picture->scale, least, most);
  memcpy(picture->ink.cover, picture->shared_ink.cover, (size_t)on_page);
  page_ink_labels(&picture->page, view, picture->shown->job, shot->time, &picture->scale, &picture->ink);
  paint_paper(on_page, picture->ink.cover, picture->pixels);
  for (int y = 0; y < view->height; y++) paint_row(picture, y);
  return FEMBEM_OK;
}

void field_picture_write(const field_picture *picture, sink *out) {
  png_write(picture->page.width, picture->page.height, picture->pixels, picture->scale.palette, out);
}
