/* Every operation that switches has a branch number: the sign of a − b for a comparison, floor(a / b) for mod. Going
 * through the expression from its leaves, each one's changes are bisected between the breaks found before it. */
#include "api/expr/breaks.h"

#include <float.h>
#include <stdio.h>
#include <stdlib.h>

#include "api/expr/node.h"
#include "api/expr/program.h"
#include "solver/base/sorted.h"

enum { MOST_SWITCHES = 200000, FIRST_SAMPLES = 1 << 13, MOST_SAMPLES = 1 << 22, SAMPLES_PER_SWITCH = 64, BATCH = 128 };

/* What an instruction costs at one time, against a node visited. */
static const double EVALUATION_WORK = 1.0 / 16;
/* Times closer than this, relatively, are the same. */
static const double SAME_TIME = 64 * DBL_EPSILON;

typedef struct {
  expr_scope *scope;
  arena *pool;
  double end;
  time_list found;
  int switch_count;
  const expr_program *branch;
} search;

void time_list_tidy(time_list *list) {
  if (list->count < 2) return;
  qsort(list->items, list->count, sizeof *list->items, compare_doubles);
  int kept = 1;
  for (int i = 1; i < list->count; i++)
    if (list->items[i] - list->items[kept - 1] > SAME_TIME * list->items[i]) list->items[kept++] = list->items[i];
  list->count = kept;
}

/* ---- Where a branch changes ---- */

/* False if e does not switch. */
static bool branch_number(expr_scope *s, const expr *e, const expr **out) {
  const expr *a = e->argument[0], *b = e->argument[1];
  switch (e->op) {
  case OP_LESS:
  case OP_AT_MOST:
  case OP_EQUAL:
  case OP_MIN:
  case OP_MAX: *out = expr_call(s, OP_SIGN, expr_subtract(s, a, b)); return true;
  case OP_ABS:
  case OP_SIGN:
  case OP_ATAN2: *out = expr_call(s, OP_SIGN, a); return true;
  case OP_FLOOR: *out = e; return true;
  case OP_MOD: *out = expr_call(s, OP_FLOOR, expr_divide(s, a, b)); return true;
  default: return false;
  }
}

static bool may_go_on(search *s, int evaluations) {
  return scope_charge(s->scope, EVALUATION_WORK * evaluations * program_length(s->branch)) &&
         s->switch_count <= MOST_SWITCHES && !s->pool->failed;
}

/* The short decimal that t is but for rounding, or else t. */
static double rounded(double t) {
  char text[32];
  snprintf(text, sizeof text, "%.12g", t);
  const double decimal = strtod(text, NULL);
  return fabs(decimal - t) <= 4 * DBL_EPSILON * t ? decimal : t;
}

static bool differ(double a, double b) { return islessgreater(a, b) || !isnan(a) != !isnan(b); }

static void bisect(search *s, double t0, double branch0, double t1, double branch1) {
  if (!differ(branch0, branch1) || !may_go_on(s, 1)) return;
  const double middle = t0 + (t1 - t0) / 2;
  const bool at_start = t1 < DBL_EPSILON * DBL_EPSILON * s->end;
  if (at_start || middle <= t0 || middle >= t1) {
    APPEND(s->pool, s->found, at_start ? 0 : rounded(t1));
    s->switch_count++;
    return;
  }
  const double branch = program_at_time(s->branch, middle);
  bisect(s, t0, branch0, middle, branch);
  bisect(s, middle, branch, t1, branch1);
}

/* Looks at both ends and at samples between, which are uneven so that no frequency can hide among them. */
static void scan(search *s, double from, double to, int samples) {
  double t[BATCH + 1] = {from}, branch[BATCH + 1] = {program_at_time(s->branch, from)};
  for (int first = 1; first <= samples; first += BATCH) {
    const int n = samples - first < BATCH ? samples - first + 1 : BATCH;
    if (!may_go_on(s, n)) return;
    for (int i = 0; i < n; i++) {
      const double shift = (double)(hash_mix(hash_mix(1, first + i), 1) % 1024) / 1024;
      t[i + 1] = first + i == samples ? to : from + (to - from) * (first + i - shift) / samples;
    }
    program_at_times(s->branch, n, t + 1, branch + 1);
    for (int i = 0; i < n; i++) bisect(s, t[i], branch[i], t[i + 1], branch[i + 1]);
    t[0] = t[n];
    branch[0] = branch[n];
  }
}

