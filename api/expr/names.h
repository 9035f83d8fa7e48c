/* Inside api/expr: what a name in a formula stands for. */
#pragma once

#include "api/expr/node.h"
#include "api/expr/tokens.h"

/* It has a value or a culprit once it is resolved. */
typedef struct parameter {
  const char *name, *text;
  const expr *value;
  const struct parameter *culprit; /* the parameter at fault: this one, or one that it uses */
  fembem_status status;            /* the culprit's, with its message */
  const char *message;
  const char *cursor;     /* while it is being resolved: how far its text has been searched for names */
  struct parameter *user; /* and the parameter that waits for it */
} parameter;

/* NULL if there is none. */
parameter *parameter_find(const expr_scope *scope, token name);
/* Its value; a fault is told as by a formula that uses it. */
fembem_status parameter_use(expr_scope *scope, parameter *used, const expr **out, fembem_error *err);

bool is_builtin_value(token name);
const expr *builtin_value(expr_scope *scope, token name);
/* The function of this name, or OP_NUMBER. */
operation builtin_function(token name);

/* What an unknown name may have been meant to be, or NULL. */
const char *name_meant(expr_scope *scope, token name, bool called);
