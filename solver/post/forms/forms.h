/* Linear and quadratic forms of a frame. */
#pragma once

#include "solver/post/forms/frame.h"

typedef struct {
  struct form_part {
    int count;
    int *index; /* NULL for 0 … count − 1 */
    double *weight;
  } part[SLOT_COUNT];
} linear_form;

double linear_value(const linear_form *form, const frame *f);

/* Σ aᵢ bᵢ over the `width` factors of each item, where a and b are linear in the frame. */
typedef struct {
  int item_count, width;
  unsigned left, right; /* the slots that a and b read, as bits */
  void (*factors)(const void *context, const frame *f, int first, int count, double *a, double *b);
  const void *context;
} quadratic_form;

#define SLOT_BIT(slot) (1U << (slot))

enum { BATCH_FACTORS = 1024 };

/* The items that one call of `factors` is given, and the room that a and b so need. */
static inline int quadratic_batch(const quadratic_form *form) {
  return form->width < BATCH_FACTORS ? BATCH_FACTORS / form->width : 1;
}
static inline int quadratic_room(const quadratic_form *form) { return quadratic_batch(form) * form->width; }
/* work has twice that room. */
double quadratic_value(const quadratic_form *form, const frame *f, double *work);

/* Adds up one linear form after another. */
typedef struct {
  pencil *p;
  struct form_sum {
    int size, count, *touched;
    double *weight;
    bool *is_touched;
  } sum[SLOT_COUNT];
} form_builder;

/* The arrays belong to pool. */
fembem_status form_builder_create(pencil *p, arena *pool, form_builder *out, fembem_error *err);

void form_add(form_builder *b, frame_slot slot, int index, double weight);
/* A node's value, or its rate. */
void form_add_node(form_builder *b, frame_slot slot, int node, double weight);
/* on_w · (u − g) over the nodes of Γ, or its rate. */
void form_add_trace(form_builder *b, bool rate, const double *on_w);

/* Each ends the sum and begins the next. */
fembem_status form_finish(form_builder *b, arena *pool, linear_form *out, fembem_error *err);
double form_finish_value(form_builder *b, const frame *f);

/* Rewrites a form of the layers as one of state and data, which spares every step a dense product. */
fembem_status form_fold_layers(form_builder *b, arena *pool, linear_form *form, fembem_error *err);
