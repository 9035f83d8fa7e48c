#include "solver/post/forms/forms.h"

#include "solver/base/numbers.h"
#include "solver/base/vectors.h"

double linear_value(const linear_form *form, const frame *f) {
  double value = 0;
  for (int slot = 0; slot < SLOT_COUNT; slot++) {
    const struct form_part *part = &form->part[slot];
    const double *x = f->slot[slot];
    if (!x || part->count == 0) continue;
    if (!part->index) value += vector_dot(part->count, part->weight, x);
    for (int k = 0; part->index && k < part->count; k++) value += part->weight[k] * x[part->index[k]];
  }
  return value;
}

double quadratic_value(const quadratic_form *form, const frame *f, double *work) {
  const int batch = quadratic_batch(form);
  double *a = work, *b = work + quadratic_room(form), value = 0;
  for (int first = 0; first < form->item_count; first += batch) {
    const int count = smaller(form->item_count - first, batch);
    form->factors(form->context, f, first, count, a, b);
    value += vector_dot(count * form->width, a, b);
  }
  return value;
}

fembem_status form_builder_create(pencil *p, arena *pool, form_builder *out, fembem_error *err) {
  const int sizes[SLOT_COUNT] = {p->pattern.size, p->pattern.size, p->layout.size, p->layout.pointwise_size,
                                 layers_size(&p->space->gamma)};
  out->p = p;
  for (int slot = 0; slot < SLOT_COUNT; slot++) {
    const int n = sizes[slot];
    out->sum[slot] = (struct form_sum){.size = n,
                                       .count = 0,
                                       .touched = ARRAY(pool, int, n),
                                       .weight = ARRAY(pool, double, n),
                                       .is_touched = ARRAY(pool, bool, n)};
  }
  return pool->failed ? fail_no_memory(err) : FEMBEM_OK;
}

void form_add(form_builder *b, frame_slot slot, int index, double weight) {
  struct form_sum *sum = &b->sum[slot];
  if (weight == 0) return;
  if (!sum->is_touched[index]) {
    sum->is_touched[index] = true;
    sum->touched[sum->count++] = index;
  }
  sum->weight[index] += weight;
}

void form_add_node(form_builder *b, frame_slot slot, int node, double weight) {
  for (int i = node; i >= 0; i = anchor_of(b->p, i)) form_add(b, slot, i, weight);
}

void form_add_trace(form_builder *b, bool rate, const double *on_w) {
  const interface *gamma = &b->p->space->gamma;
  for (int i = 0; i < gamma->node_count; i++) {
    form_add_node(b, rate ? SLOT_RATE : SLOT_STATE, gamma->nodes[i], on_w[i]);
    form_add(b, rate ? SLOT_DATA_RATE : SLOT_DATA, b->p->layout.jump + i, -on_w[i]);
  }
}

static void clear(form_builder *b) {
  for (struct form_sum *sum = b->sum; sum < b->sum + SLOT_COUNT; sum++)
    while (sum->count > 0) {
      const int index = sum->touched[--sum->count];
      sum->weight[index] = 0;
      sum->is_touched[index] = false;
    }
}

fembem_status form_finish(form_builder *b, arena *pool, linear_form *out, fembem_error *err) {
  *out = (linear_form){0};
  for (int slot = 0; slot < SLOT_COUNT; slot++) {
    const struct form_sum *sum = &b->sum[slot];
    if (sum->count == 0) continue;
    struct form_part *part = &out->part[slot];
    const bool full = sum->count > sum->size / 2;
    part->count = full ? sum->size : sum->count;
    part->weight = ARRAY(pool, double, part->count);
    part->index = full ? NULL : ARRAY(pool, int, part->count);
    if (pool->failed) return fail_no_memory(err);
    if (full) vector_copy(sum->size, sum->weight, part->weight);
    for (int k = 0; !full && k < sum->count; k++) {
      part->index[k] = sum->touched[k];
      part->weight[k] = sum->weight[sum->touched[k]];
    }
  }
  clear(b);
  return FEMBEM_OK;
}

double form_finish_value(form_builder *b, const frame *f) {
  double value = 0;
  for (int slot = 0; slot < SLOT_COUNT; slot++)
    for (int k = 0; k < b->sum[slot].count; k++) {
      const int index = b->sum[slot].touched[k];
      value += b->sum[slot].weight[index] * frame_at(f, slot, index);
    }
  clear(b);
  return value;
}

fembem_status form_fold_layers(form_builder *b, arena *pool, linear_form *form, fembem_error *err) {
  if (form->part[SLOT_LAYERS].count == 0) return FEMBEM_OK;
  const interface *gamma = &b->p->space->gamma;
  SCRATCH(scratch);
  double *on_layers = ARRAY(&scratch, double, layers_size(gamma));
  if (!on_layers) return fail_no_memory(err);
  for (int slot = 0; slot < SLOT_COUNT; slot++) {
    const struct form_part *part = &form->part[slot];
    for (int k = 0; k < part->count; k++) {
      const int index = part->index ? part->index[k] : k;
      if (slot == SLOT_LAYERS)
        on_layers[index] = part->weight[k];
      else
        form_add(b, slot, index, part->weight[k]);
    }
  }
  exterior_pull_back(b->p->free_space, on_layers + layers_phi(gamma), on_layers + layers_infinity(gamma), on_layers);
  form_add_trace(b, false, on_layers);
  return form_finish(b, pool, form, err);
}
