#include "api/expr/node.h"

#include <string.h>

#include "solver/base/error.h"
#include "solver/base/numbers.h"

enum { MOST_NODES = 500000, MOST_WORK = 20000000 };

#define OPERATION_SIGNATURE(code, name, arity, value) {name, arity},
const operation_signature operation_signatures[FIRST_LEAF] = {EXPR_OPERATIONS(OPERATION_SIGNATURE)};

fembem_status expr_scope_create(double unit, expr_scope **out, fembem_error *err) {
  *out = arena_owner_create(sizeof **out);
  if (!*out) return fail_no_memory(err);
  (*out)->unit = unit;
  return FEMBEM_OK;
}

void expr_scope_free(expr_scope *scope) {
  if (scope) arena_free(&scope->memory);
}

bool scope_charge(expr_scope *scope, double work) {
  scope->work += work;
  if (scope->work > MOST_WORK) scope->exhausted = true;
  return !scope->exhausted;
}

const char *scope_copy_text(expr_scope *scope, const char *text) {
  if (!text) return NULL;
  const size_t size = strlen(text) + 1;
  char *copy = ARRAY(&scope->memory, char, size);
  return copy ? memcpy(copy, text, size) : NULL;
}

fembem_status expr_check(const expr_scope *scope, const expr *e, fembem_error *err) {
  if (e) return FEMBEM_OK;
  if (!scope->exhausted) return fail_no_memory(err);
  return fail(err, FEMBEM_LIMIT, "the job's formulas are too large or too intricate, taken together");
}

unsigned expr_variables(const expr *e) { return e ? e->variables : 0; }
bool expr_is_smooth(const expr *e) { return e && e->smooth; }
double expr_constant(const expr *e) { return e && e->op == OP_NUMBER ? e->value : NAN; }

/* ---- Sharing ---- */

static bool same_node(const expr *a, const expr *b) {
  return a->op == b->op && bits_of(a->value) == bits_of(b->value) && a->table == b->table &&
         a->argument[0] == b->argument[0] && a->argument[1] == b->argument[1] && a->argument[2] == b->argument[2];
}

static const expr **find_slot(const expr **nodes, int capacity, const expr *e) {
  uint64_t hash = hash_mix(hash_mix(e->op, bits_of(e->value)), (uintptr_t)e->table);
  for (int k = 0; k < 3; k++) hash = hash_mix(hash, (uintptr_t)e->argument[k]);
  while (nodes[hash % capacity] && !same_node(nodes[hash % capacity], e)) hash++;
  return &nodes[hash % capacity];
}

static bool make_room(expr_scope *scope) {
  if (2 * scope->node_count < scope->node_capacity) return true;
  const int capacity = scope->node_capacity ? 2 * scope->node_capacity : 256;
  const expr **nodes = ARRAY(&scope->memory, const expr *, capacity);
  if (!nodes) return false;
  for (int i = 0; i < scope->node_capacity; i++)
    if (scope->nodes[i]) *find_slot(nodes, capacity, scope->nodes[i]) = scope->nodes[i];
  arena_release(&scope->memory, scope->nodes);
  scope->nodes = nodes;
  scope->node_capacity = capacity;
  return true;
}

static unsigned own_variables(operation op) {
  switch (op) {
  case OP_X: return EXPR_X;
  case OP_Y: return EXPR_Y;
  case OP_NX: return EXPR_NX;
  case OP_NY: return EXPR_NY;
  case OP_T:
  case OP_TABLE:
  case OP_TABLE_SLOPE: return EXPR_TIME;
  default: return 0;
  }
}

static bool switches(operation op) {
  return op == OP_LESS || op == OP_AT_MOST || op == OP_EQUAL || op == OP_ABS || op == OP_SIGN || op == OP_MIN ||
         op == OP_MAX || op == OP_FLOOR || op == OP_MOD || op == OP_ATAN2 || op == OP_TABLE || op == OP_TABLE_SLOPE;
}

static bool keeps_straight(const expr *e) {
  switch (e->op) {
  case OP_MULTIPLY: return e->argument[0]->op == OP_NUMBER || e->argument[1]->op == OP_NUMBER;
  case OP_DIVIDE:
  case OP_MOD: return e->argument[1]->op == OP_NUMBER;
  case OP_ADD:
  case OP_SUBTRACT:
  case OP_NEGATE:
  case OP_SELECT: return true;
  default: return node_arity(e) == 0 || (switches(e->op) && e->op != OP_ATAN2);
  }
}

static void describe(expr *e) {
  e->variables = own_variables(e->op);
  e->smooth = !switches(e->op);
  e->straight = keeps_straight(e);
  for (int k = 0; k < node_arity(e); k++) {
    e->variables |= e->argument[k]->variables;
    e->smooth &= e->argument[k]->smooth;
    e->straight &= e->argument[k]->straight;
  }
}

const expr *node_intern(expr_scope *scope, expr pattern) {
  if (!make_room(scope)) return NULL;
  const expr **slot = find_slot(scope->nodes, scope->node_capacity, &pattern);
  if (*slot) return *slot;
  if (scope->node_count == MOST_NODES) {
    scope->exhausted = true;
    return NULL;
  }
  struct {
    expr node;
    node_notes notes;
  } *made = arena_allocate(&scope->memory, 1, sizeof *made);
  if (!made) return NULL;
  made->node = pattern;
  made->node.notes = &made->notes;
  describe(&made->node);
  scope->node_count++;
  return *slot = &made->node;
}

/* ---- Walking ---- */

static const expr *unvisited_argument(const expr *e, unsigned walk) {
  for (int k = 0; k < node_arity(e); k++)
    if (e->argument[k]->notes->walk != walk) return e->argument[k];
  return NULL;
}

bool walk_create(expr_scope *scope, const expr *root, arena *pool, expr_walk *out) {
  *out = (expr_walk){0};
  if (!root || scope->exhausted) return false;
  const unsigned walk = ++scope->walk_count;
  const expr **path = NULL;
  int depth = 0, capacity = 0;
  for (const expr *next = root; next || depth > 0; next = depth ? unvisited_argument(path[depth - 1], walk) : NULL) {
    if (out->count + depth == capacity) {
      capacity = 2 * capacity + 32;
      path = arena_resize(pool, path, capacity, sizeof *path);
      out->steps = arena_resize(pool, out->steps, capacity, sizeof *out->steps);
      if (!path || !out->steps) return false;
    }
    if (next) {
      path[depth++] = next;
      continue;
    }
    const expr *done = path[--depth];
    done->notes->walk = walk;
    done->notes->position = out->count;
    struct walk_step *step = &out->steps[out->count++];
    *step = (struct walk_step){.node = done};
    for (int k = 0; k < node_arity(done); k++) step->argument[k] = done->argument[k]->notes->position;
  }
  arena_release(pool, path);
  return scope_charge(scope, out->count);
}
