/* A register machine whose registers are short arrays, so that each instruction is one vector loop. */
#include "api/expr/program.h"

#include <string.h>

#include "api/expr/bounds.h"
#include "solver/base/parallel.h"

/* glibc has these in vector form, but announces that only under -ffast-math. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
#define HAS_VECTOR_FORM __attribute__((simd("notinbranch")))
HAS_VECTOR_FORM double sin(double);
HAS_VECTOR_FORM double cos(double);
HAS_VECTOR_FORM double exp(double);
HAS_VECTOR_FORM double log(double);
HAS_VECTOR_FORM double pow(double, double);
#endif

enum { WORK_SPACE = 16384, MOST_LANES = 128 };

typedef struct {
  const expr *node;
  uint16_t result, argument[3]; /* registers */
} instruction;

struct expr_program {
  int length, lanes;
  instruction code[];
};

/* Gives each value a register, which is free again after its last use. Returns how many that takes. */
static int assign_registers(const expr_walk *walk, int *last_use, int *unused, instruction *code) {
  for (int i = 0; i < walk->count; i++)
    for (int k = 0; k < node_arity(walk->steps[i].node); k++) last_use[walk->steps[i].argument[k]] = i;

  int count = 0, unused_count = 0;
  for (int i = 0; i < walk->count && count <= WORK_SPACE; i++) {
    const struct walk_step *step = &walk->steps[i];
    code[i] = (instruction){.node = step->node, .result = unused_count ? unused[--unused_count] : count++};
    for (int k = 0; k < 3; k++) code[i].argument[k] = code[step->argument[k < node_arity(step->node) ? k : 0]].result;
    for (int k = 0; k < node_arity(step->node); k++) {
      if (last_use[step->argument[k]] != i) continue;
      last_use[step->argument[k]] = -1;
      unused[unused_count++] = code[i].argument[k];
    }
  }
  return count;
}

fembem_status program_compile(expr_scope *scope, const expr *e, const expr_program **out, fembem_error *err) {
  TRY(expr_check(scope, e, err));
  *out = e->notes->program;
  if (*out) return FEMBEM_OK;

  SCRATCH(scratch);
  expr_walk walk;
  if (!walk_create(scope, e, &scratch, &walk)) return expr_check(scope, NULL, err);
  int *last_use = ARRAY(&scratch, int, walk.count), *unused = ARRAY(&scratch, int, walk.count);
  expr_program *program = arena_allocate(&scope->memory, 1, sizeof *program + walk.count * sizeof(instruction));
  if (scratch.failed || !program) return fail_no_memory(err);
  const int registers = assign_registers(&walk, last_use, unused, program->code);
  if (registers > WORK_SPACE)
    return fail(err, FEMBEM_LIMIT, "the formula needs more than %d intermediate values at once", WORK_SPACE);
  program->length = walk.count;
  program->lanes = registers * MOST_LANES <= WORK_SPACE ? MOST_LANES : WORK_SPACE / registers;
  *out = e->notes->program = program;
  return FEMBEM_OK;
}

int program_length(const expr_program *program) { return program->length; }

/* ---- Running ---- */

typedef struct {
  const point_batch *points;
  const double *t;
  unsigned varying; /* the variables that differ from point to point */
} arguments;

static inline void fill(int n, double value, double *out) {
#pragma omp simd
  for (int i = 0; i < n; i++) out[i] = value;
}

static inline void load(int n, const double *source, int first, double *out) {
  if (source)
    memcpy(out, source + first, n * sizeof *out);
  else
    fill(n, 0, out);
}

static inline void load_leaf(const expr *node, const arguments *in, int first, int n, double *out) {
  const double *t = in->varying & EXPR_TIME ? in->t + first : in->t;
  switch (node->op) {
  case OP_X: load(n, in->points->x, first, out); break;
  case OP_Y: load(n, in->points->y, first, out); break;
  case OP_NX: load(n, in->points->nx, first, out); break;
  case OP_NY: load(n, in->points->ny, first, out); break;
  case OP_T: load(n, t, 0, out); break;
  case OP_TABLE:
    for (int i = 0; i < n; i++) out[i] = waveform_value(node->table, t[i]);
    break;
  case OP_TABLE_SLOPE:
    for (int i = 0; i < n; i++) out[i] = waveform_slope(node->table, t[i]);
    break;
  default: out[0] = node->value;
  }
}

#define LOOP(code, name, arity, value)                                                                                 \
  case code:                                                                                                           \
    _Pragma("omp simd") for (int i = 0; i < n; i++) {                                                                  \
      __attribute__((unused)) const double a = as[i], b = bs[i], c = cs[i];                                            \
      out[i] = value;                                                                                                  \
    }                                                                                                                  \
    break;

/* Runs the program on `count` points from `first` on. What is the same at all of them is computed once. */
VECTORISED static void run_block(const expr_program *program, const arguments *in, int first, int count,
                                 double *values) {
  _Alignas(64) double registers[WORK_SPACE];
  for (const instruction *now = program->code; now < program->code + program->length; now++) {
    const int n = now->node->variables & in->varying ? count : 1;
    const double *as = registers + now->argument[0] * count, *bs = registers + now->argument[1] * count,
                 *cs = registers + now->argument[2] * count;
    double *out = registers + now->result * count;
    switch (now->node->op) {
      EXPR_OPERATIONS(LOOP)
    default: load_leaf(now->node, in, first, n, out);
    }
    if (n < count) fill(count, out[0], out);
  }
  load(count, registers, program->code[program->length - 1].result * count, values + first);
}

static void run(const expr_program *program, const arguments *in, double *values) {
  const int count = in->points->count;
  for (int first = 0; first < count; first += program->lanes)
    run_block(program, in, first, count - first < program->lanes ? count - first : program->lanes, values);
}

void program_at_points(const void *program, const point_batch *points, double t, double *values) {
  run(program, &(arguments){.points = points, .t = &t, .varying = EXPR_SPACE | EXPR_NORMAL}, values);
}

void program_at_times(const void *program, int count, const double *t, double *values) {
  run(program, &(arguments){.points = &(point_batch){.count = count}, .t = t, .varying = EXPR_TIME}, values);
}

/* ---- Bounding ---- */

static interval leaf_bounds(const expr *node, interval x, interval y, interval t) {
  switch (node->op) {
  case OP_NUMBER: return interval_at(node->value);
  case OP_X: return x;
  case OP_Y: return y;
  case OP_T: return t;
  case OP_TABLE: return waveform_bounds(node->table, t);
  case OP_TABLE_SLOPE: return t.low == t.high ? interval_at(waveform_slope(node->table, t.low)) : interval_all();
  default: return (interval){-1, 1}; /* of the normal */
  }
}

static interval run_on_intervals(const expr_program *program, interval x, interval y, interval t) {
  interval registers[WORK_SPACE], last = interval_all();
  for (const instruction *now = program->code; now < program->code + program->length; now++) {
    const uint16_t *in = now->argument;
    last = registers[now->result] =
        node_arity(now->node) ? operation_bounds(now->node, registers[in[0]], registers[in[1]], registers[in[2]])
                              : leaf_bounds(now->node, x, y, t);
  }
  return last;
}

interval program_bounds_in_space(const void *program, interval x, interval y, double t) {
  return run_on_intervals(program, x, y, interval_at(t));
}

interval program_bounds_in_time(const void *program, interval t) {
  return run_on_intervals(program, interval_all(), interval_all(), t);
}
