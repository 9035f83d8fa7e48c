/* u and ∇u at a point, and the field on an electrode's surface, added to a form. */
#pragma once

#include "solver/post/forms/forms.h"
#include "solver/post/points/site.h"

typedef enum { OF_VALUE, OF_GRADIENT_X, OF_GRADIENT_Y } point_quantity;

/* The site is not IN_NOTHING. */
fembem_status form_add_point(form_builder *b, const site *at, point_quantity what, fembem_error *err);

/* The middle of an electrode's edge, on one side of it. */
typedef struct {
  vec2 point;
  int from, to;
  int triangle;       /* that side's, or −1 */
  int piece, element; /* else that side's free space */
} surface_spot;

/* The list belongs to pool. */
fembem_status surface_spots(const discrete_space *space, int boundary, arena *pool, int *count, surface_spot **out,
                            fembem_error *err);
void form_add_spot(form_builder *b, const surface_spot *spot, point_quantity what);
