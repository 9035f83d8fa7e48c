/* field-K.png: u inside the mesh and around it, in bands between equipotentials, with axes and a colour scale. */
#pragma once

#include "api/picture/scene.h"

typedef struct field_picture field_picture;

/* Lays out the page and draws what all snapshots share. Borrows the scene. On failure *out is NULL. */
fembem_status field_picture_create(const scene *shown, field_picture **out, fembem_error *err);
fembem_status field_picture_draw(field_picture *picture, const snapshot *shot, fembem_error *err);
/* What was last drawn, as a PNG. A lack of memory shows in the sink. */
void field_picture_write(const field_picture *picture, sink *out);
void field_picture_free(field_picture *picture); /* NULL is fine. */
