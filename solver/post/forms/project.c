#include "solver/post/forms/project.h"

#include "solver/base/numbers.h"
#include "solver/base/vectors.h"
#include "solver/linalg/dense.h"

static int columns_of(const frame_basis *basis, frame_slot slot) {
  return slot == SLOT_STATE || slot == SLOT_RATE ? basis->state_count : basis->data_count;
}

static double *layers_of(const projector *onto, frame_slot slot, int j) {
  const int column = slot == SLOT_STATE ? j : onto->basis->state_count + j;
  return onto->layers + (size_t)column * layers_size(&onto->p->space->gamma);
}

/* The frame whose only coordinate is the j-th of this slot. */
static frame unit_frame(const projector *onto, frame_slot slot, int j) {
  frame f = {0};
  if (slot == SLOT_STATE || slot == SLOT_RATE)
    f.slot[slot] = onto->basis->states + (size_t)j * onto->p->pattern.size;
  else
    f.slot[slot] = onto->basis->data + (size_t)j * onto->p->layout.size;
  if (onto->layers && (slot == SLOT_STATE || slot == SLOT_DATA)) f.slot[SLOT_LAYERS] = layers_of(onto, slot, j);
  return f;
}

/* The layers depend on state and data. */
static unsigned coordinates_read(unsigned slots) {
  if (!(slots & SLOT_BIT(SLOT_LAYERS))) return slots;
  return (slots & ~SLOT_BIT(SLOT_LAYERS)) | SLOT_BIT(SLOT_STATE) | SLOT_BIT(SLOT_DATA);
}

static fembem_status add_unit_layers(const projector *onto, frame_slot slot, fembem_error *err) {
  for (int j = 0; j < columns_of(onto->basis, slot); j++) {
    TRY(control_poll(onto->p->space->control, PHASE_STEP, 0, err));
    frame f = unit_frame(onto, slot, j);
    frame_add_layers(onto->p, &f, layers_of(onto, slot, j));
  }
  return FEMBEM_OK;
}

fembem_status projector_create(const pencil *p, const frame_basis *basis, bool with_layers, arena *pool, projector *out,
                               fembem_error *err) {
  *out = (projector){p, basis, NULL};
  if (!with_layers) return FEMBEM_OK;
  out->layers = ARRAY(pool, double, (size_t)(basis->state_count + basis->data_count) * layers_size(&p->space->gamma));
  if (!out->layers) return fail_no_memory(err);
  TRY(add_unit_layers(out, SLOT_STATE, err));
  return add_unit_layers(out, SLOT_DATA, err);
}

fembem_status project_linear(const projector *onto, arena *pool, linear_form *form, fembem_error *err) {
  unsigned slots = 0;
  for (int slot = 0; slot < SLOT_COUNT; slot++) slots |= form->part[slot].count ? SLOT_BIT(slot) : 0;
  linear_form small = {0};
  for (int slot = 0; slot < SLOT_LAYERS; slot++) {
    if (!(coordinates_read(slots) & SLOT_BIT(slot))) continue;
    struct form_part *part = &small.part[slot];
    part->count = columns_of(onto->basis, slot);
    if (!(part->weight = ARRAY(pool, double, part->count))) return fail_no_memory(err);
    for (int j = 0; j < part->count; j++) {
      const frame f = unit_frame(onto, slot, j);
      part->weight[j] = linear_value(form, &f);
    }
  }
  *form = small;
  return FEMBEM_OK;
}

/* xᵀ G y, where x and y are the coordinates of the left and the right slots, one slot after another. */
typedef struct {
  frame_basis basis;
  unsigned left, right;
  dense G;
} small_quadratic;

static int count_coordinates(const frame_basis *basis, unsigned slots) {
  int count = 0;
  for (int slot = 0; slot < SLOT_LAYERS; slot++) count += slots & SLOT_BIT(slot) ? columns_of(basis, slot) : 0;
  return count;
}

static void small_factors(const void *context, const frame *f, int first, int count, double *a, double *b) {
  (void)first, (void)count;
  const small_quadratic *q = context;
  vector_zero(q->G.rows, b);
  for (int slot = 0, row = 0, column = 0; slot < SLOT_LAYERS; slot++)
    for (int j = 0; j < columns_of(&q->basis, slot); j++) {
      if (q->left & SLOT_BIT(slot)) a[row++] = f->slot[slot][j];
      if (q->right & SLOT_BIT(slot)) vector_add(q->G.rows, f->slot[slot][j], dense_column(q->G, column++), b);
    }
}

/* A batch of items' factors, for every unit frame: the columns of A and B. The spare ones take what is not wanted. */
static void batch_factors(const projector *onto, const quadratic_form *form, const small_quadratic *q, int first,
                          int count, dense A, dense B) {
  for (int slot = 0, row = 0, column = 0; slot < SLOT_LAYERS; slot++)
    for (int j = 0; j < columns_of(onto->basis, slot) && (q->left | q->right) & SLOT_BIT(slot); j++) {
      const frame f = unit_frame(onto, slot, j);
      double *a = dense_column(A, q->left & SLOT_BIT(slot) ? row++ : A.columns);
      double *b = dense_column(B, q->right & SLOT_BIT(slot) ? column++ : B.columns);
      form->factors(form->context, &f, first, count, a, b);
    }
}

fembem_status project_quadratic(const projector *onto, arena *pool, quadratic_form *form, fembem_error *err) {
  const unsigned left = coordinates_read(form->left), right = coordinates_read(form->right);
  const int rows = count_coordinates(onto->basis, left), columns = count_coordinates(onto->basis, right);
  const int batch = quadratic_batch(form), room = quadratic_room(form);
  SCRATCH(scratch);
  double *A = ARRAY(&scratch, double, (rows + 1) * (size_t)room);
  double *B = ARRAY(&scratch, double, (columns + 1) * (size_t)room);
  small_quadratic *q = ARRAY(pool, small_quadratic, 1);
  const size_t entries = (size_t)rows * columns;
  double *G = ARRAY(pool, double, entries);
  if (scratch.failed || pool->failed) return fail_no_memory(err);
  *q = (small_quadratic){*onto->basis, left, right, dense_of(G, rows, columns)};

  for (int first = 0; first < form->item_count && rows > 0 && columns > 0; first += batch) {
    TRY(control_poll(onto->p->space->control, PHASE_STEP, 0, err));
    const int count = smaller(form->item_count - first, batch);
    const dense a = dense_of(A, count * form->width, rows), b = dense_of(B, count * form->width, columns);
    batch_factors(onto, form, q, first, count, a, b);
    TRY(dense_multiply(1, a, TRANSPOSED, b, AS_IS, 1, q->G, NULL));
  }
  *form = (quadratic_form){.item_count = rows > 0,
                           .width = rows > 0 ? rows : 1,
                           .left = left,
                           .right = right,
                           .factors = small_factors,
                           .context = q};
  return FEMBEM_OK;
}
