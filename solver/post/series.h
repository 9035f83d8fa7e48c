/* The series that a request asks for, each built once as forms of a frame. */
#pragma once

#include "solver/post/forms/forms.h"
#include "solver/post/points/site.h"

typedef enum {
  SERIES_SUM,      /* each component is its linear form plus its quadratic ones */
  SERIES_PEAK,     /* the largest length among pairs of linear forms */
  SERIES_UNDEFINED /* NaN */
} series_kind;

typedef struct {
  series_kind kind;
  int width;
  bool needs_rate; /* so that an initial state does not define it */
  int linear_count;
  linear_form *linear;
  quadratic_form quadratic[2][2]; /* for each component; one with no items is 0 */
  double *values;
} series;

typedef struct {
  arena memory;
  pencil *p;
  int count;
  series *list;
  bool reads_layers; /* a frame must have them */
  double *work;
} series_set;

/* The set begins as {0}, and arena_free(&set->memory) ends it. */
fembem_status series_build(series_set *set, form_builder *builder, surveyor *survey, const solve_request *request,
                           fembem_error *err);
/* From now on the frames are coordinates in this basis. */
fembem_status series_project(series_set *set, const frame_basis *basis, fembem_error *err);
/* Writes entry n of each. */
fembem_status series_record(series_set *set, const frame *f, int n, bool has_rate, fembem_error *err);

/* One series' forms: the step of series_build that knows the quantities. They belong to pool. */
fembem_status series_define(const series_request *request, form_builder *b, const surveyor *survey, arena *pool,
                            series *out, fembem_error *err);
