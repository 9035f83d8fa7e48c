/* The solution at one time, as the vectors that every output is a linear or quadratic form of. */
#pragma once

#include "solver/system/pencil.h"

typedef enum {
  SLOT_STATE,     /* z */
  SLOT_RATE,      /* z′ */
  SLOT_DATA,      /* d */
  SLOT_DATA_RATE, /* d′, in its pointwise part */
  SLOT_LAYERS,    /* what z and d give in free space: w, then φ, then each piece's u_∞ */
  SLOT_COUNT
} frame_slot;

/* A NULL slot is zero. */
typedef struct {
  const double *slot[SLOT_COUNT];
} frame;

static inline double frame_at(const frame *f, frame_slot slot, int i) { return f->slot[slot] ? f->slot[slot][i] : 0; }

static inline int layers_phi(const interface *gamma) { return gamma->node_count; }
static inline int layers_infinity(const interface *gamma) { return gamma->node_count + gamma->element_count; }
static inline int layers_size(const interface *gamma) { return layers_infinity(gamma) + gamma->piece_count; }

/* Fills layers from the frame's state and data, and makes it the frame's. */
static inline void frame_add_layers(const pencil *p, frame *f, double *layers) {
  const interface *gamma = &p->space->gamma;
  pencil_trace(p, f->slot[SLOT_STATE], f->slot[SLOT_DATA], layers);
  exterior_layers(p->free_space, layers, layers + layers_phi(gamma), layers + layers_infinity(gamma));
  f->slot[SLOT_LAYERS] = layers;
}

/* The applied gradient in a piece of free space. */
static inline vec2 frame_applied(const pencil *p, const frame *f, const free_piece *piece) {
  if (!piece->curve.unbounded) return (vec2){0, 0};
  return (vec2){frame_at(f, SLOT_DATA, p->layout.applied), frame_at(f, SLOT_DATA, p->layout.applied + 1)};
}

/* ∂n u_e on an element of the piece, with the applied field. */
static inline double frame_flux(const pencil *p, const frame *f, const free_piece *piece, int element) {
  const bem_element *e = &p->space->gamma.elements[element];
  const double applied = e->two_sided ? 0 : dot(frame_applied(p, f, piece), right_normal(e->a, e->b));
  return frame_at(f, SLOT_LAYERS, layers_phi(&p->space->gamma) + element) + applied;
}

/* A few frames that span all those of a reduced run: the same columns serve a vector and its rate. */
typedef struct {
  int state_count, data_count;
  double *states, *data; /* column by column */
} frame_basis;