/* Scans the spans between the first `known` breaks, each a little short of them. */
static void scan_spans(search *s, int known, int samples) {
  for (int i = 0; i <= known; i++) {
    const double from = i > 0 ? s->found.items[i - 1] * (1 + SAME_TIME) : 0;
    const double to = i < known ? s->found.items[i] * (1 - SAME_TIME) : s->end;
    if (from < to) scan(s, from, to, samples ? 4 + (int)(samples * ((to - from) / s->end)) : 1);
  }
}

static fembem_status find_switches(search *s, const expr *branch, fembem_error *err) {
  TRY(program_compile(s->scope, branch, &s->branch, err));
  if (!branch->variables) return FEMBEM_OK;
  const bool smooth = branch->argument[0]->smooth;
  if (!smooth) time_list_tidy(&s->found);
  const int before = s->found.count, switches_before = s->switch_count;
  scope_charge(s->scope, smooth ? 0 : EVALUATION_WORK * before);

  /* A straight argument is monotone in each span, so its ends tell all. */
  for (int samples = branch->straight ? 0 : FIRST_SAMPLES;; samples *= 8) {
    s->found.count = before;
    s->switch_count = switches_before;
    scan_spans(s, smooth ? 0 : before, samples);
    const bool resolved = !samples || SAMPLES_PER_SWITCH * (s->found.count - before) <= samples;
    if (resolved || samples >= MOST_SAMPLES || !may_go_on(s, 0)) break;
  }
  if (s->switch_count > MOST_SWITCHES)
    return fail(err, FEMBEM_LIMIT, "the formula switches more than %d times before t = %g", MOST_SWITCHES, s->end);
  return may_go_on(s, 0) ? FEMBEM_OK : expr_check(s->scope, NULL, err);
}

static void add_table_times(search *s, const waveform *table) {
  if (!scope_charge(s->scope, EVALUATION_WORK * table->count)) return;
  for (int i = 0; i < table->count; i++)
    if (table->times[i] >= 0 && table->times[i] <= s->end) APPEND(s->pool, s->found, table->times[i]);
}

/* ---- Jump or kink ---- */

/* θ jumps at t if it changes across t by more than rounding, and by far more than just beside t. */
static bool jumps_at(const expr_program *theta, double t, double end, double size) {
  const double d = 2 * SAME_TIME * (t > 0 ? t : end);
  const double times[4] = {fmax(t - 2 * d, 0), fmax(t - d, 0), t + d, t + 2 * d};
  double v[4];
  program_at_times(theta, 4, times, v);
  return fabs(v[2] - v[1]) > 1e-10 * size + 16 * (fabs(v[1] - v[0]) + fabs(v[3] - v[2]));
}

/* The largest finite |θ| halfway between the breaks. */
static double typical_size(const expr_program *theta, const time_list *breaks, double end) {
  double size = 0;
  for (int i = 0; i <= breaks->count; i++) {
    const double from = i > 0 ? breaks->items[i - 1] : 0, to = i < breaks->count ? breaks->items[i] : end;
    const double value = fabs(program_at_time(theta, (from + to) / 2));
    if (isfinite(value)) size = fmax(size, value);
  }
  return size;
}

fembem_status expr_breaks(expr_scope *scope, const expr *theta, double end, arena *pool, time_list *jumps,
                          time_list *kinks, fembem_error *err) {
  TRY(expr_check(scope, theta, err));
  if (theta->smooth || !(end > 0)) return FEMBEM_OK;
  SCRATCH(scratch);
  expr_walk walk;
  if (!walk_create(scope, theta, &scratch, &walk)) return expr_check(scope, NULL, err);
  search s = {.scope = scope, .pool = &scratch, .end = end};
  for (int i = 0; i < walk.count; i++) {
    const expr *node = walk.steps[i].node, *branch;
    if (node->table) add_table_times(&s, node->table);
    if (branch_number(scope, node, &branch)) TRY(find_switches(&s, branch, err));
  }
  time_list_tidy(&s.found);

  const expr_program *program;
  TRY(program_compile(scope, theta, &program, err));
  if (!scope_charge(scope, 2 * EVALUATION_WORK * s.found.count * program_length(program)))
    return expr_check(scope, NULL, err);
  const double size = typical_size(program, &s.found, end);
  for (int i = 0; i < s.found.count; i++) {
    time_list *list = jumps_at(program, s.found.items[i], end, size) ? jumps : kinks;
    APPEND(pool, *list, s.found.items[i]);
  }
  return scratch.failed || pool->failed ? fail_no_memory(err) : FEMBEM_OK;
}
