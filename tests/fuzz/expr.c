/* Any text as a formula, and its further lines as the parameters a, b and c. What parses is derived, split and run. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "api/expr/algebra.h"
#include "solver/problem/evaluate.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

static void use(expr_scope *scope, const expr *e) {
  datum f;
  if (expr_datum(scope, e, 1, 1, "", &f, NULL) != FEMBEM_OK) return;
  datum_value(&f, &(point_batch){.count = 1, .x = &(double){0.3}, .y = &(double){-0.7}}, 0.6);
  for (int k = 0; k < f.term_count; k++) {
    const space_function *shape = &f.terms[k].shape;
    const interval range =
        shape->bounds ? shape->bounds(shape->context, (interval){0, 1}, (interval){-1, 2}, 0) : interval_all();
    if (!(range.low <= range.high)) abort();
  }
  for (int i = 0; i < f.jump_count; i++)
    if (!(f.jumps[i] >= 0 && f.jumps[i] <= 1) || (i > 0 && f.jumps[i] <= f.jumps[i - 1])) abort();
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
  char *text = strndup((const char *)bytes, size), *rest = text;
  expr_scope *scope = NULL;
  if (text && expr_scope_create(1, &scope, NULL) == FEMBEM_OK) {
    const char *formula = strsep(&rest, "\n");
    for (char name[] = "a"; rest && name[0] <= 'c'; name[0]++) expr_define_text(scope, name, strsep(&rest, "\n"), NULL);
    const expr *e;
    fembem_error err;
    if (expr_parse(scope, formula, EXPR_ANY, &e, &err) == FEMBEM_OK) {
      use(scope, e);
      use(scope, expr_derivative(scope, expr_derivative(scope, e, OP_X), OP_T));
    }
  }
  expr_scope_free(scope);
  free(text);
  return 0;
}
