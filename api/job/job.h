/* A job, parsed and checked as far as that needs no mesh. Defaults are filled in. Lengths are in the job's unit,
 * but formulas take metres. A `place` is a JSON pointer into the job, and is set also for what the job leaves out. */
#pragma once

#include "api/expr/expr.h"
#include "solver/problem/problem.h"

typedef struct {
  double value;
  bool given;
  const char *place;
} job_number;

/* A coefficient or a datum: a formula (a number and a waveform are such), or the word "exact". */
typedef struct {
  const expr *formula; /* NULL for "exact" */
  bool is_constant;    /* then it is `constant`, and that is in the key's range */
  double constant;
  bool exact;
  bool given;
  const char *place;
} job_datum;

typedef enum { PHYSICS_DIFFUSION, PHYSICS_ELECTRIC, PHYSICS_MAGNETIC } physics_kind;
typedef enum { REGIME_UNSAID, REGIME_CAPACITIVE, REGIME_RESISTIVE } regime_kind;

/* ---- Geometry ---- */

typedef enum { JOB_RECTANGLE, JOB_CIRCLE, JOB_ELLIPSE, JOB_POLYGON, JOB_LINE } job_shape_kind;

typedef struct {
  const char *name, *place; /* "/shapes/2" */
  job_shape_kind kind;
  vec2 from, to;      /* rectangle: lower left and upper right */
  vec2 center, radii; /* circle and ellipse */
  int point_count;    /* polygon and line, as typed */
  const vec2 *points;
  bool hole;
  job_number size; /* 0 unless given */
} job_shape;

/* A name of an inline mesh: `count` triangles, or `count` pairs of nodes. */
typedef struct {
  const char *name, *place;
  int count;
  const int *indices;
} job_mesh_group;

typedef enum { JOB_MESH_TRIANGLES, JOB_MESH_GRID, JOB_MESH_FILE, JOB_MESH_INLINE } job_mesh_kind;

typedef struct {
  job_mesh_kind kind;
  bool given;
  job_number size, tolerance; /* 0 unless given */
  int refine;
  const char *file_name, *file_bytes; /* the file is read already, and a NUL follows its bytes */
  size_t file_size;
  int node_count, triangle_count, region_count, boundary_count; /* inline; all indices are in range */
  const vec2 *nodes;
  const int (*triangles)[3];
  const job_mesh_group *regions, *boundaries;
} job_mesh;

/* ---- Materials and conditions; the keys of the other physics are zeroed ---- */

typedef struct {
  const char *name, *place;
  job_datum capacity, diffusion, source, initial;            /* diffusion */
  job_datum permittivity, charge_density;                    /* electric */
  job_datum conductivity;                                    /* electric and magnetic */
  job_datum permeability, current, voltage, current_density; /* magnetic: at most one of the last three is given */
  bool stranded;                                             /* as typed */
} job_region;

typedef struct {
  const char *name, *place;
  condition_kind kind;
  job_datum data; /* value, voltage, flux, floating or ambient */
  job_datum transfer;
} job_boundary;

typedef struct {
  outside_kind outside;   /* by border with no `exterior`, open with an object or true, none with false */
  job_number coefficient; /* diffusion, or relative permittivity; 1 unless given */
  job_datum jump, flux_jump;
  job_datum applied_field[2]; /* of time alone */
  far_field_kind far_field;
  job_number radius; /* 0 unless given */
} job_exterior;

typedef struct {
  int steps;           /* 0 for a steady job */
  const double *times; /* steps + 1 of them; a steady job has the one time 0 */
  double end, grading;
  bool from_grid; /* the times were listed */
  bool start_steady;
  scheme_kind scheme;
} job_time;

typedef struct {
  coupling_kind coupling;
  stepping_kind stepping;
  int interface_split;
} job_method;

typedef struct {
  const char *region; /* NULL: everywhere */
  job_datum u;
} job_exact_interior;

typedef struct {
  bool given;
  int interior_count;
  const job_exact_interior *interior;
  job_datum exterior; /* may be left out */
} job_exact;

/* ---- What is asked for ---- */

typedef struct {
  const char *name, *place;
  vec2 point;
  const char *region; /* or NULL */
} job_probe;

typedef struct {
  const char *name, *place;
  vec2 from, to;
  int samples; /* at least 2, both ends among them */
} job_line;

typedef struct {
  bool given;
  vec2 from, to; /* lower left and upper right */
  int samples[2];
} job_window;

typedef struct {
  int snapshot_count, probe_count, line_count;
  const double *snapshots; /* in the job's order, within the time span */
  bool all_snapshots;      /* they are the grid times, since the job says "all" */
  const job_probe *probes;
  const job_line *lines;
  job_window window;
  struct {
    bool given;
    double from, to;
  } statistics;
  struct {
    bool given;
    int ground_count;
    const char *const *ground; /* boundaries with a voltage */
  } transmission_line;
} job_output;

typedef struct {
  const char *parameter;
  int count;
  const double *values;
} job_sweep_axis;

typedef struct {
  int levels; /* of a convergence study; 0 for none */
  bool refine_space, refine_time;
  int axis_count, point_count; /* of a sweep; 0 for none */
  const job_sweep_axis *axes;
} job_study;

typedef struct {
  arena memory;
  expr_scope *scope; /* owns the formulas. Each run has a job of its own, and may add to it */
  const char *name;  /* "" if it has none */
  physics_kind physics;
  regime_kind regime;
  const char *unit_name;
  double unit; /* in metres */
  int shape_count, region_count, boundary_count;
  const job_shape *shapes;
  job_mesh mesh;
  const job_region *regions;
  job_region default_region; /* for an area that `regions` does not list */
  const job_boundary *boundaries;
  job_exterior exterior;
  job_time time;
  job_method method;
  job_exact exact;
  job_output output;
  job_study study;
  int warning_count, file_count;
  const char **warnings; /* sentences for the result */
  const char **files;    /* those that it names */
} job_spec;

void job_free(job_spec *job); /* NULL is fine. */

/* The words of a job for these choices, indexed by their enums and ended by NULL. */
extern const char *const physics_words[], *const scheme_words[], *const coupling_words[], *const stepping_words[],
                                                                                              *const far_field_words[];
