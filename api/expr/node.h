/* Inside api/expr: an expression is a node of a graph in which equal nodes are shared. No pass over the graph recurses,
 * so its depth is free, and every pass is charged to the scope, so its cost is bounded. */
#pragma once

#include <stdint.h>

#include "api/expr/algebra.h"
#include "solver/base/arena.h"

typedef struct {
  int count;
  const double *times, *values;
} waveform;

/* What the passes remember about a node; no part of its value. */
typedef struct {
  unsigned walk; /* the last walk that reached it */
  int position;  /* in that walk */
  const struct expr_program *program;
} node_notes;

struct expr {
  operation op;
  unsigned variables;
  bool smooth;   /* nothing in it jumps or bends */
  bool straight; /* it is affine in t between its jumps and bends */
  const expr *argument[3];
  double value;          /* OP_NUMBER */
  const waveform *table; /* OP_TABLE and OP_TABLE_SLOPE */
  node_notes *notes;
};

struct expr_scope {
  arena memory;
  double unit;
  const expr **nodes; /* a hash table */
  int node_count, node_capacity;
  struct parameter **parameters; /* another */
  int parameter_count, parameter_capacity;
  unsigned walk_count;
  double work;
  bool exhausted, fault_is_inherited;
};

/* The one node with the op, arguments, value and table of this pattern. */
const expr *node_intern(expr_scope *scope, expr pattern);

/* Counts work, in units of a node visited. False once the scope has done too much. */
bool scope_charge(expr_scope *scope, double work);
/* A copy that the scope owns; NULL for NULL, or without memory. */
const char *scope_copy_text(expr_scope *scope, const char *text);

/* The nodes of an expression, each after its arguments. The root is the last. */
typedef struct {
  int count;
  struct walk_step {
    const expr *node;
    int argument[3]; /* as positions in the walk */
  } * steps;
} expr_walk;

/* The steps belong to pool. False without memory or over the limits. */
bool walk_create(expr_scope *scope, const expr *root, arena *pool, expr_walk *out);

static inline int node_arity(const expr *e) { return (int)e->op < FIRST_LEAF ? operation_signatures[e->op].arity : 0; }

static inline uint64_t hash_mix(uint64_t hash, uint64_t word) {
  hash = (hash ^ word) * 0x9e3779b97f4a7c15u;
  return hash ^ (hash >> 32);
}

double waveform_value(const waveform *table, double t);
interval waveform_bounds(const waveform *table, interval t);
double waveform_slope(const waveform *table, double t);
