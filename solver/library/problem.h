/* A problem as the caller has stated it. */
#pragma once

#include "solver/base/list.h"
#include "solver/problem/problem.h"

enum { DATUM_COUNT = FEMBEM_APPLIED_Y + 1, OPTION_COUNT = FEMBEM_THREADS + 1 };

typedef struct {
  fembem_function *function;
  fembem_amplitude *amplitude;
  void *context;
} stated_term;

/* constant + general(x, t) + Σ terms. */
typedef struct {
  bool stated;
  double constant;
  stated_term general;
  LIST(stated_term) terms;
} stated_datum;

typedef enum { OF_REGION, OF_BOUNDARY, OF_FREE_SPACE } datum_owner;

typedef struct {
  const char *name;
  datum_owner owner;
  bool in_space, in_time;   /* what it may depend on */
  condition_kind condition; /* of a boundary */
} datum_rule;

extern const datum_rule datum_rules[DATUM_COUNT];

struct fembem_problem {
  arena memory;
  const fembem_mesh *mesh;
  stated_datum *data[DATUM_COUNT]; /* each by region or boundary; one for free space */
  problem_exterior exterior;       /* without its data */
  int steps, jump_count, probe_count;
  double *times, *jump_times; /* times is NULL if the problem is steady */
  vec2 *probes;
  int options[OPTION_COUNT];
};

/* How many regions or boundaries there are, or 1 for free space. */
static inline int owner_count(const fembem_mesh *mesh, datum_owner owner) {
  return owner == OF_REGION ? mesh->patch_count : owner == OF_BOUNDARY ? mesh->label_count : 1;
}

/* The problem in the solver's terms. It borrows from `stated`, and lies in pool. */
fembem_status problem_translate(const fembem_problem *stated, arena *pool, field_problem *out, fembem_error *err);
