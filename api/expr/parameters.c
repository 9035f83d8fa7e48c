/* Parameters are resolved on first use, each after those that it uses, and without recursion. */
#include <stdio.h>

#include "api/expr/names.h"

static token whole_name(const char *name) { return (token){TOKEN_NAME, name, (int)strlen(name)}; }

static parameter **find_slot(parameter **table, int capacity, token name) {
  uint64_t hash = 0;
  for (int i = 0; i < name.length; i++) hash = hash_mix(hash, (unsigned char)name.start[i]);
  while (table[hash % capacity] && !token_is(name, table[hash % capacity]->name)) hash++;
  return &table[hash % capacity];
}

parameter *parameter_find(const expr_scope *scope, token name) {
  return scope->parameter_count ? *find_slot(scope->parameters, scope->parameter_capacity, name) : NULL;
}

static bool make_room(expr_scope *scope) {
  if (2 * scope->parameter_count < scope->parameter_capacity) return true;
  const int capacity = scope->parameter_capacity ? 2 * scope->parameter_capacity : 16;
  parameter **table = ARRAY(&scope->memory, parameter *, capacity);
  if (!table) return false;
  for (int i = 0; i < scope->parameter_capacity; i++)
    if (scope->parameters[i])
      *find_slot(table, capacity, whole_name(scope->parameters[i]->name)) = scope->parameters[i];
  arena_release(&scope->memory, scope->parameters);
  scope->parameters = table;
  scope->parameter_capacity = capacity;
  return true;
}

static fembem_status define(expr_scope *scope, const char *name, parameter definition, fembem_error *err) {
  const token word = token_at(name);
  if (word.kind != TOKEN_NAME || !token_is(word, name))
    return fail(err, FEMBEM_INVALID,
                "a parameter's name has only letters, digits and _, and does not start with a digit");
  if (is_builtin_value(word) || builtin_function(word) != OP_NUMBER)
    return fail(err, FEMBEM_INVALID, "\"%s\" is built in, so a parameter needs another name", name);

  parameter *made = ARRAY(&scope->memory, parameter, 1);
  definition.name = scope_copy_text(scope, name);
  if (!made || !definition.name || !make_room(scope)) return fail_no_memory(err);
  *made = definition;
  parameter **slot = find_slot(scope->parameters, scope->parameter_capacity, word);
  scope->parameter_count += !*slot;
  *slot = made;
  return FEMBEM_OK;
}

fembem_status expr_define_text(expr_scope *scope, const char *name, const char *text, fembem_error *err) {
  const char *copy = scope_copy_text(scope, text);
  return copy ? define(scope, name, (parameter){.text = copy}, err) : fail_no_memory(err);
}

fembem_status expr_define(expr_scope *scope, const char *name, const expr *value, fembem_error *err) {
  TRY(expr_check(scope, value, err));
  return define(scope, name, (parameter){.value = value}, err);
}

/* ---- Resolving ---- */

static bool is_resolved(const parameter *p) { return p->value || p->culprit; }

static void blame(expr_scope *scope, parameter *p, fembem_status status, const char *message) {
  const char *copy = scope_copy_text(scope, message);
  p->culprit = p;
  p->status = copy ? status : FEMBEM_NO_MEMORY;
  p->message = copy ? copy : "there is not enough memory";
}

/* `last` uses `first`, which waits for `last` through the chain of users. */
static void blame_circle(expr_scope *scope, parameter *first, const parameter *last) {
  char chain[280] = "", message[512];
  size_t used = 0;
  const parameter *p = last;
  for (; p != first && used < 200; p = p->user)
    used += snprintf(chain + used, sizeof chain - used, "%.60s ← ", p->name);
  snprintf(message, sizeof message,
           "the definition is circular, since each of these needs the one before it: %.60s ← %s%s%.60s", first->name,
           chain, p == first ? "" : "… ← ", first->name);
  blame(scope, first, FEMBEM_INVALID, message);
}

/* The next parameter in p's text that has no value yet. The cursor stays on it. */
static parameter *next_needed(const expr_scope *scope, parameter *p) {
  for (token word = token_at(p->cursor); word.kind != TOKEN_END; word = token_after(word)) {
    parameter *needed = word.kind == TOKEN_NAME ? parameter_find(scope, word) : NULL;
    p->cursor = word.start;
    if (needed && !needed->value) return needed;
  }
  return NULL;
}

static void resolve(expr_scope *scope, parameter *wanted) {
  for (parameter *p = wanted; p;) {
    if (is_resolved(p)) {
      p = p == wanted ? NULL : p->user;
      continue;
    }
    if (!p->cursor) p->cursor = p->text;
    parameter *needed = next_needed(scope, p);
    if (!needed) {
      fembem_error fault;
      const fembem_status status = expr_parse(scope, p->text, EXPR_ANY, &p->value, &fault);
      if (status != FEMBEM_OK) blame(scope, p, status, fault.message);
    } else if (needed->culprit) {
      p->culprit = needed->culprit;
    } else if (needed->cursor) {
      blame_circle(scope, needed, p);
    } else {
      needed->user = p;
      p = needed;
    }
  }
}

fembem_status parameter_use(expr_scope *scope, parameter *used, const expr **out, fembem_error *err) {
  resolve(scope, used);
  *out = used->value;
  scope->fault_is_inherited = !used->value;
  if (used->value) return FEMBEM_OK;
  return fail(err, used->culprit->status, "in the parameter \"%.60s\": %s", used->culprit->name,
              used->culprit->message);
}

fembem_status expr_parameter(expr_scope *scope, const char *name, const expr **out, fembem_error *err) {
  *out = NULL;
  scope->fault_is_inherited = false;
  parameter *p = parameter_find(scope, whole_name(name));
  if (!p) return fail(err, FEMBEM_INVALID, "there is no parameter \"%.60s\"", name);
  const fembem_status status = parameter_use(scope, p, out, err);
  if (p->culprit != p) return status;
  scope->fault_is_inherited = false;
  return fail(err, status, "%s", p->message);
}

bool expr_fault_is_inherited(const expr_scope *scope) { return scope->fault_is_inherited; }
